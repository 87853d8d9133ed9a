#' A band graph
#'
#' The permutations that move no item far: `-s <= p[i] - i <= t`. The graph is implicit, so its
#' size costs nothing.
#'
#' @param n The number of rows: a whole number from 0 to 2e9.
#' @param s,t How far a row may reach below and above its own number: whole numbers, 0 or more.
#' @return A graph, of class [bigraph].
#' @family graphs
#' @examples
#' count_matchings(band_graph(10, 1)) # a Fibonacci number
#' count_matchings(band_graph(1e9, 3, 2))
#' @export
band_graph <- function(n, s, t = s) {
  check_given("n", "s")
  n <- check_whole(n, "n", high = most_rows)
  reach <- list(s = check_whole(s, "s"), t = check_whole(t, "t"))
  new_bigraph("band", n, lapply(reach, function(x) as.integer(min(x, most_rows))))
}
