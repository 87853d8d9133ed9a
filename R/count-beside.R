# The count that goes with draws that have no weights of their own. It is fixed by counted work, and
# never by the clock.

# The work of the count is this `share` of that of the draws, but no less than `work` in all and
# `edge` for each edge, which allows the first trials of look-ahead and of particles. Draws show the
# count's standard error beside it, so theirs may be rough. A test shows none.
beside <- rbind(
  sample = c(share = 1 / 12, work = 3e6, edge = 70, tolerance = 0.02),
  test = c(share = 1 / 4, work = 5e7, edge = 70, tolerance = 0.003)
)

# An estimate for the blocks that are drawn so, which are the plan's first sampler's.
count_beside <- function(ws, plan, request) {
  drawing <- plan$samplers[[1]]
  own <- beside[request$verb, ]
  least <- max(own[["work"]], own[["edge"]] * sum(plan$blocks$listed[drawing$blocks]))
  work <- max(own[["share"]] * min(drawing$work * request$draws, request$work), least)
  counting <- read_request(
    plan$graph, "count", "auto",
    key = c(request$key, 0L), allowed = work, solver = character(), least_trial = least,
    tolerance = own[["tolerance"]]
  )
  plan$exact <- setdiff(seq_along(plan$blocks$n), drawing$blocks)
  found <- tryCatch(
    estimate_beside(ws, choose_plan(ws, plan, counting), counting, work),
    permatch_limit_error = function(e) NULL
  )
  # Where no estimate is in reach, the lower bound is the nearest that there is.
  found <- found %||% list(log_count = -Inf, doubts = "no estimate")
  bounds <- found$bounds %||% proven_bounds(ws, drawing, -Inf, plan$graph$n)
  build_sampler(ws, drawing)
  list(
    log_count = min(max(found$log_count, bounds[1]), bounds[2]),
    log_se = if (is.null(within_bounds(found, bounds)$doubts)) found$log_se else Inf
  )
}

# NULL if some sampler's draws all die.
estimate_beside <- function(ws, plan, request, work) {
  groups <- length(plan$samplers)
  draws <- vapply(plan$samplers, draws_beside, 0, work / groups, request$tolerance / sqrt(groups))
  if (all(draws > 0)) {
    found <- summarise_estimate(run_estimate(ws, plan, request$key, draws, NA, Inf)$tallies, 0.95)
    c(found, list(bounds = proven_bounds(ws, joint_sampler(plan), found$log_count, plan$graph$n)))
  }
}

# A method that is not pooled needs enough draws for the check on its weights.
draws_beside <- function(sampler, work, tolerance) {
  variance <- sampler$variance %||% 0
  if (variance == Inf) {
    return(0)
  }
  checked <- if (method_has(sampler$method, "pooled")) 0 else 2 * least_ess * (1 + variance)
  wanted <- max(variance / tolerance^2, checked)
  ceiling(max(min(work / sampler$work, wanted), min(checked, 4 * work / sampler$work), fewest_planned_runs))
}
