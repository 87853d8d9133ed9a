#' Draws that the uniform sampler needs on a band
#'
#' Says how many draws the `"uniform"` sampler needs to estimate the count of `band_graph(n, s, t)`,
#' in two senses. `draws` is the number that reaches a given standard error. `kl_draws` is the
#' sample size of Chatterjee and Diaconis (2018), as Tsao's paper gives it, which rests on the
#' Kullback-Leibler divergence of the sampler from the uniform distribution.
#'
#' `kl_draws` is the order of magnitude at which an estimate begins to mean something, and promises
#' no accuracy. For `n = 100`, `s = 3` and `t = 2` it is 851, and 851 draws have a standard error of
#' 108%.
#'
#' @inheritParams band_moments
#' @param tolerance The relative standard error to reach: a positive number.
#' @return A data frame with a row for each band:
#' * `n`, `s`, `t`.
#' * `kl_draws`: `ceiling(exp(n * log_rho_mean + sqrt(n * log_rho_var)))`, from the rates of
#'   [band_asymptotics()].
#' * `draws`: `ceiling(rel_var / tolerance^2)`, from [band_moments()]. It is 1 if all draws have
#'   the same importance weight.
#' * `log_kl_draws`, `log_draws`: their logs, which stay finite past the range of a double.
#'
#' `plot()` draws both against `n`.
#' @references
#' Chatterjee, S. and Diaconis, P. (2018). The sample size required in importance sampling. *Annals
#' of Applied Probability* 28, 1099-1135.
#'
#' Tsao, A. *Theoretical Analysis of Sequential Importance Sampling Algorithms for a Class of
#' Perfect Matching Problems*. Preprint.
#' @family band theory
#' @examples
#' band_sample_size(100, 3, 2)
#' plot(band_sample_size(seq(20, 400, by = 20), 3, 2))
#' @export
band_sample_size <- function(n, s, t, tolerance = 0.01) {
  check_given("n", "s", "t")
  tolerance <- check_positive(tolerance, "tolerance", below = Inf)
  bands <- recycle(
    c(list(n = check_wholes(n, "n", high = most_rows)), check_reach(s, t, check_wholes))
  )
  rates <- band_asymptotics(bands$s, bands$t)
  moments <- band_moments(bands$n, bands$s, bands$t)
  log_kl <- bands$n * rates$log_rho_mean + sqrt(bands$n * rates$log_rho_var)
  kl_draws <- ceiling(exp(log_kl))
  draws <- pmax(ceiling(moments$rel_var / tolerance / tolerance), 1)
  log_of <- function(whole, otherwise) replace(log(whole), whole == Inf, otherwise[whole == Inf])
  sizes <- list(
    kl_draws = kl_draws, log_kl_draws = log_of(kl_draws, log_kl),
    draws = draws, log_draws = log_of(draws, moments$log_rel_var - 2 * log(tolerance))
  )
  new_table(c(lapply(bands, as.integer), sizes), "permatch_sample_size")
}

#' @rdname band_sample_size
#' @param x A result of `band_sample_size()`.
#' @param ... Arguments of [graphics::plot()].
#' @export
plot.permatch_sample_size <- function(x, ...) {
  is_log <- function(x) is.numeric(x) && is_filled(pmax(x, 0))
  check_result(
    x, list(n = is_filled, s = is_filled, t = is_filled, log_kl_draws = is_log, log_draws = is_log)
  )
  digits <- pmax(cbind(x$log_draws, x$log_kl_draws), 0) / log(10)
  band <- sprintf("(%.0f, %.0f)", x$s, x$t)
  bands <- unique(band)
  colours <- grDevices::hcl.colors(length(bands) + 1, "Dark 3")[-1]
  open_plot(x$n, c(0, 1, digits), list(xlab = "n", ylab = "log10(draws)"), ...)
  for (k in seq_along(bands)) {
    own <- which(band == bands[k])[order(x$n[band == bands[k]])]
    graphics::matlines(
      x$n[own], digits[own, , drop = FALSE],
      type = if (length(own) > 1) "l" else "p", col = colours[k], lty = 1:2, lwd = 2, pch = c(16, 1)
    )
  }
  graphics::legend(
    "topleft", c(bands, "draws", "kl_draws"),
    col = c(colours, "grey30", "grey30"), lty = c(rep(1, length(bands) + 1), 2), lwd = 2, bty = "n"
  )
  invisible(x)
}
