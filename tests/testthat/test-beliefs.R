# Beliefs that are kept up during a draw, particles of them, and the proven bounds of assignments.

random_links <- function(n, listed, ...) {
  weights <- matrix(0, n, round(1.2 * n))
  for (i in seq_len(n)) weights[i, sample(ncol(weights), listed)] <- stats::rlnorm(listed)
  assignment_graph(weights, ...)
}

band_links <- function(n, ...) {
  near <- abs(outer(1.1 * seq_len(n), seq_len(1.1 * n), "-")) <= 2
  assignment_graph(near * stats::rlnorm(length(near)), optional = "both", row_alone = 0.01, ...)
}

# NULL if no block is left to bound.
bounds_within <- function(graph, work) {
  ws <- open_workspace(1)
  on.exit(close_workspace(ws))
  plan <- make_plan(ws, graph)
  if (length(plan$crowded) == 0 && length(plan$blocks$n) > 0) {
    bounds <- .Call(C_bounds, ws$handle, seq_along(plan$blocks$n), work)
    widen_bounds(bounds + exact_total(ws, plan)$log, graph$n)
  }
}

test_that("beliefs that are kept up are unbiased for any places and optional sides", {
  set.seed(1)
  for (round in seq_len(if (long_run) 150 else 15)) {
    problem <- random_problem(kind = sample(c("none", "real"), 1))
    truth <- solve_problem(problem)$log_count
    graph <- problem_graph(problem)
    if (is.null(bounds_within(graph, 0))) next
    ratio <- exp(raw_weights(graph, "lookahead", 1000, refresh = sample(c(8, 32), 1)) - truth)
    # The weights may all be equal, but for a rare one that these draws miss.
    expect_lt(abs(mean(ratio) - 1), 4.5 * sd(ratio) / sqrt(1000) + 0.005)
  }
})

test_that("particles of beliefs are unbiased on graphs that are longer than their windows", {
  set.seed(2)
  for (places in 1:2) {
    graph <- band_links(60, row_takes = places, column_takes = places)
    log_weight <- raw_weights(graph, "particle", if (long_run) 600 else 40, width = 4, refresh = 4)
    expect_unbiased(log_weight, permanent(graph, log = TRUE))
  }
})

test_that("beliefs that are kept up make the weights nearly even without short cycles", {
  set.seed(3)
  graphs <- list(
    random_links(500, 5, optional = "both", row_alone = 0.1),
    random_links(300, 5, optional = "both", row_alone = 0.01, row_takes = 2, column_takes = 2)
  )
  for (graph in graphs) {
    expect_gt(var(raw_weights(graph, "lookahead", 20, refresh = 0)), 5)
    expect_lt(var(raw_weights(graph, "lookahead", 20, refresh = 16)), 0.2)
  }
})

test_that("both halves of a heavy cycle are drawn in their true shares", {
  set.seed(4)
  graph <- assignment_graph(1e6 * rbind(c(3, 1), c(1, 1)), optional = "both")
  log_weight <- raw_weights(graph, "lookahead", 100, refresh = 8)
  expect_lt(max(abs(log_weight - log(4e12 + 6e6 + 1))), 0.05)
})

test_that("no likely assignment is missed where no place can stay empty", {
  set.seed(10)
  allowed <- rbind(1, c(1, 1, 1, 0, 1), c(0, 1, 1, 1, 0))
  graph <- assignment_graph(allowed, optional = "rows", row_takes = c(3, 1, 1))
  # Rows 2 and 3 have 4 x 3 pairs of columns, 2 of which clash. Row 1 takes the rest.
  for (refresh in c(8, 32, 128)) {
    expect_unbiased(raw_weights(graph, "lookahead", 500, refresh = refresh), log(10))
  }
})

test_that("resampling removes most of the variance of a long band", {
  skip_unless_studies()
  set.seed(5)
  graph <- band_links(1500)
  single <- var(raw_weights(graph, "particle", 30, width = 1, refresh = 2))
  expect_gt(single, 5)
  # Without resampling, the mean of 16 such weights would keep a quarter of this variance or more.
  expect_lt(var(raw_weights(graph, "particle", 20, width = 16, refresh = 2)), single / 8)
})

test_that("auto keeps the beliefs up on a sparse assignment, even one that it could pad", {
  set.seed(6)
  for (optional in c("both", "columns")) {
    graph <- random_links(if (long_run) 600 else 250, 5, optional = optional, column_alone = 0.01)
    found <- count_matchings(graph, tolerance = 0.05)
    expect_true(found$reliable)
    expect_identical(found$method, "lookahead")
    expect_lt(found$draws, 500)
    # Bethe's bound owes nothing to the draws, and is close where cycles are long.
    expect_lt(found$log_count - found$log_min, 1.5)
  }
})

test_that("particles of beliefs give the same count on any threads", {
  graph <- band_links(40)
  counts <- lapply(1:2, function(threads) {
    set.seed(7)
    count_matchings(graph, "particle", 40, width = 4, threads = threads)
  })
  expect_identical(counts[[1]], counts[[2]])
  expect_estimate(counts[[1]], permanent(graph, log = TRUE))
})

test_that("the bounds of an assignment hold, however little work they get", {
  set.seed(8)
  for (round in seq_len(if (long_run) 400 else 30)) {
    problem <- random_problem(10)
    truth <- solve_problem(problem)$log_count
    graph <- problem_graph(problem)
    bounds <- rbind(bounds_within(graph, Inf), bounds_within(graph, sample(c(0, 1e4), 1)))
    expect_true(all(bounds[, 1] <= truth, bounds[, 2] >= truth))
  }
})

test_that("the bounds meet on a tree, and are close on dense graphs", {
  set.seed(9)
  path <- diag(stats::rlnorm(6))
  path[cbind(1:5, 2:6)] <- stats::rlnorm(5)
  tree <- assignment_graph(path, optional = "both")
  expect_equal(bounds_within(tree, Inf), rep(permanent(tree, log = TRUE), 2), tolerance = 1e-6)
  # A full n x n board has choose(n, k)^2 k! placings of k rooks.
  truth <- log(sum(choose(100, 0:100)^2 * factorial(0:100)))
  bounds <- bounds_within(assignment_graph(matrix(1, 100, 100), optional = "both"), Inf)
  expect_true(all(c(-1, 1) * (bounds - truth) > 0, diff(bounds) < 5))
  bounds <- bounds_within(finch_graph(), Inf)
  expect_true(all(c(-1, 1) * (bounds - log(67149106137567626)) > 0, diff(bounds) < 25))
})
