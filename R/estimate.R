# An estimate of a count: the product of the mean weights of a plan's samplers.
# A tally is a sampler with its job, its sums so far, and what plot() shows of them.

kept_weights <- 2000

# Returns the tallies, and whether the deadline cut them short.
run_estimate <- function(ws, plan, key, draws, tolerance, deadline) {
  tallies <- lapply(seq_along(plan$samplers), function(k) {
    sampler <- plan$samplers[[k]]
    job <- new_job(sampler, c(key, k), reduce = reduce_weights)
    c(sampler, list(job = job, sums = no_weights, known = known_variance(plan, sampler, draws)))
  })
  wanted <- draws %||% vapply(tallies, first_draws, 0, tolerance / sqrt(length(tallies)))
  repeat {
    tallies <- draw_up_to(ws, tallies, rep_len(wanted, length(tallies)), deadline)
    if (is.null(draws)) wanted <- draws_needed(tallies, tolerance)
    short <- any(draws_made(tallies) < wanted)
    if (!short || clock() > deadline) break
  }
  list(tallies = tallies, late = short)
}

draws_made <- function(tallies) vapply(tallies, function(tally) tally$sums$draws, 0)

# Samplers take turns, so that a deadline finds all of them about as far on.
draw_up_to <- function(ws, tallies, wanted, deadline) {
  work <- vapply(tallies, `[[`, 0, "work")
  turns <- if (length(tallies) > 1) ceiling(sum(work * (wanted - draws_made(tallies))) / 1e9) else 1
  for (left in max(min(turns, 1e9), 1):1) {
    for (k in seq_along(tallies)) {
      made <- draws_made(tallies)
      to <- made[k] + ceiling((wanted[k] - made[k]) / left)
      ws$stage <- (sum(work * made) + c(0, work[k] * (to - made[k]))) / sum(work * wanted)
      tallies[[k]] <- run_job(ws, tallies[[k]]$job, made[k], to, tallies[[k]], add_chunk, deadline)
    }
    if (clock() > deadline) break
  }
  tallies
}

# Besides the sums: the same at draws about 10% apart, and the first weights themselves.
reduce_weights <- function(draws, first, ws) {
  sums <- sum_weights(draws$log_weight)
  at <- unique(
    ceiling(1.1^(floor(log(first + 1, 1.1)):ceiling(log(first + sums$draws, 1.1))))
  ) - first
  at <- at[at >= 1 & at <= sums$draws]
  gap <- exp(draws$log_weight - sums$shift) - sums$mean
  drift <- cumsum(gap)[at] / at
  marks <- list(
    draws = at, shift = sums$shift, mean = pmax(sums$mean + drift, 0),
    squares = pmax(cumsum(gap^2)[at] - at * drift^2, 0)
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

# On bands the relative variance of some methods is known exactly; NA if it is not, or would cost
# too much.
known_variance <- function(plan, sampler, draws) {
  if (sampler$constant == 1) {
    return(0)
  }
  bands <- lapply(plan$blocks[c("n", "s", "t", "shuffled")], `[`, sampler$blocks)
  settings <- sampler$settings
  # It is that of the rows taken in the band's own order, which a method for bands always finds.
  in_order <- method_has(sampler$method, "bands_only") ||
    (settings$order_rule == "fixed" && is.null(settings$place) && !any(bands$shuffled))
  if (anyNA(bands$s) || !in_order || !method_has(sampler$method, "band_variance")) {
    return(NA_real_)
  }
  needed <- has_safe_weights(sampler$method) && isTRUE(draws < least_draws)
  if (!needed && sum(moments_work(bands$n, bands$s, bands$t)) > 1e9) {
    return(NA_real_)
  }
  expm1(sum(moments_of(bands$n, bands$s, bands$t, sampler$method)$log1p_rel_var))
}

# A sample can miss a rare weight altogether, so the error is never put below one draw's share.
# A sweep of a beam is itself a sum over many states, and needs that floor only if none differ.
tally_variance <- function(tally) {
  if (tally$constant == 1 || (has_safe_weights(tally$method) && !is.na(tally$known))) {
    return(tally$known)
  }
  seen <- relative_variance(tally$sums)
  floor <- if (method_has(tally$method, "sweep") && seen > 1e-24) 0 else 1 / tally$sums$draws
  max(seen, tally$known, floor, na.rm = TRUE)
}

doubt_tally <- function(tally) {
  if (tally$constant == 0 && !has_safe_weights(tally$method)) doubt_weights(tally$sums, tally$known)
}

first_draws <- function(tally, tolerance) {
  if (tally$constant == 1) {
    return(1)
  }
  # Where draws are cheap, more of them give rare weights a chance to show.
  least <- if (method_has(tally$method, "sweep")) 30 else min(max(256, 5e6 / tally$work), 4096)
  guess <- if (is.na(tally$known)) min(tally$variance %||% 0, 10) / 2 else tally$known
  ceiling(min(max(least, guess / tolerance^2), 1e15))
}

# The draws that each sampler should have in all: for the least work, in proportion to
# sqrt(variance / work). They grow by a tenth at least, so that a lucky dip seldom ends a run, and
# a run that is in doubt goes on to four times its planned length before it is flagged.
draws_needed <- function(tallies, tolerance) {
  made <- draws_made(tallies)
  variance <- pmin(vapply(tallies, tally_variance, 0), 1e100)
  work <- vapply(tallies, `[[`, 0, "work")
  best <- sqrt(variance / work) * sum(sqrt(variance * work)) / log1p(tolerance^2)
  met <- sum(log1p(variance / made)) <= log1p(tolerance^2)
  wanted <- ifelse(!met & best > made, pmin(pmax(1.03 * best, 1.1 * made), 8 * made), made)
  doubted <- !vapply(tallies, function(tally) is.null(doubt_tally(tally)), NA)
  again <- met & doubted & made < 4 * pmax(best, least_ess * (1 + variance))
  ceiling(ifelse(again, 2 * made, wanted))
}

summarise_estimate <- function(tallies) {
  made <- draws_made(tallies)
  share <- vapply(tallies, tally_variance, 0) / made
  list(
    log_count = sum(vapply(tallies, function(tally) log_mean(tally$sums), 0)),
    rel_se = sqrt(expm1(sum(log1p(share)))),
    freedom = if (any(share > 0)) max(min(made[share > 0]) - 1, 2) else Inf,
    draws = max(made, 0),
    ess = min(
      vapply(tallies, function(tally) effective_size(tally$sums), 0)[share > 0], max(made, 0)
    ),
    doubts = unlist(lapply(tallies, doubt_tally))
  )
}
