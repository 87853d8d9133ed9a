# The count that goes with draws that have no weights of their own. It is fixed by counted work, and
# never by the clock.

# Its least work, in all and for each edge; and the draws of an importance sampler for each one
# kept. The work for each edge allows the first trials of look-ahead and of particles.
beside <- c(work = 5e7, edge = 70, draws = 4)

# An estimate for the blocks that are drawn so, which are the plan's first sampler's, for about half
# the `work` of their draws.
count_beside <- function(ws, plan, request, work) {
  drawing <- plan$samplers[[1]]
  least <- max(beside[["work"]], beside[["edge"]] * sum(plan$blocks$listed[drawing$blocks]))
  work <- max(min(work, request$work) / 2, least)
  # The estimate is as close as if the draws of perfect matchings had been weighted.
  kept <- if (is_assignment(plan$graph)) 0 else request$draws
  counting <- read_request(
    plan$graph, "count", "auto",
    key = c(request$key, 0L), work = work_spent(ws) + work, solver = character(),
    least_trial = least, tolerance = min(0.02, 0.1 / sqrt(kept))
  )
  plan$exact <- setdiff(seq_along(plan$blocks$n), drawing$blocks)
  plan <- choose_plan(ws, plan, counting)
  each <- work / length(plan$samplers)
  draws <- vapply(plan$samplers, draws_beside, 0, each, counting$tolerance, kept)
  # Where no estimate is in reach, the lower bound is the nearest that there is.
  found <- list(log_count = -Inf, doubts = "no estimate")
  if (all(draws > 0)) {
    found <- summarise_estimate(run_estimate(ws, plan, counting$key, draws, NA, Inf)$tallies, 0.95)
  }
  bounds <- proven_bounds(ws, plan, found$log_count)
  build_sampler(ws, drawing)
  list(
    log_count = min(max(found$log_count, bounds[1]), bounds[2]),
    log_se = if (is.null(within_bounds(found, bounds)$doubts)) found$log_se else Inf
  )
}

draws_beside <- function(sampler, work, tolerance, kept) {
  variance <- sampler$variance %||% 0
  if (variance == Inf) {
    return(0)
  }
  least <- if (method_has(sampler$method, "pooled")) 0 else beside[["draws"]] * kept
  ceiling(max(min(work / sampler$work, variance / tolerance^2), least, fewest_planned_runs))
}
