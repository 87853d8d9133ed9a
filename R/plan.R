# The one place where a graph and a request become a plan. A plan has
#   blocks:   a table of the graph's independent blocks
#   fixed:    the number of rows that are in none, since they have but one choice
#   crowded:  rows with too few columns between them, if there is no perfect matching
#   exact:    the blocks that are solved exactly
#   samplers: each a method with its settings, and the blocks that it draws

most_exact_work <- 1e12

# Counts multiply, so blocks are estimated apart, with far less variance than their product has.
# Past this many estimates, R's work on each would outweigh the gain.
most_factors <- 32

# Without a request, the plan only finds the blocks.
make_plan <- function(ws, graph, request = NULL) {
  with_plan(ws, find_blocks(ws, graph, request), request, function(ws, plan, request) plan)
}

find_blocks <- function(ws, graph, request) {
  plan <- list(
    graph = graph, whole_graph = any(method_has(request$estimators, "whole_graph")),
    exact = integer(), samplers = list()
  )
  c(plan, .Call(C_prepare, ws$handle, graph, plan$whole_graph))
}

complete_plan <- function(ws, plan, request) {
  if (length(request$solver) > 0) plan <- choose_exact(ws, plan, request)
  if (length(request$estimators) > 0 && length(plan$exact) < length(plan$blocks$n)) {
    plan <- choose_samplers(ws, plan, request)
  }
  if (identical(request$goal, "draws") && length(plan$exact) > 0) {
    exact <- new_sampler(plan$exact, request$solver, request)
    plan$samplers <- c(plan$samplers, list(build_sampler(ws, exact)))
  }
  plan$statistic <- request$statistic
  plan$score_work <- use_scorer(ws, plan)
  plan
}

# Brings a worker's workspace to where make_plan() left the caller's, without choosing again.
replay_plan <- function(ws, plan) {
  .Call(C_prepare, ws$handle, plan$graph, plan$whole_graph)
  if (!is.null(plan$survey)) .Call(C_survey, ws$handle, plan$survey)
  for (sampler in plan$samplers) build_sampler(ws, sampler)
  use_scorer(ws, plan)
}

# Has the core score draws by a test's built-in statistic, if there is one. Returns the work of one.
use_scorer <- function(ws, plan) {
  if (!is.null(plan$statistic)) .Call(C_score_by, ws$handle, plan$statistic)
}

choose_exact <- function(ws, plan, request) {
  # A refusal most likely comes from a large block, and an affordable answer from a small one.
  edges <- plan$blocks$edges
  order <- if (length(edges) > 1) order(edges, decreasing = request$insist) else seq_along(edges)
  plan$survey <- list(
    goal = request$goal, limit = if (request$insist) most_exact_work else request$budget,
    draws = request$draws %||% 1, route = request$route, coded = request$coded,
    order = order, all = request$insist
  )
  cost <- .Call(C_survey, ws$handle, plan$survey)$goal
  for (k in which(cost$possible & cost$bytes > 1e7)) cost$possible[k] <- has_room(cost$bytes[k])
  if (!is.null(request$room)) {
    held <- cost$bytes
    if (request$goal == "draws") held[order(held)] <- cumsum(sort(held))
    cost$possible <- cost$possible & (held <= request$room | plan$blocks$staircase)
  }
  plan$cost <- cost
  if (request$insist && !all(cost$possible)) refuse_exact(plan, request, which(!cost$possible)[1])
  cheap <- which(cost$possible)
  shuffled <- length(cheap) > 1 && is.unsorted(cost$work[cheap])
  if (shuffled) cheap <- cheap[order(cost$work[cheap])]
  # A staircase costs no more than reading it.
  within <- cumsum(cost$work[cheap]) <= request$budget | plan$blocks$staircase[cheap]
  plan$exact <- cheap[within | request$insist]
  if (shuffled) plan$exact <- sort(plan$exact)
  # The tables for draws are all kept at once. For other goals, a pilot may add any possible block.
  kept <- request$goal == "draws"
  ws$exact_bytes <- if (kept) sum(cost$bytes[plan$exact]) else max(0, cost$bytes[cheap])
  plan
}

refuse_exact <- function(plan, request, block) {
  bytes <- plan$cost$bytes[block]
  way_out <- request$way_out %||% switch(request$goal,
    count = "For an estimate with an error bar, use count_matchings() with `method = \"auto\"`.",
    draws = "For draws by rejection or from Markov chains, use `method = \"auto\"`.",
    edges = "For estimates with error bars, use `method = \"auto\"`."
  )
  band <- c(plan$blocks$s[block], plan$blocks$t[block])
  stop_limit(
    "An exact answer is out of reach: a block of ",
    count_of(plan$blocks$n[block], if (plan$blocks$assignment[block]) "place" else "row"),
    " would take ", format_work(plan$cost$work[block]),
    if (bytes < 2^60 && !has_room(bytes)) {
      paste0(" and ", format_bytes(bytes), ", past options(permatch.memory) or the system's limit")
    },
    if (isTRUE(choose(sum(band), band[1]) > most_states)) {
      paste0("; as a band it has ", format_exp(lchoose(sum(band), band[1])), " states, too many")
    },
    ". ", way_out
  )
}

