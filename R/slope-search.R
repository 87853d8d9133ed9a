# The search for the slopes that a truncation test does not reject.

# Slopes are sought up to this many times the spread of y over that of x.
most_slope <- 1e4
# From the estimate, each step out is this much longer; and the halvings that find an end, and the
# estimate itself.
slope_search <- c(growth = 1.5, end = 5, root = 24)

# The data with `slope * x` taken from the values and the limits.
shift_data <- function(data, slope) {
  shift <- slope * (data$x_value - data$centre)
  data$windows <- as.list(data$windows)
  for (name in c("y", "lower", "upper")) {
    moved <- data$windows[[name]] - shift
    # Values on a grid that tie after the shift must do so to the last bit.
    if (!is.null(data$grain)) moved <- round(moved / data$grain) * data$grain
    data$windows[[name]] <- moved
  }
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

# The statistic at a slope. It is usually positive if the slope is too low.
signed_sum <- function(data, statistic, slope) {
  data <- shift_data(data, slope)
  if (statistic == "logrank") logrank_scorer(data)$observed else plain_sums(data)$sum
}

plain_sums <- function(data) figures_of(data, new_spec(data, "kendall"))

# For each slope: that `sum`, roughly the same in standard errors, and the comparable `pairs`.
glance_at <- function(data, statistic, slopes) {
  vapply(slopes, function(slope) {
    shifted <- shift_data(data, slope)
    sums <- plain_sums(shifted)
    # A row with m comparable ones adds about m^2 / 9 to the variance.
    z <- sums$sum / sqrt(max(4 * sums$pairs^2 / 9 / data$graph$n, sums$pairs, 1))
    if (statistic == "logrank" || data$censored) {
      z <- truncation_scorer(statistic, shifted, "two.sided")$observed
    }
    c(slope = slope, sum = if (statistic == "logrank") z else sums$sum, z = z, pairs = sums$pairs)
  }, c(slope = 0, sum = 0, z = 0, pairs = 0))
}

spread_of <- function(x) c(Filter(function(s) s > 0, c(stats::mad(x), stats::sd(x))), 1)[[1]]

slope_grid <- function(unit, size) unit * sinh(seq(-1, 1, length.out = size) * asinh(most_slope))

# As the slope grows, the statistic passes through 0 in a *fall* or in a *rise*. A rise is taken for
# the root if it has this many times the comparable pairs of the best fall, and this share of the
# most at any slope; and if the statistic reaches this z on each side of it.
rising_root <- c(times = 2, share = 0.25, z = 2)

# The two slopes of the grid that have the root between them, or NULL. Far from the truth, few rows
# are comparable and the sign is noise. So among the falls through 0, this is the one with the most
# evidence on each side of it. But where the hazard falls with y, a group that is shifted up has
# the higher hazard at each y, and the statistic rises through the true slope.
bracket_root <- function(z, pairs, may_rise) {
  signed <- which(z != 0)
  change <- diff(sign(z[signed]))
  pairs <- pairs - min(pairs)
  near <- pmin(pairs[signed[-1]], pairs[signed[-length(signed)]])
  falls <- which(change < 0)
  fall <- falls[which.max(cumsum(z * abs(z))[signed[falls]])]
  reach <- pmin(-cummin(z), rev(cummax(rev(z))))[signed[-1]]
  enough <- max(rising_root[c("times", "share")] * c(max(near[fall], 0), max(pairs)))
  rises <- which(may_rise & change > 0 & near > enough & reach > rising_root[["z"]])
  best <- c(rises[which.max(near[rises])], fall)
  if (length(best) > 0) signed[best[1] + 0:1]
}

# `step` is under the estimate's standard error, and the statistic `rises` there or falls.
find_slope <- function(data, statistic, may_rise = TRUE) {
  unit <- spread_of(data$windows$y) / spread_of(data$x_value)
  grid <- slope_grid(unit, 61)
  glances <- glance_at(data, statistic, grid)
  z <- abs(glances["z", ]) * sign(glances["sum", ])
  bracket <- bracket_root(z, glances["pairs", ], may_rise)
  if (is.null(bracket)) {
    return(list(estimate = NA_real_, unit = unit, step = unit / 20, glances = glances))
  }
  around <- grid[bracket]
  sign_at <- function(slope) sign(z[bracket[1]] * signed_sum(data, statistic, slope))
  ends <- bisect(around, function(slope) sign_at(slope) > 0, slope_search[["root"]])
  # The sum may be 0 over a stretch.
  if (sign_at(ends[2]) == 0) {
    not_past <- function(slope) sign_at(slope) >= 0
    ends[2] <- bisect(c(ends[2], around[2]), not_past, slope_search[["root"]])[2]
  }
  fall <- abs(diff(z[bracket]))
  # Digits past the search's reach would hide a slope that is round, as with tied data.
  estimate <- round(mean(ends), 6 - round(log10(diff(around))))
  step <- max(0.7 * min(diff(around) / fall, unit), 1e-9 * unit)
  list(estimate = estimate, unit = unit, step = step, glances = glances, rises = z[bracket[1]] < 0)
}

# The text of a warning, if the data as they are point clearly the other way; else NULL.
doubt_direction <- function(data, statistic, estimate) {
  z <- glance_at(data, statistic, 0)["z", ]
  if (isTRUE(z * estimate < 0) && abs(z) > 2) {
    paste0(
      "The slope is ", if (estimate > 0) "positive" else "negative", ", but among the rows that ",
      "can be compared, `", data$titles[["y"]], "` ", if (z > 0) "rises" else "falls", " with `",
      data$x_title, "`. That happens where the hazard does not rise, or the effect is not a ",
      "shift. Take the direction of the effect from truncation_test(), and not from the slope."
    )
  }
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

# The `estimate`, and the `stretches` of slopes that pass, with `notes`, any `warning`, and the
# slopes `tested`.
invert_test <- function(given, statistic, options, alpha) {
  given$centre <- stats::quantile(given$x_value, 0.5, type = 1, names = FALSE)
  y_step <- grid_step(given$windows$y)
  if (!is.null(y_step)) given$grain <- 2^(floor(log2(y_step)) - 24)
  data <- spread_ties(given)
  tester <- new_tester(data, statistic, options, alpha)
  root <- find_slope(data, statistic)
  near <- slope_ends(root, tester$accepts)
  # Where the hazard is constant the statistic is noise, and a rise with no end to it means nothing.
  if (isTRUE(root$rises) && any(is.infinite(near))) {
    root <- find_slope(data, statistic, may_rise = FALSE)
    near <- slope_ends(root, tester$accepts)
  }
  round <- round_slopes(given, root)
  ends <- widen_ends(data, statistic, root, near, tester$accepts, round)
  spread <- !is.null(data$step)
  on_grid <- if (spread && !is.na(root$estimate)) round_estimate(given, statistic, round, near)
  if (!is.null(on_grid) && !tester$accepts(on_grid)) on_grid <- NULL
  stretches <- find_stretches(data, statistic, root, ends, tester)
  tested <- tester$tested()
  for (doubt in utils::head(stats::na.omit(tested$doubt[tested$slope %in% stretches]), 1)) {
    warn_unreliable(doubt, ". The interval is valid, but may be far too wide. Raise `draws`.")
  }
  warning <- doubt_ties(given, data, statistic, root$estimate)
  unrounded <- if (!is.null(on_grid)) root$estimate
  rounding <- if (spread && is.null(warning)) spread_note(data, unrounded)
  list(
    estimate = on_grid %||% root$estimate, stretches = stretches,
    warning = c(warning, doubt_direction(given, statistic, on_grid %||% root$estimate)),
    notes = c(rounding, slope_notes(root, stretches)), tested = tested[c("slope", "p.value")]
  )
}

slope_ends <- function(root, accepts) {
  reach <- most_slope * root$unit
  if (is.na(root$estimate)) {
    # The slope lies beyond all on one side, so the interval reaches back from there.
    side <- sign(sum(sign(root$glances["sum", ])))
    grid <- slope_grid(root$unit, 41) * if (side > 0) -1 else 1
    first <- Position(Negate(accepts), grid)
    if (is.na(first) || first == 1 || side == 0) {
      return(c(-Inf, Inf))
    }
    return(sort(c(bisect(grid[first - 1:0], accepts, 8)[2], side * Inf)))
  }
  accepts(root$estimate)
  vapply(c(-1, 1) * root$step, function(step) find_end(root$estimate, step, reach, accepts), 0)
}

# The step between the values of x, if there are many ties; else NULL.
grid_step <- function(x) {
  values <- sort(unique(without_noise(x)))
  if (length(values) > 1 && length(values) <= 0.8 * length(x)) min(diff(values))
}

# Another slope is tested if its rough z is under the first, and each row has on average so many
# comparable ones that differ from it in x. Unless it is round, it also needs this share of the
# estimate's: further out, slopes pass only because the test has lost its power.
worth_testing <- c(z = 2.6, comparable = 4, share = 0.5)

# The slopes near the estimate that keep tied values on their own grid. One may pass alone, since
# any other breaks the ties in one direction.
round_slopes <- function(data, root) {
  y_step <- grid_step(data$windows$y)
  lattice <- y_step / (grid_step(data$x_value) %||% numeric())
  c(if (!is.null(y_step)) 0, lattice * (round(sum(root$estimate, na.rm = TRUE) / lattice) + -8:8))
}

# The slopes that pass need not be in one piece, so the ends move out to take in others.
widen_ends <- function(data, statistic, root, ends, accepts, round_slopes) {
  within_x <- data
  within_x$stratum <- cross_codes(list(data$stratum, data$windows$x_rank))
  idle <- plain_sums(shift_data(within_x, 0))$pairs
  all <- cbind(root$glances, glance_at(data, statistic, round_slopes))
  pairs <- all["pairs", ] - idle
  usual <- if (is.na(root$estimate)) 0 else plain_sums(shift_data(data, root$estimate))$pairs - idle
  open <- abs(all["z", ]) < worth_testing[["z"]] &
    2 * pairs > worth_testing[["comparable"]] * data$graph$n &
    (pairs > worth_testing[["share"]] * usual | all["slope", ] %in% round_slopes)
  reach <- most_slope * root$unit
  vapply(1:2, function(k) {
    side <- c(-1, 1)[k]
    beyond <- unique(all["slope", open & side * all["slope", ] > side * ends[k]])
    from <- Find(accepts, sort(beyond, decreasing = side > 0))
    if (is.null(from)) ends[k] else find_end(from, side * root$step, reach, accepts)
  }, 0)
}

slope_notes <- function(root, stretches) {
  open <- c("below", "above")[is.infinite(range(stretches))]
  c(
    if (is.na(root$estimate)) {
      "The test's statistic never changes sign as the slope varies, so there is no estimate."
    },
    if (isTRUE(root$rises)) {
      paste(
        "The statistic rises with the slope, as it does where the hazard falls. The estimate then",
        "rests heavily on the effect being a shift."
      )
    },
    stretch_note(stretches),
    if (length(open) > 0) {
      paste0(
        "The interval is unbounded ", paste(open, collapse = " and "),
        ": too few rows are comparable there to reject any slope."
      )
    }
  )
}
