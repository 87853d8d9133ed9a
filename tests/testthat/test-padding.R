# An assignment with one place everywhere, one side served whole, and `added` more on the other.
paddable_problem <- function(served = sample(2:3, 1), added = sample(1:2, 1), kind = "real") {
  shape <- c(served, served + added)
  logs <- function(n) switch(kind, none = rep(0, n), whole = log(sample(4, n, TRUE)), rnorm(n))
  x <- matrix(logs(prod(shape)), served)
  x[sample(which(row(x) != col(x)), max(length(x) - 12, 1))] <- -Inf
  alone <- list(rep(-Inf, served), logs(shape[2]))
  turn <- sample(2)
  list(
    x = if (turn[1] == 1) x else t(x), takes = lapply(shape, rep, x = 1)[turn], alone = alone[turn],
    optional = c("columns", "rows")[turn[1]], sides = turn == 2, kind = kind
  )
}

padded_square <- function(x, alone = 1) rbind(x, matrix(alone, ncol(x) - nrow(x), ncol(x), TRUE))

test_that("square routes give the counts, digits, edges and draws of brute force", {
  skip_on_cran()
  set.seed(1)
  done <- c(staircase = 0, open_windows = 0, plane = 0, rooks = 0, groups = 0, sweep = 0)
  for (k in seq_len(if (long_run) 150 else 60)) {
    problem <- paddable_problem(kind = c("none", "none", "whole", "real")[k %% 4 + 1])
    graph <- problem_graph(problem)
    truth <- solve_problem(problem)
    for (route in names(done)) {
      found <- count_by(graph, route, digits = TRUE)
      if (is.null(found)) next
      done[route] <- done[route] + 1
      expect_equal(c(found$log, count_by(graph, route)$log), rep(truth$log_count, 2))
      if (problem$kind != "real" && route != "groups") {
        expect_identical(as.numeric(found$digits), round(exp(truth$log_count)))
      }
      expect_equal(lines_by(graph, route), truth$expected)
      drawn <- if (k %% 3 == 0) draws_by(graph, route, 2000)
      if (is.null(drawn)) next
      expect_frequencies(drawn$matching, truth$matching, truth$chance)
      expect_equal(drawn$log_weight[1], truth$log_count)
    }
  }
  expect_gte(min(done), 3)
})

test_that("a nearly square matrix has the permanent of its padded square", {
  set.seed(2)
  oblong <- (1 - diag(101))[-1, ]
  expect_equal(permanent(oblong), permanent(padded_square(oblong)))
  # Without three rows of a derangement: inclusion and exclusion over the 97 forbidden cells.
  k <- 0:97
  truth <- sum((-1)^k * exp(lchoose(97, k) + lfactorial(100 - k) - lfactorial(3)))
  graph <- assignment_graph(t((1 - diag(100))[-(1:3), ]))
  expect_equal(as.numeric(count_matchings(graph)$exact), truth)
  drawn <- sample_matchings(graph, 50, "exact")
  expect_equal(drawn$log_weight[1], log(truth))
  expect_true(all(rowSums(is.na(drawn$matching)) == 3))
  for (entries in list(sample(-3:3, 20 * 22, TRUE), rnorm(440) + 1i * rnorm(440))) {
    x <- matrix(entries, 20)
    expect_equal(permanent(t(x)), permanent(padded_square(x)) / 2)
  }
  rows <- rnorm(45) + 1i
  expect_equal(permanent(matrix(rows, 45, 50)), prod(rows) * prod(6:50))
})

test_that("a nearly square assignment has the bounds of its padded square", {
  set.seed(3)
  x <- matrix(runif(60 * 61), 60)
  found <- count_matchings(assignment_graph(x))
  square <- count_matchings(padded_square(x))
  expect_equal(found[c("log_min", "log_max")], square[c("log_min", "log_max")], ignore_attr = TRUE)
  expect_lt(found$log_max - found$log_min, 4)
  # Logs that no double could hold, and several added rows.
  x <- matrix(rnorm(12 * 15), 12)
  graph <- assignment_graph(x - 2000, log = TRUE, column_alone = 900)
  truth <- permanent(exp(x), log = TRUE) - 12 * 2000 + 3 * 900
  for (found in list(count_matchings(graph, "lookahead"), hasty_bounds(graph))) {
    expect_true(found$log_min < truth && truth < found$log_max)
    expect_lt(found$log_max - found$log_min, 6)
  }
})