choose_samplers <- function(ws, plan, request) {
  if (method_has(request$estimators[1], "bands_only")) check_bands(plan$blocks, request$named)
  rest <- setdiff(seq_along(plan$blocks$n), plan$exact)
  count <- min(length(rest), if (request$goal == "count") most_factors else 1)
  if (length(rest) > 1) rest <- rest[order(-plan$blocks$n[rest])]
  request$tolerance <- request$tolerance / sqrt(max(count, 1))
  for (k in seq_len(count)) {
    blocks <- rest[(seq_along(rest) - k) %% count == 0]
    if (is.unsorted(blocks)) blocks <- sort(blocks)
    sampler <- pilot(ws, plan, blocks, narrow_request(request, plan, blocks))
    if (is.null(sampler)) plan$exact <- c(plan$exact, blocks)
    plan$samplers <- c(plan$samplers, if (!is.null(sampler)) list(sampler))
  }
  plan
}

# An assignment graph may have ordinary blocks, which any method can count or draw.
narrow_request <- function(request, plan, blocks) {
  tallied <- is_assignment(plan$graph) && request$goal == "edges"
  if (tallied || any(plan$blocks$assignment[blocks])) {
    request$estimators <- assigning_methods(request$estimators, request$goal)
    if (length(request$estimators) == 0) stop_core(FALSE)
  }
  chains <- method_has(request$estimators, "chain")
  if (request$goal == "draws" && any(chains) && is_crowded(plan, blocks, request)) {
    request$estimators <- request$estimators[!method_has(request$estimators, "unbounded")]
  }
  request
}

check_bands <- function(blocks, method) {
  if (anyNA(blocks$s)) {
    stop_input(
      "`method = ", quoted(method), "` needs a band without weights, and `graph` is not one. ",
      "Use `method = \"lookahead\"`."
    )
  }
  for (k in which(choose(blocks$s + blocks$t, blocks$t) > most_states)) {
    reach <- pmin(c(blocks$s[k], blocks$t[k]), blocks$n[k] - 1)
    check_states(reach[1], reach[2], way_out = "Use `method = \"auto\"` or \"lookahead\".")
  }
}

# A pilot in the core may take a share of the `rival` cost that it could improve on. On a large
# graph, a chain's may need more, and has up to half of the time limit.
new_sampler <- function(blocks, method, request, rival = Inf) {
  request$likely_cost <- NULL
  work <- max(trial_budget(request, rival), least_trial_work)
  own <- list(
    may_die = request$may_die, key = request$key, pilot_work = work,
    most_pilot_work = work_a_second * request$seconds / 2
  )
  list(blocks = blocks, method = method, settings = c(request$settings, own))
}

# Has the core build the sampler, with any settings changed, in place of the last on its blocks.
# Notes the `work` of a draw, and whether all weights are `constant`.
build_sampler <- function(ws, sampler, ...) {
  sampler$settings[...names()] <- list(...)
  ws$built <- NULL # an error may leave some blocks with the new sampler, and some with the old
  facts <- .Call(C_build_sampler, ws$handle, sampler$blocks, sampler$method, sampler$settings)
  ws$built <- sampler[c("method", "settings")]
  sampler[names(facts)] <- facts
  sampler
}

require_matching <- function(plan) {
  stop_crowded <- if (is_assignment(plan$graph)) stop_no_assignment else stop_no_matching
  if (length(plan$crowded) > 0) stop_crowded(plan$crowded, plan$graph)
}

# The method that the user named, or else that of the largest block that is not solved exactly.
plan_method <- function(plan, request) {
  request$named %||% if (length(plan$samplers) > 0) plan$samplers[[1]]$method else request$solver
}

# All of a plan's samplers, drawn together.
joint_sampler <- function(plan) {
  joint <- list(blocks = integer(), work = 0, lanes = 1, constant = TRUE, method = character())
  for (own in plan$samplers) {
    joint <- list(
      blocks = c(joint$blocks, own$blocks), work = joint$work + own$work,
      lanes = max(joint$lanes, own$lanes), constant = joint$constant && own$constant == 1,
      method = c(joint$method, own$method)
    )
  }
  joint
}
