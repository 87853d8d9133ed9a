#' Make a graph from a matrix
#'
#' Turns a matrix of allowed pairs into a graph. Row `i` may take column `j` when `x[i, j]` is
#' not 0. You seldom need to call it, since every function that takes a `graph` does so itself. Call
#' it to look at a graph with `summary()` or `plot()`, or to read a large matrix only once.
#'
#' Entries other than 0 and 1 are weights. The weight of a matching is then the product of its
#' entries, the count is the matrix's permanent, and matchings are drawn in proportion to their
#' weights.
#'
#' Rows and columns are two sides, even if the matrix is symmetric, so row 1 may take column 2 while
#' row 2 takes column 3. To pair people within one pool, use [pairing_graph()]. For sides of unequal
#' size, use [assignment_graph()].
#'
#' @param x One of:
#' * a square numeric or logical matrix, or a two-way [table()], with no negative, missing or
#'   infinite entry;
#' * a data frame or tibble that holds such a matrix (see below);
#' * any matrix of the Matrix package, as from [Matrix::readMM()]; repeated triplets add up;
#' * a bipartite igraph graph, whose vertices of type `FALSE` are the rows;
#' * a graph of this package, which is checked and returned.
#'
#' @section Data frames:
#' A data frame is read as the matrix in a spreadsheet would be.
#' * A first column of text gives the row labels. A first column of numbers does so if it repeats
#'   the header, or if it has no repeats and is named `X` (as [read.csv()] names a blank heading),
#'   `id`, `row`, `name`, `label` or `index`.
#' * Rows that are wholly empty are left out, and so are empty columns at the end. Spaces around a
#'   cell or a label do not count.
#' * Anything else that is not a weight is an error that names it: an empty column, remarks, labels
#'   in a later column, or totals. If a row and a column of totals leave the matrix square, there is
#'   a warning.
#' @inheritSection assignment_graph Weights are not chances
#' @return A graph, of class `bigraph`. It keeps the labels of rows and columns, made unique.
#' @seealso [bigraph] to print, summarise, plot or tabulate it.
#' @references
#' Lovasz, L. and Plummer, M. D. (1986). *Matching Theory*. North-Holland.
#' @family graphs
#' @examples
#' allowed <- rbind(ann = c(1, 1, 0), bo = c(1, 1, 1), cy = c(0, 1, 1))
#' colnames(allowed) <- c("mon", "tue", "wed")
#' rota <- as_bigraph(allowed)
#' summary(rota)
#' count_matchings(rota)
#' @export
as_bigraph <- function(x) {
  check_given("x")
  read_graph(x, "x")
}

# With `signs`, as for permanent(), negative entries pass, and the graph gets no class, which tells
# the core so. A matrix need not then be square.
read_graph <- function(x, name = "graph", signs = FALSE) {
  if (inherits(x, "bigraph")) {
    check_bigraph(x)
    return(x)
  }
  any_shape <- signs && !is.data.frame(x)
  x <- if (is.data.frame(x)) frame_matrix(x, name) else read_column(x, backticked(name))
  graph <- if (is.matrix(x) || (isS4(x) && methods::is(x, "Matrix"))) {
    read_matrix(x, name, signs, any_shape)
  } else if (inherits(x, "igraph")) {
    read_igraph(x, name, signs)
  } else {
    stop_argument(name, "a square matrix, a data frame that holds one, or a graph", x)
  }
  if (signs) unclass(graph) else graph
}

oblong_advice <- " For sides that are meant to differ, give assignment_graph() a matrix."

check_square <- function(shape, name, advice = "", way_out = oblong_advice) {
  if (shape[1] != shape[2]) {
    stop_input(
      "`", name, "` must be square, but has ", count_of(shape[1], "row"), " and ",
      count_of(shape[2], "column"), ".", paste(advice, collapse = ""), way_out
    )
  }
}

# `locate` describes the place of the k-th value.
check_entries <- function(values, name, signs, locate) {
  low <- min(values, 0)
  if (is.finite(low) && is.finite(max(values, 0)) && (signs || low >= 0)) {
    return(invisible())
  }
  bad <- which(!is.finite(values) | (values < 0 & !signs))[1]
  value <- values[[bad]]
  cause <- if (is.na(value)) "a missing" else if (is.finite(value)) "a negative" else "an infinite"
  stop_input(
    "`", name, "` has ", cause, " entry (", value, ") at ", locate(bad), ". ",
    if (is.finite(value)) {
      "Only permanent() takes those. For logs, use assignment_graph() with `log = TRUE`."
    } else if (identical(value, -Inf)) {
      "Use 0 where there is no edge. For logs, use assignment_graph() with `log = TRUE`."
    } else {
      "Use 0 where there is no edge."
    }
  )
}

cell_name <- function(row, column) sprintf("row %.0f, column %.0f", row, column)

matrix_cell_name <- function(x, k) cell_name((k - 1) %% nrow(x) + 1, (k - 1) %/% nrow(x) + 1)

