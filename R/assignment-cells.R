# The allowed pairs of an assignment graph, as `cells`: its `shape`, its `labels`, and the `fields`
# of a sparse graph. Those of an exclusion graph have the `bars` of R/table-graph.R instead.
# They may have `included` pairs, as in R/pair-rules.R, and a `rule`, as in R/loop-rules.R.

read_cells <- function(x, data, log) {
  if (inherits(x, "formula")) {
    return(read_pair_table(x, data, log))
  }
  if (inherits(data, "formula")) stop_input("`data` is a formula. Give it before the data.")
  if (!is.null(data)) {
    stop_input(
      "`data` is used only with a formula, and `x` is not one. If you meant `row_takes`, give ",
      "that argument by its name."
    )
  }
  x <- if (is.data.frame(x)) frame_cells(x) else read_column(x, "`x`")
  if (isS4(x) && methods::is(x, "denseMatrix")) x <- as.matrix(x)
  cells <- if (is.matrix(x)) {
    if (log) dense_log_cells(x) else matrix_cells(x, "x")
  } else if (isS4(x) && methods::is(x, "Matrix")) {
    if (log) sparse_log_cells(x) else sparse_cells(as_columns_matrix(x, "x"), "x")
  } else if (inherits(x, "igraph")) {
    igraph_cells(x, "x", function(weight, locate) check_weights(weight, "x", log, locate), log)
  } else {
    graph_cells(x, log)
  }
  for (k in 1:2) {
    noun <- c("row", "column")[k]
    absent <- which(is.na(cells$labels[[k]]))
    if (length(absent) > 0) stop_input("`x` has no label for ", name_items(noun, absent), ".")
  }
  cells
}

frame_cells <- function(x) {
  tryCatch(frame_matrix(x, "x"), permatch_input_error = function(e) {
    stop_input(
      sub(oblong_advice, "", conditionMessage(e), fixed = TRUE), " For a table of pairs, give ",
      "`weight ~ from + to` and `data`; for a matrix that is not square, as.matrix() of its ",
      "numbers."
    )
  })
}

check_weights <- function(values, name, log, locate) {
  if (!log) {
    return(check_entries(values, name, FALSE, locate))
  }
  if (is.logical(values) && !all(is.na(values))) {
    stop_input("`", name, "` is logical, so it cannot hold logs. Leave out `log = TRUE`.")
  }
  bad <- which(is.na(values) | (abs(values) > most_log_weight & values != -Inf))[1]
  if (!is.na(bad)) {
    stop_input(
      "`", name, "` has ", if (is.na(values[bad])) "a missing" else "too large a", " log (",
      values[bad], ") at ", locate(bad), ". Use -Inf for a pair that is not allowed",
      if (is.na(values[bad])) ", or fill it in.",
      if (!is.na(values[bad])) paste0(", and otherwise keep within ", most_log_weight, " of 0.")
    )
  }
}

listed_cells <- function(shape, labels, row, column, weight, log, line = NULL) {
  fields <- sparse_fields(shape[1], row, column, weight, if (log) c(-Inf, 0) else 0:1, line)
  list(shape = shape, labels = labels, fields = fields)
}

dense_log_cells <- function(x) {
  check_matrix_type(x, "x")
  check_weights(x, "x", TRUE, function(k) matrix_cell_name(x, k))
  at <- which(x > -Inf)
  place <- arrayInd(at, dim(x))
  listed_cells(dim(x), dimnames(x), place[, 1], place[, 2], x[at], TRUE)
}

sparse_log_cells <- function(x) {
  if (!methods::is(x, "dMatrix")) check_weights(TRUE, "x", TRUE)
  triplets <- methods::is(x, "TsparseMatrix")
  diagonal <- methods::is(x, "diagonalMatrix")
  # Matrix drops the zeros of a diagonal when it converts one, so their pattern is converted alone.
  pattern <- as_columns_matrix(if (diagonal) Matrix::Diagonal(nrow(x)) else x, "x")
  stored <- seq_len(pattern@p[length(pattern@p)])
  row <- pattern@i[stored] + 1L
  column <- rep.int(seq_len(ncol(x)), diff(pattern@p))
  logs <- if (diagonal) unname(Matrix::diag(x)) else pattern@x[stored]
  check_weights(logs, "x", TRUE, function(k) cell_name(row[k], column[k]))
  if (!triplets && (diagonal || !any(logs == 0))) announce_unstored(dim(x), row, column, logs)
  listed_cells(dim(x), dimnames(x), row, column, logs, TRUE)
}

# Matrix() stores no log of 0, and nothing in its result tells that from a pair that was left out.
# A stored -Inf, or a line with nothing stored, suggests that the logs of 0 were meant.
announce_unstored <- function(shape, row, column, logs) {
  unstored <- prod(shape) - length(logs)
  if (unstored == 0) {
    return(invisible())
  }
  bare <- any(tabulate(row, shape[1]) == 0) || any(tabulate(column, shape[2]) == 0)
  (if (bare || any(logs == -Inf)) warn else inform)(
    "`x` does not store ", format_whole(unstored), " of its cells, so those pairs are forbidden. ",
    "If they are logs of 0, which Matrix() does not store, give `as.matrix(x)`. If they are meant ",
    "to be forbidden, `as(x, \"TsparseMatrix\")` says so."
  )
}

