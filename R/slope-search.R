# The search for the slopes that a truncation test does not reject.

# Slopes are sought up to this many times the spread of y over that of x.
most_slope <- 1e4
# From the estimate, each step out is this much longer; and the halvings that find an end, and the
# estimate itself.
slope_search <- c(growth = 1.5, end = 5, root = 24)

# The data with `slope * x` taken from the values and the limits.
shift_data <- function(data, slope) {
  shift <- slope * (data$x_value - mean(data$x_value))
  data$windows <- as.list(data$windows)
  for (name in c("y", "lower", "upper")) data$windows[[name]] <- data$windows[[name]] - shift
  placed <- place_windows(data, data$closed)
  # Rounding must not take a value, or one that ties with it, out of its own window.
  if (any(is_outside(placed))) {
    own <- data
    own$windows[c("lower", "upper")] <- own$windows["y"]
    ties <- place_windows(own, "both")
    placed[c("first", "last")] <- list(pmin(placed$first, ties$first), pmax(placed$last, ties$last))
  }
  rank_windows(data, placed)
}

# The statistic's sum at a slope, which is positive if the slope is too low; and roughly the same in
# standard errors.
signed_sum <- function(data, statistic, slope) {
  data <- shift_data(data, slope)
  if (statistic == "logrank") {
    return(rep(logrank_scorer(data)$observed, 2))
  }
  sums <- figures_of(data, new_spec(data, "kendall"))
  # A row with m comparable ones adds about m^2 / 9 to the variance.
  c(sums$sum, sums$sum / sqrt(max(4 * sums$pairs^2 / 9 / data$graph$n, sums$pairs, 1)))
}

spread_of <- function(x) c(Filter(function(s) s > 0, c(stats::mad(x), stats::sd(x))), 1)[[1]]

slope_grid <- function(unit, size) unit * sinh(seq(-1, 1, length.out = size) * asinh(most_slope))

# Far from the truth, few rows are comparable and the sign is noise. So among the changes of sign,
# this is the one with the most evidence on each side of it. `step` is about its standard error.
find_slope <- function(data, statistic) {
  unit <- spread_of(data$windows$y) / spread_of(data$x_value)
  grid <- slope_grid(unit, 61)
  z <- vapply(grid, function(slope) signed_sum(data, statistic, slope)[2], 0)
  evidence <- cumsum(z * abs(z))
  signed <- which(z != 0)
  falls <- which(diff(sign(z[signed])) < 0)
  if (length(falls) == 0) {
    return(list(estimate = NA_real_, unit = unit, side = sign(sum(z))))
  }
  best <- falls[which.max(evidence[signed[falls]])]
  around <- grid[signed[best + 0:1]]
  sign_at <- function(slope) sign(signed_sum(data, statistic, slope)[1])
  ends <- bisect(around, function(slope) sign_at(slope) > 0, slope_search[["root"]])
  # The sum may be 0 over a stretch.
  if (sign_at(ends[2]) == 0) {
    not_past <- function(slope) sign_at(slope) >= 0
    ends[2] <- bisect(c(ends[2], around[2]), not_past, slope_search[["root"]])[2]
  }
  fall <- -diff(z[signed[best + 0:1]])
  # Digits past the search's reach would hide a slope that is round, as with tied data.
  estimate <- round(mean(ends), 6 - round(log10(diff(around))))
  list(estimate = estimate, unit = unit, step = min(diff(around) / fall, unit))
}

# `inside()` holds at the first of the ends, and not at the second.
bisect <- function(ends, inside, halvings) {
  for (k in seq_len(halvings)) ends[2 - inside(mean(ends))] <- mean(ends)
  ends
}

# The first slope that is rejected, going from `from` by growing steps; or an infinite one.
find_end <- function(from, step, reach, accepts) {
  last <- from
  while (abs(step) < reach) {
    if (!accepts(from + step)) {
      return(bisect(c(last, from + step), accepts, slope_search[["end"]])[2])
    }
    last <- from + step
    step <- step * slope_search[["growth"]]
  }
  sign(step) * Inf
}

invert_test <- function(data, statistic, options, alpha) {
  tested <- list()
  accepts <- function(slope) {
    shifted <- shift_data(data, slope)
    scorer <- truncation_scorer(statistic, shifted, "two.sided")
    null <- if (scorer$observed != 0) find_null(shifted$graph, shifted$observed, scorer, options)
    found <- if (is.null(null)) list(p.value = 1, ess = Inf) else weigh_null(null, "two.sided")
    p <- guard_p_value(found$p.value, scorer, "two.sided", read_censoring(shifted))
    tested[[length(tested) + 1]] <<- list(slope = slope, p.value = p, null = null, found = found)
    p > alpha
  }
  root <- find_slope(data, statistic)
  ends <- slope_ends(root, accepts)
  field <- function(name) vapply(tested, `[[`, 0, name)
  for (end in ends[is.finite(ends)]) {
    at <- tested[[which.min(abs(field("slope") - end))]]
    if (!is.null(at$null)) warn_of_few_draws(at$null, at$found)
  }
  rising <- order(field("slope"))
  list(
    estimate = root$estimate, lower = ends[1], upper = ends[2], notes = slope_notes(root, ends),
    tested = new_table(list(slope = field("slope")[rising], p.value = field("p.value")[rising]))
  )
}

slope_ends <- function(root, accepts) {
  reach <- most_slope * root$unit
  if (is.na(root$estimate)) {
    # The slope lies beyond all on one side, so the interval reaches back from there.
    grid <- slope_grid(root$unit, 41) * if (root$side > 0) -1 else 1
    first <- Position(Negate(accepts), grid)
    if (is.na(first) || first == 1 || root$side == 0) {
      return(c(-Inf, Inf))
    }
    return(sort(c(bisect(grid[first - 1:0], accepts, 8)[2], root$side * Inf)))
  }
  accepts(root$estimate)
  step <- max(0.7 * root$step, 1e-9 * root$unit)
  c(find_end(root$estimate, -step, reach, accepts), find_end(root$estimate, step, reach, accepts))
}

slope_notes <- function(root, ends) {
  open <- c("below", "above")[is.infinite(ends)]
  c(
    if (is.na(root$estimate)) "The statistic never changes sign, so there is no estimate.",
    if (length(open) > 0) {
      paste0(
        "The interval is unbounded ", paste(open, collapse = " and "),
        ": too few rows are comparable there to reject any slope."
      )
    }
  )
}
