# From a graph and a request to a plan. A call has four stages:
#   reduce: find_blocks() settles the forced pairs, and splits the rest into independent blocks;
#           reduce_graph() in R/negligible.R may first drop pairs of negligible weight
#   price:  price_routes() finds each block's cheapest exact route, and the pilots of R/pilot.R find
#           what each method would cost
#   choose: choose_plan() in R/choose.R spends one budget over all the blocks
#   run:    the verb carries the plan out, through R/total.R and R/driver.R
#
# A plan has
#   blocks:   a table of the graph's independent blocks
#   fixed:    the number of rows that are in none, since they have but one choice
#   crowded:  a Hall violator (rows with too few columns between them), if there is no matching
#   obstacle: under a rule on loops, why none was found; `crowded` then has the people concerned
#   cost:     a table of each block's cheapest exact route, with its work and bytes
#   exact:    the blocks that are solved exactly
#   pruning:  what was dropped from the user's graph to give the plan's `graph`, if anything
#   samplers: each a method with its settings, and the blocks that it draws

# The most work for an exact answer, even when the user insists on one.
most_exact_work <- 1e12

# Without a request, the plan only finds the blocks.
make_plan <- function(ws, graph, request = NULL) {
  plan <- find_blocks(ws, graph, request)
  if (is.null(request)) plan else complete_plan(ws, plan, request)
}

find_blocks <- function(ws, graph, request) {
  graph <- core_form(graph, request)
  whole_graph <- any(method_has(request$estimators, "whole_graph")) && is_plain_square(graph)
  plan <- list(graph = graph, whole_graph = whole_graph, exact = integer(), samplers = list())
  plan <- c(plan, .Call(C_prepare, ws$handle, for_core(graph), whole_graph))
  if (!is.null(request) && search_gave_up(plan)) stop_gave_up(graph)
  plan
}

complete_plan <- function(ws, plan, request) {
  if (length(request$solver) > 0 && is.null(plan$cost)) plan <- price_routes(ws, plan, request)
  plan <- choose_plan(ws, plan, request)
  if (request$goal == "draws" && length(plan$exact) > 0) {
    exact <- new_sampler(plan$exact, request$solver, request)
    plan$samplers <- c(plan$samplers, list(build_sampler(ws, exact)))
  }
  plan$statistic <- request$statistic
  plan$score_work <- use_scorer(ws, plan)
  plan
}

price_routes <- function(ws, plan, request) {
  # A refusal most likely comes from a large block, and an affordable answer from a small one.
  edges <- plan$blocks$edges
  order <- if (length(edges) > 1) order(edges, decreasing = request$insist) else seq_along(edges)
  plan$survey <- list(
    goal = request$goal, draws = request$draws %||% 1, route = request$route,
    limit = if (request$insist) most_exact_work else min(request$exact_work, request$work),
    coded = request$coded, order = order, all = request$insist
  )
  plan$cost <- .Call(C_survey, ws$handle, plan$survey)
  plan
}

# Frees what the routes found in the blocks that `plan$dropped` marks.
drop_surveys <- function(ws, plan) {
  if (any(plan$dropped)) .Call(C_drop_surveys, ws$handle, plan$survey$order, plan$dropped)
}

# Brings a worker's workspace to where make_plan() left the caller's, without choosing again.
replay_plan <- function(ws, plan) {
  .Call(C_prepare, ws$handle, for_core(plan$graph), plan$whole_graph)
  if (!is.null(plan$survey)) .Call(C_survey, ws$handle, plan$survey)
  drop_surveys(ws, plan)
  for (sampler in plan$samplers) build_sampler(ws, sampler)
  use_scorer(ws, plan)
}

# Has the core score draws by a test's built-in statistic, if there is one. Returns the work of one.
use_scorer <- function(ws, plan) {
  if (!is.null(plan$statistic)) .Call(C_score_by, ws$handle, plan$statistic)
}

# A pilot in the core may take a share of the `rival` cost that it could improve on. On a large
# graph, a chain's may need more, and has up to half of the sampler's budget.
new_sampler <- function(blocks, method, request, rival = Inf) {
  request$likely_cost <- NULL
  own <- list(
    may_die = request$may_die, key = request$key, most_pilot_work = request$work / 2,
    pilot_work = max(trial_budget(request, rival), first_trial_budget(request))
  )
  list(blocks = blocks, method = method, settings = c(request$settings, own))
}

# Has the core build the sampler, with any settings changed, in place of the last on its blocks.
# Notes the `work` of a draw, whether all weights are `constant`, and the other facts that
# src/bridge/method.c lists.
build_sampler <- function(ws, sampler, ...) {
  sampler$settings[...names()] <- list(...)
  ws$built <- NULL # an error may leave some blocks with the new sampler, and some with the old
  facts <- .Call(C_build_sampler, ws$handle, sampler$blocks, sampler$method, sampler$settings)
  ws$built <- sampler[c("method", "settings")]
  sampler[names(facts)] <- facts
  sampler
}

require_matching <- function(plan) {
  if (length(plan$crowded) == 0) {
    return(invisible())
  }
  if (search_gave_up(plan)) stop_gave_up(plan$graph)
  if (has_loop_rule(plan$graph)) stop_no_loops(plan)
  if (is_pairing(plan$graph)) stop_no_pairing(plan$graph)
  stop_no_matching(plan$crowded, plan$graph)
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
