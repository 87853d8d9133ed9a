# The pointwise limits of truncation_curve(), from the bootstrap of src/curve/curve.h.
#
# An estimate from truncated data is skewed: a rare row with a small chance of being seen moves it
# far. Normal limits for its log odds allow for that better than the draws' own quantiles do. They
# also need only running sums, so memory does not grow with the draws.

# The work of a draw for each row, with limits on one side and on both.
bootstrap_work <- c(one = 60, both = 1500)
# A cdf nearer than this to 1 has lost its log odds to rounding.
nearly_one <- 1e-13

read_bootstrap_options <- function(draws, threads, cluster, time_limit) {
  draws <- check_whole(draws, "draws", 0, .Machine$integer.max)
  if (draws == 1) {
    stop_input("`draws` is 1, but confidence limits need more draws. Give 0 to do without them.")
  }
  check_cluster(cluster)
  list(
    draws = draws, threads = threads, cluster = cluster,
    seconds = check_positive(time_limit, "time_limit"), key = if (draws > 0) new_key()
  )
}

# An *inner* cdf is far enough from 0 and 1 to have log odds.
is_inner <- function(cdf) cdf > 0 & cdf < 1 - nearly_one

log_odds <- function(cdf) stats::qlogis(pmin(pmax(cdf, 1e-300), 1 - 1e-16))

# The standard error `se` of the log odds of each inner `cdf`, which is that of the row `at` of the
# `source`; and the number of `draws`. NULL if none are wanted.
bootstrap_error <- function(ws, source, at, cdf, options) {
  if (options$draws == 0) {
    return(NULL)
  }
  inner <- is_inner(cdf)
  rows <- source$rows
  work <- sum(bootstrap_work[1 + cut_sides(rows)$both[rows$part]])
  reduce <- sum_log_odds(length(rows$y), at[inner], log_odds(cdf[inner]))
  job <- new_replicate_job(source, options$key, work, length(rows$y), reduce)
  join_cluster(ws, options$cluster, list(), options$threads)
  add <- function(total, chunk) Map(`+`, total, chunk)
  none <- list(draws = 0, sum = 0, squares = 0)
  sums <- run_job(ws, job, 0, options$draws, none, add, ws$started + options$seconds)
  warn_if_short(ws, options, sums$draws)
  se <- sqrt(pmax(sums$squares - sums$sum^2 / sums$draws, 0) / (sums$draws - 1))
  if (anyNA(se)) {
    warn("The confidence limits are 0 and 1, since some bootstrap draws gave no estimate.")
  }
  list(se = replace(se, is.na(se), Inf), draws = sums$draws)
}

sum_log_odds <- function(width, at, centre) {
  force(width)
  force(at)
  force(centre)
  function(draws, first, ws) {
    dim(draws) <- c(width, length(draws) / width)
    distance <- log_odds(draws[at, , drop = FALSE]) - centre
    dim(distance) <- c(length(at), ncol(draws))
    list(draws = ncol(draws), sum = rowSums(distance), squares = rowSums(distance^2))
  }
}

# A cdf never falls. So where its estimate is 1, the lower limit before that still holds, and where
# it is 0, so does the upper limit after it.
curve_limits <- function(cdf, error, level, group) {
  if (is.null(error)) {
    return(list(lower = NA_real_ * cdf, upper = NA_real_ * cdf))
  }
  inner <- which(is_inner(cdf))
  reach <- stats::qt((1 + level) / 2, error$draws - 1) * error$se
  # The limit of the nearest inner value before or after each, if that is in the same group.
  nearest <- function(sign, otherwise) {
    k <- findInterval(seq_along(cdf), inner, left.open = sign > 0) + (sign > 0)
    k[k == 0] <- NA
    limit <- stats::plogis(log_odds(cdf[inner]) + sign * reach)[k]
    replace(limit, is.na(limit) | group[inner[k]] != group, otherwise)
  }
  list(lower = pmin(nearest(-1, 0), cdf), upper = pmax(nearest(1, 1), cdf))
}

# `last` is the last row of each value.
widen_at_gaps <- function(limits, last, gaps) {
  unbounded <- function(side) !is.na(limits$lower) & last %in% unlist(lapply(gaps, `[[`, side))
  list(
    lower = replace(limits$lower, unbounded("unbounded_below"), 0),
    upper = replace(limits$upper, unbounded("unbounded_above"), 1)
  )
}
