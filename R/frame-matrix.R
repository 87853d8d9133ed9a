# The matrix in a data frame, as read.csv() and its kin return one.

frame_matrix <- function(x, name) {
  if (length(x) == 1 && length(dim(x[[1]])) == 2) {
    inner <- read_column(x[[1]], backticked(name))
    return(if (is.data.frame(inner)) frame_matrix(inner, name) else unclass(inner))
  }
  check_frame_columns(x, name)
  x <- read_frame(x, name)
  x[] <- lapply(x, unpad)
  empty <- which(vapply(x, function(column) all(is_blank(column)), NA) & nrow(x) > 0)
  header <- names(x)
  x <- drop_empty(x)
  labels <- if (is.character(attr(x, "row.names"))) row.names(x)
  columns <- stats::setNames(as.list(x), trim(names(x)))
  rows <- nrow(x)
  label_column <- if (has_label_column(columns, rows)) names(columns)[1]
  if (!is.null(label_column)) {
    labels <- as_names(columns[[1]])
    columns <- columns[-1]
  }
  check_text_columns(columns, name, !is.null(label_column))
  # A column that only a last separator made has no heading, and is no fault.
  empty <- empty[empty <= length(x) | (length(columns) < rows & !is_made_up(header[empty]))]
  if (length(empty) > 0) {
    stop_input(
      name_line("Column", header, empty[[1]]), " of `", name, "` is empty: all its entries are ",
      "missing. Remove it, or use 0 where there is no edge."
    )
  }
  is_complex <- vapply(columns, is.complex, NA)
  for (k in which(!is_complex)) {
    what <- paste0(name_line("Column", names(columns), k), " of `", name, "`")
    check_numeric_column(columns[[k]], what)
  }
  labels <- list(real_labels(trim(labels)), real_labels(names(columns)))
  cells <- (if (any(is_complex)) as.complex else as.double)(unlist(columns, use.names = FALSE))
  out <- matrix(cells, rows, length(columns), dimnames = labels)
  check_square(dim(out), name, shape_advice(out, label_column))
  out
}

# A plain data frame of plain columns. The first may hold labels, such as long IDs.
read_frame <- function(x, name) {
  x <- as.data.frame(x)
  has_labels <- seq_along(x) == 1 & length(x) > nrow(x)
  x[] <- Map(read_column, x, backticked(name), has_labels)
  x
}

# It works on bytes, since a file may be in any encoding.
trim <- function(text) {
  bare <- gsub("^[ \t]+|[ \t]+$", "", text, useBytes = TRUE)
  if (length(text) > 0) Encoding(bare) <- Encoding(text)
  bare
}

# After a space, read.csv() takes TRUE, FALSE and NA for text. This is the column without spaces.
unpad <- function(column) {
  if (!is.character(column) && !is.factor(column)) {
    return(column)
  }
  cells <- as.character(column)
  bare <- trim(cells)
  words <- c("TRUE", "FALSE", "T", "F", "true", "false", "True", "False", "NA")
  if (any(bare != cells & bare %in% words) && all(validEnc(bare))) {
    read <- utils::type.convert(bare, as.is = TRUE)
    if (!is.character(read)) column <- read
  }
  column
}

check_frame_columns <- function(x, name) {
  if (!all(vapply(x, function(column) is.atomic(column) && length(column) == nrow(x), NA))) {
    stop_input("`", name, "` has a column that is a list or a matrix. Give it plain columns.")
  }
  if (any(vapply(list(c("row", "column"), c("from", "to")), identical, NA, names(x)[1:2]))) {
    stop_input(
      "`", name, "` is a table of edges, not a matrix. Give its columns to edge_graph().",
      if ("probability" %in% names(x)) " But to draw with its chances, use sample_lottery()."
    )
  }
}

check_numeric_column <- function(column, what) {
  if (is.character(column) || is.factor(column)) stop_text(column, what)
  if (!is.numeric(column) && !is.logical(column)) {
    stop_input(what, " must hold numbers, not values of class ", class(column)[1], ".")
  }
}

is_blank <- function(column) {
  if (is.numeric(column)) {
    return(is.na(column))
  }
  is.na(column) | !grepl("[^ \t\r\n]", column, useBytes = TRUE, perl = TRUE)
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
  if (length(columns) < 2 || typeof(columns[[1]]) %in% c("logical", "complex")) {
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
  bare %in% c("", "X", "X.", "...1") |
    grepl("^(id|rows?|(row.?)?names?|labels?|index)$", bare, ignore.case = TRUE, useBytes = TRUE)
}

is_made_up <- function(heading) {
  grepl("^(X[.]?[0-9]*|V[0-9]+|[.]{3}[0-9]+|)$", heading, useBytes = TRUE)
}

shape_advice <- function(x, label_column) {
  causes <- shape_causes(x)
  if (!is.null(label_column)) {
    c(
      paste(" Column", quoted(label_column), "holds text or row numbers, so it gave labels."),
      causes
    )
  } else if (ncol(x) == nrow(x) + 1) {
    c(causes, paste(
      " If its file has no header, read it with `header = FALSE`;",
      "if the first column names the rows, with `row.names = 1`."
    ))
  } else {
    causes
  }
}

# Names that R made up, or that only count the rows, are no labels.
real_labels <- function(labels) {
  if (!all(sub("^[VX]", "", labels, useBytes = TRUE) == seq_along(labels), na.rm = TRUE)) labels
}