read_matrix <- function(x, name, signs, any_shape) {
  dense <- is.matrix(x)
  if (dense) check_matrix_type(x, name) else x <- as_columns_matrix(x, name)
  if (!any_shape) check_square(dim(x), name, if (dense) shape_causes(x))
  cells <- if (dense) matrix_cells(x, name, signs) else sparse_cells(x, name, signs)
  if (nrow(x) != ncol(x)) {
    return(oblong_graph(cells))
  }
  if (dense && !is.null(dimnames(x))) warn_of_totals(x, name)
  new_bigraph("sparse", nrow(x), cells$fields, rownames(x), colnames(x))
}

check_matrix_type <- function(x, name) {
  if (is.character(x)) stop_text(x, paste0("`", name, "`"))
  if (is.complex(x)) {
    stop_input("`", name, "` is complex. Only permanent() takes that; weights are real numbers.")
  }
  if (!is.numeric(x) && !is.logical(x)) {
    stop_input("`", name, "` must be a numeric or logical matrix, not one of type ", typeof(x), ".")
  }
}

# A matrix's `shape`, its `labels`, and the `fields` of a sparse graph.
matrix_cells <- function(x, name, signs = FALSE) {
  check_matrix_type(x, name)
  check_entries(x, name, signs, function(k) matrix_cell_name(x, k))
  if (length(x) == 0) check_room(64 * max(dim(x)), paste0("`", name, "`"), "use a smaller graph")
  ws <- open_workspace(1)
  on.exit(close_workspace(ws))
  list(shape = dim(x), labels = dimnames(x), fields = .Call(C_compress, ws$handle, x))
}

as_columns_matrix <- function(x, name) {
  fault <- tryCatch(methods::validObject(x), error = conditionMessage)
  if (is.character(fault)) stop_input("`", name, "` is damaged: ", fault)
  check_room(8 * sum(as.double(dim(x))), paste0("`", name, "`"), "use a smaller graph")
  for (class in c("CsparseMatrix", "generalMatrix", "dMatrix")) x <- methods::as(x, class)
  x
}

sparse_cells <- function(x, name, signs = FALSE) {
  check_entries(x@x, name, signs, function(k) cell_name(x@i[k] + 1, findInterval(k - 1, x@p)))
  ws <- open_workspace(1)
  on.exit(close_workspace(ws))
  fields <- .Call(C_transpose, ws$handle, nrow(x), x@p, x@i, as.double(x@x))
  list(shape = dim(x), labels = dimnames(x), fields = fields)
}

read_igraph <- function(x, name, signs) {
  check_weight <- function(weight, locate) check_entries(weight, name, signs, locate)
  cells <- igraph_cells(x, name, check_weight)
  if (signs && cells$shape[1] != cells$shape[2]) {
    return(oblong_graph(cells))
  }
  check_square(
    cells$shape, name, " Its vertices of type FALSE are rows.",
    " For sides that are meant to differ, give it to assignment_graph()."
  )
  new_bigraph("sparse", cells$shape[1], cells$fields, cells$labels[[1]], cells$labels[[2]])
}

# As matrix_cells(). `check_weight` is as in check_edges().
igraph_cells <- function(x, name, check_weight, log = FALSE) {
  require_igraph(name)
  empty <- igraph::vcount(x) == 0
  type <- if (!empty) igraph::vertex_attr(x, "type") %||% igraph::bipartite_mapping(x)$type
  ends <- igraph::as_edgelist(x, names = FALSE)
  is_column <- as.logical(read_column(type, backticked(name)))
  bipartite <- length(is_column) == igraph::vcount(x) && !anyNA(is_column) &&
    all(is_column[ends[, 1]] != is_column[ends[, 2]])
  if (!bipartite) {
    stop_input(
      "`", name, "` is not bipartite: each edge must join `type` FALSE to `type` TRUE. To pair ",
      "its vertices with each other, give it to pairing_graph()."
    )
  }
  ends[is_column[ends[, 1]], ] <- ends[is_column[ends[, 1]], 2:1, drop = FALSE]
  place <- as.integer(ifelse(is_column, cumsum(is_column), cumsum(!is_column)))
  weight <- igraph_weights(x, name, log)
  check_edges(place[ends[, 1]], place[ends[, 2]], weight, c(name, name), check_weight)
  labels <- read_column(igraph::vertex_attr(x, "name"), backticked(name), labels = TRUE)
  labels <- if (!is.null(labels)) list(as_names(labels[!is_column]), as_names(labels[is_column]))
  shape <- c(sum(!is_column), sum(is_column))
  listed_cells(shape, labels, place[ends[, 1]], place[ends[, 2]], weight, log)
}

require_igraph <- function(name) {
  if (!requireNamespace("igraph", quietly = TRUE)) {
    stop_input("`", name, "` is an igraph graph. Install the igraph package to read it.")
  }
}

igraph_weights <- function(x, name, log) {
  weight <- read_column(igraph::edge_attr(x, "weight"), backticked(name))
  weight <- weight %||% rep(1 - log, igraph::ecount(x))
  largest <- if (is.double(weight)) max(abs(weight), 0, na.rm = TRUE) else 0
  if (largest > 0 && largest < 1e-308) {
    warn(
      "Every weight of `", name, "` is below 1e-308. igraph does this to a column of class ",
      "integer64: if they came from one, convert it with as.numeric() first."
    )
  }
  weight
}
