# Saves seeded results to the file given or, if that exists, checks that they are the same.
# A second argument is the relative difference to allow, as another processor's maths library needs.

library(permatch)
set.seed(1)
sparse <- pmax(matrix(rbinom(80^2, 1, 0.1), 80), diag(80))
lower <- runif(150)
reviews <- assignment_graph(sparse[1:60, ] * runif(4800), NULL, 2, 2, "columns")
pool <- function(n) pairing_graph(stats::dist(runif(n)))
loads <- assignment_graph(matrix(runif(1200), 60), NULL, 2, 8, column_least = 5)
results <- suppressMessages(list(
  best_matchings(reviews, 50), sample_lottery(lottery_chances(loads, 0.3), 5),
  sample_matchings(loads, 10), count_matchings(loads, draws = 30),
  permanent(matrix(rnorm(20^2) + 1i * rnorm(20^2), 20)), permanent(matrix(rnorm(20^2), 20)),
  count_matchings(matrix(rpois(20^2, 3), 20)), permanent(matrix(rnorm(144), 12)),
  count_matchings(matrix(runif(60^2), 60)),
  permanent(matrix(runif(20^2), 20)), count_matchings(sparse),
  count_matchings(sparse * runif(80^2)),
  count_matchings(lattice_graph(c(14, 14)), "beam", 30, width = 40),
  sample_matchings(sparse, 100, "lookahead"), sample_matchings(lattice_graph(c(8, 8)), 100),
  lapply(
    c("uniform", "perron", "exact"), sample_matchings, graph = band_graph(99, 3, 2), draws = 99
  ),
  lapply(c("anneal", "particle"), count_matchings, graph = sparse, tolerance = 0.1),
  sample_matchings(sparse, 100, "worm"), sample_matchings(1 - diag(40), 20),
  sample_matchings(lattice_graph(c(30, 30)), 70), edge_probabilities(lattice_graph(c(30, 30))),
  sample_matchings(exclusion_graph(90, rep(1:3, 30)), 20),
  sample_matchings(pool(20), 20), count_matchings(pool(20)), sample_matchings(pool(61), 20),
  count_matchings(pool(50), "anneal", draws = 24, tolerance = 0.2), best_matchings(pool(61), 3),
  sample_matchings(assignment_graph(exclusion_graph(40, mutual = FALSE), NULL, 5, 5), 5),
  count_matchings(exclusion_graph(90, exclude = cbind(rep(1:90, 4), sample(90, 360, TRUE)))),
  lapply(c("lookahead", "anneal"), count_matchings, graph = reviews, draws = 30, tolerance = 0.1),
  sample_matchings(reviews, 100), sample_matchings(assignment_graph(sparse[1:12, ]), 100),
  lapply(c("logrank", "scan", "smooth"), function(statistic) {
    truncation_test(lower + rexp(150), lower, statistic = statistic, draws = 999)
  }),
  truncation_test(lower + runif(150, 0, 0.4), lower, lower + 0.4, draws = 999),
  truncation_curve(lower + runif(150, 0, 0.4), lower, lower + 0.4, from = 0.2, draws = 99),
  truncation_test(lower + rexp(150), lower, adjust = cbind(runif(150), rnorm(150)), draws = 99)
))
file <- commandArgs(TRUE)[1]
tolerance <- as.numeric(commandArgs(TRUE)[2])
if (!file.exists(file)) {
  saveRDS(results, file)
} else if (is.na(tolerance)) {
  stopifnot(identical(results, readRDS(file)))
} else {
  stopifnot(all.equal(results, readRDS(file), tolerance = tolerance))
  cat("OK:", length(results), "sets of results agree on", R.version$platform, "\n")
}
