test_that("work just past a limit is refused with a class, even where memory is short", {
  skip_on_cran()
  skip_if_not(Sys.info()[["sysname"]] == "Linux")
  skip_if(grepl("asan", Sys.getenv("LD_PRELOAD")), "the sanitizer needs more address space")
  found <- try_past_limits()
  expect_identical(found$call[found$class != "permatch_limit_error"], character())
})

# A pilot goes on to the next method when one runs out of memory, at whatever point that is.
test_that("every memory limit gives a sound answer or a classed error", {
  skip_on_cran()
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
  skip_on_cran()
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
