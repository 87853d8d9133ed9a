#' Show who is paired with whom
#'
#' Turns draws into a plain table with a line for each pair, under the labels of the graph's rows
#' and columns. Use it to read a draw, to save it, or to join it to your own data.
#'
#' @param draws A result of [sample_matchings()], [resample_matchings()], [enumerate_matchings()] or
#'   [best_matchings()]; or its `matching`, or one row of that.
#' @param graph The graph that they were drawn from. It may be left out for a table of draws, which
#'   carries its labels. If it is given, rows and columns are matched by label, in any order, and
#'   it is an error if it lacks a label or does not allow a draw.
#' @return A data frame with a row for each pair: `draw`, its row in `draws`; and `row` and
#'   `column`, as in [as.data.frame.bigraph()], so that a side with labels is a factor of them. An
#'   empty place is left out. A pair of a [pairing_graph()] is listed once, with its earlier person
#'   as `row`, and somebody who is alone is left out.
#'
#'   For a graph made from a table of pairs, the last column is `line`, the pair's row in that
#'   table, so `data[pairs$line, ]` has the chosen pairs with all your own columns. Draws carry
#'   their lines, but those of `graph` are used if it is given. A draw that was saved without lines,
#'   and bound to others that have them, gets `NA`.
#' @examples
#' exchange <- exclusion_graph(c("Ann", "Bo", "Cy", "Di"))
#' set.seed(1)
#' matching_pairs(sample_matchings(exchange))
#'
#' # Join a draw back to the table that the graph was made from.
#' shifts <- data.frame(
#'   nurse = c("Ann", "Ann", "Bo", "Bo"), day = c("Mon", "Tue", "Mon", "Tue"), hours = c(8, 6, 4, 8)
#' )
#' rota <- sample_matchings(assignment_graph(~ nurse + day, shifts))
#' shifts[matching_pairs(rota)$line, ]
#' @export
matching_pairs <- function(draws, graph) {
  check_given("draws")
  if (inherits(draws, "bigraph")) {
    stop_input("`draws` is a graph. Draw from it first, with sample_matchings().")
  }
  if (all(c("row", "column") %in% names(draws)) && !"matching" %in% names(draws)) {
    stop_input("`draws` is a table of pairs already, as sample_lottery() gives. Use it as it is.")
  }
  if (missing(graph) || is.null(graph)) {
    return(carried_pairs(draws))
  }
  graph <- read_graph(graph)
  matching <- read_draws_of(graph, draws, "draws")
  check_allowed(graph, matching, "draws")
  pairs <- list_pairs(matching, place_owners(graph), is_pairing(graph))
  pairs$line <- edge_lines(graph, pairs)
  new_table(with_labels(pairs, graph))
}

# `owner` is the row of each place. Draws that are `pooled` have each pair at both its ends.
list_pairs <- function(matching, owner, pooled) {
  check_room(40 * length(matching), "A table of the pairs", "use fewer `draws`")
  column <- c(t(matching))
  kept <- !is.na(column)
  if (pooled) kept <- kept & column > owner
  list(
    draw = rep(seq_len(nrow(matching)), each = ncol(matching))[kept],
    row = rep(owner, nrow(matching))[kept], column = column[kept]
  )
}

carried_pairs <- function(draws) {
  packed <- labels_carried(draws)
  if (is.null(packed) || nlevels(packed) > 1) {
    stop_input(
      "`graph` is missing, and `draws` ",
      if (is.null(packed)) "do not carry its labels" else "differ in their labels or their order",
      ". Give the graph that they were drawn from."
    )
  }
  level <- c(levels(packed), levels(draws$graph_labels), "")[1]
  sides <- carried_sides(level, ncol(draws$matching))
  gaps <- is_of_places(level)
  matching <- read_matchings(draws, length(sides$owner), "draws", sides$shape[2], gaps)
  pairs <- list_pairs(matching, sides$owner, is_of_pool(level))
  pairs$line <- carried_lines(draws, pairs, sides$shape[2])
  new_table(with_labels(pairs, sides))
}

# The log weight of each row of `matching`, which is -Inf if the graph does not allow it.
log_products <- function(graph, matching) {
  ws <- open_workspace(1)
  on.exit(close_workspace(ws))
  .Call(C_load, ws$handle, for_core(graph))
  .Call(C_weigh, ws$handle, integer(), matching, FALSE)$log_product
}

check_allowed <- function(graph, matching, name) {
  bad <- which(log_products(graph, matching) == -Inf)
  if (length(bad) > 0) {
    stop_input(
      "`graph` does not allow ", name_items("draw", bad), " of `", name,
      "`. Give the graph that they were drawn from."
    )
  }
}
