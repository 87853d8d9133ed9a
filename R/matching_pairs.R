#' Who is paired with whom
#'
#' @param draws A result of [sample_matchings()], [resample_matchings()] or [enumerate_matchings()];
#'   or its `matching`, or one row of that.
#' @param graph The graph that they were drawn from.
#' @return A data frame with a line for each pair: `draw`, its row in `draws`; and `row` and
#'   `column`, as in [as.data.frame.bigraph()], so that a side with labels is a factor of them. An
#'   empty place has no line.
#' @examples
#' exchange <- exclusion_graph(c("Ann", "Bo", "Cy", "Di"))
#' set.seed(1)
#' matching_pairs(sample_matchings(exchange), exchange)
#' @export
matching_pairs <- function(draws, graph) {
  check_given("draws", "graph")
  graph <- read_graph(graph)
  matching <- read_draws_of(graph, draws, "draws")
  check_room(40 * length(matching), "A table of the pairs", "use fewer `draws`")
  check_allowed(graph, matching, "draws")
  column <- c(t(matching))
  kept <- !is.na(column)
  pairs <- list(
    draw = rep(seq_len(nrow(matching)), each = ncol(matching))[kept],
    row = rep(rep(seq_len(graph$n), row_places(graph)), nrow(matching))[kept],
    column = column[kept]
  )
  new_table(with_labels(pairs, graph))
}

read_draws_of <- function(graph, matching, name) {
  read_matchings(matching, matching_width(graph), name, column_count(graph), is_assignment(graph))
}

check_allowed <- function(graph, matching, name) {
  ws <- open_workspace(1)
  on.exit(close_workspace(ws))
  .Call(C_load, ws$handle, graph)
  bad <- which(.Call(C_weigh, ws$handle, integer(), matching)$log_product == -Inf)
  if (length(bad) > 0) {
    stop_input(
      "`graph` does not allow ", name_items("draw", bad), " of `", name,
      "`. Give the graph that they were drawn from."
    )
  }
}
