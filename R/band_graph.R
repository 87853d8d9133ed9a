#' Permutations that move no item far
#'
#' Makes the *band graph* of `n` rows, in which row `i` may take the columns from `i - s` to
#' `i + t`. Its perfect matchings are the permutations `p` with `-s <= p[i] - i <= t`. These are the
#' graphs of Tsao's paper, and `vignette("bands")` has their theory. Only the three numbers are
#' stored, so `n` may be very large.
#'
#' @param n The number of rows: a whole number from 0 to 2e9.
#' @param s,t How far a row may reach below and above its own number: whole numbers, 0 or more.
#' @return A graph, of class [bigraph].
#' @references
#' Tsao, A. *Theoretical Analysis of Sequential Importance Sampling Algorithms for a Class of
#' Perfect Matching Problems*. Preprint.
#' @family graphs
#' @examples
#' as.matrix(band_graph(5, 2, 1))
#' count_matchings(band_graph(10, 1)) # a Fibonacci number
#' count_matchings(band_graph(1e9, 3, 2))
#' @export
band_graph <- function(n, s, t = s) {
  check_given("n", "s")
  n <- check_whole(n, "n", high = most_rows)
  reach <- list(s = check_whole(s, "s"), t = check_whole(t, "t"))
  new_bigraph("band", n, lapply(reach, function(x) as.integer(min(x, most_rows))))
}
