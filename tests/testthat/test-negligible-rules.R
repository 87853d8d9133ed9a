test_that("the bounds of pruning hold with least loads and included pairs", {
  dropped <- 0
  for (seed in some_of(1:60, 15)) {
    set.seed(seed)
    graph <- sharp_ruled_problem()
    if (is.null(graph$weight) || permanent(graph, log = TRUE) == -Inf) next
    errors <- apply(pruning_errors(graph), 1, max)
    expect_lte(max(errors[c("count", "edges", "target")]), 1)
    expect_identical(sum(errors[c("lost", "gained")]), 0)
    dropped <- dropped + errors[["dropped"]]
  }
  expect_gt(dropped, 0)
})

test_that("a linkage with a confirmed link is still pruned", {
  set.seed(1)
  logs <- matrix(rnorm(1600, -40), 40) + diag(45, 40)
  graph <- assignment_graph(logs, optional = "both", log = TRUE, include = cbind(1, 2))
  chances <- edge_probabilities(graph)
  expect_identical(max(chances$se), 0)
  pairs <- chance_matrix(na.omit(chances), dim(graph))
  expect_identical(pairs[1, 2], 1)
  expect_equal(diag(pairs), c(0, 0, plogis(diag(logs)[-(1:2)])))
})
