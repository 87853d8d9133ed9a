# The pilot's choice of a sweep's width. The variance of a sweep's log, its `spread`, falls in
# proportion to the width, or faster.

# Trials start narrow and grow in long steps, so that all but the last cost little. A spread is
# needed only to within such a step, which a few sweeps give.
first_width <- 16
width_step <- 4
trial_sweeps <- 8
# A little over the fewest from which an error bar is trusted.
planned_sweeps <- 25
# Past this spread, the mean of a few sweeps is too skewed for the error bar to hold. Particles
# have a longer tail than a beam has.
most_spread <- c(beam = 0.3, particles = 0.06)
# The work of the search for an order, of one state on one edge, and of one move of a sweep that
# thins nothing.
beam_work <- c(search = 1e7, edge = 20, move = 12)
# That of one particle on one edge.
particle_work <- 0.5
# With fewer stages, resampling would only hide the heavy weights of plain look-ahead.
least_stages <- 6
# The share of the memory limit for one sweep that thins nothing, and for each of the sweeps that
# threads make at once.
beam_memory <- c(unthinned = 1 / 8, thinned = 1 / 64)
# With no time limit, the sweeps are still planned to end within an hour.
most_planned_seconds <- 3600

first_trial_work <- function(plan, sampler) {
  edges <- sum(plan$blocks$edges[sampler$blocks])
  if (!method_has(sampler$method, "merges")) {
    return(trial_sweeps * first_width * particle_work * edges)
  }
  beam_work[["search"]] + trial_sweeps * beam_work[["edge"]] * first_width * edges
}

# The width grows until the one that the job needs can be foreseen. `rival` is the cost to beat.
tune_width <- function(ws, sampler, request, rival) {
  width <- first_width
  repeat {
    trial <- with_width(ws, sampler, width)
    if (length(request$estimators) > 1 && trial$stages %in% seq_len(least_stages - 1)) {
      return(list(cost = Inf))
    }
    trial <- try_width(ws, trial, request)
    budget <- trial_budget(request, min(trial$cost, rival))
    whole <- if (method_has(sampler$method, "merges")) unthinned_beam(ws, sampler, trial, budget)
    if (!is.null(whole)) {
      return(whole)
    }
    growth <- width_growth(trial, request)
    beaten <- trial$variance < 1 & trial$cost > width_step * rival
    # Without merging, a small spread falls no faster than in proportion.
    foreseen <- growth <= width_step | (trial$variance < 1 & !method_has(sampler$method, "merges"))
    if (any(foreseen, beaten, width_step * trial_sweeps * trial$work > budget)) break
    width <- width_step * width
  }
  if (trial$cost >= rival || growth == 1) {
    return(trial)
  }
  utils::modifyList(with_width(ws, sampler, growth * width), trial["cost"])
}

with_width <- function(ws, sampler, width) {
  c(build_sampler(ws, sampler, width = ceiling(min(width, most_width))), list(cost = 0))
}

# A sweep that thins nothing gives the count itself. NULL unless that is cheap. `widest` is an
# estimate, so the width is twice that.
unthinned_beam <- function(ws, sampler, trial, budget) {
  width <- 2 * trial$widest
  fits <- width / trial$settings$width * trial$bytes < beam_memory[["unthinned"]] * memory_budget()
  if (trial$constant == 0 && fits && beam_work[["move"]] * trial$moves <= budget) {
    trial <- with_width(ws, sampler, width)
  }
  if (trial$constant == 1) trial
}

try_width <- function(ws, trial, request) {
  log_weight <- draw_trial(ws, trial, request, trial_sweeps)
  spread <- if (all(log_weight > -Inf)) stats::var(log_weight) else Inf
  trial$variance <- expm1(min(spread, most_log_variance))
  trial$cost <- trial$work * max(spread / request$tolerance^2, planned_sweeps)
  trial
}

# How many times wider the beam should be. Short sweeps suit threads and the time limit, so one is
# made longer than a chunk only to bring its spread down to where the error bar holds.
width_growth <- function(trial, request) {
  sweeps <- request$draws %||% planned_sweeps
  spread <- log1p(trial$variance)
  most <- most_spread[[if (method_has(trial$method, "merges")) "beam" else "particles"]]
  wanted <- min(
    spread / min(sweeps * request$tolerance^2, most), max(chunk_work / trial$work, spread / most)
  )
  work <- work_a_second * min(request$seconds, most_planned_seconds)
  in_time <- work / max(sweeps, planned_sweeps) / trial$work
  in_memory <- beam_memory[["thinned"]] * memory_budget() / trial$bytes
  max(1, min(wanted, in_time, in_memory))
}
