test_that("counts, digits, edges and lists of small problems are those of brute force", {
  skip_on_cran()
  set.seed(1)
  gaps <- NULL
  for (k in seq_len(if (long_run) 500 else 60)) {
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
      chance <- exp(listed$log_weight - found$log) / nrow(listed)
      gaps <- rbind(gaps, c(
        count = abs(count_by(graph, route)$log - truth$log_count) / max(1, abs(truth$log_count)),
        digits = whole && !isTRUE(as.numeric(found$digits) == round(exp(truth$log_count))),
        edges = max(abs(lines_by(graph, route) - truth$expected), 0),
        list = !identical(c(listed$matching), c(truth$matching[rising, ])),
        weights = max(abs(chance - truth$chance[rising])),
        margins = route == "margins", elimination = route == "elimination"
      ))
    }
  }
  forced <- colnames(gaps) %in% c("margins", "elimination")
  expect_gt(min(colSums(gaps[, forced])), k / 2)
  expect_lt(max(gaps[, !forced]), 1e-10)
})

test_that("draws by each route and by the worm have the law of brute force", {
  skip_on_cran()
  set.seed(2)
  tried <- 0
  done <- c(elimination = 0, margins = 0)
  while (tried < if (long_run) 45 else 6) {
    problem <- random_problem(13, c("none", "real", "tied")[tried %% 3 + 1])
    truth <- solve_problem(problem)
    if (length(truth$chance) < 4) next
    graph <- problem_graph(problem)
    for (route in names(done)) {
      drawn <- draws_by(graph, route, 3000)
      if (is.null(drawn)) next
      done[route] <- done[route] + 1
      expect_frequencies(drawn$matching, truth$matching, truth$chance)
      expect_equal(drawn$log_weight[1], truth$log_count)
    }
    drawn <- sample_matchings(graph, 24000, "worm")$matching
    expect_frequencies(drawn[seq(1, 24000, 8), , drop = FALSE], truth$matching, truth$chance)
    tried <- tried + 1
  }
  expect_gt(min(done), tried / 2)
})

