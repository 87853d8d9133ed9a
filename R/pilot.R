# A short run that chooses an estimator and its settings by counted work. Its draws are thrown
# away, so the choice cannot spoil the error bar. A trial is a built sampler with the `variance` of
# a weight, and the `cost` in work of finishing the job with it.

# A unit of work is about a nanosecond. Plans allow for a machine that is half as fast.
work_a_second <- 5e8
# A trial may take this share of the job that it could shorten, and of the time limit; and never
# more than some ten seconds.
trial_share <- c(job = 1 / 4, time = 1 / 10)
most_trial_work <- 1e10
# The first trial of a method may take this much in any case.
least_trial_work <- 5e8
# A cost this many times the least that was likely calls for a second round of trials.
too_hopeful <- 30
# The cost of a sampler that is in doubt, which any other beats.
most_cost <- 1e250
# exp() of more would overflow in a cost.
most_log_variance <- 600

# The built sampler for these blocks, or NULL if they are cheaper to solve exactly after all.
pilot <- function(ws, plan, blocks, request) {
  # An order of the user's is meant for the first estimator, if that can follow one.
  if (!request$settings$own_order && method_has(request$estimators[1], "given_order")) {
    request$estimators <- request$estimators[1]
  }
  # No trial is worth much of what a method of polynomial cost is likely to take. If that was far
  # too hopeful, the others deserve longer trials.
  likely <- min(vapply(request$estimators[-1], least_cost, 0, plan, blocks, request), Inf)
  best <- best_trial(ws, plan, blocks, c(request, list(likely_cost = likely)))
  if (best$cost > too_hopeful * likely && too_hopeful * likely < work_a_second * request$seconds) {
    best <- best_trial(ws, plan, blocks, c(request, list(likely_cost = best$cost)))
  }
  if (length(request$solver) > 0 && request$goal != "draws") {
    exact_work <- sum(ifelse(plan$cost$possible, plan$cost$work, Inf)[blocks])
    if (exact_work < min(best$cost, work_a_second * request$seconds, most_exact_work)) {
      return(NULL)
    }
  }
  if (identical(best[c("method", "settings")], ws$built)) best else build_sampler(ws, best)
}

best_trial <- function(ws, plan, blocks, request) {
  best <- list(cost = Inf, work = Inf)
  for (method in request$estimators) {
    floor <- least_cost(method, plan, blocks, request)
    beaten <- best$cost == 0 || (floor < Inf && floor >= best$cost) ||
      adds_nothing(method, best, request, plan, blocks)
    # A method that is out of reach is no loss, unless there is no other.
    needed <- best$work == Inf && method == utils::tail(request$estimators, 1)
    sampler <- new_sampler(blocks, method, request, best$cost)
    trial <- if (needed) {
      tune(ws, plan, sampler, request, Inf)
    } else if (!beaten) {
      tryCatch(
        tune(ws, plan, sampler, request, best$cost, optional = TRUE),
        permatch_limit_error = function(e) NULL
      )
    }
    if (!is.null(trial$work) && (trial$cost < best$cost || best$work == Inf)) best <- trial
  }
  best
}

# Past this work for an exact answer, a beam's states seldom meet.
wide_work <- 1e16

# Resampling and chains gain nothing on weights that are already fairly even, unless states merge.
adds_nothing <- function(method, best, request, plan, blocks) {
  if (method_has(method, "chain")) {
    return(needs_no_chain(best, request))
  }
  resamples <- method_has(method, "width") &&
    (!method_has(method, "merges") || min(plan$cost$work[blocks] %||% 0) > wide_work)
  resamples && isTRUE(best$variance < small_variance[["trusted"]])
}

# For a method of polynomial cost, about the least that the job can take; else Inf.
least_cost <- function(method, plan, blocks, request) {
  if (!method_has(method, "polynomial") || request$goal == "draws") {
    return(Inf)
  }
  (if (method_has(method, "chain")) least_chain_cost else least_anneal_cost)(plan, blocks, request)
}

# Chooses the settings that the user has left open. `rival` is the cost to beat.
tune <- function(ws, plan, sampler, request, rival, optional = FALSE) {
  has <- function(feature) method_has(sampler$method, feature)
  if (has("refresh") && request$may_die) {
    tune_refresh(ws, sampler, request)
  } else if (has("effort")) {
    tune_effort(ws, plan, sampler, request, rival)
  } else if (has("spacing")) {
    tune_chain(ws, plan, sampler, request)
  } else if (has("accepted")) {
    tune_rejection(ws, sampler, request)
  } else if (!has("width") || sampler$settings$width > 0) {
    c(build_sampler(ws, sampler), list(cost = Inf))
  } else if (!optional || first_trial_work(plan, sampler) <= trial_budget(request, rival)) {
    tune_width(ws, sampler, request, rival)
  } else {
    list(cost = Inf)
  }
}

trial_budget <- function(request, cost = Inf) {
  in_time <- max(trial_share[["time"]] * work_a_second * request$seconds, request$least_trial)
  min(trial_share[["job"]] * min(cost, request$likely_cost), in_time, most_trial_work)
}

# The independent draws that give any probability a standard error within the tolerance.
edge_draws <- function(request) ceiling(min(0.25 / request$tolerance^2, 1e15))

draw_trial <- function(ws, sampler, request, draws) {
  key <- c(request$key, -sampler$blocks[1], sampler$settings$refresh, sampler$settings$width)
  draw_chunk(ws, new_job(sampler, as.integer(key)), 0, draws)$log_weight
}

price <- function(trial, request) {
  switch(request$goal,
    count = trial$work * max(trial$variance / request$tolerance^2, least_draws),
    edges = trial$work * edge_draws(request) * (1 + trial$variance),
    # A test has its number of draws already, and wants them even.
    draws = trial$work * request$draws * (1 + trial$variance)^3
  )
}
