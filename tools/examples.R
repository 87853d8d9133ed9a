# Runs every example and the methods that those leave out. Then it leaves some long calls in the
# middle, as an interrupt would.

library(permatch)
grDevices::pdf(NULL)
for (topic in sub("[.]Rd$", "", names(tools::Rd_db("permatch")))) {
  suppressWarnings(utils::example(topic, "permatch", character.only = TRUE, echo = FALSE))
}
weights <- matrix(rexp(900) * rbinom(900, 1, 0.5), 30)
for (method in c("lookahead", "particle", "beam", "anneal", "rejection")) {
  suppressWarnings(count_matchings(weights, method, tolerance = 0.2))
}
for (graph in list(weights, assignment_graph(weights[1:9, ], row_takes = 2))) {
  edge_probabilities(graph, "worm", tolerance = 0.1)
}
for (entries in list(weights, weights - 1, round(9 * weights), weights + 1i)) {
  for (n in c(6, 12, 20)) permanent(entries[1:n, 1:n])
}
invisible(suppressWarnings(count_matchings(lattice_graph(c(42, 42, 42)), time_limit = 1)))
calls <- alist(
  permanent(matrix(runif(36^2), 36)), count_matchings(lattice_graph(c(12, 12), TRUE), "exact"),
  count_matchings(lattice_graph(c(300, 300)), "exact"),
  count_matchings(band_graph(1e7, 3), "exact"), band_genfun(6, 6), band_asymptotics(11, 11),
  permanent(matrix(runif(33^2) + 1i, 33)), count_matchings(lattice_graph(c(30, 30, 30))),
  edge_probabilities(assignment_graph(matrix(runif(2e4), 100)), tolerance = 1e-4),
  count_matchings(pairing_graph(crossprod(matrix(runif(300^2), 300))), tolerance = 1e-6),
  edge_probabilities(exclusion_graph(90, rep(1:3, 30), one_loop = TRUE), tolerance = 1e-4),
  truncation_curve(1:1000, 1:1000 - 50, 1:1000 + 50, draws = 1e8),
  truncation_test(rexp(2000), x = runif(2000), adjust = runif(2000), draws = 1e7)
)
for (call in calls) {
  setTimeLimit(elapsed = 3, transient = TRUE)
  found <- tryCatch(eval(call), error = identity, finally = setTimeLimit())
  if (!inherits(found, "error")) stop(deparse1(call), " was not cut short")
}
