# Least loads: exact answers and draws against enumeration, the coverage of estimates, and speed.

source("bench/cover.R")
helpers <- load_helpers("assignments", "tables", "graphs")

# One problem in four is a table, which keeps that form for the chain.
small <- over_seeds(3000, function() {
  table <- stats::runif(1) < 0.25
  repeat {
    problem <- helpers$least_problem(12, plain = table)
    truth <- helpers$solve_problem(problem)
    if (length(truth$chance) > 1) break
  }
  graph <- helpers$problem_graph(problem)
  chained <- suppressWarnings(sample_matchings(helpers$problem_graph(problem, table), 6400, "worm"))
  c(
    count = abs(count_matchings(graph)$log_count - truth$log_count) / max(1, abs(truth$log_count)),
    edges = max(abs(edge_probabilities(graph)$probability - truth$expected)),
    exact = fit_of(sample_matchings(graph, 2000)$matching, truth),
    worm = fit_of(chained$matching[seq(1, 6400, 8), , drop = FALSE], truth)
  )
})
record("3000 small problems: largest error of a count", max(small[, "count"]), "", at_most = 1e-9)
record("3000 small problems: largest error of a chance", max(small[, "edges"]), "", at_most = 1e-9)
for (way in c("exact", "worm")) {
  rejected <- 100 * mean(small[, way] < 0.05, na.rm = TRUE)
  record(paste0("3000 small problems: law of ", way, " draws rejected at 5%"), rejected, "%", 6.5)
}

set.seed(1)
near <- helpers$near_weights
liking <- matrix(exp(stats::rnorm(180) + rep(c(0, 1, -2), each = 60)), 60)
graphs <- list(
  "60 people, 3 classes of 15 to 30" = assignment_graph(liking, NULL, 1, 30, column_least = 15),
  "sharp band, loads 4 to 7" = assignment_graph(near(60, 24, 2, 4), NULL, 2, 7, column_least = 4),
  "tight band, loads 5 to 7" = assignment_graph(near(61, 24, 2), NULL, 2, 7, column_least = 5),
  "band, least loads on both sides" = assignment_graph(
    near(50, 50, 2.5), NULL, 3, 3, "both",
    row_alone = 5, row_least = 1, column_least = 2
  )
)
for (name in names(graphs)) {
  truth <- permanent(graphs[[name]], log = TRUE)
  for (method in c("lookahead", "particle")) cover_count(name, graphs[[name]], truth, method)
  cover_edges(name, graphs[[name]], 0.03)
}
cover_count(
  "table, 1000 people, 100 groups of 9 to 20",
  helpers$never_listed(helpers$margins_graph(rep(1, 1000), rep(20, 100), column_least = 9)),
  helpers$log_groupings(1000, 100, 9, 20), "lookahead"
)

conference <- function(least) {
  assignment_graph(
    10 * score ~ paper + reviewer, affinities(400, 150), 3, 10, "columns",
    log = TRUE, column_least = least
  )
}
for (least in c(0, 6)) {
  graph <- conference(least)
  name <- paste("400 papers, 150 reviewers of", least, "to 10:")
  record(paste(name, "one draw"), in_u(seconds(sample_matchings(graph), 3)))
  record(paste(name, "count to 5%"), in_u(seconds(count_matchings(graph, tolerance = 0.05), 1)))
}
groups <- helpers$margins_graph(rep(1, 1e5), rep(105, 1000), column_least = 95)
time <- seconds(sample_matchings(groups), 1)
record("100,000 people, 1000 groups of 95 to 105: one draw", in_u(time))
