#' Growth rates of a band
#'
#' What each further row adds, in a long band, to the log count and to the moments that govern
#' the `"uniform"` sampler. They come from sparse iteration with the transition matrix `M(y)`,
#' whose forced rows carry a factor `y`, and have ten correct digits.
#'
#' `theta` is the number of forced rows of a matching, those with `p[i] = i - s`. `rho` is a
#' matching's uniform probability over its probability under the sampler. Their moments are taken
#' under the uniform law.
#'
#' @param s,t How far a row may reach below and above its own number: vectors of whole numbers,
#'   recycled if of length 1.
#' @return A data frame with a row for each pair:
#' * `s`, `t`, and the number of `states`.
#' * `lambda`: the Perron root of `M(1)`; the count grows as `lambda^n`.
#' * `theta_mean`, `theta_var`: per row.
#' * `log_rho_mean`, `log_rho_var`: per row. They equal
#'   `(1 - theta_mean) * log(t + 1) - log(lambda)` and `theta_var * log(t + 1)^2`.
#' * `variance_rate`: the relative variance of a weight grows as `exp(n * variance_rate)`.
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
