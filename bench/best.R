# The best assignments and the best chances, on graphs that are already built.

by_cost <- function(cost, ...) suppressMessages(assignment_graph(-cost, ..., log = TRUE))

# Records the time of best_matchings(), and returns its scores.
time_best <- function(what, graph, k = 1, at_most = NA, calls = 1, times = 5) {
  found <- best_matchings(graph, k)
  time <- seconds(for (call in seq_len(calls)) best_matchings(graph, k), times) / calls
  record(what, in_u(time), at_most = at_most)
  invisible(found$log_score)
}

# `solve()` returns a peer's scores, which must be ours.
time_peer <- function(peer, what, scores, solve) {
  if (!has_peer(peer)) {
    return(invisible())
  }
  time <- seconds(theirs <- solve(), 1)
  stopifnot(isTRUE(all.equal(theirs, scores)))
  record(paste("the same:", what), in_u(time))
}

by_clue <- function(cost) -sum(cost[cbind(seq_len(nrow(cost)), clue::solve_LSAP(cost))])

# igraph finds the heaviest matching of any size, so only pairs that gain are given to it.
by_igraph <- function(row, column, weight) {
  gains <- weight > 0
  is_column <- rep(c(FALSE, TRUE), c(max(row), max(column)))
  graph <- igraph::make_bipartite_graph(is_column, c(rbind(row, max(row) + column)[, gains]))
  igraph::max_bipartite_match(graph, weights = weight[gains], eps = 1e-10)$matching_weight
}

uniform_costs <- seeded(function(rows, columns = rows) matrix(runif(rows * columns), rows))

time_best("best of 2000 x 2000, uniform costs", by_cost(uniform_costs(2000)), at_most = 1.5)
time_best("best of 2000 x 2000, squared distances", by_cost(squared_distances(2000)), at_most = 2.5)
time_best("the same, between sets that lie apart", by_cost(squared_distances(2000, 1)), times = 3)
cost <- uniform_costs(500)
score <- time_best("best of 500 x 500, uniform costs", by_cost(cost), calls = 10)
time_peer("clue", "clue::solve_LSAP()", score, function() by_clue(cost))
time_peer("igraph", "igraph::max_bipartite_match()", score, function() {
  by_igraph(c(row(cost)), c(col(cost)), 1 - c(cost)) - 500
})

time_best("best of 1000 x 1000, equal weights", by_cost(matrix(1, 1000, 1000)), at_most = 5)
score <- time_best("best of 1000 x 1000, costs i * j", by_cost(outer(1:1000, 1:1000)), at_most = 5)
stopifnot(score == -sum(1:1000 * 1000:1))
time_best("the same, costs -i * j", by_cost(-outer(1:1000, 1:1000)), at_most = 5)
time_best("the same, three costs", by_cost(ceiling(3 * uniform_costs(1000))))

time_best("200 best of 100 x 100", by_cost(uniform_costs(100)), 200, at_most = 0.03, calls = 50)
time_best("100 best of 30 x 40", by_cost(uniform_costs(30, 40)), 100, at_most = 0.01, calls = 200)
cost <- uniform_costs(30)
scores <- time_best("100 best of 30 x 30", by_cost(cost), 100, calls = 200)
time_peer("muRty", "muRty::get_k_best()", scores, function() {
  -unlist(muRty::get_k_best(cost, 100)$costs)
})
time_best("100,000 best of 100 x 100", by_cost(uniform_costs(100)), 1e5, times = 3)

pairs <- postcodes(550)
score <- time_best("best linkage of 550 postcodes", linkage_graph(pairs), at_most = 5)
time_peer("igraph", "igraph::max_bipartite_match()", score, function() {
  by_igraph(pairs$a, pairs$b, pairs$log_odds)
})
time_best("its 100 best linkages", linkage_graph(pairs), 100, times = 3)