test_that("every method for square graphs takes a padded assignment", {
  skip_on_cran()
  set.seed(4)
  usable <- function(verb) setdiff(methods_with(verb), c("perron", "custom"))
  for (case in 1:4) {
    problem <- paddable_problem(3, 1 + case %% 2)
    graph <- problem_graph(problem)
    truth <- solve_problem(problem)
    for (method in usable("count")) {
      expect_estimate(count_matchings(graph, method, tolerance = 0.02), truth$log_count)
    }
    for (method in usable("edges")) {
      found <- edge_probabilities(graph, method, tolerance = 0.01)
      expect_lt(max(abs(found$probability - truth$expected) / (found$se + 1e-9)), 5)
    }
    for (method in usable("sample")) {
      drawn <- quietly(sample_matchings(graph, 3000, method))
      if (!method_has(method, "unbounded")) {
        expect_frequencies(drawn$matching[seq(1, 3000, 3), ], truth$matching, truth$chance)
        next
      }
      weight <- exp(drawn$log_weight - truth$log_count)
      kind <- match(as_text(drawn$matching), as_text(truth$matching))
      terms <- outer(kind, seq_along(truth$chance), "==") * weight
      error <- sqrt((apply(terms, 2, var) + truth$chance) / 3000)
      expect_lt(max(abs(colMeans(terms) - truth$chance) / error), 5)
    }
  }
})

test_that("with one added row, a sampler's chances are those of its draws", {
  set.seed(5)
  graph <- problem_graph(paddable_problem(3, 1))
  all <- enumerate_matchings(graph)$matching
  for (method in c("uniform", "sinkhorn", "lookahead")) {
    chance <- exp(matching_probability(graph, all, method)$log_probability)
    expect_equal(sum(chance), 1)
    expect_frequencies(sample_matchings(graph, 3000, method)$matching, all, chance)
  }
  wider <- assignment_graph(matrix(1, 2, 4))
  expect_input_error(matching_probability(wider, 1:2, "uniform"), "two or more empty places")
})

test_that("tests on a padded assignment agree with the exact null", {
  set.seed(6)
  graph <- assignment_graph(matrix(rexp(35), 7), row_alone = runif(7) * 3)
  observed <- sample_matchings(graph)$matching[1, ]
  score <- function(p) sum(p * seq_along(p), na.rm = TRUE)
  truth <- matching_test(graph, score, observed, "greater")$p.value
  for (method in c("sinkhorn", "lookahead", "worm")) {
    found <- matching_test(graph, score, observed, "greater", 2999, method = method)
    expect_lt(abs(found$p.value - truth), 4.5 * found$p_se + 0.002)
  }
})

test_that("a square block of an assignment graph takes any method", {
  set.seed(7)
  # The third row takes its own column too, which puts its other partner in a later place.
  x <- cbind(c(0, 0, 2, 0), matrix(rexp(16), 4))
  graph <- assignment_graph(x, row_takes = c(1, 1, 2, 1))
  all <- enumerate_matchings(graph)
  chance <- exp(all$log_weight) / sum(exp(all$log_weight))
  expect_frequencies(sample_matchings(graph, 3000, "rejection")$matching, all$matching, chance)
  expect_estimate(count_matchings(graph, "rejection"), log(2 * permanent(x[, -1])))
  found <- matching_probability(graph, all$matching, "sinkhorn")
  expect_equal(sum(exp(found$log_probability)), 1)
  expect_input_error(count_matchings(graph, "custom", proposal = x[, -1]), "empty places")
})

test_that("the switch chain's default steps allow for the added rows", {
  skip_on_cran()
  set.seed(8)
  drawn <- sample_matchings(assignment_graph(matrix(1, 2, 300)), 60, "switch")$matching
  expect_lt(max(tabulate(drawn[, 1])), 5)
  wide <- read_request(assignment_graph(matrix(1, 3, 900)), "sample", "switch", draws = 1)
  expect_equal(wide$settings$steps, ceiling(4 * 900^2 * log(900)))
})
