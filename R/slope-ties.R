# Tied values in a slope's data.
#
# Any slope but 0 breaks every tie of y in the direction of x. With many ties, the statistic then
# jumps at 0 from far too high to far too low, whatever the true slope is. So the values at which
# events tie are read as the points of a grid to which y was rounded. Each point has a cell, which
# reaches half way to its neighbours. The values at a point are spread evenly over its cell, in
# every range of x alike, and each limit moves to the edge of a cell so that its window holds the
# same points as before. If the cells are the true ranges of the rounding, and not much wider than
# the scatter of y, then what this adds to y is all but independent of x, and the slope is
# unchanged.

# Values are spread if their ties could move the statistic by the first number of standard errors.
# Within a tenth of a standard error of the estimate it should move by 0.2, and a move of the second
# size is warned of.
tie_jump <- c(spread = 0.25, warn = 0.5)
# Fewer tied pairs than this are left alone: in a small sample, any pair moves the statistic far.
least_tied_pairs <- 10
# A value with under this share of the events of a tied neighbour is a stray, such as an imputed
# mean, if it is also nearer to that neighbour than this share of the usual step.
stray <- c(events = 0.2, step = 0.75)
# A stratum with this many events has a grid of its own. Smaller ones use that of all the data.
least_for_grid <- 30
# The share of events on the grid that counts as nearly all.
least_rounded <- 0.8
# Rounding is no longer independent of x if the scatter about the line is under this many steps.
least_scatter <- 0.55

# Values that differ only by the error of arithmetic become equal.
without_noise <- function(x) round(x, 11 - floor(log10(max(abs(x), 1e-290))))

# Whether enough events tie within strata to move the statistic.
ties_matter <- function(data) {
  event <- data$windows$event
  cell <- cross_codes(list(data$stratum, without_noise(data$windows$y)))
  pairs <- sum(choose(tabulate(cell[event]), 2))
  # S has a standard error of about 2 / (3 sqrt(n)) of all pairs.
  jump <- 1.5 * sqrt(length(event)) * pairs / sum(choose(tabulate(data$stratum), 2))
  pairs >= least_tied_pairs && jump >= tie_jump[["spread"]]
}

# The distinct `value`s of some events in order, with the `count` of each.
tally_values <- function(y) {
  runs <- rle(sort(y))
  list(value = runs$values, count = runs$lengths)
}

# The points of the grid on which these events tie, if there are at least two; else NULL.
find_grid <- function(y) {
  seen <- tally_values(y)
  seen <- lapply(seen, `[`, seen$count > 1)
  if (length(seen$value) < 2) {
    return(NULL)
  }
  # A step is measured between values of like frequency, so that strays have no say in it.
  common <- seen$value[seen$count >= stray[["events"]] * sort(seen$count, decreasing = TRUE)[2]]
  near <- diff(seen$value) < stray[["step"]] * min(diff(common))
  dwarfed <- function(own, other) near & own < stray[["events"]] * other
  ahead <- seen$count[-1]
  behind <- seen$count[-length(seen$count)]
  seen$value[!(c(dwarfed(behind, ahead), FALSE) | c(FALSE, dwarfed(ahead, behind)))]
}

# Linear between the points `from` and `to`, and beyond them as at the nearest end.
interpolate <- function(x, from, to) {
  k <- findInterval(x, from, all.inside = TRUE)
  to[k] + (x - from[k]) * (diff(to) / diff(from))[k]
}

# Some rows of the `windows`, with their values spread. The work is done on a scale on which the
# points of the grid are 1, 2, ..., so that the cell of point k is from k - 1/2 to k + 1/2.
spread_on_grid <- function(windows, grid, closed, place) {
  on_scale <- function(x) round(interpolate(x, grid, seq_along(grid)), 6)
  y <- on_scale(windows$y)
  lower <- on_scale(windows$lower)
  upper <- on_scale(windows$upper)
  # Rows off the grid were not rounded, and stay as they are. But if nearly all events were, then a
  # censored value, wherever it lies, says that the event comes after the last point that it passed.
  rounded <- y == round(y)
  rounded <- rounded | (!windows$event & isTRUE(mean(rounded[windows$event]) > least_rounded))
  y <- ifelse(windows$event, y + place - 0.5, floor(y) + 0.4995)
  lower <- if (closures[[closed]][["lower"]]) ceiling(lower) - 0.5 else floor(lower) + 0.5
  upper <- if (closures[[closed]][["upper"]]) floor(upper) + 0.5 else ceiling(upper) - 0.5
  spread <- list(y = y, lower = pmin(lower, y - 1e-4), upper = upper)
  spread <- lapply(spread, function(x) interpolate(x[rounded], seq_along(grid), grid))
  windows[rounded, names(spread)] <- spread
  windows
}

