#' Exact moments of a band's samplers
#'
#' The moments of `theta` and `log(rho)` (see [band_asymptotics()]) for `n` rows, with the end rows
#' treated exactly. The cost does not grow with `n` past a few hundred rows.
#'
#' @inheritParams band_asymptotics
#' @param n The number of rows: a vector of whole numbers, recycled with `s` and `t`.
#' @param method The sampler: `"uniform"` or `"perron"`.
#' @return A data frame with a row for each band: `n`, `s`, `t`, `log_count`, `theta_mean`,
#'   `theta_var`, `log_rho_mean`, `log_rho_var`, and `rel_var`, the variance of one weight over the
#'   squared count. That may be `Inf`, past the range of a double; `log_rel_var` is its log.
#' @family band theory
#' @examples
#' band_moments(c(100, 200), 3, 2)
#' band_moments(c(100, 200), 3, 2, method = "perron")
#' @export
band_moments <- function(n, s, t, method = "uniform") {
  check_given("n", "s", "t")
  method <- check_choice(method, "method", methods_with("band_variance"))
  bands <- recycle(
    c(list(n = check_wholes(n, "n", high = most_rows)), check_reach(s, t, check_wholes))
  )
  reach <- pmax(bands$n - 1, 0)
  Map(check_states, pmin(bands$s, reach), pmin(bands$t, reach))
  moments <- moments_of(bands$n, bands$s, bands$t, method)
  excess <- moments$log1p_rel_var
  moments$log1p_rel_var <- NULL
  variance <- list(rel_var = expm1(excess), log_rel_var = excess + log(-expm1(-excess)))
  new_table(c(lapply(bands, as.integer), moments, variance))
}

moments_of <- function(n, s, t, method) {
  columns <- c(
    "log_count", "theta_mean", "theta_var", "log_rho_mean", "log_rho_var", "log1p_rel_var"
  )
  for_each_band(list(n, s, t), columns, function(ws, n, s, t) {
    .Call(C_band_moments, ws$handle, n, s, t, method)
  })
}

moments_work <- function(n, s, t) 1e4 + 15 * band_moves(s, t) * pmin(n, 50 + 12 * (s + t))
