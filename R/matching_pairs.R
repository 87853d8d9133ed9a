#' Who is paired with whom
#'
#' @param draws A result of [sample_matchings()], [resample_matchings()] or [enumerate_matchings()];
#'   or its `matching`, or one row of that.
#' @param graph The graph that they were drawn from. It may be left out for a table of draws, which
#'   carries its labels. If it is given, rows and columns are matched by label, in any order, and
#'   it is an error if it lacks a label or does not allow a draw.
#' @return A data frame with a line for each pair: `draw`, its row in `draws`; and `row` and
#'   `column`, as in [as.data.frame.bigraph()], so that a side with labels is a factor of them. An
#'   empty place has no line.
#' @examples
#' exchange <- exclusion_graph(c("Ann", "Bo", "Cy", "Di"))
#' set.seed(1)
#' matching_pairs(sample_matchings(exchange))
#' @export
matching_pairs <- function(draws, graph) {
  check_given("draws")
  if (missing(graph) || is.null(graph)) {
    return(carried_pairs(draws))
  }
  graph <- read_graph(graph)
  matching <- read_draws_of(graph, draws, "draws")
  check_allowed(graph, matching, "draws")
  pair_table(matching, rep(seq_len(graph$n), row_places(graph)), graph)
}

# `owner` is the row of each place, and `sides` holds any labels.
pair_table <- function(matching, owner, sides) {
  check_room(40 * length(matching), "A table of the pairs", "use fewer `draws`")
  column <- c(t(matching))
  kept <- !is.na(column)
  pairs <- list(
    draw = rep(seq_len(nrow(matching)), each = ncol(matching))[kept],
    row = rep(owner, nrow(matching))[kept], column = column[kept]
  )
  new_table(with_labels(pairs, sides))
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
  pair_table(matching, sides$owner, sides)
}

check_allowed <- function(graph, matching, name) {
  ws <- open_workspace(1)
  on.exit(close_workspace(ws))
  .Call(C_load, ws$handle, graph)
  bad <- which(.Call(C_weigh, ws$handle, integer(), matching, FALSE)$log_product == -Inf)
  if (length(bad) > 0) {
    stop_input(
      "`graph` does not allow ", name_items("draw", bad), " of `", name,
      "`. Give the graph that they were drawn from."
    )
  }
}
