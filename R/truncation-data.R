# From the user's columns to the checked data of a truncation test.

# The columns y, lower, upper and perhaps x and event, at one length, after `subset` and
# `na_action`. `given` are the expressions that they came from, and `rows` their rows' names.
# `from_surv` says that they are the arguments of Surv().
truncated_table <- function(columns, given, rows = NULL, subset = NULL, na_action = "na.omit",
                            from_surv = FALSE) {
  titles <- stats::setNames(mapply(short_name, given, names(columns)), names(columns))
  if (inherits(columns$y, "Surv")) {
    from_surv <- TRUE
    if (identical(attr(columns$y, "type"), "counting")) titles[["lower"]] <- "entry time"
    columns <- unpack_surv(columns)
  }
  columns <- columns[!vapply(columns, is.null, NA)]
  columns <- lapply(columns, function(x) if (inherits(x, "POSIXlt")) as.POSIXct(x) else unpad(x))
  for (name in union("y", names(columns))) check_column(columns[[name]], name, length(columns$y))
  for (name in c("y", "lower", "upper")) scale_of(columns[[name]], titles[[name]])
  table <- new_table(lapply(recycle(columns), unname))
  if (length(rows) != nrow(table)) rows <- seq_len(nrow(table))
  table$row <- rows
  if (!is.null(subset)) table <- take_subset(table, subset)
  kept <- drop_missing(table, na_action)
  dropped <- table$row[!table$row %in% kept$row]
  structure(
    list(columns = kept, titles = titles, dropped = dropped, from_surv = from_surv),
    class = "truncated_table"
  )
}

check_column <- function(x, name, size) {
  if (!typeof(x) %in% c("logical", "integer", "double", "character") || NCOL(x) != 1) {
    stop_argument(name, "a vector", x)
  }
  if (length(x) != size && (length(x) != 1 || name == "x")) {
    stop_input("`", name, "` has length ", length(x), " and `y` has length ", size, ".")
  }
}

unpack_surv <- function(columns) {
  type <- attr(columns$y, "type")
  if (!isTRUE(type %in% c("counting", "right"))) stop_surv()
  parts <- if (type == "counting") c("lower", "y", "event") else c("y", "event")
  check_given_once(columns, parts)
  surv <- unclass(columns$y)
  for (k in seq_along(parts)) columns[[parts[k]]] <- surv[, k]
  columns
}

# As in model.frame(), a row whose `subset` is NA has a missing value.
take_subset <- function(table, subset) {
  size <- nrow(table)
  if (is.logical(subset) && length(subset) %in% c(1, size)) {
    table$y[is.na(subset)] <- NA
    subset <- which(rep_len(subset | is.na(subset), size))
  } else if (is.character(subset) && all(subset %in% table$row)) {
    subset <- match(subset, table$row)
  }
  if (!is.numeric(subset) || !(all(subset %in% 0:size) || all(subset %in% -size:0))) {
    stop_argument("subset", "a logical value for each row, or the rows' numbers or names", subset)
  }
  table[subset, , drop = FALSE]
}

drop_missing <- function(table, na_action) {
  incomplete <- !stats::complete.cases(table)
  if (is.character(na_action) && length(na_action) == 1 && nzchar(na_action)) {
    na_action <- get0(na_action, asNamespace("stats"), "function", ifnotfound = na_action)
  }
  if (!is.function(na_action %||% identity)) stop_argument("na.action", "a function", na_action)
  if (!any(incomplete)) {
    return(table)
  }
  kept <- tryCatch((na_action %||% identity)(table), error = function(e) NULL)
  if (!is.data.frame(kept) || !identical(names(kept), names(table)) || anyNA(kept)) {
    check_rows(
      incomplete, "A value is missing", "Use `na.action = na.omit` to drop them.", table$row
    )
  }
  kept
}

# Adds to the table its graph, with rows and columns in an order that owes nothing to which row
# had which value. `observed` is the data's own matching.
read_truncated <- function(table, closed, any_factor) {
  columns <- table$columns
  if (nrow(columns) == 0) {
    stop_input(
      "`y` has no complete rows to test; ", length(table$dropped), " have a missing value. ",
      "Use -Inf or Inf for no limit."
    )
  }
  windows <- on_one_scale(columns[c("y", "lower", "upper")], table$titles[c("y", "lower", "upper")])
  check_rows(is.infinite(windows$y), "`y` is infinite", "Only limits may be.", columns$row)
  event <- read_event(columns, windows, table$titles[["event"]])
  limited <- vapply(windows[c("lower", "upper")], function(limit) any(is.finite(limit)), NA)
  covariate <- names(which(c(x = !is.null(columns[["x"]]), limited)))[1]
  if (is.null(covariate) || is.na(covariate)) {
    stop_input("Give `x`, `lower` or `upper`: there is nothing to test `y` against.")
  }
  x <- dense_rank(read_covariate(columns[[covariate]], table$titles[[covariate]], any_factor))
  by_value <- order(windows$y, -event)
  place <- order(by_value)
  open <- window_fields(windows$lower, windows$upper, windows$y[by_value], "neither")
  # Surv() means (entry, exit], which a row that leaves as it enters rules out.
  instant <- if (is.null(closed) && table$from_surv) columns$row[place <= open$first]
  closed <- closed %||% if (table$from_surv && length(instant) == 0) "upper" else "both"
  fields <- window_fields(windows$lower, windows$upper, windows$y[by_value], closed)
  check_rows(
    place <= fields$first | place > fields$last + 1,
    paste0(
      "`", table$titles[["y"]], "` is outside its own window",
      if (closed != "both") " or on an open limit"
    ),
    "Truncated data cannot be: mend or remove them.", columns$row
  )
  by_window <- order(fields$last, fields$first, x)
  fields[c("first", "last")] <- lapply(fields[c("first", "last")], `[`, by_window)
  c(table, list(
    graph = new_bigraph("interval", length(x), fields), observed = matrix(place[by_window], 1),
    ranks = list(x = x[by_window], y = dense_rank(windows$y[by_value]), event = event[by_value]),
    by_value = by_value, by_window = by_window, covariate = covariate, closed = closed,
    instant = instant, open_windows = lapply(open[c("first", "last")], `[`, by_window),
    windows = new_table(c(windows, list(event = event == 1, x_rank = x)))
  ))
}

dense_rank <- function(x) match(x, sort(unique(x)))

read_event <- function(columns, windows, title) {
  event <- columns[["event"]] %||% rep(1L, nrow(columns))
  check_numeric_column(event, paste0("`", title, "`"))
  check_rows(
    !event %in% 0:1, "`event` is not 0 or 1", "Use 1 for an event, and 0 if censored.", columns$row
  )
  if (any(event == 0) && any(is.finite(windows$upper))) {
    stop_input("`event` has censored rows, which go with left truncation only. Leave `upper` Inf.")
  }
  as.integer(event)
}

read_covariate <- function(x, title, any_factor) {
  if (is.logical(x) || is.ordered(x)) {
    return(as.integer(x))
  }
  if (is.character(x) || is.factor(x)) {
    groups <- unique(as.character(x))
    if (is.factor(x) && length(groups) <= 2) {
      return(as.integer(x))
    }
    if (any(grepl("^ *[-+.]?[0-9]", groups, useBytes = TRUE))) stop_text(x, paste0("`", title, "`"))
    if (!is.factor(x) || !any_factor) {
      stop_input(
        "`", title, "` has no order: it holds ", name_items("value", quoted(groups), 3),
        ". Make it a two-level factor() or an ordered() one."
      )
    }
    return(as.integer(x))
  }
  on_one_scale(list(x), title)[[1]]
}
