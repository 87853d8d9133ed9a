#' Look at a graph
#'
#' @param x,object A graph from [as_bigraph()] or a constructor.
#' @param row.names,optional Ignored.
#' @param ... For `plot()`, arguments of [graphics::image()]; otherwise ignored.
#' @return
#' * `summary()`: a list of `n`, `edges`, `usable_edges` (those in some perfect matching), `blocks`
#'   (independent parts; a row with only one possible column is a block), `largest_block`,
#'   `has_matching`, `weighted`, and `structure`, which names what was found in the blocks.
#' * `as.matrix()`: the numeric matrix of weights, with 0 where there is no edge.
#' * `as.data.frame()`: a row for each edge, with `row`, `column` and `weight`. A side that has
#'   labels is a factor whose codes are the numbers; otherwise it is an integer.
#' * `dim()`: `c(n, n)`.
#' * `print()` and `plot()`: `x`, invisibly. Past 500 rows, a pixel shades a square of cells.
#' @examples
#' graph <- band_graph(6, 2, 1)
#' summary(graph)
#' as.matrix(graph)
#' head(as.data.frame(graph))
#' plot(graph)
#' @name bigraph
NULL

#' @rdname bigraph
#' @export
print.bigraph <- function(x, ...) {
  edges <- check_bigraph(x)
  kind <- switch(x$kind,
    band = sprintf("band graph (s = %s, t = %s)", format_whole(x$s), format_whole(x$t)),
    interval = "interval graph",
    exclusion = "exclusion graph",
    if (is.null(x[["weight"]])) "graph" else "weighted graph"
  )
  size <- format_whole(x$n)
  cat("<bigraph> ", size, " x ", size, " ", kind, " with ", count_of(edges, "edge"), "\n", sep = "")
  invisible(x)
}

#' @rdname bigraph
#' @export
summary.bigraph <- function(object, ...) {
  edges <- check_bigraph(object)
  ws <- open_workspace(1)
  on.exit(close_workspace(ws))
  found <- make_plan(ws, object)
  blocks <- found$blocks
  # A band with s = 0 or t = 0 is one block to the core.
  diagonal <- blocks$edges == blocks$n
  single <- found$fixed + sum(blocks$n[diagonal])
  kinds <- c(block_structure(blocks)[!diagonal], if (single > 0) "forced rows")
  out <- list(
    n = object$n, edges = edges, usable_edges = found$fixed + sum(blocks$edges),
    blocks = single + sum(!diagonal), largest_block = max(blocks$n[!diagonal], min(single, 1)),
    has_matching = length(found$crowded) == 0,
    weighted = object$kind == "sparse" && !is.null(object[["weight"]]), structure = unique(kinds)
  )
  structure(out, class = "summary.bigraph")
}

block_structure <- function(blocks) {
  kind <- ifelse(blocks$contiguous, "intervals", "general")
  kind[blocks$staircase] <- "staircase"
  band <- !is.na(blocks$s)
  kind[band] <- sprintf(
    "%sband (%.0f, %.0f)", ifelse(blocks$staircase, "staircase, ", ""), blocks$s, blocks$t
  )[band]
  kind
}

#' @rdname bigraph
#' @export
print.summary.bigraph <- function(x, ...) {
  fields <- c(
    "rows and columns" = format_whole(x$n),
    edges = paste0(format_whole(x$edges), if (isTRUE(x$weighted)) ", weighted"),
    "usable edges" = format_whole(x$usable_edges)
  )
  print_fields(c(fields, if (isTRUE(x$has_matching)) {
    c(
      blocks = paste0(
        format_whole(x$blocks), "; the largest has ", count_of(x$largest_block, "row")
      ),
      structure = toString(x$structure, width = 60)
    )
  } else {
    c(structure = "no perfect matching")
  }))
  invisible(x)
}

#' @rdname bigraph
#' @export
dim.bigraph <- function(x) {
  n <- if (is.list(x)) .subset2(x, "n")
  # R asks for dim() in many places, so a damaged graph must not be an error here.
  if (is.numeric(n) && isTRUE(n >= 0 & n <= most_rows)) rep(as.integer(n), 2)
}

#' @rdname bigraph
#' @export
as.matrix.bigraph <- function(x, ...) {
  check_bigraph(x)
  check_room(8 * x$n^2, "The full matrix", "use as.data.frame() for the edges alone")
  edges <- list_edges(x)
  labels <- list(x[["row_labels"]], x[["column_labels"]])
  out <- matrix(0, x$n, x$n, dimnames = if (any(lengths(labels) > 0)) labels)
  out[cbind(edges$row, edges$column)] <- edge_weights(x, edges)
  out
}

#' @rdname bigraph
#' @export
as.data.frame.bigraph <- function(x,
                                  row.names = NULL, # nolint: object_name_linter.
                                  optional = FALSE, ...) {
  edges <- list_edges(x)
  edge_table(x, edges, list(weight = edge_weights(x, edges)))
}

#' @rdname bigraph
#' @export
plot.bigraph <- function(x, ...) {
  edges <- sketch_edges(x)
  cells <- shade_cells(x$n, edges$row, edges$column, edges$weight)
  draw_cells(cells, x$n, x[["row_labels"]], x[["column_labels"]], NULL, ...)
  invisible(x)
}

# The edges or, where an implicit graph has too many, those of 500 evenly spaced rows and columns.
sketch_edges <- function(graph) {
  if (check_bigraph(graph) <= 2e6 || graph$kind == "sparse") {
    edges <- list_edges(graph)
    return(c(edges, list(weight = edge_weights(graph, edges))))
  }
  at <- ceiling((seq_len(most_pixels) - 0.5) * graph$n / most_pixels)
  row <- rep(at, most_pixels)
  column <- rep(at, each = most_pixels)
  allowed <- if (graph$kind == "band") {
    column - row >= -graph$s & column - row <= graph$t
  } else if (graph$kind == "exclusion") {
    exclusion_allows(graph, row, column)
  } else {
    place <- order(graph$column)[column] - 1
    place >= graph$first[row] & place <= graph$last[row]
  }
  list(row = row[allowed], column = column[allowed], weight = rep(1, sum(allowed)))
}
