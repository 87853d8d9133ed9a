# The two panels that show whether an estimate has settled.

weight_panels <- function(log_weight, trace, level = 0.95) {
  log_count <- trace[nrow(trace), 2]
  if (!is.finite(log_count)) stop_input("`x` has no draw of positive weight to plot.")
  list(
    weights = function() draw_weights(log_weight - log_count),
    running = function() draw_running(trace[is.finite(trace[, 2]), , drop = FALSE], level)
  )
}

draw_weights <- function(log_ratio) {
  alive <- round(log_ratio[is.finite(log_ratio)], 9)
  dead <- 1 - length(alive) / length(log_ratio)
  graphics::hist(
    if (length(alive) > 0) alive else 0,
    breaks = pretty(c(alive, -0.05, 0.05), 30), col = ink[["fill"]], border = "white",
    main = "Weights", xlab = "log(weight / mean weight)", ylab = "draws",
    sub = if (dead > 0) paste(format_percent(dead), "have weight 0")
  )
  graphics::abline(v = 0, col = ink[["mark"]], lwd = 2)
}

draw_running <- function(trace, level) {
  draws <- trace[, 1]
  # The error is at its most, 1, when one draw has all the weight.
  margin <- stats::qnorm((1 + level) / 2) * pmin(trace[, 3], 1, na.rm = TRUE)
  late <- draws >= max(draws) / 100 & draws > 1
  limits <- range(trace[nrow(trace), 2], (trace[, 2] + margin)[late], (trace[, 2] - margin)[late])
  graphics::plot(
    draws, trace[, 2],
    type = "n", log = "x", xlim = c(max(draws[1], max(draws) / 300), max(draws)), ylim = limits,
    main = "Running estimate", xlab = "draws", ylab = "log count"
  )
  band <- c(trace[, 2] + margin, rev(trace[, 2] - margin))
  graphics::polygon(c(draws, rev(draws)), band, col = ink[["fill"]], border = NA)
  graphics::lines(draws, trace[, 2], col = ink[["line"]], lwd = 2)
  graphics::box()
}
