# Edge probabilities from draws. Their errors come from the differences between independent groups:
# single weighted draws, or whole chains.

estimate_edges <- function(ws, plan, request, patience) {
  sampler <- plan$samplers[[1]]
  chained <- method_has(sampler$method, "chain")
  group <- if (chained) sampler$lanes else 1
  job <- new_job(
    sampler, c(request$key, 1L), "partial", edge_reducer(group), matching_width(plan$graph)
  )
  tally <- c(sampler, list(job = job, sums = no_weights, sum = 0, squares = 0))
  fixed <- request$draws %||% sampler$most_draws
  in_groups <- function(draws) group * ceiling(draws / group)
  review <- function(tallies, wanted) {
    tally <- tallies[[1]]
    found <- if (chained) chained_edges(tally) else weighted_edges(tally)
    short <- max(found$se * pmin(plan$scale, most_strict_places) / request$tolerance)^2
    if (!chained) short <- max(short, min(edge_draws(request), 1e4) / effective_size(tally$sums))
    if (is.null(fixed) && short > 1) wanted <- tally$sums$draws * min(max(1.03 * short, 1.1), 8)
    c(found, list(wanted = in_groups(wanted), draws = tally$sums$draws))
  }
  found <- draw_until_close(
    ws, list(tally), in_groups(fixed %||% first_edge_draws(request)), add_edges, review,
    ws$started + request$seconds, patience
  )
  found[c("probability", "se")] <- lapply(found[c("probability", "se")], `*`, plan$scale)
  found
}

first_edge_draws <- function(request) max(edge_draws(request), 2 * planned_chains)

# With more places than this, the tolerance for those that are empty grows in proportion.
most_strict_places <- 5

weighted_edges <- function(tally) {
  sums <- tally$sums
  weight <- max(sums$mean * sums$draws, 1e-300)
  probability <- pmin(tally$sum / weight, 1)
  ess <- max(effective_size(sums), 1)
  variance <- tally$squares / weight^2 * (1 - 2 * probability) + probability^2 / ess
  list(
    probability = probability, se = edge_error(variance, ess),
    doubts = doubt_tally(c(tally, list(known = NA)))
  )
}

chained_edges <- function(tally) {
  draws <- tally$sums$draws
  chains <- draws / tally$lanes
  probability <- tally$sum / draws
  between <- pmax(tally$squares / tally$lanes^2 / chains - probability^2, 0)
  variance <- between / max(chains - 1, 1)
  # An edge that few chains took says little of how well they agree.
  common <- pmin(probability, 1 - probability) > 5 / chains
  ess <- (probability * (1 - probability) / variance)[common]
  list(
    probability = probability, se = edge_error(variance, draws / min(tally$lanes, 2)),
    doubts = c(
      doubt_chain(tally),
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

add_edges <- function(tally, chunk) {
  sums <- merge_weights(tally$sums, chunk$sums)
  unit <- exp(c(tally$sums$shift, chunk$sums$shift) - sums$shift)
  times <- function(unit, x) if (unit == 1) x else unit * x
  tally$sum <- times(unit[1], tally$sum) + times(unit[2], chunk$sum)
  tally$squares <- times(unit[1]^2, tally$squares) + times(unit[2]^2, chunk$squares)
  tally$sums <- sums
  tally
}
