# Just past each limit, in a process that the system gives only 2 GB of address space.
past_limits <- alist(
  band_graph(2e9 + 1, 1), exclusion_graph(1e8), lattice_graph(c(5000, 5000)),
  assignment_graph(diag(2), row_takes = 1e9 + 1), sample_matchings(band_graph(1000, 2), 1e6),
  sample_matchings(band_graph(9, 2), 2, "switch", steps = 5e11 + 1),
  count_matchings(band_graph(9, 2), "beam", width = 2^24 + 1),
  count_matchings(band_graph(1e5, 9), "anneal"), count_matchings(band_graph(1e4, 13, 12), "exact"),
  sample_matchings(lattice_graph(c(60, 60)), 1, "rejection"),
  sample_matchings(lattice_graph(c(520, 520)), 1, "exact"),
  edge_probabilities(lattice_graph(c(340, 340)), "exact"), edge_probabilities(exclusion_graph(1e5)),
  permanent(matrix(runif(41^2), 41)), permanent(matrix(runif(41^2) + 1i, 41)),
  permanent(matrix(1i, 40, 1100)), permanent(matrix(runif(36 * 200), 36)),
  sample_matchings(matrix(runif(28^2), 28), 1, "exact"),
  edge_probabilities(assignment_graph(matrix(runif(22 * 60), 22)), "exact"),
  count_matchings(
    exclusion_graph(2000, exclude = cbind(rep(1:2000, 4), sample(2000, 8000, TRUE))), "exact"
  ),
  count_matchings(assignment_graph(matrix(rbinom(36 * 70, 1, 0.5), 36)), "exact"),
  truncation_test(c(3, 2, 5, 4), 0:3, draws = 3e7),
  truncation_slope(c(3, 2, 5, 4), 0:3, draws = 3e7),
  truncation_test(sin(1:2000), x = 1:2000, adjust = matrix(runif(2000 * 500), 2000)),
  matching_test(band_graph(5, 1), sum, draws = 3e7),
  matching_test(band_graph(5, 1), sum, method = "worm", steps = 1e6 + 1),
  pairing_graph(2.5e8 + 1), edge_probabilities(pairing_graph(2e4)),
  count_matchings(pairing_graph(dist(runif(48))), "exact"),
  best_matchings(pairing_graph(6400, alone = runif(6400))),
  count_matchings(exclusion_graph(23, exclude = cbind(1:23, c(2:23, 1)), one_loop = TRUE), "exact"),
  count_matchings(assignment_graph(exclusion_graph(40, mutual = FALSE), NULL, 2, 2, "both")),
  best_matchings(
    assignment_graph(exclusion_graph(40, mutual = FALSE), optional = "both", row_alone = runif(40))
  ),
  best_matchings(matrix(runif(400), 20), 2^29 + 1), best_matchings(matrix(runif(400), 20), 1.2e7),
  best_matchings(assignment_graph(NULL, NULL, rep(1, 1e4), rep(1, 10001), "both", runif(1e4))),
  assignment_graph(row_takes = rep(5e4, 5e4), column_takes = rep(5e4, 5e4)),
  sample_matchings(assignment_graph(NULL, NULL, rep(31623, 4e4), rep(31623, 4e4))),
  sample_matchings(assignment_graph(NULL, NULL, rep(9, 5001), rep(9, 5001)), 1, "rejection"),
  count_matchings(assignment_graph(NULL, NULL, rep(3, 501), rep(3, 501)), "exact"),
  edge_probabilities(assignment_graph(NULL, NULL, rep(3, 2e4), rep(3, 2e4))),
  lottery_chances(exclusion_graph(8200)), sample_lottery(matrix(1e-3, 1000, 1000), 20001),
  sample_lottery(diag(1000), 2147484),
  band_moments(1e6, 40, 30, "sinkhorn"), band_moments(1e6, 64, 1, "sinkhorn"),
  truncation_curve(c(3, 2, 5, 4), 0:3 / 2, draws = 2^31)
)

# For each of those calls, the class of its result or error, and its seconds. Linux only.
try_past_limits <- function() {
  script <- tempfile()
  on.exit(unlink(script))
  attempt <- function(call) {
    deparse(bquote({
      took <- system.time(found <- tryCatch(.(call), error = identity), gcFirst = FALSE)
      cat(class(found)[1], took[["elapsed"]], "\n")
    }))
  }
  libraries <- deparse(bquote(.libPaths(.(.libPaths()))))
  start <- c(libraries, "library(permatch)", "set.seed(1)")
  writeLines(c(start, unlist(lapply(past_limits, attempt))), script)
  command <- paste("ulimit -v 2000000;", shQuote(file.path(R.home("bin"), "Rscript")), script)
  lines <- system(command, intern = TRUE)
  found <- utils::read.table(text = lines, col.names = c("class", "seconds"))
  cbind(call = vapply(past_limits, deparse1, ""), found)
}
