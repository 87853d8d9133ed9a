# Calls that run for far longer than a second, for each export that can, and each kind of graph.
# Each function here makes the arguments, and returns a function that makes the call.

later <- function(verb, ...) {
  arguments <- list(...)
  function() do.call(verb, arguments)
}

long_calls <- list(
  \() later(permanent, matrix(runif(38^2), 38)),
  \() later(permanent, matrix(runif(35^2) + 1i, 35)),
  \() later(count_matchings, lattice_graph(c(12, 60), TRUE), "exact"),
  \() later(count_matchings, lattice_graph(c(160, 160)), "exact"),
  \() later(count_matchings, band_graph(1e7, 3), "exact"),
  \() later(count_matchings, random_pattern(45, 0.3), "uniform", 1e12),
  \() later(edge_probabilities, lattice_graph(c(160, 160)), "exact"),
  \() later(edge_probabilities, assignment_graph(matrix(runif(2e4), 100)), tolerance = 1e-4),
  \() later(sample_matchings, band_graph(99, 1), 1, "switch", steps = 1e11),
  \() later(band_asymptotics, 12, 12), \() later(band_theta, 1e5, 3, 2),
  \() later(band_genfun, 6, 6), \() later(band_moments, 1e9, 10, 10, "sinkhorn"),
  \() later(count_matchings, pairing_graph(symmetric(matrix(runif(40^2), 40))), "exact"),
  \() later(count_matchings, pairing_graph(dist(runif(300))), tolerance = 1e-6),
  \() later(best_matchings, pairing_graph(dist(runif(600))), 1000),
  \() later(count_matchings, exclusion_graph(90, rep(1:3, 30), mutual = FALSE), tolerance = 1e-6),
  \() later(edge_probabilities, exclusion_graph(90, 1:90 %% 3, one_loop = TRUE), tolerance = 1e-4),
  \() later(sample_matchings, assignment_graph(NULL, NULL, rep(30, 3e4), rep(30, 3e4))),
  \() {
    loads <- assignment_graph(matrix(runif(6e3), 100), NULL, 2, 5, column_least = 2)
    later(count_matchings, loads, tolerance = 1e-6)
  },
  \() later(best_matchings, matrix(runif(1e4), 100), 2e6),
  \() later(lottery_chances, assignment_graph(-outer(1:1500, 1:1500), log = TRUE), 0.01),
  \() later(sample_lottery, matrix(1 / 300, 300, 300), 2e4),
  \() later(bottlenecks, assignment_graph(NULL, NULL, c(2:2000, 2000), c(2:2000, 2000))),
  \() later(truncation_curve, 1:1000, 1:1000 - 50, 1:1000 + 50, draws = 1e8),
  \() later(truncation_test, rexp(2000), x = runif(2000), adjust = runif(2000), draws = 1e7),
  \() later(truncation_test, rexp(2000), x = runif(2000), statistic = "smooth", draws = 1e7)
)

# The message of the error that ends the call, or "finished". R checks its time limit where it
# checks for Ctrl-C, and leaves the C code in the same way.
cut_short <- function(call, seconds) {
  force(call)
  setTimeLimit(elapsed = seconds, transient = TRUE)
  found <- tryCatch(suppressMessages(call()), error = identity, finally = setTimeLimit())
  if (inherits(found, "error")) conditionMessage(found) else "finished"
}

time_limit_message <- function() gettext("reached elapsed time limit", domain = "R")
