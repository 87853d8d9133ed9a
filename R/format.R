# Numbers and lists as they read in messages and printed results.

format_whole <- function(x) format(x, big.mark = if (all(x < 1e4)) "" else ",", scientific = 10)

plural <- function(noun, count) {
  if (count == 1) noun else if (noun == "person") "people" else paste0(noun, "s")
}

count_of <- function(count, noun) paste(format_whole(count), plural(noun, count))

# "3", or "1, 2, 5 and 9 more"
name_list <- function(items, most) {
  paste0(
    toString(utils::head(items, most)),
    if (length(items) > most) paste(" and", format_whole(length(items) - most), "more")
  )
}

# "row 3", or "rows 1, 2, 5 and 9 more"
name_items <- function(noun, items, most = 10) {
  paste(plural(noun, max(length(items), 1)), name_list(items, most))
}

quoted <- function(x) encodeString(strtrim(as_utf8(as.character(x)), 40), quote = "\"")

format_bytes <- function(bytes) {
  power <- min(max(floor(log2(bytes) / 10), 0), 4)
  paste(format(bytes / 1024^power, digits = 3), c("bytes", "KiB", "MiB", "GiB", "TiB")[power + 1])
}

# A unit of work is about a nanosecond.
format_work <- function(work) {
  if (!is.finite(work)) {
    return("more work or memory than the limits allow")
  }
  units <- work_a_second * c(seconds = 1, minutes = 60, hours = 3600, days = 86400, years = 3.156e7)
  unit <- units[max(1, which(work >= 2 * units))]
  paste0(
    "about ", format(work, digits = 2, scientific = TRUE), " operations (some ",
    format(signif(work / unit, 2)), " ", names(unit), ")"
  )
}

# exp(log_value) to four digits, however large or small it is.
format_exp <- function(log_value) {
  if (!is.finite(log_value) || (log_value > -7 && log_value < log(1e5))) {
    return(format(exp(log_value), digits = 4))
  }
  power <- floor(log_value / log(10) - log10(0.99995))
  sprintf("%.3fe%+03.0f", exp(log_value - power * log(10)), power)
}

format_percent <- function(x) paste0(format(100 * x, digits = 2), "%")

describe_value <- function(x) {
  if (is.null(x)) {
    "NULL"
  } else if (is.data.frame(x) || (is.matrix(x) && !is.object(x))) {
    kind <- if (is.matrix(x)) paste(mode(x), "matrix") else "data frame"
    paste("a", kind, "of", count_of(nrow(x), "row"), "and", count_of(ncol(x), "column"))
  } else if (!is.atomic(x) || is.object(x)) {
    paste("an object of class", class(x)[1])
  } else if (length(x) != 1) {
    paste("a", mode(x), "vector of length", length(x))
  } else if (is.character(x)) {
    quoted(x)
  } else {
    format(x, digits = 15)
  }
}

# Prints "name: value" lines with the values lined up.
print_fields <- function(fields) {
  cat(paste0(format(paste0(names(fields), ":")), " ", fields, "\n"), sep = "")
}

# A data frame from columns of one length, some of which may be matrices.
new_table <- function(columns, class = NULL, ...) {
  rows <- .set_row_names(NROW(columns[[1]]))
  attributes(columns) <- list(
    names = names(columns), row.names = rows, class = c(class, "data.frame"), ...
  )
  columns
}

# The rows of a list of named vectors, as a list of columns.
as_columns <- function(rows, names) {
  sapply(names, function(name) vapply(rows, `[[`, 0, name, USE.NAMES = FALSE), simplify = FALSE)
}