test_that("estimates of small problems are within their error bars and their bounds", {
  skip_on_cran()
  set.seed(3)
  errors <- NULL
  while (NROW(errors) < (if (long_run) 150 else 15)) {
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

test_that("tracks and detections that may go unmatched have the known chances", {
  weights <- rbind(c(6, 1, 0), c(4, 3, 2), c(0, 0, 5))
  graph <- assignment_graph(weights, optional = "both", row_alone = c(1, 2, 1))
  expect_identical(count_matchings(graph)$exact, "286")
  edges <- edge_probabilities(graph)
  expect_equal(edges$probability[which(edges$row == edges$column)[-2]], c(192, 225) / 286)
  expect_equal(c(tapply(edges$probability, edges$row, sum)), rep(1, 3), ignore_attr = TRUE)
  expect_equal(c(tapply(edges$probability, edges$column, sum)), rep(1, 3), ignore_attr = TRUE)
  logs <- assignment_graph(
    log(weights) - 5000,
    optional = "both", row_alone = log(c(1, 2, 1)) - 5000, log = TRUE
  )
  expect_equal(count_matchings(logs)$log_count, log(286) - 15000, tolerance = 1e-14)
  expect_equal(edge_probabilities(logs), edges)
})

test_that("the permanent of a matrix that is not square serves its smaller side", {
  shapes <- list(matrix(2:4, 1), matrix(2:4, 3), matrix(0, 0, 3), matrix(1, 2, 4))
  expect_identical(vapply(shapes, permanent, 0), c(9, 9, 1, 12))
  expect_equal(permanent(matrix(1, 200, 300), log = TRUE), lfactorial(300) - lfactorial(100))
  set.seed(4)
  for (shape in list(c(2, 7), c(5, 9), c(10, 12), c(13, 14))) {
    x <- matrix(sample(-3:5, prod(shape), TRUE) / 4, shape[1])
    padded <- rbind(x, matrix(1, diff(shape), shape[2]))
    expect_equal(permanent(x), subset_permanent(padded) / factorial(diff(shape)))
    expect_equal(permanent(t(x)), permanent(x))
  }
  expect_equal(permanent(outer(1:21, rep(1, 23))), factorial(21) * factorial(23) / 2)
  # The terms cancel to the last bit.
  expect_identical(permanent(rbind(c(1e17, 1, -1e17), 1)), 2)
  expect_limit_error(permanent(matrix(runif(3500), 50)), "count_matchings")
})

test_that("several partners each are counted as sets", {
  count <- function(...) count_matchings(assignment_graph(...))$exact
  expect_identical(count(1 - diag(5), row_takes = 2, column_takes = 2), "216")
  expect_identical(count(exclusion_graph(5), row_takes = 2, column_takes = 2), "216")
  expect_identical(count(matrix(1, 6, 3), column_takes = 2), "90")
  expect_identical(count(matrix(1, 2, 40), row_takes = 20), "137846528820")
  expect_identical(count_matchings(finch_graph())$exact, "67149106137567626")
})

test_that("elimination holds the side with fewer states, though it takes more partners each", {
  skip_on_cran()
  set.seed(8)
  # A table over the columns would need 2 GB. Every place is filled, so the weights factor out.
  rows <- runif(8, 0.5, 2)
  columns <- runif(16, 0.5, 2)
  tables <- count_by(assignment_graph(matrix(1, 8, 16), NULL, 4, 2), "margins")$log
  truth <- tables + 4 * sum(log(rows)) + 2 * sum(log(columns))
  withr::local_options(permatch.memory = 5e7)
  expect_equal(permanent(assignment_graph(outer(rows, columns), NULL, 4, 2), log = TRUE), truth)
  expect_equal(permanent(assignment_graph(outer(columns, rows), NULL, 2, 4), log = TRUE), truth)
})

test_that("the finches' tables are drawn uniformly, with forbidden cells and weights too", {
  skip_on_cran()
  set.seed(5)
  forbidden <- replace(matrix(1, 13, 17), cbind(c(6, 8, 12), 3:5), 0)
  weighted <- replace(matrix(1, 13, 17), cbind(c(6, 6, 11), c(1, 4, 4)), c(9, 4, 0.2))
  rows <- rep(1:13, finch_rows)
  for (x in list(matrix(1, 13, 17), forbidden, weighted)) {
    graph <- finch_graph(x)
    edges <- edge_probabilities(graph, "exact")
    for (method in c("auto", "worm")) {
      drawn <- sample_matchings(graph, 2000, method)$matching
      expect_true(all(apply(drawn, 1, tabulate, 17) == finch_columns))
      seen <- table(rep(rows, each = 2000), drawn)[cbind(edges$row, edges$column)]
      spread <- sqrt(2000 * edges$probability * (1 - edges$probability)) + 1
      expect_lt(max(abs(seen - 2000 * edges$probability) / spread), 4.5)
    }
    expect_estimate(count_matchings(graph, "lookahead"), permanent(graph, log = TRUE))
  }
  # The tables without a cell are those in which it is forbidden.
  chance <- subset(edge_probabilities(finch_graph()), row == 6 & column == 3)$probability
  without <- finch_graph(replace(matrix(1, 13, 17), cbind(6, 3), 0))
  expect_equal(permanent(without) / permanent(finch_graph()), 1 - chance)
})

test_that("chains and estimates agree with elimination on long thin problems", {
  skip_on_cran()
  set.seed(6)
  near <- near_weights
  graphs <- list(
    assignment_graph(near(300, 360, 2.5), optional = "both"),
    assignment_graph(near(100, 100, 2), optional = "both", row_alone = 1e-3, column_alone = 1e-3),
    assignment_graph(near(100, 104, 3)), assignment_graph(near(40, 150, 6), row_takes = 3),
    assignment_graph(near(90, 40, 1.6), row_takes = 2, column_takes = 5)
  )
  for (graph in some_of(graphs, 4)) {
    truth <- edge_probabilities(graph, "exact")
    found <- edge_probabilities(graph, "worm", tolerance = 0.02)
    expect_true(all(found$reliable))
    expect_lt(max(abs(found$probability - truth$probability) / (found$se + 1e-9)), 5.5)
    expect_estimate(count_matchings(graph, "anneal", 24, time_limit = 2), permanent(graph, TRUE))
  }
})

test_that("look-ahead has even weights where many people fill a few classes", {
  skip_on_cran()
  set.seed(9)
  liking <- matrix(exp(rnorm(450)), 150)
  graphs <- list(
    assignment_graph(liking, column_takes = 50), assignment_graph(t(liking), row_takes = 50),
    assignment_graph(liking, column_takes = c(10, 30, 110)),
    assignment_graph(liking, column_takes = 40, optional = "rows")
  )
  for (graph in graphs) {
    found <- count_matchings(graph, "lookahead", 500)
    expect_gt(found$ess, 450)
    expect_estimate(found, permanent(graph, log = TRUE))
  }
  # Too large for the classes to choose, or for beliefs.
  found <- count_matchings(assignment_graph(matrix(1, 4000, 4), NULL, 1, 1000), "lookahead", 200)
  expect_gt(found$ess, 160)
  expect_estimate(found, lfactorial(4000) - 4 * lfactorial(1000))
})

test_that("look-ahead sees both halves of a cycle, and annealing takes very heavy edges", {
  set.seed(7)
  nested <- assignment_graph(rbind(c(2, 1, 0), c(1, 1, 1e-9)))
  expect_estimate(count_matchings(nested, "lookahead", 2000), log(3))
  heavy <- assignment_graph(
    matrix(c(900, -400, 200, 700), 2),
    row_takes = 2, column_takes = 2, optional = "both", log = TRUE
  )
  expect_estimate(count_matchings(heavy, "anneal", tolerance = 0.1), 1800)
})

test_that("threads and clusters change no result for an assignment graph", {
  skip_on_cran()
  cluster <- parallel::makeCluster(2)
  withr::defer(parallel::stopCluster(cluster))
  set.seed(8)
  x <- matrix(rexp(40 * 50) * (runif(2000) < 0.4), 40)
  graphs <- list(
    assignment_graph(x, optional = "both"), assignment_graph(x, row_takes = 2, column_takes = 2),
    assignment_graph(matrix(1, 30, 30), row_takes = rep(1:15, 2), column_takes = 8),
    finch_graph(), assignment_graph(x[1:9, ])
  )
  for (graph in graphs) {
    results <- function(...) {
      with_seed(1, quietly(list(
        sample_matchings(graph, 300, ...), count_matchings(graph, ...),
        edge_probabilities(graph, tolerance = 0.05, ...)
      )))
    }
    alone <- results(threads = 1)
    expect_identical(results(threads = 2), alone)
    expect_identical(results(cluster = cluster), alone)
  }
})
