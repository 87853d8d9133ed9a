#' Growth rates of a long band
#'
#' Gives the rates at which the number of matchings of a [band_graph()] grows with its rows, and at
#' which the `"uniform"` sampler gets worse. These are the constants of Tsao's limit theorems, for
#' any `s` and `t`, with ten correct digits. [band_moments()] has the exact figures for a given
#' number of rows.
#'
#' @section Terms:
#' * Row `i` of a matching `p` is *forced* if it takes column `i - s`. No later row can take that
#'   column, so the row had no choice. `theta` is the number of forced rows.
#' * `rho` is the chance of a matching under the uniform distribution, over its chance under a
#'   sampler. It is the matching's importance weight divided by the count, so a perfect sampler has
#'   `rho = 1` throughout.
#' * The *relative variance* is the variance of one importance weight over the squared count. An
#'   estimate from `m` draws has a relative standard error of `sqrt(relative variance / m)`.
#'
#' Means and variances of `theta` and `log(rho)` are taken over uniformly random matchings.
#' @param s,t How far a row may reach below and above its own number: vectors of whole numbers,
#'   recycled if of length 1.
#' @return A data frame with a row for each pair of `s` and `t`:
#' * `s`, `t`, and the number of [`states`][band_states].
#' * `lambda`: the count grows as `lambda^n`. It is the largest eigenvalue of the matrix of moves
#'   between the states.
#' * `theta_mean`, `theta_var`: what each row adds to the mean and the variance of `theta`.
#' * `log_rho_mean`, `log_rho_var`: the same for `log(rho)` under the `"uniform"` sampler. They
#'   equal `(1 - theta_mean) * log(t + 1) - log(lambda)` and `theta_var * log(t + 1)^2`.
#' * `variance_rate`: that sampler's relative variance grows as `exp(n * variance_rate)`.
#' @references
#' Tsao, A. *Theoretical Analysis of Sequential Importance Sampling Algorithms for a Class of
#' Perfect Matching Problems*. Preprint.
#' @family band theory
#' @examples
#' band_asymptotics(s = 1:4, t = 2)
#' @export
band_asymptotics <- function(s, t) {
  check_given("s", "t")
  bands <- recycle(check_reach(s, t, check_wholes))
  states <- as.integer(unlist(Map(check_states, bands$s, bands$t)))
  columns <- c("lambda", "theta_mean", "theta_var", "log_rho_mean", "log_rho_var", "variance_rate")
  rates <- for_each_band(bands, columns, function(ws, s, t) .Call(C_band_rates, ws$handle, s, t))
  new_table(c(lapply(bands, as.integer), list(states = states), rates))
}
