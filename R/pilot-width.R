# The pilot's choice of the width of a beam, or the number of particles. A run is one pass down the
# rows. The variance of the log of its weight falls in proportion to the width, or faster.

# Trials start narrow and grow in long steps, so that all but the last cost little. A spread is
# needed only to within such a step, which a few runs give.
first_width <- 16
width_step <- 4
trial_runs <- 8
# The share of its budget that a trial gets while it is not yet promising, if other methods are
# left.
unproven_share <- 1 / 4
# A little over the fewest from which an error bar is trusted.
fewest_planned_runs <- 25
# Past this spread, the mean of a few runs is too skewed for the error bar to hold. Particles
# have a longer tail than a beam has.
most_spread <- c(beam = 0.3, particles = 0.06)
# The work of the search for an order, of one state on one edge, and of one move of a sweep that
# thins nothing.
beam_work <- c(search = 1e7, edge = 20, move = 12)
# That of one particle on one edge.
particle_work <- 0.5
# With fewer stages, resampling would only hide the heavy weights of plain look-ahead.
least_stages <- 4
# The share of the memory limit for one sweep that thins nothing, and for each of the runs that
# threads make at once.
beam_memory <- c(unthinned = 1 / 8, thinned = 1 / 64)
# With no time limit, the runs are still planned to end within an hour.
most_planned_work <- 1.8e12

first_trial_work <- function(plan, sampler) {
  edges <- sum(plan$blocks$edges[sampler$blocks])
  if (!method_has(sampler$method, "merges")) {
    return(trial_runs * first_width * particle_work * edges)
  }
  beam_work[["search"]] + trial_runs * beam_work[["edge"]] * first_width * edges
}

tune_width <- function(ws, plan, sampler, request, rival) {
  if (sampler$settings$width > 0) {
    c(build_untuned(ws, plan, sampler, request, rival), list(keeps_up = has_beliefs(plan, sampler)))
  } else if (has_beliefs(plan, sampler)) {
    tune_belief_particles(ws, sampler, request, rival)
  } else if (!isTRUE(request$optional) ||
               first_trial_work(plan, sampler) <= trial_budget(request, rival)) {
    grow_width(ws, sampler, request, rival)
  }
}

# The width grows until the one that the job needs can be foreseen.
grow_width <- function(ws, sampler, request, rival) {
  width <- first_width
  repeat {
    trial <- with_width(ws, sampler, width)
    if (isTRUE(request$optional) && trial$stages %in% seq_len(least_stages - 1)) {
      return(NULL)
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
    next_work <- width_step * trial_runs * trial$work
    # Until the variance is under 1, there is no sign that the method will do.
    if (isTRUE(request$optional) && trial$variance >= 1) budget <- unproven_share * budget
    if (any(foreseen, beaten, next_work > budget)) break
    width <- width_step * width
  }
  if (trial$cost >= rival || growth == 1) {
    return(trial)
  }
  widened(ws, trial, sampler, growth * width, request)
}

# To build a wide beam takes one whole run. So one that a later method is likely to beat by far is
# given only its width, and choose_methods() builds it if it wins after all.
widened <- function(ws, trial, sampler, width, request) {
  if (!isTRUE(request$optional) || trial$cost <= too_hopeful * request$likely_cost) {
    return(utils::modifyList(with_width(ws, sampler, width), trial["cost"]))
  }
  trial$settings$width <- ceiling(min(width, most_width))
  trial$variance <- NULL # it was measured at the narrow width
  trial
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
  log_weight <- draw_trial(ws, trial, request, trial_runs)
  spread <- if (all(log_weight > -Inf)) stats::var(log_weight) else Inf
  trial$variance <- expm1(min(spread, most_log_variance))
  premium <- if (method_has(trial$method, "merges")) scalar_premium else 1
  trial$cost <- premium * trial$work * max(spread / request$tolerance^2, fewest_planned_runs)
  trial
}

# How many times wider the beam should be. Short runs suit threads and the time limit, so one is
# made longer than a chunk only to bring its spread down to where the error bar holds.
width_growth <- function(trial, request) {
  runs <- request$draws %||% fewest_planned_runs
  spread <- log1p(trial$variance)
  most <- most_spread[[if (method_has(trial$method, "merges")) "beam" else "particles"]]
  wanted <- min(
    spread / min(runs * request$tolerance^2, most), max(chunk_work / trial$work, spread / most)
  )
  work <- min(request$work, most_planned_work)
  in_time <- work / max(runs, fewest_planned_runs) / trial$work
  in_memory <- beam_memory[["thinned"]] * memory_budget() / trial$bytes
  max(1, min(wanted, in_time, in_memory))
}
