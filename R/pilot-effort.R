# The pilot's choice of the length of an annealing run. Its `effort` is its steps over n^2, and the
# variance of its log weight, its `spread`, falls in proportion to that.

# Spread times effort: 1 to 2 on sparse, geometric and low-temperature graphs alike.
usual_spread <- 1.5
# The work of a step where its table fits in the caches.
least_step_work <- 3
# A trial has this many runs, of at least this many steps. If some have weight 0 or their spread is
# past the last, it is made again with longer ones.
effort_trial <- c(runs = 12, steps = 3e4, growth = 8, spread = 6)
# The runs to plan for: enough for a steady error bar, or where time is short, for a trusted one.
planned_runs <- c(usual = 64, least = 24)
# Runs that fill no more than a chunk suit threads, and are worth a spread of up to this.
chunk_spread <- 1
# The shortest runs may take this much work in all, however low the time limit.
assured_work <- 2e9

# What annealing these blocks would cost on a kind graph.
least_anneal_cost <- function(plan, blocks, request) {
  steps <- usual_spread * sum(plan$blocks$n[blocks]^2) / log1p(request$tolerance^2)
  scalar_premium * least_step_work * steps
}

tune_effort <- function(ws, plan, sampler, request, rival) {
  squares <- sum(plan$blocks$n[sampler$blocks]^2)
  in_time <- min(request$work, most_planned_work)
  # A run copies its matching at each level, which is known before its steps are priced.
  check_shortest_run(squares / 2, in_time, plan, sampler)
  check_shortest_run(build_sampler(ws, sampler, effort = 0)$work, in_time, plan, sampler)
  effort <- max(usual_spread, effort_trial[["steps"]] / squares)
  trial <- try_effort(ws, build_sampler(ws, sampler, effort = effort), request, rival)
  if (trial$cost >= rival && rival < Inf) {
    return(trial)
  }
  spread <- planned_spread(request)
  unit <- trial$work * trial$spread # the work of a run with a spread of 1
  work <- if (trial$settings$effort > effort) {
    # Holes get trapped here, and shorter runs would die.
    max(unit / spread, unit / log_normal[["spread"]], trial$work)
  } else {
    min(unit / spread, max(chunk_work, unit / chunk_spread))
  }
  work <- min(work, in_time / planned_runs[["least"]])
  final <- build_sampler(ws, sampler, effort = trial$settings$effort * work / trial$work)
  c(final, list(
    variance = expm1(min(unit / final$work, most_log_variance)),
    cost = trial$cost, assured = planned_runs[["least"]]
  ))
}

# Past a spread of about 1, the doubt about the spread itself is most of the error: r runs give a
# variance of spread / r + spread^2 / (2 r), or a little more. The last term solves that for the
# first runs, with some room for their noise.
planned_spread <- function(request) {
  goal <- log1p(request$tolerance^2)
  widest <- max(4 * sqrt(goal), 0.77 * (sqrt(1 + 2 * first_run[["pooled"]] * goal) - 1))
  min((request$draws %||% planned_runs[["usual"]]) * goal, widest)
}

check_shortest_run <- function(work, in_time, plan, sampler) {
  if (planned_runs[["least"]] * work > max(in_time, assured_work)) {
    stop_limit(
      "Annealing a block of ", count_of(max(plan$blocks$n[sampler$blocks]), "row"), " would take ",
      format_work(planned_runs[["least"]] * work), " or more. Raise `time_limit`, or use ",
      "`method = \"auto\"`."
    )
  }
}

# Where no trial is affordable, the usual spread stands in.
try_effort <- function(ws, trial, request, rival) {
  cost <- function() trial$work * trial$spread / log1p(request$tolerance^2)
  trial$spread <- usual_spread / trial$settings$effort
  request$likely_cost <- NULL
  budget <- min(trial_budget(request), max(trial_share[["job"]] * cost(), trial_work[["usual"]]))
  while (effort_trial[["runs"]] * trial$work <= budget) {
    log_weight <- draw_trial(ws, trial, request, effort_trial[["runs"]])
    trial$spread <- if (all(log_weight > -Inf)) max(stats::var(log_weight), 1e-9) else Inf
    if (trial$spread <= effort_trial[["spread"]]) break
    budget <- trial_budget(request, rival)
    trial <- build_sampler(ws, trial, effort = effort_trial[["growth"]] * trial$settings$effort)
    trial$spread <- effort_trial[["spread"]]
  }
  trial$cost <- scalar_premium * cost()
  trial
}