graph_cells <- function(x, log) {
  if (!inherits(x, "bigraph")) stop_argument("x", "a matrix, a formula or a graph", x)
  graph <- read_graph(x, "x")
  if (is_pairing(graph)) {
    stop_input(
      "`x` is a pairing graph, in which everybody has at most one partner. For several rounds, ",
      "give pairing_graph() the earlier pairs as `exclude`; for pairs with a direction, use ",
      "exclusion_graph()."
    )
  }
  if (log || is_assignment(graph)) {
    stop_input(
      "`x` is a graph, and ", if (log) "so `log = TRUE` cannot apply" else "has its places already",
      ". Give its matrix, or its table of pairs."
    )
  }
  if (graph$kind == "exclusion") {
    return(exclusion_cells(graph))
  }
  included <- included_pairs(graph)
  edges <- described_edges(graph)
  if (length(included$row) > 0) {
    apart <- !meets_included(edges, included)
    edges <- Map(function(own, aside) c(own[apart], aside), edges, described_edges(graph$set_aside))
  }
  labels <- list(graph[["row_labels"]], graph[["column_labels"]])
  cells <- listed_cells(dim(graph), labels, edges$row, edges$column, edges$weight, log, edges$line)
  cells$fields$variables <- graph[["variables"]]
  c(cells, list(included = included))
}

described_edges <- function(graph) {
  edges <- list_edges(graph)
  c(edges, list(weight = edge_weights(graph, edges), line = graph[["line"]]))
}

read_pair_table <- function(formula, data, log) {
  values <- formula_values(formula, data)
  ends <- Map(read_labels, values[1:2], names(values)[1:2])
  row <- ends[[1]]$place
  column <- ends[[2]]$place
  again <- first_repeat(row, column)
  if (!is.na(again)) {
    pair <- vapply(values[1:2], function(labels) quoted(as_names(labels[again])), "")
    stop_input(
      "The pair of ", pair[1], " and ", pair[2], " is repeated, at ",
      name_items("row", which(row == row[again] & column == column[again])),
      " of the data. Keep one, or add up their weights."
    )
  }
  weight <- if (length(values) > 2) values[[3]]
  if (!is.null(weight)) {
    check_numeric_column(weight, paste0("`", names(values)[3], "`"))
    check_weights(weight, names(values)[3], log, function(k) paste("row", k, "of the data"))
  }
  shape <- c(ends[[1]]$size, ends[[2]]$size)
  labels <- list(ends[[1]]$labels, ends[[2]]$labels)
  cells <- listed_cells(shape, labels, row, column, weight, log, seq_along(row))
  cells$fields$variables <- names(values)[1:2]
  cells
}

formula_terms <- function(formula) {
  is_sum <- function(term) is.call(term) && identical(term[[1]], quote(`+`)) && length(term) == 3
  ends <- formula[[length(formula)]]
  if (!is_sum(ends) || is_sum(ends[[2]])) {
    stop_input("`x` must be `weight ~ from + to` or `~ from + to`, not `", deparse1(formula), "`.")
  }
  c(as.list(ends)[2:3], if (length(formula) == 3) list(formula[[2]]))
}

# `from`, `to`, and any `weight`, each named as the user wrote it.
formula_values <- function(formula, data) {
  terms <- formula_terms(formula)
  if (!is.null(data) && !is.list(data)) stop_argument("data", "a data frame", data)
  values <- lapply(seq_along(terms), function(k) {
    value <- evaluate(eval(terms[[k]], data, environment(formula)), terms[[k]], data)
    read_column(value, backticked(deparse1(terms[[k]])), labels = k <= 2)
  })
  names(values) <- vapply(terms, deparse1, "")
  for (k in seq_along(values)) {
    plain <- is.atomic(values[[k]]) && !is.null(values[[k]]) && NCOL(values[[k]]) == 1
    if (!plain || length(values[[k]]) != length(values[[1]])) {
      stop_argument(names(values)[k], "a vector with an entry for each pair", values[[k]])
    }
  }
  values
}

read_labels <- function(x, name) {
  numbers <- !is.character(x) && !is.factor(x)
  blank <- is.na(x) | if (numbers) FALSE else is_blank(as.character(x))
  check_rows(blank, paste0("`", name, "` has no label"), "Fill it in, or remove those pairs.")
  known <- if (is.factor(x)) levels(x) else if (numbers) sort(unique(x)) else unique(as.vector(x))
  counts <- is.numeric(x) && all(known == seq_along(known))
  list(place = match(x, known), size = length(known), labels = if (!counts) as_names(known))
}
