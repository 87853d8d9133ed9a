# Tied values in a slope's data.
#
# Any slope but 0 breaks every tie of y in the direction of x. With many ties, the statistic then
# jumps at 0 from far too high to far too low, whatever the true slope is. So a coarse value is read
# as rounded, and stands for a cell: the values that round to it. Tied values are spread over their
# cell, evenly and without regard to x, and each limit moves to the edge of a cell so that its
# window holds the same values as before. What is added to y is then all but independent of x, as
# long as a cell is not much wider than the scatter of y, and so the slope is unchanged.

# Values are spread if their ties could move the statistic by this many standard errors. A jump of
# the second size is warned of, if it comes within a tenth of a standard error of the estimate.
tie_jump <- c(spread = 0.25, warn = 1)
# Fewer tied pairs than this are left alone: in a small sample, any pair moves the statistic far.
least_tied_pairs <- 10
# Rounding is no longer independent of x if the scatter about the line is under this many cells.
least_scatter <- 0.55

# Values that differ only by the error of arithmetic become equal.
without_noise <- function(x) round(x, 11 - floor(log10(max(abs(x), 1e-290))))

# The pairs of events that tie within a stratum, and their share of all pairs within strata.
count_ties <- function(data) {
  event <- data$windows$event
  cell <- cross_strata(list(data$stratum, without_noise(data$windows$y)), length(event))
  pairs <- sum(choose(tabulate(cell[event]), 2))
  list(pairs = pairs, share = pairs / max(sum(choose(tabulate(data$stratum), 2)), 1))
}

# The `centre` and `width` of a cell for each of the sorted `values`. Values on a grid have its
# step, and the points of the grid between and beside them get cells too, for the limits' sake.
# Other values have the gap to their nearer neighbour.
find_cells <- function(values) {
  gaps <- diff(values)
  steps <- gaps / min(gaps)
  if (sum(steps) > 1e5 || any(abs(steps - round(steps)) > 1e-4)) {
    return(list(centre = values, width = pmin(c(Inf, gaps), c(gaps, Inf))))
  }
  step <- sum(gaps) / round(sum(steps))
  centre <- values[1] + step * (-1:(round(sum(steps)) + 1))
  list(centre = centre, width = rep(step, length(centre)))
}

# The data with tied values spread over their cells, and the mean width of those as `cell`; or the
# data as they are, if their ties are too few to matter.
spread_ties <- function(data) {
  windows <- data$windows
  ties <- count_ties(data)
  values <- sort(unique(without_noise(windows$y)))
  # S has a standard error of about 2 / (3 sqrt(n)) of all pairs.
  jump <- 1.5 * sqrt(nrow(windows)) * ties$share
  if (length(values) < 2 || ties$pairs < least_tied_pairs || jump < tie_jump[["spread"]]) {
    return(data)
  }
  cells <- find_cells(values)
  width <- cells$width
  bottom <- c(cells$centre - width / 2, Inf)
  top <- c(-Inf, cells$centre + width / 2)
  own <- findInterval(without_noise(windows$y), bottom)
  # A limit is compared with the values themselves, to the last bit, wherever there is one.
  centre <- replace(cells$centre, own, windows$y)
  held <- window_fields(windows$lower, windows$upper, centre, data$closed)
  data$windows$lower <- pmin(pmax(windows$lower, top[held$first + 1]), bottom[held$first + 1])
  data$windows$upper <- pmax(pmin(windows$upper, bottom[held$last + 2]), top[held$last + 2])
  data$windows$y <- bottom[own] + width[own] * place_in_cell(data, own)
  data[c("closed", "cell")] <- list("both", mean(width[own]))
  data
}

# From 0 to 1. Multiples of the golden ratio, given out in the order of x, cover a cell evenly in
# every range of x. They add less noise than random places would, and need no seed. A censored value
# comes after the events that it tied with.
place_in_cell <- function(data, cell) {
  windows <- data$windows
  rows <- order(data$stratum, cell, !windows$event, data$x_value, windows$lower, windows$upper)
  turn <- order(rows)
  ifelse(windows$event, 0.001 + 0.998 * (turn * (sqrt(5) - 1) / 2) %% 1, 0.9995)
}

# A round slope at which the statistic of the values as `given` changes sign, if there is one within
# the `ends`; else NULL. Counts can differ only by such a slope, so it stands as the estimate.
round_estimate <- function(given, statistic, slopes, ends) {
  step <- grid_step(given$x_value)
  Find(function(slope) {
    beside <- slope + c(-1e-3, 1e-3) * grid_step(given$windows$y) / step
    signed_sum(given, statistic, beside[1]) > 0 && signed_sum(given, statistic, beside[2]) < 0
  }, if (!is.null(step)) slopes[slopes > ends[1] & slopes < ends[2]])
}

# `unrounded` is the estimate from the spread values, where a round slope has taken its place.
spread_note <- function(data, unrounded) {
  paste0(
    "`", data$titles[["y"]], "` has many ties, so its values are read as rounded to a step of ",
    format(data$cell, digits = 3), ".",
    if (!is.null(unrounded)) {
      paste0(
        " The estimate keeps them on their grid, as suits counts; for the unrounded values it is ",
        format(unrounded, digits = 3), "."
      )
    }
  )
}

# The text of a warning, if ties may still spoil the interval about `estimate`; else NULL.
doubt_ties <- function(given, spread, statistic, estimate) {
  if (is.na(estimate) || count_ties(given)$pairs < least_tied_pairs) {
    return(NULL)
  }
  left <- given$windows$y - estimate * given$x_value
  scatter <- diff(stats::quantile(left, c(0.1, 0.9), names = FALSE)) / (2 * stats::qnorm(0.9))
  if (scatter < stats::sd(left) / 100) scatter <- stats::sd(left) # nearly all values tie
  se <- scatter / stats::sd(given$x_value) / sqrt(length(left))
  z <- glance_at(spread, statistic, estimate + c(-0.1, 0.1) * se)["z", ]
  cause <- if (abs(diff(z)) > tie_jump[["warn"]]) {
    "pile up on one value, as at a limit of detection, so the statistic jumps at the estimate"
  } else if (!is.null(spread$cell) && stats::sd(left) < least_scatter * spread$cell) {
    "are tied, on a grid that is coarse beside their scatter about the line"
  }
  if (!is.null(cause)) {
    paste0(
      "The estimate and its interval may be wrong: many values of `", given$titles[["y"]], "` ",
      cause, ". Use finer values if there are any. truncation_test() allows for ties."
    )
  }
}
