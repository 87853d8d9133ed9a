# plot() of a test: its data, and its null distribution.

# The most windows and values that are drawn, and the most strata and groups that get a label.
most_drawn <- c(windows = 150, values = 3000, labels = 16)

#' @rdname permatch_test
#' @export
plot.permatch_test <- function(x, which = c("data", "null"), ...) {
  row <- as.data.frame(x)
  check_result(x[["null"]], null_columns, "x$null")
  if (missing(which) && is.null(x[["data"]])) which <- "null"
  panels <- list(
    data = function() draw_windows(x),
    null = function() draw_null(x$null, x[["score"]] %||% row$statistic, row)
  )
  draw_panels(panels, which)
  invisible(x)
}

# Results saved by 0.1.0 have no `titles`.
test_titles <- function(x) {
  as.character(x[["titles"]] %||% strsplit(toString(x[["data.name"]]), " and ", fixed = TRUE)[[1]])
}

window_columns <- list(
  y = function(x) is_filled(x), lower = is.numeric, upper = is.numeric, event = is.logical,
  x_rank = function(x) is_filled(x) && all(x >= 1)
)

draw_windows <- function(test) {
  data <- test[["data"]]
  check_result(data, window_columns, "x$data")
  stratum <- as.factor(data[["stratum"]] %||% rep(1, nrow(data)))
  sorted <- order(stratum, data$x_rank, data$y)
  data <- data[sorted, ]
  stratum <- stratum[sorted]
  spaced <- function(most) unique(round(seq(1, nrow(data), length.out = most)))
  at <- spaced(most_drawn[["windows"]])
  ends <- c(data$y, data$lower[at], data$upper[at])
  titles <- test_titles(test)
  open_plot(
    ends[is.finite(ends)], c(1, nrow(data)),
    list(xlab = titles[1], ylab = paste("rows by", titles[2]), yaxt = "n")
  )
  graphics::title("Values in their windows", line = 2)
  edge <- graphics::par("usr")
  graphics::segments(
    pmax(data$lower[at], edge[1]), at, pmin(data$upper[at], edge[2]), at,
    col = ink[["fill"]], lwd = if (length(at) > 60) 1 else 2
  )
  at <- spaced(most_drawn[["values"]])
  colours <- c(ink[["line"]], "#7F7F7F")
  graphics::points(
    data$y[at], at,
    pch = ifelse(data$event[at], 16, 1), col = colours[2 - data$event[at]],
    cex = min(max(9 / sqrt(length(at)), 0.25), 0.7)
  )
  mark_covariate(data, stratum, as.character(test[["levels"]]))
  mark_split(data$x_rank, stratum, test[["split_ranks"]])
  mark_strata(stratum)
  if (!all(data$event)) draw_legend(c("event", "censored"), pch = c(16, 1), col = colours)
  graphics::box()
}

# The last row and the middle of each run of equal values.
runs_of <- function(x) {
  last <- which(c(diff(as.double(x)) != 0, TRUE))
  list(last = last, middle = (last + c(0, last[-length(last)]) + 1) / 2)
}

# Groups get their names. Any other covariate gets its value at some rows of each stratum.
mark_covariate <- function(data, stratum, levels) {
  runs <- runs_of(as.double(stratum) * (max(data$x_rank) + 1) + data$x_rank)
  if (length(levels) > 0 && length(runs$last) <= 4 * most_drawn[["labels"]]) {
    graphics::abline(h = runs$last[-length(runs$last)] + 0.5, col = "grey70")
    labels <- shorten_labels(levels[data$x_rank[runs$last]])
    graphics::axis(2, runs$middle, labels, tick = FALSE, cex.axis = 0.8, gap.axis = 0.3)
  } else if (!is.null(data[["x"]]) && nlevels(stratum) <= 4) {
    shares <- seq(0.1, 0.9, length.out = c(5, 3, 2, 2)[nlevels(stratum)])
    size <- tabulate(stratum)
    at <- unique(c(ceiling(outer(shares, size) + rep(cumsum(size) - size, each = length(shares)))))
    labels <- vapply(at, function(k) shorten_labels(format(data$x[k], digits = 3)), "")
    graphics::axis(2, at, labels, cex.axis = 0.8, gap.axis = 0.3)
  }
}

mark_split <- function(rank, stratum, split) {
  for (cut in if (is.numeric(split) && nlevels(stratum) <= most_drawn[["labels"]]) split) {
    at <- which(rank[-length(rank)] <= cut & rank[-1] > cut & diff(as.integer(stratum)) == 0)
    graphics::abline(h = at + 0.5, col = ink[["mark"]], lty = 2, lwd = 2)
  }
}

mark_strata <- function(stratum) {
  runs <- runs_of(stratum)
  if (length(runs$last) %in% 2:most_drawn[["labels"]]) {
    graphics::abline(h = runs$last[-length(runs$last)] + 0.5)
    labels <- shorten_labels(as.character(stratum[runs$last]))
    graphics::axis(4, runs$middle, labels, tick = FALSE, line = -0.8, cex.axis = 0.8)
  }
}

score_title <- function(method) {
  titles <- c(
    "-sample" = "chi-square", Kendall = "Kendall's S", logrank = "logrank z",
    scan = "score of the scan", smooth = "chi-square",
    "adjusted test of differences" = "chi-square", adjusted = "adjusted z"
  )
  c(titles[vapply(names(titles), grepl, NA, method, fixed = TRUE)], "statistic")[[1]]
}

draw_null <- function(null, observed, row) {
  bars <- if (nrow(null) <= 40) {
    half <- 0.4 * min(diff(null$statistic), if (nrow(null) == 1) 1)
    list(left = null$statistic - half, right = null$statistic + half, height = null$probability)
  } else {
    breaks <- pretty(null$statistic, 40)
    bin <- factor(findInterval(null$statistic, breaks, all.inside = TRUE), seq_along(breaks[-1]))
    height <- tapply(null$probability, bin, sum, default = 0)
    list(left = breaks[-length(breaks)], right = breaks[-1], height = height)
  }
  open_plot(
    c(bars$left, bars$right, observed), c(0, bars$height),
    list(ylab = "probability", xlab = score_title(row$method))
  )
  graphics::title("Null distribution", line = 2)
  graphics::rect(bars$left, 0, bars$right, bars$height, col = ink[["fill"]], border = "white")
  graphics::abline(v = observed, col = ink[["mark"]], lwd = 2)
  label <- paste("observed, p =", format(row$p.value, digits = 2))
  # The label slides along its line, so that it stays over the panel.
  edge <- graphics::par("usr")
  along <- (observed - edge[1]) / (edge[2] - edge[1])
  graphics::mtext(label, at = observed, adj = along, col = ink[["mark"]], cex = 0.85)
}
