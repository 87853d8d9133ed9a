# The pilot's choice of how often look-ahead refreshes its messages.

# Each costs some three times the last for a draw, and gives less variance. The first costs some ten
# times as much as none.
refreshes <- c(8, 32, 128)
refresh_growth <- c(first = 10, later = 3)

# Two sets of lanes at least; enough to see a moderate variance; and more where that was too few.
trial_draws <- c(least = 16, usual = 256, again = 2048)
# The work that the last two may take: a fifth, and a hundredth, of a second.
trial_work <- c(usual = 2e8, again = 1e7)
# The effective draws from which a variance can be read directly.
trial_ess <- 30
# Below the first, no refresh repays its work, and below the second, no more frequent one. Below
# the third, trials are sure enough to stop at the first that is no better.
small_variance <- c(first = 0.5, later = 1, trusted = 3)
# Past this variance of the logs, no refresh is likely to be enough.
long_spread <- 10
# A test's draws are refreshed only while they take under some twenty seconds.
most_test_work <- 2e10

tune_refresh <- function(ws, plan, sampler, request, rival) {
  if (!request$may_die) {
    build_untuned(ws, plan, sampler, request, rival)
  } else if (has_beliefs(plan, sampler)) {
    tune_upkeep(ws, sampler, request)
  } else {
    climb_refresh(ws, sampler, request)
  }
}

climb_refresh <- function(ws, sampler, request) {
  trial <- build_sampler(ws, sampler, refresh = 0)
  if (needs_no_trial(trial, request)) {
    return(c(trial, list(cost = if (trial$constant == 1) 0 else Inf)))
  }
  best <- last <- try_refresh(ws, trial, request)
  request$likely_cost <- min(request$likely_cost, resampled_cost(best, request))
  for (refresh in refreshes) {
    if (!may_refresh_more(last, best, request)) break
    trial <- build_sampler(ws, sampler, refresh = refresh)
    if (trial$work == last$work) break
    last <- try_refresh(ws, trial, request)
    if (last$cost < best$cost) {
      best <- last
    } else if (best$variance < small_variance[["trusted"]]) {
      break
    }
  }
  if (best$variance < Inf) {
    return(best)
  }
  # Every draw died, so the sampler that checks for a completion takes over.
  c(build_sampler(ws, sampler, refresh = -1), list(variance = Inf, cost = Inf))
}

# With nothing to choose, or no time to, the first sampler stands.
needs_no_trial <- function(trial, request) {
  trial$constant == 1 || (trial$lanes == 1 && !trial$settings$own_order) ||
    trial_draws[["least"]] * trial$work > max(trial_budget(request), least_trial_work)
}

# Where a long graph spreads the weights far and kills none, resampling brings the variance down to
# that of their logs.
resampled_cost <- function(trial, request) {
  spread <- log1p(trial$variance)
  gains <- any(method_has(request$estimators, "width")) && trial$all_alive && spread > long_spread
  if (gains) trial$work * spread / request$tolerance^2 else Inf
}

may_refresh_more <- function(trial, best, request) {
  step <- if (trial$settings$refresh == 0) "first" else "later"
  work <- trial$work * refresh_growth[[step]]
  affordable <- request$goal != "draws" || work * request$draws <= most_test_work
  best$variance > small_variance[[step]] && affordable &&
    trial_draws[["usual"]] * work <= trial_share[["job"]] * min(best$cost, request$likely_cost) &&
    trial_draws[["least"]] * work <= trial_budget(request)
}

try_refresh <- function(ws, trial, request) {
  affordable <- floor(min(trial_work[["usual"]], trial_budget(request)) / trial$work)
  draws <- min(trial_draws[["usual"]], max(trial_draws[["least"]], affordable))
  log_weight <- draw_trial(ws, trial, request, draws)
  cheap <- trial_draws[["again"]] * trial$work <= trial_work[["again"]]
  hopeless <- trial$settings$refresh == 0 && mean(log_weight == -Inf) > 3 / 4
  if (cheap && !hopeless && effective_size(sum_weights(log_weight)) < trial_ess) {
    log_weight <- draw_trial(ws, trial, request, trial_draws[["again"]])
  }
  trial$all_alive <- all(log_weight > -Inf)
  # A weight that a probe has found takes about its own size in draws to meet.
  missed <- exp(min(trial$log_surprise, most_log_variance)) * request$tolerance^2
  trial$variance <- max(guess_variance(log_weight), missed)
  trial$cost <- price(trial, request)
  trial
}

# A few draws never show a large variance, but the spread of the upper half of their logs does, if
# those are about normal. It takes four living draws to see one.
guess_variance <- function(log_weight) {
  sums <- sum_weights(log_weight)
  alive <- sort.int(log_weight[log_weight > -Inf])
  if (length(alive) < 4) {
    return(if (length(alive) == 0) Inf else 1e300)
  }
  if (effective_size(sums) >= trial_ess) {
    return(relative_variance(sums))
  }
  upper <- alive[-seq_len(length(alive) %/% 2)] - stats::median(alive)
  spread <- min(mean(upper^2), most_log_variance)
  max(relative_variance(sums), exp(spread) * length(log_weight) / length(alive) - 1)
}
