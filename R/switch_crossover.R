#' Up to what size importance sampling beats the bounds for the switch chain
#'
#' Recomputes a comparison in Tsao's paper. On a band of `n` rows, the work of the `"uniform"`
#' sampler is about `n * kl_draws` (see [band_sample_size()]), which grows exponentially but slowly.
#' The *switch chain* is the Markov chain that swaps the columns of two random rows, and the known
#' bounds on its mixing time are polynomial but of high degree. This function finds the `n` from
#' which each bound is the smaller. It compares formulas, and not running times.
#'
#' @inheritParams band_asymptotics
#' @return A data frame with a row for each pair: `s`, `t`, and the `n`, rounded up, at which the
#'   sampler's work passes `n^4` (`n4`), `n^7` (`n7`) and `n^7 * log(n)` (`n7_log`) for the last
#'   time. It is `Inf` if the sampler's weights are all equal, and 1 if its work is never the less.
#' @references
#' Diaconis, P., Graham, R. and Holmes, S. P. (2001). Statistical problems involving permutations
#' with restricted positions. *IMS Lecture Notes Monograph Series* 36, 195-222.
#'
#' Tsao, A. *Theoretical Analysis of Sequential Importance Sampling Algorithms for a Class of
#' Perfect Matching Problems*. Preprint.
#' @family band theory
#' @examples
#' switch_crossover(2:4, 1)
#' @export
switch_crossover <- function(s, t) {
  check_given("s", "t")
  rates <- band_asymptotics(s, t)
  cross <- function(bound) {
    as.double(unlist(Map(last_crossing, rates$log_rho_mean, rates$log_rho_var, list(bound))))
  }
  new_table(list(
    s = rates$s, t = rates$t, n4 = cross(function(x) 4 * x), n7 = cross(function(x) 7 * x),
    n7_log = cross(function(x) 7 * x + log(x))
  ))
}

# `bound` gives the log of the chain's time from x = log(n). The gap is convex in x.
last_crossing <- function(mean, variance, bound) {
  gap <- function(x) x + mean * exp(x) + sqrt(variance) * exp(x / 2) - bound(x)
  far <- 700
  if (gap(far) <= 0) {
    return(Inf)
  }
  least <- stats::optimize(function(x) asinh(gap(x)), c(1e-6, far), tol = 1e-8)
  if (least$objective >= 0) {
    return(1)
  }
  ceiling(exp(stats::uniroot(function(x) asinh(gap(x)), c(least$minimum, far), tol = 1e-14)$root))
}
