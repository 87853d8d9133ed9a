# Planning for the methods whose pilots are in the core: the worm and rejection.

# Chains are as long as leaves this many of them for an error bar, up to a batch of the core's.
planned_chains <- 32
longest_chain <- 64
# In times to forget half. Draws to keep should be nearly independent; those to tally need not be.
chain_spacing <- c(draws = 2, edges = 1)
# Neighbouring draws are correlated, so a job takes about this many times as many.
chain_inflation <- 1.5
# The least work of a draw, for each row: some rounds of a few steps.
least_chain_work <- 40

# The most work for which exact draws by rejection are preferred to a chain's; and for one accepted
# try, if the user insists. One draw from a pool gets less: its wait is random, often three times
# the mean, and a pool that is dense enough for rejection is an easy one for the chain.
rejection_work <- c(preferred = 1e10, most = 1e10, pool_draw = 1e9)

least_chain_cost <- function(plan, blocks, request) {
  least_chain_work * sum(plan$blocks$n[blocks]) * (request$draws %||% edge_draws(request))
}

# A weighted draw visits every edge, and a chain's only every row. A test keeps to weighted draws
# while their variance and their work are under the first two; past the others they are not tried.
weighted_test <- c(variance = 0.5, work = 2e9, visits = 4e9, degree = 400)

has_too_many_edges <- function(plan, blocks, request) {
  edges <- sum(plan$blocks$edges[blocks])
  edges * request$draws > weighted_test[["visits"]] &&
    edges > weighted_test[["degree"]] * sum(plan$blocks$n[blocks])
}

needs_no_chain <- function(best, request) {
  request$goal == "draws" && isTRUE(best$variance < weighted_test[["variance"]]) &&
    best$work * request$draws < weighted_test[["work"]]
}

tune_chain <- function(ws, plan, sampler, request, rival) {
  spacing <- chain_spacing[[request$goal]]
  trial <- build_sampler(ws, sampler, chain_length = longest_chain, spacing = spacing)
  wanted <- request$draws %||% edge_draws(request)
  doubted <- !is.null(doubt_chain(trial))
  # No number of draws lifts the pilot's doubt of a chain, so an estimate from it is kept short.
  brief <- doubted && request$goal == "edges" && is.null(request$draws)
  draws <- min(wanted, (if (brief) doubted_work(request) else request$work) / trial$work)
  length <- 2^floor(log2(min(max(draws / planned_chains, 1), longest_chain)))
  cost <- if (doubted) most_cost else chain_inflation * wanted * trial$work
  if (isTRUE(request$counted)) cost <- cost + beside_work(plan, trial, request)
  assured <- if (request$goal == "edges") (least_draws + 4) * length
  trial$settings$observed <- request$observed
  position <- sum(request$before_observed) %% length
  trial <- build_sampler(ws, trial, chain_length = length, position = position)
  most_draws <- if (brief) max(min(wanted, doubted_work(request) / trial$work), assured)
  c(trial, list(cost = cost, assured = assured, most_draws = most_draws))
}

# Why the pilot does not trust a chain, or NULL.
doubt_chain <- function(sampler) {
  if (isTRUE(sampler$disagree > 0)) {
    "chains from different starts disagree"
  } else if (isTRUE(sampler$trapped > 0)) {
    "the Markov chain often gets stuck in its moves"
  } else {
    doubt_scaling(sampler)
  }
}

doubt_scaling <- function(sampler) {
  if (isTRUE(sampler$unscaled > 0)) "the weights are too far apart to be scaled"
}

# "auto" asks for rejection only to draw. Its draws are exact, so within the wait that they are
# worth their price is 0, which no chain beats.
tune_rejection <- function(ws, plan, sampler, request, rival) {
  trial <- build_sampler(ws, sampler)
  tries <- exp(-trial$log_acceptance)
  each <- if (request$may_die) trial$work * tries else trial$work
  work <- each * if (request$may_die) 1 else max(request$draws, 1)
  if (is.null(request$named)) {
    preferred <- min(rejection_work[["preferred"]], request$work)
    slow <- any(plan$blocks$pool[sampler$blocks]) && each > rejection_work[["pool_draw"]]
    return(if (work <= preferred && !slow) c(trial, list(cost = 0)))
  }
  if (each > rejection_work[["most"]] || (work > most_exact_work && request$seconds == Inf)) {
    stop_limit(
      "Rejection is out of reach: ",
      if (each == Inf) {
        "the graph is too large, or next to no try is accepted"
      } else {
        paste("an accepted try would take", format_work(each))
      },
      ". Use `method = \"auto\"`."
    )
  }
  c(trial, list(variance = max(tries - 1, 0), cost = work))
}
