# The reduction that drops negligible pairs (src/reduce/negligible.h), and the way back from the
# pruned graph's results to those of the user's graph.
#
# The plan of a pruned graph has a `pruning`, with
#   kept:  whether each of the user's edges is in the pruned graph
#   part:  for each row and then each column, the independent part of the graph that it is in
#   bound: for each part, a number d such that its weight is at most 1 + d times that which is kept
#   guess: a rough chance of each edge, and then of each vertex's empty places
#   exact: whether the bounds are so small that the result counts as exact

# The bounds that are tried, after a tenth of the tolerance. Both are under `most_rounding`, and the
# second is lost in the rounding of a probability.
exact_bounds <- c(5e-10, 1e-13)
tolerance_share <- 1 / 10
# The core's bound needs a target under this.
most_bound <- 0.04

# Exact work under these amounts, in all and for each edge, is not worth saving by the next step:
# pruning at all, pruning up to `most_rounding`, or giving up exactness.
slight_work <- rbind(
  unpruned = c(all = 2e8, edge = 0), closest = c(all = 3e6, edge = 200),
  exact = c(all = 5e8, edge = 500)
)
# The work for a best assignment, past which the weights are taken to be too even to prune.
best_work <- c(all = 1e7, edge = 300)

# The first stage of a plan: the blocks of the graph or, if that is far cheaper, of a pruned one.
reduce_graph <- function(ws, graph, request) {
  plan <- find_blocks(ws, graph, request)
  if (!may_prune(plan, request)) {
    return(plan)
  }
  tryCatch(drop_negligible(ws, plan, request), permatch_limit_error = function(e) {
    restart_plan(ws, graph, request)
  })
}

restart_plan <- function(ws, graph, request) {
  restart_workspace(ws)
  find_blocks(ws, graph, request)
}

may_prune <- function(plan, request) {
  graph <- plan$graph
  # No block takes more than a table over the subsets of its places.
  most_work <- 12 * sum(plan$blocks$edges * 2^plan$blocks$n)
  is.null(request$named) && most_work > slight_work[["unpruned", "all"]] && lists_edges(graph) &&
    !is_pairing(graph) && !is.null(graph[["weight"]]) && !has_whole_weights(graph)
}

has_whole_weights <- function(graph) {
  is_whole <- function(x) is.null(x) || all(x == floor(x))
  !has_logs(graph) && is_whole(graph[["weight"]]) && is_whole(graph[["alone"]])
}

drop_negligible <- function(ws, plan, request) {
  graph <- plan$graph
  assignment <- as_assignment(graph)
  if (!.Call(C_worth_pruning, ws$handle, assignment)) {
    return(plan)
  }
  size <- c(1, length(graph$column))
  slight <- pmin(drop(slight_work %*% size), exact_share * request$work)
  best <- last <- quick_prices(ws, plan, request, slight[["unpruned"]])
  targets <- pruning_targets(assignment, request)
  found <- if (exact_work_of(best) > slight[["unpruned"]]) {
    limit <- min(sum(best_work * size), exact_share * request$work)
    .Call(C_prune, ws$handle, assignment, targets, request$goal != "edges", limit)
  }
  # The closest bound is tried first, and each looser one only if the best plan so far is slow.
  for (step in seq_len(if (is.null(found)) 0 else length(targets))) {
    if (exact_work_of(best) <= slight[[step]]) break
    pruning <- pruning_at(found, length(targets) + 1 - step)
    if (sum(pruning$kept) == length(last$graph$column)) next
    last <- restart_plan(ws, keep_edges(graph, pruning$kept), request)
    last <- c(quick_prices(ws, last, request, slight[["exact"]]), list(pruning = pruning))
    if (is_far_cheaper(last, best, request)) best <- last
  }
  if (identical(best, last) && exact_work_of(best) <= best$survey$limit) {
    return(best)
  }
  c(restart_plan(ws, best$graph, request), list(pruning = best[["pruning"]]))
}

as_assignment <- function(graph) {
  if (is_assignment(graph)) {
    return(graph)
  }
  side <- list(takes = rep(1, graph$n))
  new_assignment(graph[c("start", "column", "weight")], side, side, "none")
}

# Draws have no tolerance, and must stay exact. A vertex's empty places can be off by the bound for
# each of its places.
pruning_targets <- function(graph, request) {
  places <- if (request$goal == "edges") max(usable_places(graph)) else 1
  loosest <- min(tolerance_share * request$tolerance, most_bound)
  exact <- pmin(exact_bounds, loosest * exact_bounds / exact_bounds[1])
  c(if (request$goal != "draws" && loosest > exact[1]) loosest, exact) / places
}

# For the rows and then the columns. No vertex fills more places than it has edges.
usable_places <- function(graph) {
  pmin(graph$takes, c(diff(graph$start), tabulate(graph$column + 1L, graph$columns)))
}

# The prices of the exact routes, by searches that suit so little `work`.
quick_prices <- function(ws, plan, request, work) {
  request$exact_work <- work
  price_routes(ws, plan, request)
}

exact_work_of <- function(plan) if (all(plan$cost$possible)) sum(plan$cost$work) else Inf

