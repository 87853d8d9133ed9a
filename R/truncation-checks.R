# Signs in the data that a truncation test's assumptions fail. Each check returns the text of a
# warning, or NULL. `side_draws(scores, count)` scores some reassignments.

# The chance of a false alarm from each tail of each check. Together they stay under 1%.
false_alarm <- 0.001

# Whether some window has a value on its lower limit, and on its upper one.
tied_limits <- function(data) {
  inner <- data$open_windows
  c(lower = any(inner$first > data$graph$first), upper = any(inner$last < data$graph$last))
}

# Whether about as many events lie on their own limit as the null puts there. Censored values are
# left out, since follow-up may well be never 0.
check_limits <- function(data, side_draws) {
  graph <- data$graph
  inner <- data$open_windows
  tied <- tied_limits(data)
  if (!any(tied)) {
    return(NULL)
  }
  on_limits <- function(matchings, counted = data$ranks$event == 1) {
    p <- t(matchings)
    cbind(colSums(counted[p] & p <= inner$first), colSums(counted[p] & p > inner$last + 1))
  }
  observed <- drop(on_limits(data$observed))
  null <- count_moments(side_draws(on_limits, 99))
  odd <- tied & is_far(observed, null)
  if (!any(odd)) {
    return(NULL)
  }
  few <- odd & observed < null$mean
  found <- paste0(
    observed, if (all(data$ranks$event == 1)) " values" else " events", " lie on their own ",
    names(tied), " limit, and about ", signif(null$mean, 2), " would by chance"
  )
  rows <- sum(on_limits(data$observed, rep(TRUE, graph$n))[few])
  paste0(
    "The p-value may be wrong: ", paste(found[odd], collapse = ", and "), ". ",
    limit_advice(data$closed, few, rows)
  )
}

count_moments <- function(drawn) {
  sums <- sum_weights(drawn$log_weight)
  share <- exp(drawn$log_weight - sums$shift) / (sums$mean * sums$draws)
  mean <- colSums(share * drawn$score)
  list(mean = mean, variance = colSums(share * drawn$score^2) - mean^2, ess = effective_size(sums))
}

# A count of some size is about normal. A small one varies less than a Poisson one, whose mean is
# known here from `ess` draws.
is_far <- function(count, null) {
  if (null$ess < 2) {
    return(FALSE)
  }
  size <- null$mean * null$ess + 1
  chance <- null$ess / (null$ess + 1)
  poisson <- pmin(
    stats::pnbinom(count, size, chance), stats::pnbinom(count - 1, size, chance, lower.tail = FALSE)
  )
  se <- sqrt(pmax(null$variance, 1e-9) / chance)
  normal <- stats::pt((0.5 - abs(count - null$mean)) / se, null$ess - 1)
  normal < 2 * false_alarm & (se > 2 | poisson < 2 * false_alarm)
}

# `few` says which limits have too few values on them, and `rows` how many rows those hold.
limit_advice <- function(closed, few, rows) {
  if (!any(few)) {
    return(paste(
      "No setting of `closed` explains so many. If values beyond a limit were recorded as that",
      "limit, they are censored and not truncated: mark right-censored values in `event`, and",
      "remove that limit. Otherwise this is evidence that the values depend on the limit."
    ))
  }
  ends <- closures[[closed]] & !few
  fit <- paste0("`closed = ", quoted(names(which(vapply(closures, identical, NA, ends)))), "`")
  if (rows == 0) {
    return(paste0("Use ", fit, ", which fits these data."))
  }
  paste0(
    "Rounding after truncation has this effect. Use the unrounded values; or remove ",
    "the ", count_of(rows, "row"), " on that limit, and use ", fit, "."
  )
}