# The reference scores are from LEMON's network simplex.
expected_score <- function(pairs, graph, most) {
  chances <- lottery_chances(graph, most)
  sum(chances$probability * pairs$score[chances$line])
}
pairs <- affinities(10000, 4000, 100)
graph <- conference_graph(pairs, 0, 9)
score <- time_best("best for 10,000 papers and 4000 reviewers", graph, at_most = 10)
record("the same: chances capped at 0.5", in_u(seconds(lottery_chances(graph, 0.5))), at_most = 25)
loaded <- time_best("the same: best with at least 5 papers each", conference_graph(pairs, 5, 9))
scores <- c(score, expected_score(pairs, graph, 0.5), loaded)
stopifnot(abs(scores - c(27086.1879, 26665.43475, 27065.9287)) < 1e-6)

pairs <- affinities(400, 150)
graph <- conference_graph(pairs, 6, 10)
score <- expected_score(pairs, graph, 0.5)
stopifnot(abs(c(best_matchings(graph)$log_score, score) - c(923.9740, 874.6706)) < 1e-4)

pairs <- affinities(200, 75, 30)
graph <- conference_graph(pairs, 0, 10)
record("200 papers and 75 reviewers: chances", in_u(seconds(lottery_chances(graph, 0.5))))
time_peer("lpSolve", "lpSolve::lp()", expected_score(pairs, graph, 0.5), function() {
  lines <- seq_len(nrow(pairs))
  terms <- cbind(c(pairs$paper, 200 + pairs$reviewer, 275 + lines), lines, 1)
  sizes <- c(200, 75, nrow(pairs))
  lpSolve::lp(
    "max", pairs$score,
    const.dir = rep(c("=", "<=", "<="), sizes), const.rhs = rep(c(3, 10, 0.5), sizes),
    dense.const = terms
  )$objval
})

# Shapes on which simpler methods are slow.
ranks <- t(replicate(1e4, order(runif(10) * 1:10)))
time_best("10,000 people rank 10 classes", by_cost(ranks, column_takes = 1000), times = 3)
time_best("100,000 x 10", by_cost(uniform_costs(1e5, 10)), times = 3)
chain <- data.frame(row = rep(1:1e5, each = 5), score = runif(5e5))
chain$column <- chain$row + -2:2
graph <- assignment_graph(score ~ row + column, subset(chain, column %in% 1:1e5), log = TRUE)
time_best("a weighted band of 100,000 rows", graph, times = 3)
time_best("100,000 rows with 5 candidates each", candidates(1e5), times = 3)
time_best("10 best of a band of a million rows", band_graph(1e6, 1000), 10, times = 3)
graph <- assignment_graph(row_takes = rep(3, 5000), column_takes = rep(3, 5000))
time_best("100 best of a table of 5000 x 5000", graph, 100)

# The studies that the tests run in short, with their helpers.
helpers <- load_helpers("graphs", "negligible", "best")
record_study <- function(what, fine) {
  stopifnot(is.logical(fine))
  record(what, sum(!is.na(fine)), "graphs")
  record("the same: wrong", sum(!fine, na.rm = TRUE), "graphs", at_most = 0)
}
record_study("k best against sorted enumeration, all rules", over_seeds(6000, function() {
  helpers$ranks_like_enumeration(helpers$ruled_problem())
}))
record_study("capped chances against a search for a better cycle", over_seeds(4000, function() {
  problem <- helpers$ruled_problem()
  helpers$has_best_chances(problem, helpers$random_caps(problem))
}))
record_study("the same check, on 120 rows with long paths", over_seeds(200, function() {
  problem <- helpers$contested_problem(120)
  helpers$has_best_chances(problem, if (runif(1) < 0.5) 1 else helpers$random_caps(problem))
}))
record_study("bounds of pruning, with least loads and included pairs", over_seeds(1500, function() {
  graph <- helpers$sharp_ruled_problem()
  if (!is.null(graph$weight)) {
    errors <- helpers$pruning_errors(graph)
    all(errors[c("count", "edges", "target"), ] <= 1, errors[c("lost", "gained"), ] == 0)
  }
}))
