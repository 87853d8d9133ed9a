# The matrix in a data frame, as read.csv() and its kin return one.

frame_matrix <- function(x, name) {
  if (length(x) == 1 && length(dim(x[[1]])) == 2) {
    return(if (is.data.frame(x[[1]])) frame_matrix(x[[1]], name) else unclass(x[[1]]))
  }
  check_frame_columns(x, name)
  labels <- if (.row_names_info(x) > 0) row.names(x)
  columns <- drop_empty_ends(as.list(x), nrow(x))
  rows <- max(lengths(columns), 0)
  if (has_label_column(columns, rows)) {
    labels <- as.character(columns[[1]])
    columns <- columns[-1]
  }
  for (k in seq_along(columns)) {
    check_numeric_column(
      columns[[k]], paste0("Column ", quoted(names(columns)[k]), " of `", name, "`")
    )
  }
  check_square(c(rows, length(columns)), name, shape_advice(rows, length(columns)))
  labels <- list(real_labels(labels[seq_len(rows)]), real_labels(names(columns)))
  matrix(as.double(unlist(columns, use.names = FALSE)), rows, rows, dimnames = labels)
}

check_frame_columns <- function(x, name) {
  if (!all(vapply(x, function(column) is.atomic(column) && length(column) == nrow(x), NA))) {
    stop_input("`", name, "` has a column that is a list or a matrix. Give it plain columns.")
  }
  if (any(vapply(list(c("row", "column"), c("from", "to")), identical, NA, names(x)[1:2]))) {
    stop_input("`", name, "` is a table of edges, not a matrix. Give its columns to edge_graph().")
  }
}

check_numeric_column <- function(column, what) {
  if (is.character(column) || is.factor(column)) stop_text(column, what)
  if (!is_plain_number(column) && !is.logical(column)) {
    stop_input(what, " must hold numbers, not values of class ", class(column)[1], ".")
  }
}

is_blank <- function(column) {
  if (is.numeric(column)) is.na(column) else is.na(column) | !grepl("[^ ]", column, useBytes = TRUE)
}

# Spreadsheets save empty rows and columns past the data.
drop_empty_ends <- function(columns, rows) {
  last <- vapply(columns, function(column) max(which(!is_blank(column)), 0), 0)
  if (all(last == 0)) {
    return(if (rows == 0 && length(columns) == 0) list() else columns)
  }
  kept <- seq_len(max(which(last > 0)))
  # An empty last row and column of a square frame may as well be entries that are missing.
  if (rows == length(columns) && max(last) == length(kept)) {
    return(columns)
  }
  lapply(columns[kept], `[`, seq_len(max(last)))
}

has_label_column <- function(columns, rows) {
  if (length(columns) < 2 || is.logical(columns[[1]])) {
    return(FALSE)
  }
  first <- columns[[1]]
  one_more <- length(columns) == rows + 1
  if (!is.numeric(first)) {
    return(one_more && !any(grepl("^[-+]?[0-9]+,[0-9]+$", first, useBytes = TRUE)))
  }
  if (anyNA(first) || anyDuplicated(first)) {
    return(FALSE)
  }
  header <- names(columns)
  repeats_header <- identical(make.names(first), make.names(header[-1]))
  (one_more && repeats_header) ||
    (heads_labels(header[1]) && (one_more || (rows > 2 && all(first == seq_len(rows)))))
}

# The headings that readers give to a blank, after a byte-order mark too, and the usual ones.
heads_labels <- function(heading) {
  bare <- sub("^(X[.]U[.]FEFF[.]|X[.][.][.]|[^ -~]+[.]*)", "", heading, useBytes = TRUE)
  bare %in% c("", "X", "X.", "...1") ||
    grepl("^(id|rows?|(row.?)?names?|labels?|index)$", bare, ignore.case = TRUE, useBytes = TRUE)
}

shape_advice <- function(rows, columns) {
  if (columns != rows + 1) {
    return("")
  }
  paste(
    " If its file has no header, read it with `header = FALSE`;",
    "if the first column names the rows, with `row.names = 1`."
  )
}

# Names that R made up, or that only count the rows, are no labels.
real_labels <- function(labels) {
  if (!all(sub("^[VX]", "", labels, useBytes = TRUE) == seq_along(labels), na.rm = TRUE)) labels
}
