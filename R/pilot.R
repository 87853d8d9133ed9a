# A short run that chooses an estimator and its settings by counted work. Its draws are thrown
# away, so the choice cannot spoil the error bar. A trial is a built sampler with the `variance` of
# a weight, and the `cost` in work of finishing the job with it.

# A unit of work is about a nanosecond. Plans allow for a machine that is half as fast.
work_a_second <- 5e8
# A trial may take this share of the job that it could shorten, and of the time limit; and never
# more than some ten seconds.
trial_share <- c(job = 1 / 4, time = 1 / 10)
most_trial_work <- 1e10
# The effective draws that give edge probabilities a standard error of 0.005.
edge_draws <- 1e4
# exp() of more would overflow in a cost.
most_log_variance <- 600

# The built sampler for these blocks, or NULL if they are cheaper to solve exactly after all.
pilot <- function(ws, plan, blocks, request) {
  best <- tune(ws, plan, new_sampler(blocks, request$estimators[1], request), request)
  # An order of the user's is meant for the first estimator.
  for (method in if (request$settings$own_order) request$estimators[-1]) {
    # A rival that does not fit in memory is no loss.
    rival <- tryCatch(
      tune(ws, plan, new_sampler(blocks, method, request), request, best$cost),
      permatch_limit_error = function(e) best
    )
    if (rival$cost < best$cost) best <- rival
  }
  if (length(request$solver) > 0 && request$goal == "count") {
    exact_work <- sum(ifelse(plan$cost$possible, plan$cost$work, Inf)[blocks])
    if (exact_work < min(best$cost, work_a_second * request$seconds, most_exact_work)) {
      return(NULL)
    }
  }
  if (identical(best[c("method", "settings")], ws$built)) best else build_sampler(ws, best)
}

# Chooses the settings that the user has left open. `rival` is the cost to beat, if there is one.
tune <- function(ws, plan, sampler, request, rival = NULL) {
  if (method_has(sampler$method, "refresh") && request$may_die) {
    tune_refresh(ws, sampler, request)
  } else if (!method_has(sampler$method, "width") || sampler$settings$width > 0) {
    c(build_sampler(ws, sampler), list(cost = Inf))
  } else if (is.null(rival) || first_trial_work(plan, sampler) <= trial_budget(request, rival)) {
    tune_width(ws, sampler, request, rival %||% Inf)
  } else {
    list(cost = Inf)
  }
}

trial_budget <- function(request, cost = Inf) {
  min(trial_share * c(cost, work_a_second * request$seconds), most_trial_work)
}

draw_trial <- function(ws, sampler, request, draws) {
  key <- c(request$key, -sampler$blocks[1], sampler$settings$refresh, sampler$settings$width)
  draw_chunk(ws, new_job(sampler, as.integer(key)), 0, draws)$log_weight
}

price <- function(trial, request) {
  switch(request$goal,
    count = trial$work * max(trial$variance / request$tolerance^2, least_draws),
    edges = trial$work * edge_draws * (1 + trial$variance),
    # A test has its number of draws already, and wants them even.
    draws = trial$work * request$draws * (1 + trial$variance)^3
  )
}