# The data with their values spread, and the usual `step` of the grid at those values; or the data
# as they are, if their ties are too few to matter or lie on no grid.
spread_ties <- function(data) {
  if (!ties_matter(data)) {
    return(data)
  }
  windows <- data$windows
  y <- without_noise(windows$y)
  place <- place_in_cell(data, y)
  large <- tabulate(data$stratum[windows$event], max(data$stratum)) >= least_for_grid
  steps <- numeric()
  for (rows in split(seq_along(y), data$stratum * large[data$stratum])) {
    source <- if (large[data$stratum[rows[1]]]) rows else seq_along(y)
    grid <- find_grid(y[source][windows$event[source]])
    if (is.null(grid)) next
    windows[rows, ] <- spread_on_grid(windows[rows, ], grid, data$closed, place[rows])
    steps <- c(steps, diff(grid)[findInterval(y[rows], grid, all.inside = TRUE)])
  }
  if (length(steps) > 0) data[c("windows", "step")] <- list(windows, stats::median(steps))
  data
}

# From 0 to 1. Multiples of the golden ratio, given out in the order of x, cover a cell evenly in
# every range of x. They add less noise than random places would, and need no seed.
place_in_cell <- function(data, y) {
  windows <- data$windows
  rows <- order(data$stratum, y, !windows$event, data$x_value, windows$lower, windows$upper)
  0.001 + 0.998 * (order(rows) * (sqrt(5) - 1) / 2) %% 1
}

# A slope is round if x is on a grid too, and the slope moves every value by whole steps of its own
# grid. A shift between counts has to be one. This is the round slope within the `ends` at which the
# statistic of the values as `given` changes sign, which then stands as the estimate; or NULL.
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
    format(data$step, digits = 3), ".",
    if (!is.null(unrounded)) {
      paste0(
        " The estimate is a shift that keeps them on that grid, as suits counts. If they are ",
        "rounded measurements, report the slope of the unrounded values, which is ",
        format(unrounded, digits = 3), "."
      )
    }
  )
}

# Whether the least or the greatest value has far more events than the next, as at a floor.
has_pile_at_end <- function(y) {
  count <- tally_values(y)$count
  end <- count[c(1, length(count))]
  beside <- c(count, 0)[c(2, max(length(count) - 1, 1))] * (length(count) > 1)
  any(end > 2 * beside + 3 * sqrt(beside + 1) & end > length(y) / 10)
}

# The text of a warning, if ties may still spoil the interval about `estimate`; else NULL.
doubt_ties <- function(given, spread, statistic, estimate) {
  if (is.na(estimate) || !ties_matter(given)) {
    return(NULL)
  }
  left <- given$windows$y - estimate * given$x_value
  left <- left - stats::ave(left, given$stratum, FUN = stats::median)
  scatter <- diff(stats::quantile(left, c(0.1, 0.9), names = FALSE)) / (2 * stats::qnorm(0.9))
  x <- given$x_value - stats::ave(given$x_value, given$stratum)
  # Where nearly all values tie there is no scatter, and any step across the estimate will do.
  commonest <- max(tally_values(given$windows$y)$count) / length(left)
  se <- (if (commonest > 0.7) diff(range(left)) else scatter) / sqrt(sum(x^2))
  z <- glance_at(spread, statistic, estimate + c(-0.1, 0.1) * se)["z", ]
  # Each stratum's centre has used up one of its rows.
  sd <- sqrt(sum((left - stats::ave(left, given$stratum))^2) / (length(left) - max(given$stratum)))
  cause <- if (has_pile_at_end(without_noise(given$windows$y)[given$windows$event])) {
    "pile up on the least or the greatest value, as they do at a limit of detection"
  } else if (isTRUE(sd < least_scatter * spread$step)) {
    "are tied, on a grid that is coarse beside their scatter about the line"
  } else if (abs(diff(z)) > tie_jump[["warn"]]) {
    "are tied, but not as by rounding to one grid, so the statistic jumps at the estimate"
  }
  if (!is.null(cause)) {
    paste0(
      "The estimate and its interval may be wrong: many values of `", given$titles[["y"]], "` ",
      cause, ". Use finer values if there are any. truncation_test() allows for ties."
    )
  }
}
