# A short run that chooses an estimator and its settings by counted work. Its draws are thrown
# away, so the choice cannot spoil the error bar. A trial is an equipped part with the `variance`
# of a weight, and the `cost` in work of finishing the job with it.

refreshes <- c(8L, 32L, 128L)
most_width <- 2^24
planned_sweeps <- 25

# NULL if "auto" finds that the blocks are cheaper to solve exactly after all.
pilot <- function(ws, plan, part, request) {
  best <- if (part$method == "lookahead") pilot_lookahead(ws, part, request)
  free_choice <- request$method == "auto" && request$goal == "count"
  if (part$method == "beam") {
    best <- pilot_beam(ws, part, request, Inf)
  } else if (free_choice && request$own_order && beam_is_worth_trying(plan, part, best, request)) {
    # A beam that does not fit in memory is no loss.
    beam <- tryCatch(
      pilot_beam(ws, new_part(part$blocks, "beam", request), request, best$cost),
      permatch_limit_error = function(e) best
    )
    if (beam$cost < best$cost) best <- beam
  }
  exact_work <- sum(ifelse(plan$cost$possible, plan$cost$work, Inf)[part$blocks])
  if (free_choice && exact_work < min(best$cost, 5e8 * request$seconds, most_exact_work)) {
    return(NULL)
  }
  if (identical(best$recipe, ws$recipe)) best else equip(ws, best)
}

# The most work for one trial: a small share of what the job, or the time limit, allows.
trial_budget <- function(request, cost) min(cost / 4, 5e7 * request$seconds, 1e10)

draw_trial <- function(ws, part, request, draws) {
  key <- c(request$key, -part$blocks[1], part$recipe$refresh, part$recipe$width)
  draw_chunk(ws, new_job(part, as.integer(key)), 0, draws)$log_weight
}

price <- function(part, request) {
  switch(request$goal,
    count = part$work * max(part$variance / request$tolerance^2, least_draws),
    edges = part$work * 1e4 * (1 + part$variance),
    # A test has its number of draws already, and wants them even.
    draws = part$work * request$draws * (1 + part$variance)^3
  )
}

# Each refresh costs more for a draw than the last, and gives less variance.
pilot_lookahead <- function(ws, part, request) {
  with_refresh <- function(refresh) {
    part$recipe$refresh <- refresh
    equip(ws, part)
  }
  trial <- with_refresh(0L)
  # With nothing to choose, or no time to, the first sampler stands.
  if (trial$lanes == 1 || 16 * trial$work > trial_budget(request, Inf)) {
    return(c(trial, list(cost = if (trial$constant == 1) 0 else Inf)))
  }
  best <- last <- try_lookahead(ws, trial, request)
  for (refresh in refreshes) {
    if (!may_refresh_more(last, best, request)) break
    trial <- with_refresh(refresh)
    if (trial$work == last$work) break
    last <- try_lookahead(ws, trial, request)
    if (last$cost < best$cost) best <- last else if (best$variance < 3) break
  }
  # If every draw died, the sampler that checks for a completion takes over.
  if (best$variance < Inf) best else c(with_refresh(-1L), list(variance = Inf, cost = Inf))
}

may_refresh_more <- function(trial, best, request) {
  work <- trial$work * if (trial$recipe$refresh == 0) 10 else 3
  affordable <- request$goal != "draws" || work * request$draws <= 2e10
  best$variance > 0.5 && affordable && 256 * work <= best$cost / 4 &&
    16 * work <= trial_budget(request, Inf)
}

try_lookahead <- function(ws, part, request) {
  most <- max(16, floor(min(2e8, trial_budget(request, Inf)) / part$work))
  log_weight <- draw_trial(ws, part, request, min(256, most))
  if (effective_size(sum_weights(log_weight)) < 30 && 2048 * part$work <= 1e7) {
    log_weight <- draw_trial(ws, part, request, 2048)
  }
  part$variance <- guess_variance(log_weight)
  part$cost <- price(part, request)
  part
}

# A few draws never show a large variance, but the spread of their logs does.
guess_variance <- function(log_weight) {
  sums <- sum_weights(log_weight)
  alive <- sort.int(log_weight[log_weight > -Inf])
  if (length(alive) < 4) {
    return(if (length(alive) == 0) Inf else 1e300)
  }
  if (effective_size(sums) >= 30) {
    return(relative_variance(sums))
  }
  upper <- alive[-seq_len(length(alive) %/% 2)] - stats::median(alive)
  spread <- min(mean(upper^2), 600)
  max(relative_variance(sums), exp(spread) * length(log_weight) / length(alive) - 1)
}

first_width <- 16

beam_is_worth_trying <- function(plan, part, best, request) {
  work <- 1e7 + 8 * 20 * first_width * sum(plan$blocks$edges[part$blocks])
  work <= trial_budget(request, best$cost)
}

# The width grows fourfold until the one that the job needs can be foreseen. `rival` is the cost to
# beat.
pilot_beam <- function(ws, part, request, rival) {
  if (!is.null(request$width)) {
    return(beam_of_width(ws, part, request$width))
  }
  width <- first_width
  repeat {
    trial <- try_beam(ws, beam_of_width(ws, part, width), request)
    budget <- trial_budget(request, min(trial$cost, rival))
    whole <- unthinned_beam(ws, part, trial, budget)
    if (!is.null(whole)) {
      return(whole)
    }
    growth <- beam_growth(trial, request)
    hopeless <- trial$variance < 1 & trial$cost > 4 * rival
    if (any(growth <= 4, hopeless, 32 * trial$work > budget)) break
    width <- 4 * width
  }
  if (trial$cost >= rival || growth == 1) {
    return(trial)
  }
  utils::modifyList(beam_of_width(ws, part, growth * width), trial["cost"])
}

beam_of_width <- function(ws, part, width) {
  part$recipe$width <- ceiling(min(width, most_width))
  c(equip(ws, part), list(cost = 0))
}

# A sweep that thins nothing gives the count itself. NULL unless that is cheap.
unthinned_beam <- function(ws, part, trial, budget) {
  bytes <- 2 * trial$widest / trial$recipe$width * trial$bytes
  if (trial$constant == 0 && bytes < memory_budget() / 8 && 12 * trial$moves <= budget) {
    trial <- beam_of_width(ws, part, 2 * trial$widest)
  }
  if (trial$constant == 1) trial
}

# The variance of the log falls in proportion to the width, or faster.
try_beam <- function(ws, part, request) {
  log_weight <- draw_trial(ws, part, request, 8)
  spread <- if (all(log_weight > -Inf)) stats::var(log_weight) else Inf
  part$variance <- expm1(min(spread, 600))
  part$cost <- part$work * max(spread / request$tolerance^2, planned_sweeps)
  part
}

# How many times wider the beam should be. Short sweeps suit threads and the time limit, so a beam
# is made long only to bring its variance down to where the error bar holds.
beam_growth <- function(trial, request) {
  sweeps <- request$draws %||% planned_sweeps
  spread <- log1p(trial$variance)
  wanted <- min(
    spread / min(sweeps * request$tolerance^2, 0.3), max(2e8 / trial$work, spread / 0.3)
  )
  in_time <- 5e8 * min(request$seconds, 3600) / max(sweeps, planned_sweeps) / trial$work
  in_memory <- memory_budget() / 64 / trial$bytes
  max(1, min(wanted, in_time, in_memory))
}
