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
  matching_test(band_graph(5, 1), sum, method = "worm", steps = 1e6 + 1)
)

test_that("work just past a limit is refused with a class, even where memory is short", {
  skip_on_cran()
  skip_if_not(Sys.info()[["sysname"]] == "Linux")
  skip_if(grepl("asan", Sys.getenv("LD_PRELOAD")), "the sanitizer needs more address space")
  script <- withr::local_tempfile()
  attempt <- function(call) {
    deparse(bquote(writeLines(tryCatch(class(.(call))[1], error = function(e) class(e)[1]))))
  }
  writeLines(c("library(permatch)", "set.seed(1)", unlist(lapply(past_limits, attempt))), script)
  command <- paste("ulimit -v 2000000;", shQuote(file.path(R.home("bin"), "Rscript")), script)
  libraries <- paste(.libPaths(), collapse = .Platform$path.sep)
  found <- withr::with_envvar(c(R_LIBS = libraries), system(command, intern = TRUE))
  expect_identical(found, rep("permatch_limit_error", length(past_limits)))
})

# A pilot goes on to the next method when one runs out of memory, at whatever point that is.
test_that("every memory limit gives a sound answer or a classed error", {
  set.seed(1)
  pattern <- (matrix(runif(200^2), 200) < 0.15) + 0
  truth <- count_matchings(pattern)$log_count
  graphs <- list(
    as_bigraph(pattern), as_bigraph(pattern * runif(200^2)), assignment_graph(pattern[1:150, ]),
    interval_graph(1:300 - runif(300, 10, 30), 1:300 + runif(300, 10, 30)),
    exclusion_graph(200, exclude = which(pattern == 1, arr.ind = TRUE)),
    pairing_graph(symmetric(pattern)), exclusion_graph(200, rep(1:10, 20), one_loop = TRUE)
  )
  within_limit <- function(bytes, verb, ...) {
    withr::local_options(permatch.memory = bytes)
    tryCatch(quietly(verb(..., draws = 30, time_limit = 0.1)), permatch_limit_error = \(e) NULL)
  }
  limits <- 2e5 * 1.1^(0:27)
  counts <- do.call(rbind, lapply(limits, within_limit, count_matchings, graphs[[1]]))
  expect_true(nrow(counts) %in% 3:24)
  expect_true(all(abs(counts$log_count - truth) < 6 * counts$log_se + 0.05 | !counts$reliable))
  for (graph in graphs[-1]) {
    for (verb in list(count_matchings, sample_matchings, edge_probabilities)) {
      for (bytes in sample(limits, 3)) {
        expect_true(is.data.frame(within_limit(bytes, verb, graph) %||% data.frame()))
      }
    }
  }
})

test_that("auto estimates where its exact tables turn out not to fit", {
  set.seed(2)
  block <- matrix(rexp(15^2), 15)
  graphs <- list(
    as_bigraph(kronecker(diag(6), block)), finch_graph(), band_graph(60, 7),
    assignment_graph(kronecker(diag(4), block[1:5, 1:10]), NULL, 3, 2)
  )
  for (graph in graphs) {
    truth <- permanent(graph, log = TRUE)
    methods <- NULL
    for (bytes in 6e5 * 1.25^(0:11)) {
      withr::local_options(permatch.memory = bytes)
      drawn <- suppressMessages(sample_matchings(graph, 5))
      expect_lt(abs(drawn$log_weight[1] - truth), 5 * max(drawn$log_weight_se, 0) + 1e-8)
      methods <- c(methods, drawn$method[1])
    }
    withr::local_options(permatch.memory = NULL)
    expect_true(methods[1] != "exact" && methods[12] == "exact")
  }
  truth <- edge_probabilities(finch_graph())$probability
  for (bytes in 6e5 * 1.1^(0:5)) {
    withr::local_options(permatch.memory = bytes)
    found <- edge_probabilities(finch_graph(), tolerance = 0.02)
    expect_lt(max(abs(found$probability - truth) / (found$se + 1e-9)), 5.5)
  }
})
