# An estimate of a count: the product of the mean weights of a plan's samplers.
# Each tally of R/adaptive.R also keeps what plot() shows of its sums.

kept_weights <- 2000
# The fewest draws of a pooled method, and of any other. Where those are cheap, more of them give
# rare weights a chance to show.
first_run <- c(pooled = 30, least = 256, work = 3e6, most = 4096)

# Returns the tallies, and whether the deadline cut them short. One that is in doubt is given up
# after `patience` work.
run_estimate <- function(ws, plan, key, draws, tolerance, deadline, patience = Inf) {
  tallies <- lapply(seq_along(plan$samplers), function(k) {
    sampler <- plan$samplers[[k]]
    job <- new_job(sampler, c(key, k), reduce = reduce_weights)
    c(sampler, list(
      job = job, sums = no_weights, known = known_variance(plan, sampler, draws),
      of_pool = any(plan$blocks$pool[sampler$blocks])
    ))
  })
  wanted <- draws %||% vapply(tallies, first_draws, 0, tolerance / sqrt(length(tallies)))
  review <- function(tallies, wanted) {
    list(
      wanted = draws %||% draws_needed(tallies, tolerance),
      doubts = if (patience < Inf) unlist(lapply(tallies, doubt_tally))
    )
  }
  draw_until_close(ws, tallies, wanted, add_chunk, review, deadline, patience)[c("tallies", "late")]
}

# Besides the sums: the same at draws about 10% apart, and the first weights themselves.
reduce_weights <- function(draws, first, ws) {
  sums <- sum_weights(draws$log_weight)
  at <- unique(
    ceiling(1.1^(floor(log(first + 1, 1.1)):ceiling(log(first + sums$draws, 1.1))))
  ) - first
  at <- at[at >= 1 & at <= sums$draws]
  weight <- exp(draws$log_weight - sums$shift)
  mean <- cumsum(weight)[at] / at
  marks <- list(
    draws = at, shift = sums$shift, mean = mean,
    squares = pmax(cumsum(weight^2)[at] - at * mean^2, 0)
  )
  list(
    sums = sums, marks = marks, kept = utils::head(draws$log_weight, max(kept_weights - first, 0))
  )
}

add_chunk <- function(tally, chunk) {
  tally$trace <- rbind(tally$trace, trace_rows(merge_weights(tally$sums, chunk$marks)))
  tally$sums <- merge_weights(tally$sums, chunk$sums)
  tally$kept <- c(tally$kept, chunk$kept)
  tally
}

trace_rows <- function(sums) {
  cbind(
    draws = sums$draws, log_mean = log_mean(sums),
    rel_se = sqrt(relative_variance(sums) / sums$draws)
  )
}

first_draws <- function(tally, tolerance) {
  if (tally$constant == 1) {
    return(1)
  }
  # An interval is guaranteed only if the number of tries owes nothing to how they went.
  if (method_has(tally$method, "accepted")) {
    least <- max(least_draws * (1 + tally$variance), 1 / tolerance)
    return(ceiling(min(max(1.1 * tally$variance / tolerance^2, least), 1e15)))
  }
  cheap <- min(max(first_run[["least"]], first_run[["work"]] / tally$work), first_run[["most"]])
  least <- if (method_has(tally$method, "pooled")) first_run[["pooled"]] else cheap
  if (isTRUE(tally$keeps_up)) least <- least_kept_up_draws(tally)
  guess <- if (is.na(tally$known)) min(tally$variance %||% 0, 10) / 2 else tally$known
  ceiling(min(max(least, guess / tolerance^2), 1e15))
}

# The draws that each sampler should have in all: for the least work, in proportion to
# sqrt(variance / work). They grow by a tenth at least, so that a lucky dip seldom ends a run, and
# a run that is in doubt goes on to four times its planned length before it is flagged.
draws_needed <- function(tallies, tolerance) {
  made <- draws_made(tallies)
  if (method_has(tallies[[1]]$method, "accepted")) {
    return(vapply(tallies, first_draws, 0, tolerance / sqrt(length(tallies))))
  }
  variance <- pmin(vapply(tallies, tally_variance, 0), 1e100)
  of_log <- made * log1p(variance / made) # that of the log estimate, for one draw
  work <- vapply(tallies, `[[`, 0, "work")
  best <- sqrt(of_log / work) * sum(sqrt(of_log * work)) / log1p(tolerance^2)
  met <- sum(of_log / made) <= log1p(tolerance^2)
  # A variance from few draws is rough, so those grow in short steps.
  most <- ifelse(made < 256, 1.5, 8) * made
  wanted <- ifelse(!met & best > made, pmin(pmax(1.03 * best, 1.1 * made), most), made)
  doubted <- !vapply(tallies, function(tally) is.null(doubt_tally(tally)), NA)
  again <- met & doubted & made < 4 * pmax(best, least_ess * (1 + variance))
  ceiling(ifelse(again, 2 * made, wanted))
}

# `reach` is from the log count to each end of its interval.
summarise_estimate <- function(tallies, level) {
  made <- draws_made(tallies)
  estimates <- lapply(tallies, tally_estimate)
  log_count <- sum(vapply(estimates, `[[`, 0, "log_mean"))
  log_variance <- vapply(estimates, `[[`, 0, "log_variance")
  varies <- log_variance > 0
  found <- list(
    log_count = log_count, log_se = sqrt(sum(log_variance)), rel_se = sqrt(expm1(sum(log_variance)))
  )
  methods <- vapply(tallies, `[[`, "", "method")
  reach <- if (all(method_has(methods, "accepted")) && log_count > -Inf) {
    rowSums(vapply(tallies, acceptance_interval, c(0, 0), 1 - (1 - level) / length(tallies)))
  } else {
    freedom <- min(vapply(tallies[varies], tally_freedom, 0), Inf)
    quantile <- stats::qt((1 + level) / 2, max(freedom, 2))
    c(-1, 1) * sqrt(Reduce(`+`, lapply(seq_along(tallies), function(k) {
      tally_reach(tallies[[k]], estimates[[k]], level, quantile)^2
    })))
  }
  c(found, list(
    reach = reach, draws = max(made, 0),
    ess = min(vapply(tallies, function(tally) effective_size(tally$sums), 0)[varies], max(made, 0)),
    doubts = unlist(lapply(tallies, doubt_tally)) %||%
      if (found$log_se == Inf) "there are too few draws to estimate their error"
  ))
}

# The least and the most that a sampler can be estimating, with room for rounding on `n` rows.
proven_bounds <- function(ws, sampler, log_count, n) {
  bounds <- if (sampler$constant) log_count else .Call(C_bounds, ws$handle, sampler$blocks, Inf)
  widen_bounds(bounds, n)
}

widen_bounds <- function(bounds, n) unname(bounds) + c(-1e-12, 1e-12) * (n + abs(unname(bounds)))

# A bound may be tight, so a sound estimate can pass it by a few standard errors. The bound is then
# nearer the truth, and takes its place. Any other estimate past a bound is wrong.
within_bounds <- function(found, bounds) {
  nearest <- min(max(found$log_count, bounds[1]), bounds[2])
  if (nearest == found$log_count) {
    return(found)
  }
  if (is.null(found$doubts) && abs(nearest - found$log_count) <= 4 * found$log_se) {
    # The interval stays where it was, so that it covers as often, and takes in the bound.
    found$reach <- range(found$reach + found$log_count - nearest, 0)
    found$log_count <- nearest
  } else {
    found$doubts <- c(found$doubts, "the estimate is outside its proven bounds")
  }
  found
}
