# The `chances` of a lottery, checked, as the pairs whose chance is not 0:
#   shape:       the numbers of rows and of columns
#   row, column: each pair's ends, from 1
#   chance:      each pair's chance
#   shown:       the columns that the result shows for each pair

matrix_chances <- function(x) {
  x <- read_column(x, "`chances`")
  if (isS4(x) && methods::is(x, "denseMatrix")) x <- as.matrix(x)
  dense <- is.matrix(x)
  if (!dense && !(isS4(x) && methods::is(x, "Matrix"))) stop_not_chances(x)
  if (dense) check_chance_type(x) else x <- as_columns_matrix(x, "chances")
  sides <- matrix_sides(x)
  check_chances(if (dense) x else x@x, function(k) {
    at <- if (dense) arrayInd(k, dim(x)) else c(x@i[k] + 1L, findInterval(k - 1, x@p))
    paste0("row ", labels_of(sides, "row", at[1]), ", column ", labels_of(sides, "column", at[2]))
  })
  fields <- (if (dense) matrix_cells else sparse_cells)(x, "chances", signs = TRUE)$fields
  ends <- listed_pairs(fields)
  chance <- fields$weight %||% rep(1, length(ends$row))
  c(ends, list(shape = dim(x), chance = chance, shown = with_labels(ends, sides)))
}

stop_not_chances <- function(x) {
  stop_input(
    "`chances` must be a matrix, or a data frame with the columns `row`, `column` and ",
    "`probability`, not ", describe_value(x), ".",
    if (inherits(x, "bigraph")) {
      " A graph's weights are not chances: give its lottery_chances() or edge_probabilities()."
    }
  )
}

check_chance_type <- function(x) {
  if (is.character(x)) stop_text(x, "`chances`")
  if (!is.numeric(x) && !is.logical(x)) stop_argument("chances", "a matrix of numbers", x)
}

# A matrix's names, in the fields in which a graph keeps its labels.
matrix_sides <- function(x) {
  labels <- dimnames(x)
  for (k in 1:2) {
    absent <- which(is.na(labels[[k]]))
    if (length(absent) > 0) {
      stop_input(
        "`chances` has no label for ", name_items(c("row", "column")[k], absent),
        ". Name them all, or none."
      )
    }
  }
  list(row_labels = tidy_labels(labels[[1]]), column_labels = tidy_labels(labels[[2]]))
}

# `locate` describes the pair of the k-th value.
check_chances <- function(values, locate) {
  if (isTRUE(min(values, 0) >= -chance_tolerance && max(values, 1) <= 1 + chance_tolerance)) {
    return(invisible())
  }
  bad <- which(is.na(values) | values < -chance_tolerance | values > 1 + chance_tolerance)[1]
  value <- values[[bad]]
  stop_input(
    "`chances` has ", if (is.na(value)) "a missing chance" else "a chance outside 0 to 1", " (",
    format(value, digits = 15), ") at ", locate(bad), ". ",
    if (is.na(value) || value < 0) {
      "Use 0 for a pair that is never drawn."
    } else {
      "Use 1 for a pair that is always drawn, and divide percentages by 100."
    }
  )
}

table_chances <- function(table) {
  columns <- chance_columns(table)
  ends <- Map(number_labels, columns[c("row", "column")], c("`chances$row`", "`chances$column`"))
  row <- ends$row$number
  column <- ends$column$number
  chance <- columns$probability
  if (anyNA(row) || anyNA(column)) {
    check_empty_places(ends, chance, inherits(table, "permatch_edges") || "se" %in% names(table))
    chance[is.na(row) | is.na(column)] <- 0
  }
  name_pair <- function(k) {
    labels <- vapply(columns[c("row", "column")], function(x) quoted(as_names(x[k])), "")
    paste("pair of", labels[1], "and", labels[2])
  }
  check_chances(chance, function(k) paste0("its row ", k, ", the ", name_pair(k)))
  shape <- c(ends$row$size, ends$column$size)
  check_distinct_pairs(row, column, shape, name_pair)
  kept <- which(chance > 0)
  shown <- intersect(c("row", "column", "line"), names(table))
  list(
    shape = shape, row = row[kept], column = column[kept], chance = chance[kept],
    shown = sapply(shown, function(name) unname(table[[name]][kept]), simplify = FALSE)
  )
}

chance_columns <- function(table) {
  needed <- c("row", "column", "probability")
  absent <- setdiff(needed, names(table))
  if (length(absent) > 0) {
    stop_input(
      "`chances` is a data frame without the ", name_items("column", backticked(absent)), ". ",
      "Give a line for each pair, with its `row`, `column` and `probability`; or, if it holds a ",
      "matrix of chances, make its labels its row names and give `as.matrix(chances)`."
    )
  }
  columns <- sapply(intersect(c(needed, "line"), names(table)), simplify = FALSE, function(name) {
    x <- read_column(table[[name]], paste0("`chances$", name, "`"), labels = name != "probability")
    if (!is.atomic(x) || length(x) != nrow(table)) {
      stop_argument(paste0("chances$", name), "a vector with an entry for each pair", x)
    }
    x
  })
  check_numeric_column(columns$probability, "`chances$probability`")
  columns
}

# Each label's `number`, from 1 to `size`, or NA if it is missing. Some numbers may be unused.
number_labels <- function(x, what) {
  if (is.factor(x) && !anyNA(levels(x))) {
    return(list(number = as.integer(x), size = nlevels(x)))
  }
  x <- as.vector(x)
  if (is.numeric(x) && min(x, 1L, na.rm = TRUE) == 1 && max(x, 0L, na.rm = TRUE) <= length(x)) {
    number <- as.integer(x)
    if (is.integer(x) || all(number == x, na.rm = TRUE)) {
      return(list(number = number, size = max(number, 0L, na.rm = TRUE)))
    }
  }
  known <- unique(x)
  known <- known[!(if (is.character(known)) is_blank(known) else is.na(known))]
  if (is.character(known)) warn_of_lookalikes(known, what)
  list(number = match(x, known), size = length(known))
}

# A missing label must mark the empty places of the line's other end. That is taken on trust in a
# table `from_edges`, which edge_probabilities() made.
check_empty_places <- function(ends, chance, from_edges) {
  for (side in names(ends)) {
    absent <- is.na(ends[[side]]$number)
    other <- ends[[setdiff(names(ends), side)]]
    if (any(absent) && (from_edges || has_empty_places(other, absent, chance))) {
      absent <- absent & is.na(other$number)
    }
    check_rows(
      absent, paste0("`chances$", side, "` has no label"), "Fill it in, or remove those lines."
    )
  }
}

# Whether each label of this `end` has one of the `marked` lines, which makes its total whole.
has_empty_places <- function(end, marked, chance) {
  known <- !is.na(end$number)
  totals <- sum_by(as.double(chance[known]), end$number[known], end$size)
  all(tabulate(end$number[marked], end$size) == (tabulate(end$number, end$size) > 0)) &&
    isTRUE(all(abs(totals - round(totals)) <= chance_tolerance))
}

# The core looks first, since first_repeat() would take longer than a draw.
check_distinct_pairs <- function(row, column, shape, name_pair) {
  ws <- open_workspace(1)
  on.exit(close_workspace(ws))
  if (.Call(C_has_repeat, ws$handle, row, column, shape)) {
    again <- first_repeat(row, column)
    stop_input(
      "`chances` has the ", name_pair(again), " more than once, in its ",
      name_items("row", which(row == row[again] & column == column[again])),
      ". Keep one, or add up their chances."
    )
  }
}
