#' Look at a graph
#'
#' Every function that makes a graph returns an object of class `bigraph`. `summary()` shows its
#' size, whether it has a perfect matching, and the main structures that the package finds in it.
#' `plot()` draws its matrix, and `as.matrix()` and `as.data.frame()` give its edges.
#'
#' @param x,object A graph, as from [as_bigraph()] or [assignment_graph()].
#' @param row.names,optional Ignored.
#' @param ... For `plot()`, arguments of [graphics::image()]; otherwise ignored.
#' @return
#' * `summary()`: a list with the parts under "The summary", below.
#' * `as.matrix()`: the numeric matrix of weights, with 0 where there is no edge. For a graph made
#'   with `log = TRUE`, it is their logs. It holds nothing else: no places, weights of staying alone
#'   or rule on loops.
#' * `as.data.frame()`: a row for each edge, with `row`, `column` and `weight`. A side that has
#'   labels is a factor whose codes are the numbers; otherwise it is an integer. A graph made
#'   with `log = TRUE` adds `log_weight`. A pairing graph lists each pair once.
#' * `dim()`: the numbers of rows and of columns.
#' * `print()` and `plot()`: `x`, invisibly. Past 500 rows, each pixel of the plot stands for
#'   several cells.
#' @section The summary:
#' * `n`, `edges`, `weighted`: the numbers of rows and of edges, and whether the edges have weights.
#' * `has_matching`: whether there is a perfect matching. It is `NA` if the search for one gave up,
#'   as it may under a rule on loops.
#' * `usable_edges`: the number of edges that some perfect matching uses. It is `NA` under a rule on
#'   loops, and for some very large pairing graphs.
#' * `blocks`, `largest_block`: the number of independent parts, and the size of the largest: in
#'   rows, in places for an assignment, or in people for a pairing. A row with only one possible
#'   column is a block.
#' * `structure`: the kinds of block. [permatch-exact] defines `"staircase"`, `"band"` and
#'   `"planar"`. `"nearly full"` has no weights and at least two thirds of its cells allowed,
#'   `"intervals"` means that each row has a run of columns that are neighbours in the order given,
#'   and `"general"` is any other square block. These names do not say whether answers will be
#'   exact: a general block may be narrow enough, and a nearly full one may have its forbidden cells
#'   too scattered. To find out, try `method = "exact"`.
#' * For an [assignment_graph()], `columns` is their number and `places` describes the loads. For a
#'   [pairing_graph()], `alone` says who may stay alone. `rule` describes any rule on loops, and
#'   `included` is the number of included pairs, if there are any.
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
  weighted <- if (!is.null(x[["weight"]])) "weighted "
  kind <- switch(x$kind,
    band = sprintf("band graph (s = %s, t = %s)", format_whole(x$s), format_whole(x$t)),
    interval = "interval graph",
    exclusion = "exclusion graph",
    paste0(weighted, if (is_assignment(x)) "assignment ", "graph")
  )
  title <- if (is_pairing(x)) {
    paste0(weighted, "pairing graph of ", count_of(x$n, "person"))
  } else {
    paste(format_whole(x$n), "x", format_whole(column_count(x)), kind)
  }
  included <- length(included_pairs(x)$row)
  rules <- c(
    if (is_assignment(x)) describe_assignment(x), if (is_pairing(x)) describe_pairing(x),
    describe_loop_rule(x)
  )
  cat(
    "<bigraph> ", title, " with ", count_of(edges, "edge"),
    if (included > 0) c(", ", format_whole(included), " of them included"),
    if (length(rules) > 0) c(": ", paste(rules, collapse = "; ")), "\n",
    sep = ""
  )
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
  diagonal <- blocks$edges == blocks$n & !blocks$assignment & !blocks$pool
  single <- found$fixed + sum(blocks$n[diagonal])
  forced <- if (is_plain_square(object)) "forced rows" else "forced pairs"
  weighted <- lists_edges(object) && !is.null(object[["weight"]])
  kinds <- c(block_structure(ws, blocks, weighted)[!diagonal], if (single > 0) forced)
  size <- if (is_pairing(object)) blocks$vertices else blocks$n
  unit <- 1 + is_pairing(object) # the size of a forced pair
  out <- list(
    n = object$n, edges = edges,
    usable_edges = if (any(blocks$unsifted)) NA_real_ else found$fixed + sum(blocks$edges),
    blocks = single + sum(!diagonal), largest_block = max(size[!diagonal], min(single, 1) * unit),
    has_matching = if (search_gave_up(found)) NA else length(found$crowded) == 0,
    weighted = weighted, structure = unique(kinds)
  )
  if (is_assignment(object)) {
    out <- c(out, list(columns = object$columns, places = describe_assignment(object)))
  }
  if (is_pairing(object)) out$alone <- describe_pairing(object)
  out$rule <- describe_loop_rule(object)
  included <- length(included_pairs(object)$row)
  if (included > 0) out$included <- included
  structure(out, class = "summary.bigraph")
}

# A block without weights is called nearly full if this share of its cells is allowed.
nearly_full_share <- 2 / 3