# Whether a plan has under a quarter of another's exact work, or leaves far less to be estimated.
is_far_cheaper <- function(plan, other, request) {
  wait <- min(request$exact_work, request$work)
  hard_edges <- function(plan) {
    edges <- plan$blocks$edges[!plan$cost$possible | plan$cost$work > wait]
    c(all = sum(edges), most = max(edges, 0))
  }
  exact_work_of(plan) < min(exact_work_of(other) / 4, wait) ||
    any(hard_edges(plan) < hard_edges(other) / 2)
}

pruning_at <- function(found, level) {
  bound <- found$bound[(level - 1) * length(found$part) + seq_along(found$part)]
  list(
    kept = found$level <= level, part = found$part, bound = bound, guess = found$guess,
    exact = max(bound) <= exact_bounds[1]
  )
}

# The most by which the pruned graph's log count, or a probability, can be off; 0 if that is exact.
dropped_weight <- function(plan) {
  if (is.null(plan[["pruning"]]) || plan$pruning$exact) 0 else max(plan$pruning$bound)
}

# The `columns` of edge_probabilities() for the user's graph, from those for the pruned graph. Both
# have an entry for each edge and then, in an assignment graph, for each vertex's empty places.
restore_dropped <- function(graph, pruning, columns) {
  sides <- as_assignment(graph)
  ends <- list(listing_rows(graph), graph$column + (graph$n + 1L))
  edges <- length(graph$column)
  vertices <- seq_len(length(columns$se) - sum(pruning$kept))
  at <- c(which(pruning$kept), edges + vertices)
  owner <- c(ends[[1]], vertices)
  blank <- list(probability = 0, se = 0, reliable = TRUE)
  columns <- Map(function(x, none) replace(rep(none, length(owner)), at, x), columns, blank)
  vary <- pruning$guess[seq_along(owner)] > 0
  lost <- which(vary & columns$probability == 0)
  pairs <- lost[lost <= edges]
  added <- guess_dropped(sides, pruning, columns$probability, pairs, lapply(ends, `[`, pairs))
  if (!pruning$exact) {
    columns$probability <- make_room(columns$probability, vary, ends, pairs, added, sum(dim(graph)))
    places <- c(rep(1, edges), usable_places(sides)[vertices])
    columns$se <- columns$se + vary * places * pruning$bound[pruning$part[owner]]
  }
  columns$probability[pairs] <- added
  columns$probability[lost] <- pmax(columns$probability[lost], least_chance)
  columns
}

# The chances of the `pairs` that the pruned graph never uses, which have these `ends`.
#
# A pair's chance is its weight over its ends' weights `alone`, times the chance that both ends have
# an empty place. Where both are optional, those two events are taken as independent, which they are
# to first order unless kept pairs connect the ends. Any other pair has the core's guess, which errs
# high, so those guesses are scaled down to a small share of their part's bound.
guess_dropped <- function(graph, pruning, probability, pairs, ends) {
  part <- pruning$part[ends[[1]]]
  within <- function(chance, most) {
    chance <- pmin(chance, most[part])
    total <- sum_by(chance, part, length(most))
    chance * ifelse(total > most, most / total, 1)[part]
  }
  chance <- rep(NA_real_, length(pairs))
  if (graph$optional == "both") {
    as_log <- if (graph$log) identity else log
    empty <- probability[length(graph$column) + seq_along(graph$takes)]
    free <- ifelse(empty > least_chance, log(pmin(empty, 1)) - as_log(graph$alone), NA)
    chance <- exp(as_log(graph$weight[pairs]) + free[ends[[1]]] + free[ends[[2]]])
  }
  rough <- which(is.na(chance))
  if (length(rough) > 0) {
    guess <- replace(numeric(length(pairs)), rough, pruning$guess[pairs[rough]])
    chance[rough] <- within(guess, guessed_share * pruning$bound)[rough]
  }
  within(chance, pruning$bound)
}

guessed_share <- 1e-3

# Lowers the chances of the kept pairs so that no vertex is overfull once the dropped `pairs` have
# been `added`, and gives each optional vertex the rest as its empty places. Only entries that
# `vary` move, and each by no more than the bound for each of its places.
make_room <- function(probability, vary, ends, pairs, added, size) {
  by_vertex <- function(x, at) sum_by(x, ends[[1]][at], size) + sum_by(x, ends[[2]][at], size)
  edges <- seq_along(ends[[1]])
  kept <- which(vary[edges] & probability[edges] > 0)
  empty <- which(vary[-edges])
  at <- length(edges) + empty
  gained <- by_vertex(added, pairs)
  places <- by_vertex(probability[kept], kept) + replace(numeric(size), empty, probability[at])
  share <- gained / pmax(places, 1)
  cut <- probability[kept] * pmax(share[ends[[1]][kept]], share[ends[[2]][kept]])
  probability[kept] <- probability[kept] - cut
  probability[at] <- pmax(probability[at] + (by_vertex(cut, kept) - gained)[empty], least_chance)
  probability
}

# The sums of `x` for the groups 1 to `size`.
sum_by <- function(x, group, size = max(group)) {
  replace(numeric(size), sort(unique(group)), rowsum(as.double(x), group))
}