# A subject with several rows leaves one as it enters the next. By chance, at most half of the
# values that occur just twice are one exit and one entry, and no more exits are entries than are
# one step of the data's grid away from one.
check_subjects <- function(data) {
  windows <- data$windows
  other <- is.finite(windows$lower) & windows$y != windows$lower
  exit <- signif(windows$y[other], 12)
  entry <- signif(windows$lower[other], 12)
  if (any(is.finite(windows$upper)) || !any(exit %in% entry)) {
    return(NULL)
  }
  values <- sort(unique(c(exit, entry)))
  exits <- tabulate(match(exit, values), length(values))
  entries <- tabulate(match(entry, values), length(values))
  twice <- exits + entries == 2
  pairs <- sum(twice & exits == 1)
  by_ties <- stats::pbinom(pairs - 1, sum(twice), 0.5, lower.tail = FALSE)
  step <- diff(values) < 1.5 * min(diff(values), Inf)
  untied <- exits == 1
  back <- sum(untied & entries > 0)
  beside <- sum(step & untied[-1] & entries[-length(values)] > 0) +
    sum(step & untied[-length(values)] & entries[-1] > 0)
  by_grid <- stats::pbinom(back - 1, back + beside, 1 / 3, lower.tail = FALSE)
  resumed <- resumed_rows(windows[other, ])
  if (resumed > 0 || max(by_ties, by_grid) < 4 * false_alarm) {
    paste0(
      "The p-value may be wrong: ", max(back, resumed), " exit times are also the entry times of ",
      "other rows, as if subjects had several rows. The test needs one row a subject, so join ",
      "each subject's rows into one, from the first entry to the last exit."
    )
  }
}

# Kendall's studentised statistic with censoring as the event, against entry, x and each group of x.
# Returns the function that gives their `sizes` for matchings, the `largest` observed one, and the
# `title` of its column; or NULL if nothing is censored.
read_censoring <- function(data) {
  if (!data$censored) {
    return(NULL)
  }
  x <- data$ranks$x
  covariates <- c(list(dense_rank(data$graph$first), x), lapply(groups_of(x), function(g) g + 1L))
  event <- 1L - data$ranks$event
  # The core wants events first among tied values.
  column <- order(data$ranks$y, -event)
  place <- order(column)
  sizes <- function(matchings) {
    matchings[] <- place[matchings]
    do.call(cbind, lapply(covariates, function(covariate) {
      spec <- new_spec(data, "kendall", x = covariate, event = event[column], studentised = TRUE)
      abs(figures_of(data, spec, matchings)$score)
    }))
  }
  observed <- sizes(data$observed)
  title <- data$titles[[if (which.max(observed) == 1) "lower" else data$covariate]]
  list(sizes = sizes, largest = max(observed), title = title)
}

# The largest is judged against reassignments, at a level of 1 in 200. Under 2.5 it never passes.
check_censoring <- function(censoring, side_draws, observed_log_weight) {
  if (is.null(censoring) || censoring$largest <= 2.5) {
    return(NULL)
  }
  drawn <- side_draws(censoring$sizes, 399)
  weight <- with_observed(drawn$log_weight, observed_log_weight)
  beyond <- c(apply(drawn$score, 1, max) >= censoring$largest - 1e-9, TRUE)
  if (sum(weight[beyond]) / sum(weight) < 0.006) {
    paste0(
      "The p-value may be far too small: censoring depends on `", censoring$title, "`, and a ",
      "statistic of your own is valid only if it does not. The built-in ones allow for it."
    )
  }
}

# Whether each row has each value of x or, if there are many, is in each quarter of the rows.
groups_of <- function(x, most = 12) {
  size <- tabulate(x)
  if (length(size) > most) x <- ceiling(4 * cumsum(size) / length(x))[x]
  if (length(size) > 2) lapply(unique(x), `==`, x)
}

# Tied times hide a subject's several rows from the two binomial tests of check_subjects(). But a
# subject's rows are usually listed together, so that each is *resumed* by the next. To count,
# resumed rows must be this many, this share of all rows, and this many times what chance gives.
least_resumed <- c(rows = 10, share = 0.1, times = 5)

# The number of censored rows whose exit is the next row's entry, or 0 if chance could explain it.
resumed_rows <- function(windows) {
  n <- nrow(windows)
  censored <- !windows$event
  resumed <- sum(censored[-n] & windows$y[-n] == windows$lower[-1])
  exits <- unique(windows$y[censored])
  count <- function(times) as.double(tabulate(match(times, exits), length(exits)))
  by_chance <- sum(count(windows$y[censored]) * count(windows$lower)) / n
  resumed * (resumed >= max(least_resumed * c(1, n, by_chance)))
}
