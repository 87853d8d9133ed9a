long_run <- identical(Sys.getenv("NOT_CRAN"), "true")

test_that("counts, digits, edges and lists of small problems are those of brute force", {
  set.seed(1)
  gaps <- NULL
  for (k in seq_len(if (long_run) 1200 else 100)) {
    problem <- random_problem()
    graph <- problem_graph(problem)
    truth <- solve_problem(problem)
    listed <- enumerate_matchings(graph)
    if (truth$log_count == -Inf) {
      expect_equal(c(count_matchings(graph)$count, nrow(listed)), c(0, 0))
      expect_error(sample_matchings(graph), class = "permatch_no_matching_error")
      next
    }
    keys <- c(asplit(truth$matching, 2), list(truth$chance))
    rising <- do.call(order, keys)
    whole <- problem$kind %in% c("none", "whole", "tied")
    for (route in c("any", "elimination", "margins")) {
      found <- count_by(graph, route, digits = TRUE)
      if (is.null(found)) next
      gaps <- rbind(gaps, c(
        count = abs(count_by(graph, route)$log - truth$log_count) / max(1, abs(truth$log_count)),
        digits = whole && !isTRUE(as.numeric(found$digits) == round(exp(truth$log_count))),
        edges = max(abs(lines_by(graph, route) - truth$expected), 0),
        list = !identical(c(listed$matching), c(truth$matching[rising, ])),
        weights = max(abs(exp(listed$log_weight - found$log) / nrow(listed) - truth$chance[rising])),
        margins = route == "margins"
      ))
    }
  }
  expect_gt(sum(gaps[, "margins"]), k / 2)
  expect_lt(max(gaps[, colnames(gaps) != "margins"]), 1e-10)
})

test_that("draws by each route and by the worm have the law of brute force", {
  set.seed(2)
  tried <- 0
  while (tried < if (long_run) 90 else 9) {
    problem <- random_problem(13, c("none", "real", "tied")[tried %% 3 + 1])
    truth <- solve_problem(problem)
    if (length(truth$chance) < 4) next
    graph <- problem_graph(problem)
    for (route in c("elimination", "margins")) {
      drawn <- draws_by(graph, route, 3000)
      if (is.null(drawn)) next
      expect_frequencies(drawn$matching, truth$matching, truth$chance)
      expect_equal(drawn$log_weight[1], truth$log_count)
    }
    drawn <- sample_matchings(graph, 24000, "worm")$matching
    expect_frequencies(drawn[seq(1, 24000, 8), , drop = FALSE], truth$matching, truth$chance)
    tried <- tried + 1
  }
})

test_that("estimates of small problems are within their error bars and their bounds", {
  set.seed(3)
  errors <- NULL
  while (NROW(errors) < if (long_run) 150 else 15) {
    problem <- random_problem(13)
    truth <- solve_problem(problem)
    if (length(truth$chance) < 3) next
    graph <- problem_graph(problem)
    counts <- quietly(rbind(
      count_matchings(graph, "lookahead", 2000), count_matchings(graph, "anneal", tolerance = 0.05)
    ))
    expect_true(all(counts$log_min <= truth$log_count & truth$log_count <= counts$log_max))
    edges <- quietly(edge_probabilities(graph, "worm", tolerance = 0.02))
    errors <- rbind(errors, c(
      abs(counts$log_count - truth$log_count) / (counts$log_se + 1e-8) * counts$reliable,
      max(abs(edges$probability - truth$expected) / (edges$se + 1e-9) * edges$reliable),
      flagged = !all(counts$reliable, edges$reliable)
    ))
  }
  expect_lt(max(errors), 5.5)
  expect_lt(mean(errors[, "flagged"]), 0.1)
})
