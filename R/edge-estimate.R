# Edge probabilities from draws. Their errors come from the differences between independent groups:
# single weighted draws, or whole chains.

estimate_edges <- function(ws, plan, request, patience) {
  sampler <- plan$samplers[[1]]
  chained <- method_has(sampler$method, "chain")
  group <- if (chained) sampler$lanes else 1
  width <- matching_width(plan$graph)
  places <- plan$scale
  job <- new_job(sampler, c(request$key, 1L), "partial", edge_reducer(group), width)
  deadline <- ws$started + request$seconds
  total <- list(sums = no_weights, sum = 0, squares = 0)
  # No number of draws lifts the pilot's doubt of a chain, so such a run is kept short.
  fixed <- request$draws %||% doubted_draws(sampler, request)
  wanted <- fixed %||% first_edge_draws(request)
  repeat {
    wanted <- group * ceiling(wanted / group)
    total <- run_job(ws, job, total$sums$draws, wanted, total, add_edges, deadline)
    found <- if (chained) chained_edges(total, sampler) else weighted_edges(total, sampler)
    made <- total$sums$draws
    short <- max(found$se * pmin(places, most_strict_places) / request$tolerance)^2
    if (!chained) short <- max(short, min(edge_draws(request), 1e4) / effective_size(total$sums))
    if (is.null(fixed) && short > 1) wanted <- made * min(max(1.03 * short, 1.1), 8)
    given_up <- length(found$doubts) > 0 && made * sampler$work > patience
    if (made >= wanted || given_up || clock() > deadline) break
  }
  found[c("probability", "se")] <- lapply(found[c("probability", "se")], `*`, places)
  c(found, list(draws = made, late = made < wanted && clock() > deadline))
}

first_edge_draws <- function(request) max(edge_draws(request), 2 * planned_chains)

# NULL unless the sampler is a chain that its pilot doubts.
doubted_draws <- function(sampler, request) {
  if (method_has(sampler$method, "chain") && !is.null(doubt_chain(sampler))) {
    min(first_edge_draws(request), max(doubted_work(request) / sampler$work, sampler$assured))
  }
}

# With more places than this, the tolerance for those that are empty grows in proportion.
most_strict_places <- 5

weighted_edges <- function(total, sampler) {
  sums <- total$sums
  weight <- max(sums$mean * sums$draws, 1e-300)
  probability <- pmin(total$sum / weight, 1)
  ess <- max(effective_size(sums), 1)
  variance <- total$squares / weight^2 * (1 - 2 * probability) + probability^2 / ess
  list(
    probability = probability, se = edge_error(variance, ess),
    doubts = doubt_tally(c(sampler, list(sums = sums, known = NA)))
  )
}

chained_edges <- function(total, sampler) {
  draws <- total$sums$draws
  chains <- draws / sampler$lanes
  probability <- total$sum / draws
  between <- pmax(total$squares / sampler$lanes^2 / chains - probability^2, 0)
  variance <- between / max(chains - 1, 1)
  # An edge that few chains took says little of how well they agree.
  common <- pmin(probability, 1 - probability) > 5 / chains
  ess <- (probability * (1 - probability) / variance)[common]
  list(
    probability = probability, se = edge_error(variance, draws / min(sampler$lanes, 2)),
    doubts = c(
      doubt_chain(sampler),
      if (chains < least_draws) paste("they rest on", count_of(chains, "chain")),
      doubt_agreement(ess, chains, draws)
    )
  )
}

# The variance that a few sightings show is too low as often as not, and with none it is 0. So each
# edge gets that of one more.
edge_error <- function(variance, ess) sqrt(pmax(variance, 0) + 1 / ess^2)

edge_reducer <- function(group) {
  force(group)
  function(draws, first, ws) {
    sums <- sum_weights(draws$log_weight)
    weight <- exp(draws$log_weight - sums$shift)
    c(list(sums = sums), .Call(C_tally_edges, ws$handle, draws$matching, weight, group))
  }
}

add_edges <- function(total, chunk) {
  sums <- merge_weights(total$sums, chunk$sums)
  unit <- exp(c(total$sums$shift, chunk$sums$shift) - sums$shift)
  times <- function(unit, x) if (unit == 1) x else unit * x
  list(
    sums = sums, sum = times(unit[1], total$sum) + times(unit[2], chunk$sum),
    squares = times(unit[1]^2, total$squares) + times(unit[2]^2, chunk$squares)
  )
}
