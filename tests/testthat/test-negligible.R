# A scan of a tracker with no gate, with a tenth of its tracks missed.
tracker <- function(tracks, detections, side) {
  x <- matrix(runif(2 * tracks, 0, side), tracks)
  y <- rbind(x + rnorm(2 * tracks), matrix(runif(2 * (detections - tracks), 0, side), ncol = 2))
  logs <- -as.matrix(dist(rbind(x, y)))[seq_len(tracks), -seq_len(tracks)]^2 / 2
  assignment_graph(
    unname(logs),
    optional = "both", row_alone = log(0.1), column_alone = -2 * log(side), log = TRUE
  )
}

# Each row has one strong pair, and so many faint ones that no close bound can drop them.
faint_background <- function(n, optional = "both") {
  logs <- matrix(rnorm(n^2, -19), n)
  diag(logs) <- rnorm(n, 1)
  assignment_graph(logs, optional = optional, log = TRUE)
}

test_that("pruned answers are within their bounds of the unpruned ones, in every mode", {
  set.seed(1)
  for (optional in names(optional_sides)) {
    graphs <- replicate(if (long_run) 60 else 8, sharp_problem(optional), simplify = FALSE)
    usable <- function(graph) !is.null(graph$weight) && permanent(graph, log = TRUE) > -Inf
    errors <- do.call(cbind, lapply(Filter(usable, graphs), pruning_errors))
    expect_lte(max(errors[c("count", "edges", "target"), ]), 1)
    expect_identical(max(errors[c("lost", "gained"), ]), 0)
    expect_gt(mean(errors["dropped", ]), 0.1)
  }
})

test_that("a tracker's scan is exact without a gate, and every pair keeps a chance", {
  skip_on_cran()
  set.seed(2)
  graph <- tracker(16, 30, 60)
  ws <- open_workspace()
  withr::defer(close_workspace(ws))
  plan <- reduce_graph(ws, graph, read_request(graph, "edges", "auto"))
  expect_lt(mean(plan$pruning$kept), 0.2)
  found <- edge_probabilities(graph)
  truth <- edge_probabilities(graph, "exact")
  expect_identical(found[c("row", "column", "se")], truth[c("row", "column", "se")])
  expect_lt(max(abs(found$probability - truth$probability)), 1e-12)
  expect_gt(min(found$probability, truth$probability), 0)
  # To first order, the chances of the dropped pairs are right as well.
  expect_lt(stats::median(abs(log(found$probability / truth$probability))), 1e-3)
  large <- tracker(60, 80, 120)
  count <- count_matchings(large)
  expect_identical(count$method, "exact")
  expect_estimate(count_matchings(large, "lookahead"), count$log_count)
})

test_that("draws from a pruned graph are exact", {
  set.seed(3)
  graph <- tracker(40, 50, 60)
  drawn <- expect_silent(sample_matchings(graph, 2000))
  expect_identical(drawn$method[1], "exact")
  expect_equal(drawn$log_weight[1], count_matchings(graph)$log_count)
  edges <- stats::na.omit(edge_probabilities(graph))
  seen <- table(factor(col(drawn$matching), 1:40), factor(drawn$matching, 1:50))
  gap <- seen[cbind(edges$row, edges$column)] - 2000 * edges$probability
  expect_lt(max(abs(gap) / (1 + sqrt(2000 * edges$probability * (1 - edges$probability)))), 4.5)
  # Only a bound that is too loose for exact draws would make this one small.
  expect_message(sample_matchings(faint_background(40)), "Markov chains")
})

test_that("a looser bound goes into the error columns, and the result is not called exact", {
  set.seed(4)
  graph <- faint_background(60)
  weights <- exp(as.matrix(graph))
  free <- 1 / (1 + diag(weights))
  chances <- weights * outer(free, free)
  diag(chances) <- 0
  # What first order leaves out is about sum(chances)^2, which is under 1e-9.
  log_count <- sum(log1p(diag(weights))) + sum(chances)
  count <- count_matchings(graph)
  expect_identical(c(count$method, count$exact), c("pruned", NA))
  expect_true(count$log_min < log_count && log_count < count$log_max)
  expect_equal(count$log_max - count$log_min, count$log_se, tolerance = 1e-3)
  expect_lte(count$log_se, 0.001)
  expect_lte(count_matchings(graph, tolerance = 1e-4, time_limit = 5)$log_se, 1e-4)
  expect_output(print(count), "proven to within .*negligible pairs")
  expect_output(print(summary(count)), "most relative error")
  expect_input_error(plot(count), "one estimate")

  edges <- edge_probabilities(graph)
  expect_true(all(edges$se > 0 & edges$se <= 0.0005))
  faint <- which(edges$row != edges$column)
  expect_relative(edges$probability[faint], chances[as.matrix(edges[faint, 1:2])], 1e-4)
  for (side in edges[c("row", "column")]) {
    expect_equal(c(rowsum(edges$probability[!is.na(side)], side[!is.na(side)])), rep(1, 60))
  }
})

test_that("a square matrix of weakly tied blocks falls apart", {
  set.seed(5)
  inside <- kronecker(diag(6), matrix(1, 9, 9)) == 1
  x <- matrix(runif(54^2), 54) * ifelse(inside, 1, 1e-16)
  x[1:9, 46:54] <- x[10:45, 46:54] <- 0
  blocks <- vapply(0:5, function(k) subset_permanent(x[9 * k + 1:9, 9 * k + 1:9]), 0)
  count <- count_matchings(x)
  expect_identical(count$method, "exact")
  expect_equal(count$log_count, sum(log(blocks)), tolerance = 1e-12)
  edges <- edge_probabilities(x)
  # Only the last block's rows can take its columns, so they can take no others.
  expect_identical(edges$probability == 0, edges$row > 45 & edges$column <= 45)
  first <- edges$row <= 9 & edges$column <= 9
  expect_equal(edges$probability[first], c(t(edge_chances(x[1:9, 1:9]))))
})

test_that("named methods, whole numbers and quick exact calls are not pruned", {
  set.seed(6)
  is_pruned <- function(graph, method = "auto") {
    graph <- as_bigraph(graph)
    ws <- open_workspace()
    on.exit(close_workspace(ws))
    !is.null(reduce_graph(ws, graph, read_request(graph, "count", method))$pruning)
  }
  whole <- 1 + 1e15 * diag(45)
  expect_true(is_pruned(whole / 3))
  expect_false(is_pruned(whole))
  expect_false(is_pruned(whole / 3, "lookahead"))
  expect_false(is_pruned(tracker(10, 40, 60)))
})

test_that("a pruned graph is estimated alike on a cluster, and within its error bar", {
  skip_on_cran()
  cluster <- parallel::makeCluster(1)
  withr::defer(parallel::stopCluster(cluster))
  set.seed(7)
  inside <- kronecker(diag(2), matrix(1, 45, 45)) == 1
  x <- ifelse(inside, 0.5, 1e-200)
  alone <- with_seed(1, count_matchings(x))
  expect_estimate(alone, 2 * (lfactorial(45) - 45 * log(2)))
  x <- x * runif(90^2)
  expect_identical(
    with_seed(1, edge_probabilities(x, tolerance = 0.03, cluster = cluster)),
    with_seed(1, edge_probabilities(x, tolerance = 0.03))
  )
})
