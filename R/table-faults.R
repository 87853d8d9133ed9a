# What a table holds besides its matrix: totals, empty columns, remarks, and labels out of place.

is_total_label <- function(label) {
  pattern <- "^[^a-z0-9]*(grand.?|(row|col|column).?)?(totals?|sums?)[^a-z0-9]*$"
  any(grepl(pattern, label, ignore.case = TRUE, useBytes = TRUE))
}

sums_the_rest <- function(x, k) {
  own <- x[k, ]
  gap <- abs(colSums(x[-k, , drop = FALSE]) - own)
  isTRUE(nrow(x) > 2 && any(own != 0) && all(gap <= 1e-6 * abs(own)))
}

# The first or last row of a numeric matrix, if it reads as totals.
find_totals <- function(x) {
  ends <- if (nrow(x) > 1) c(nrow(x), 1)
  labelled <- vapply(ends, function(k) is_total_label(rownames(x)[k]), NA)
  c(ends[labelled], Filter(function(k) sums_the_rest(x, k), ends))[1]
}

name_line <- function(noun, labels, k) {
  paste(noun, if (is.null(labels) || is_blank(labels[k])) k else quoted(labels[k]))
}

# Why a numeric matrix may have a few rows or columns too many. NULL if nothing shows.
shape_causes <- function(x) {
  if (!abs(nrow(x) - ncol(x)) %in% 1:3 || min(dim(x)) == 0) {
    return(NULL)
  }
  noun <- if (nrow(x) > ncol(x)) "Row" else "Column"
  if (noun == "Column") x <- t(x)
  counts <- apply(x, 1, identical, as.double(seq_len(ncol(x)))) & ncol(x) > 2
  found <- list(
    "is empty. Remove it." = which(rowSums(!is.na(x)) == 0)[1],
    "looks like totals. Remove it." = find_totals(x),
    "looks like labels. Make it the first column, or remove it." = if (noun == "Column") {
      which(heads_labels(rownames(x) %||% "-") | counts)[1]
    }
  )
  found <- unlist(lapply(found, unname))
  found <- found[!is.na(found) & !duplicated(found)]
  vapply(seq_along(found), function(k) {
    paste0(" ", name_line(noun, rownames(x), found[k]), " ", names(found)[k])
  }, "")
}

# With totals on both sides, or on one and labels on the other, a table is square by accident.
warn_of_totals <- function(x, name) {
  n <- nrow(x)
  labelled <- c(is_total_label(rownames(x)[n]), is_total_label(colnames(x)[n]))
  corner <- n > 3 && x[n, n] == sum(x[n, -n])
  if (!any(labelled) && !corner) {
    return(invisible())
  }
  sums <- c(sums_the_rest(x, n), sums_the_rest(t(x), n))
  if (any(sums & labelled) || all(sums)) {
    warn(
      "The last ", paste(c("row", "column")[sums], collapse = " and "), " of `", name,
      "` would do as totals of the others, and were taken as weights. If they are totals, remove ",
      "them."
    )
  }
}

# Columns of words among columns of numbers. Where all are text, the whole file was misread.
check_text_columns <- function(columns, name, has_labels) {
  numbers <- function(x) any(grepl("^[-+]?[0-9]*[.,]?[0-9]", x, useBytes = TRUE))
  text <- vapply(columns, function(x) is.character(x) || is.factor(x), NA)
  if (all(text)) {
    return(invisible())
  }
  for (k in which(text)) {
    cells <- trim(as.character(columns[[k]]))
    what <- paste0(name_line("Column", names(columns), k), " of `", name, "` holds text")
    if (is_total_label(cells[length(cells)])) {
      stop_input(what, ", in a last row that looks like totals. Remove that row.")
    }
    if (numbers(cells) || all(is_blank(cells))) next
    labels <- !has_labels && !any(is_blank(cells)) && !anyDuplicated(cells)
    stop_input(
      what, ", such as ", quoted(cells[!is_blank(cells)][1]), ". ",
      if (labels) "If these are the rows' labels, make it the first column. ",
      "If they are remarks, remove the column."
    )
  }
}
