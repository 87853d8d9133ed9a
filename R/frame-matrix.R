# The matrix in a data frame, as read.csv() and its kin return one.

frame_matrix <- function(x, name) {
  if (length(x) == 1 && length(dim(x[[1]])) == 2) {
    return(if (is.data.frame(x[[1]])) frame_matrix(x[[1]], name) else unclass(x[[1]]))
  }
  check_frame_columns(x, name)
  x <- drop_empty(as.data.frame(x))
  labels <- if (is.character(attr(x, "row.names"))) row.names(x)
  columns <- as.list(x)
  rows <- nrow(x)
  if (has_label_column(columns, rows)) {
    labels <- as.character(columns[[1]])
    columns <- columns[-1]
  }
  for (k in seq_along(columns)) {
    check_numeric_column(
      columns[[k]], paste0("Column ", quoted(names(columns)[k]), " of `", name, "`")
    )
  }
  check_square(
    c(rows, length(columns)), name,
    shape_advice(rows, length(columns), setdiff(names(x), names(columns)))
  )
  labels <- list(real_labels(labels), real_labels(names(columns)))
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

# Spreadsheets save empty rows, and empty columns past the data. In a frame that is square as it
# stands, they may as well be entries that are missing.
drop_empty <- function(x) {
  filled <- lapply(x, Negate(is_blank))
  rows <- Reduce(`|`, filled, logical(nrow(x)))
  columns <- seq_len(max(which(vapply(filled, any, NA)), 0))
  if (all(rows) && length(columns) == length(x) || !any(rows)) {
    return(x)
  }
  cut <- x[rows, columns, drop = FALSE]
  if (nrow(x) == length(x) && !has_label_column(cut, nrow(cut))) x else cut
}

has_label_column <- function(columns, rows) {
  if (length(columns) < 2 || is.logical(columns[[1]])) {
    return(FALSE)
  }
  first <- columns[[1]]
  one_more <- length(columns) == rows + 1
  if (!is.numeric(first)) {
    numbers <- grepl("^ *[-+]?[0-9]*[.,]?[0-9]+ *$", first, useBytes = TRUE)
    return(!any(numbers) || (one_more && !any(grepl(",", first[numbers], fixed = TRUE))))
  }
  header <- names(columns)
  repeats_header <- rows > 2 & identical(make.names(first), make.names(header[-1]))
  counts_rows <- rows > 2 & isTRUE(all(first == seq_len(rows)))
  !anyNA(first) && !anyDuplicated(first) &&
    (repeats_header | heads_labels(header[1]) & (one_more | counts_rows))
}

# The headings that readers give to a blank, after a byte-order mark too, and the usual ones.
heads_labels <- function(heading) {
  bare <- sub("^(X[.]U[.]FEFF[.]|X[.][.][.]|[^ -~]+[.]*)", "", heading, useBytes = TRUE)
  bare %in% c("", "X", "X.", "...1") ||
    grepl("^(id|rows?|(row.?)?names?|labels?|index)$", bare, ignore.case = TRUE, useBytes = TRUE)
}

shape_advice <- function(rows, columns, label_column) {
  if (length(label_column) > 0) {
    return(paste(" Column", quoted(label_column), "holds text or row numbers, so it gave labels."))
  }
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
