#' The distribution of the number of forced rows
#'
#' Gives the exact distribution of `theta` in a uniformly random matching `p` of
#' `band_graph(n, s, t)`. `theta` is the number of *forced* rows, those with `p[i] = i - s`. It
#' matters because, apart from the last `t` rows, it decides a matching's importance weight under
#' the `"uniform"` sampler. Tsao's paper shows that it is normal in the limit.
#'
#' @inheritParams band_graph
#' @return A data frame with a row for each value that `theta` can take: `theta`, `probability`,
#'   and `log_probability`, which stays accurate where that underflows. `plot()` draws it against
#'   the normal density with the same mean and variance.
#' @references
#' Tsao, A. *Theoretical Analysis of Sequential Importance Sampling Algorithms for a Class of
#' Perfect Matching Problems*. Preprint.
#' @family band theory
#' @examples
#' forced <- band_theta(100, 3, 2)
#' head(forced)
#' plot(forced)
#' @export
band_theta <- function(n, s, t) {
  check_given("n", "s", "t")
  n <- check_whole(n, "n", high = most_rows)
  band <- check_reach(s, t)
  t <- min(band$t, max(n - 1, 0))
  # These bands force every row, or none.
  log_count <- if (band$s == 0 || band$s >= n || t == 0) 0 else count_by_theta(n, band$s, t)
  theta <- which(log_count > -Inf) - 1L + if (band$s == 0) as.integer(n) else 0L
  log_count <- log_count[log_count > -Inf] - max(log_count)
  log_probability <- log_count - log(sum(exp(log_count)))
  new_table(
    list(theta = theta, probability = exp(log_probability), log_probability = log_probability),
    "permatch_theta"
  )
}

count_by_theta <- function(n, s, t) {
  check_states(s, t)
  check_band_work(
    n * (1 + n * t / (s + t) / 2) * (10 + band_moves(s, t)),
    "Use a smaller `n`, or band_moments() for the mean and variance."
  )
  ws <- open_workspace()
  on.exit(close_workspace(ws))
  .Call(C_band_theta, ws$handle, n, s, t)
}

#' @rdname band_theta
#' @param x A result of `band_theta()`.
#' @param ... Arguments of [graphics::plot()].
#' @export
plot.permatch_theta <- function(x, ...) {
  check_result(x, list(theta = is_filled, probability = function(p) is_chance(p) && sum(p) > 0))
  mean <- stats::weighted.mean(x$theta, x$probability)
  sd <- sqrt(stats::weighted.mean((x$theta - mean)^2, x$probability))
  shown <- x$probability >= 1e-4 * max(x$probability)
  limits <- range(x$theta[shown]) + c(-1, 1)
  at <- seq(limits[1], limits[2], length.out = 301)
  normal <- if (sd > 0.1) stats::dnorm(at, mean, sd)
  open_plot(
    limits, c(0, 1.15 * max(x$probability, normal)),
    list(xlab = "theta (forced rows)", ylab = "probability"), ...
  )
  graphics::rect(
    x$theta[shown] - 0.45, 0, x$theta[shown] + 0.45, x$probability[shown],
    col = ink[["fill"]], border = NA
  )
  if (!is.null(normal)) graphics::lines(at, normal, col = ink[["mark"]], lwd = 2)
  graphics::legend(
    "topright", c("exact", "normal limit"),
    col = ink[c("fill", "mark")], lwd = c(8, 2), bty = "n"
  )
  invisible(x)
}