# Each later rule overrides the earlier ones, since it says more.
block_structure <- function(ws, blocks, weighted) {
  square <- !(blocks$assignment | blocks$pool | blocks$table | blocks$unsifted)
  plain <- which(square & !blocks$contiguous & !blocks$staircase & is.na(blocks$s))
  kind <- rep("general", length(blocks$n))
  kind[plain[.Call(C_are_planar, ws$handle, plain)]] <- "planar"
  kind[square & !weighted & blocks$edges >= nearly_full_share * blocks$n^2] <- "nearly full"
  kind[blocks$contiguous] <- "intervals"
  kind[blocks$staircase] <- "staircase"
  kind[blocks$assignment | blocks$table] <- "optional or several places"
  kind[blocks$assignment & blocks$unsifted] <- "a rule on loops"
  kind[blocks$pool] <- "odd cycles"
  band <- !is.na(blocks$s)
  kind[band] <- sprintf(
    "%sband (%.0f, %.0f)", ifelse(blocks$staircase, "staircase, ", ""), blocks$s, blocks$t
  )[band]
  kind
}

#' @rdname bigraph
#' @export
print.summary.bigraph <- function(x, ...) {
  assigned <- !is.null(x[["places"]])
  kind <- if (assigned) "assignment" else if (is.null(x[["alone"]])) "square" else "pairing"
  words <- rbind(
    square = c(size = "rows and columns", unit = "row", none = "no perfect matching"),
    assignment = c("rows and columns", "place", "no assignment"),
    pairing = c("people", "person", "no pairing")
  )[kind, ]
  shape <- c(format_whole(x$n), if (assigned) format_whole(x$columns))
  largest <- count_of(x$largest_block, words[["unit"]])
  fields <- c(
    stats::setNames(paste(shape, collapse = " x "), words[["size"]]),
    places = if (assigned) toString(x$places), alone = x[["alone"]], rule = x[["rule"]],
    edges = paste0(format_whole(x$edges), if (isTRUE(x$weighted)) ", weighted"),
    "included pairs" = if (!is.null(x[["included"]])) format_whole(x$included),
    "usable edges" = if (anyNA(x$usable_edges)) "not known" else format_whole(x$usable_edges)
  )
  print_fields(c(fields, if (isTRUE(x$has_matching)) {
    c(
      blocks = paste0(format_whole(x$blocks), "; the largest has ", largest),
      structure = toString(x$structure, width = 60)
    )
  } else {
    c(structure = if (anyNA(x$has_matching)) "not known; the search gave up" else words[["none"]])
  }))
  invisible(x)
}

#' @rdname bigraph
#' @export
dim.bigraph <- function(x) {
  shape <- if (is.list(x)) c(.subset2(x, "n"), .subset2(x, "columns") %||% .subset2(x, "n"))
  # R asks for dim() in many places, so a damaged graph must not be an error here.
  fine <- is.numeric(shape) && length(shape) == 2 && isTRUE(all(shape >= 0 & shape <= most_rows))
  if (fine) as.integer(shape)
}

#' @rdname bigraph
#' @export
as.matrix.bigraph <- function(x, ...) {
  check_bigraph(x)
  shape <- c(x$n, column_count(x))
  check_room(8 * prod(shape), "The full matrix", "use as.data.frame() for the edges alone")
  edges <- list_edges(x)
  labels <- list(x[["row_labels"]], x[["column_labels"]])
  absent <- if (has_logs(x)) -Inf else 0
  out <- matrix(absent, shape[1], shape[2], dimnames = if (any(lengths(labels) > 0)) labels)
  out[cbind(edges$row, edges$column)] <- held_weights(x, edges)
  if (is_pairing(x)) out[cbind(edges$column, edges$row)] <- held_weights(x, edges)
  out
}

#' @rdname bigraph
#' @export
as.data.frame.bigraph <- function(x,
                                  row.names = NULL, # nolint: object_name_linter.
                                  optional = FALSE, ...) {
  edges <- list_edges(x)
  logs <- if (has_logs(x)) list(log_weight = held_weights(x, edges))
  edge_table(x, edges, c(list(weight = edge_weights(x, edges)), logs))
}

#' @rdname bigraph
#' @export
plot.bigraph <- function(x, ...) {
  edges <- sketch_edges(x)
  if (is_pairing(x)) edges <- both_ways(edges)
  shape <- c(x$n, column_count(x))
  cells <- shade_cells(shape, edges$row, edges$column, edges$weight)
  key <- if (has_logs(x)) "log weight"
  draw_cells(cells, shape, x[["row_labels"]], x[["column_labels"]], key, ...)
  invisible(x)
}

# The edges or, where an implicit graph has too many, those of 500 evenly spaced rows and columns.
sketch_edges <- function(graph) {
  if (check_bigraph(graph) <= 2e6 || lists_edges(graph)) {
    edges <- list_edges(graph)
    return(c(edges, list(weight = held_weights(graph, edges))))
  }
  centres <- seq_len(most_pixels) - 0.5
  at <- lapply(dim(graph), function(n) unique(ceiling(centres * n / most_pixels)))
  row <- rep(at[[1]], length(at[[2]]))
  column <- rep(at[[2]], each = length(at[[1]]))
  allowed <- if (graph$kind == "band") {
    column - row >= -graph$s & column - row <= graph$t
  } else if (graph$kind == "exclusion") {
    exclusion_allows(graph, row, column)
  } else if (has_gaps(graph)) {
    allows_pairs(graph, as.integer(row), as.integer(column))
  } else {
    place <- order(graph$column)[column] - 1
    place >= graph$first[row] & place <= graph$last[row]
  }
  edges <- list(row = row[allowed], column = column[allowed])
  c(edges, list(weight = held_weights(graph, edges)))
}
