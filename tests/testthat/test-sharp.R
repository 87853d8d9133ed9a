# Log weights that span far more than a double holds.

point_logs <- function(rows, columns, sd) {
  gaps <- lapply(1:2, function(k) outer(runif(rows), runif(columns), "-")^2)
  -(gaps[[1]] + gaps[[2]]) / (2 * sd^2)
}

test_that("every verb answers on sharp weights", {
  skip_on_cran()
  set.seed(1)
  for (logs in some_of(list(point_logs(250, 251, 0.03), point_logs(250, 250, 0.01)), 2)) {
    graph <- assignment_graph(logs, log = TRUE)
    found <- expect_silent(edge_probabilities(graph, tolerance = 0.05))
    expect_equal(as.vector(tapply(found$probability, found$row, sum)), rep(1, 250))
    drawn <- suppressMessages(sample_matchings(graph, 5))
    expect_false(any(drawn$unreliable))
    count <- quietly(count_matchings(graph, time_limit = 0.5))
    score <- sum(logs[cbind(1:250, drawn$matching[1, ])])
    expect_true(score < count$log_count && count$log_count < count$log_max)
  }
})

test_that("estimates on sharp weights agree with elimination, up to the limit on logs", {
  set.seed(2)
  for (sd in c(0.03, 0.003, 4e-5)) {
    for (optional in c("columns", "both")) {
      logs <- point_logs(12, 13 + (optional == "both"), sd)
      alone <- if (optional == "both") median(logs) / 20 else 0
      graph <- assignment_graph(logs, optional = optional, row_alone = alone, log = TRUE)
      found <- edge_probabilities(graph, "worm", tolerance = 0.02)
      truth <- edge_probabilities(graph, "exact")$probability
      expect_lt(max(abs(found$probability - truth) / found$se), 5)
      count <- count_matchings(graph, "lookahead", tolerance = 0.05)
      expect_estimate(count, permanent(graph, log = TRUE))
    }
  }
})

test_that("at a temperature near 0, every draw is the one best assignment", {
  set.seed(3)
  # By the rearrangement inequality, it pairs the two sides in order.
  x <- sample(150)
  y <- sample(150)
  drawn <- suppressMessages(sample_matchings(assignment_graph(1e4 * outer(x, y), log = TRUE), 3))
  expect_identical(drawn$matching, matrix(match(x, y), 3, 150, byrow = TRUE))
  expect_lt(abs(drawn$log_weight[1] - 1e4 * sum(x^2)), 0.01)
})
