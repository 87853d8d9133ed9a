#' Moments of the number of forced rows, from a generating function
#'
#' Gives moments of any order up to 20 for `theta`, the number of rows with `p[i] = i - s` in a
#' uniformly random matching `p` of a band. For a finite number of rows they come from the
#' coefficients of [band_genfun()], and for `n = Inf` from its pole nearest to 0. [band_moments()]
#' and [band_asymptotics()] give the first two by other means, so each checks the other.
#'
#' @param genfun A bivariate result of [band_genfun()].
#' @param n The number of rows: a vector of whole numbers, or `Inf`.
#' @param order The highest order: a whole number from 1 to 20.
#' @return A data frame with a row for each `n` and each `order` from 1: the `falling_moment`, which
#'   is the mean of `theta * (theta - 1) * ...` with `order` factors, and the `cumulant`. For
#'   `n = Inf` the cumulants are per row, and `falling_moment` is `NA`.
#' @references
#' Flajolet, P. and Sedgewick, R. (2009). *Analytic Combinatorics*. Cambridge University Press.
#'
#' Tsao, A. *Theoretical Analysis of Sequential Importance Sampling Algorithms for a Class of
#' Perfect Matching Problems*. Preprint.
#' @family band theory
#' @examples
#' genfun_moments(band_genfun(3, 2), n = c(100, Inf), order = 4)
#' @export
genfun_moments <- function(genfun, n = Inf, order = 2) {
  check_given("genfun")
  terms <- read_genfun(genfun)
  # Only a band that never forces a row has no y, and its function is 1 / (1 - z).
  if (is_at_one(genfun) || (all(terms$y == 0) && max(terms$z) > 1)) {
    stop_input(
      "`genfun` has y = 1, so it holds the counts alone and not the numbers of forced rows. Make ",
      "it with `bivariate = TRUE`."
    )
  }
  n <- check_wholes(n, "n", high = 1e15, infinite = TRUE)
  order <- check_whole(order, "order", 1, 20)
  sizes <- sort(unique(n))
  ws <- open_workspace()
  on.exit(close_workspace(ws))
  found <- .Call(C_genfun_moments, ws$handle, terms, sizes, order)
  rows <- rep((match(n, sizes) - 1) * order, each = order) + seq_len(order)[length(n) > 0]
  out <- c(
    list(n = rep(n, each = order), order = rep(seq_len(order), length(n))), lapply(found, `[`, rows)
  )
  out$falling_moment[out$n == Inf] <- NA
  new_table(out)
}
