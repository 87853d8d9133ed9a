#' A band's matching as a walk, and back
#'
#' Rewrites a matching of a band as the sequence of choices that made it, which is the form in which
#' Tsao's paper studies it. Rows choose their columns from the top down, and before each choice the
#' [state][band_states] records which columns in reach are still free. Each matching is one walk on
#' the states that ends where it began. `band_path()` finds that walk, and `band_matching()` finds
#' the matching from the choices.
#'
#' @param graph A band: from [band_graph()], or a matrix with that pattern.
#' @param matching The column that each row takes: a vector of whole numbers.
#' @param choices The choice that each row makes: a vector of whole numbers, in which `j` stands for
#'   the `j`-th free column in reach.
#' @return `band_path()`: a data frame with a row for each `step`: the `state` in which that row
#'   chooses, its `choice`, and whether it is `forced`, which means that it takes column `step - s`,
#'   as no later row can. The last choice leads back to the start.
#'
#'   `band_matching()`: the matching, an integer vector.
#' @references
#' Tsao, A. *Theoretical Analysis of Sequential Importance Sampling Algorithms for a Class of
#' Perfect Matching Problems*. Preprint.
#' @family band theory
#' @examples
#' graph <- band_graph(5, 2, 2)
#' path <- band_path(graph, c(3, 1, 2, 4, 5))
#' path
#' band_matching(graph, path$choice)
#' @export
band_path <- function(graph, matching) {
  check_given("graph", "matching")
  walk <- walk_band(read_band(graph), matching, "matching")
  new_table(c(list(step = seq_along(walk$choice)), walk[c("state", "choice", "forced")]))
}

#' @rdname band_path
#' @export
band_matching <- function(graph, choices) {
  check_given("graph", "choices")
  walk_band(read_band(graph), choices, "choices")$column
}

read_band <- function(graph) {
  graph <- read_graph(graph)
  if (graph$kind == "band") {
    return(graph)
  }
  edges <- list_edges(graph)
  band <- band_graph(graph$n, max(edges$row - edges$column, 0), max(edges$column - edges$row, 0))
  if (!is_plain_square(graph) || check_bigraph(band) != length(edges$row)) {
    stop_input("`graph` must be a band, as from band_graph().")
  }
  band
}

walk_band <- function(band, steps, name) {
  steps <- read_matchings(steps, band$n, name)
  if (nrow(steps) != 1) stop_input("`", name, "` must be one vector, not ", nrow(steps), ".")
  by_column <- name == "matching"
  check_band_work(as.double(band$n) * band$t, "Use a smaller `graph`.")
  if (by_column) check_room(band$n * (80 + 3 * band$t), "The path", "use a smaller `graph`")
  ws <- open_workspace()
  on.exit(close_workspace(ws))
  walk <- .Call(C_band_walk, ws$handle, band$s, band$t, steps, by_column)
  if (walk$bad > 0) {
    stop_input(
      "`", name, "` is not allowed in this band: row ", walk$bad, " cannot ",
      if (by_column) "take column " else "make choice ", steps[walk$bad],
      " after the rows before it."
    )
  }
  walk
}
