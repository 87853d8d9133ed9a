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

helpers <- new.env()
for (name in c("graphs", "pairings", "long-calls")) {
  sys.source(sprintf("tests/testthat/helper-%s.R", name), helpers)
}
for (make_call in helpers$long_calls) {
  ended <- helpers$cut_short(make_call(), 2)
  if (ended != helpers$time_limit_message()) stop(deparse1(make_call), ": ", ended)
}
