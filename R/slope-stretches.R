# The separate stretches of slopes that a truncation test does not reject.
#
# A `tester` has the function `accepts(slope)`, which runs the test; and `tested()`, a table of
# every `slope` so far, in order, with its `p.value` and any `doubt`.

new_tester <- function(data, statistic, options, alpha) {
  tested <- new_table(list(slope = numeric(), p.value = numeric(), doubt = character()))
  test <- function(slope) {
    shifted <- shift_data(data, slope)
    scorer <- truncation_scorer(statistic, shifted, "two.sided")
    null <- if (scorer$observed != 0) find_null(shifted$graph, shifted$observed, scorer, options)
    found <- if (is.null(null)) list(p.value = 1) else weigh_null(null, "two.sided")
    p <- guard_p_value(found$p.value, scorer, "two.sided", read_censoring(shifted))
    list(slope, p, (if (!is.null(null)) doubt_null(null, found)) %||% NA_character_)
  }
  list(
    accepts = function(slope) {
      if (!slope %in% tested$slope) tested <<- new_table(Map(c, tested, test(slope)))
      tested$p.value[match(slope, tested$slope)] > alpha
    },
    tested = function() new_table(lapply(tested, `[`, order(tested$slope))),
    alpha = alpha,
    # A p-value under this is a rejection by more than two Monte Carlo standard errors.
    firm = max(alpha - 2 * sqrt(alpha / options$draws), 1.001 / (options$draws + 1))
  )
}

# A slope whose rough z is under this share of the critical one is taken to pass without a test.
harmless_z <- 0.6

# A matrix with the two ends of each stretch in a row. `ends` span the slopes found to pass so far.
find_stretches <- function(data, statistic, root, ends, tester) {
  glances <- cbind(root$glances, glance_at(data, statistic, limit_slopes(data)))
  within <- function(slopes) slopes > ends[1] & slopes < ends[2]
  grid <- glances["slope", ]
  doubtful <- abs(glances["z", ]) > harmless_z * stats::qnorm(1 - tester$alpha / 2)
  for (slope in grid[doubtful & within(grid)]) tester$accepts(slope)
  tested <- tester$tested()
  if (nrow(find_gaps(tested[within(tested$slope), ], tester)) == 0) {
    return(rbind(ends, deparse.level = 0))
  }
  # The data then say so little that the first rejected slope on the other side is no natural end.
  if (any(is.infinite(ends))) ends <- c(-Inf, Inf)
  for (slope in grid[within(grid)]) tester$accepts(slope)
  tested <- tester$tested()
  gaps <- find_gaps(tested[within(tested$slope), ], tester)
  edge <- function(passed, rejected) {
    if (is.na(passed)) NA else bisect(c(passed, rejected), tester$accepts, slope_search[["end"]])[2]
  }
  stretches <- cbind(
    c(ends[1], mapply(edge, gaps[, "after"], gaps[, "last"])),
    c(mapply(edge, gaps[, "before"], gaps[, "first"]), ends[2])
  )
  passed <- stats::complete.cases(stretches)
  # Where ties make the statistic jump, even the estimate may be rejected.
  if (any(passed)) unname(stretches[passed, , drop = FALSE]) else rbind(ends, deparse.level = 0)
}

# The test is sharpest at the slope that levels a limit, since most rows are then comparable.
limit_slopes <- function(data) {
  slopes <- vapply(data$windows[c("lower", "upper")], function(limit) {
    x <- data$x_value[is.finite(limit)]
    if (length(x) > 1) stats::cov(x, limit[is.finite(limit)]) / stats::var(x) else NA
  }, 0)
  unname(slopes[is.finite(slopes)])
}

# A row for each run of rejected slopes: its `first` and `last`, and the slopes `before` and `after`
# it, or NA. A run with no firm rejection may be noise. It is left out, which keeps the coverage.
find_gaps <- function(tested, tester) {
  runs <- rle(tested$p.value <= tester$alpha)
  last <- cumsum(runs$lengths)
  first <- last - runs$lengths + 1
  least <- vapply(seq_along(last), function(k) min(tested$p.value[first[k]:last[k]]), 0)
  slope <- c(NA, tested$slope, NA)
  gaps <- cbind(
    before = slope[first], first = slope[first + 1], last = slope[last + 1], after = slope[last + 2]
  )
  gaps[runs$values & least < tester$firm, , drop = FALSE]
}

stretch_note <- function(stretches) {
  if (nrow(stretches) == 1) {
    return(NULL)
  }
  shown <- matrix(vapply(stretches, format, "", digits = 3), ncol = 2)
  paste0(
    "The slopes that the test does not reject are not all in one piece. They form ",
    nrow(stretches), " stretches: ", paste(shown[, 1], "to", shown[, 2], collapse = "; "),
    ". The interval spans them all, but the slopes between the stretches are rejected."
  )
}
