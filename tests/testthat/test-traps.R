# A chain that is stuck in one mode must not be called reliable.

test_that("a tilted ring beside a dense part is right by default", {
  skip_on_cran()
  set.seed(1)
  family <- trap_families()[["tilted ring, unequal sides"]]
  found <- expect_silent(edge_probabilities(family$graph(), tolerance = 0.02))
  expect_lt(abs(found$probability[1] - 0.5), 4.5 * found$se[1])
  expect_lt(core_error(found, family$core), 4.5)
})

test_that("on every family of traps, the worm is right or flagged", {
  skip_unless_studies()
  set.seed(2)
  for (family in trap_families()) {
    drawn <- quietly(sample_matchings(family$graph(), 64, "worm", time_limit = 1))
    expect_true(all(drawn$unreliable) || mode_error(drawn, family$core) < 4.5)
  }
})

test_that("chains that all start in one mode are flagged, and so are a test's", {
  skip_on_cran()
  set.seed(3)
  family <- trap_families()[["two strings, unequal sides"]]
  graph <- family$graph()
  found <- quietly(edge_probabilities(graph, time_limit = 1))
  expect_false(any(found$reliable[found$se > 0]))
  skip_unless_studies()
  observed <- quietly(sample_matchings(graph, time_limit = 1))$matching
  expect_warned(
    suppressMessages(matching_test(graph, \(p) p[1], observed, draws = 19, time_limit = 3)),
    "much alike|effective sample size"
  )
})

test_that("a mode that the scaling overrates raises no alarm", {
  set.seed(4)
  # The scaled weights give the second matching a chance of 0.27, and it has one of 1e-13.
  a <- ring(30, exp(-1))
  for (graph in list(a, assignment_graph(cbind(a, c(1e-30, rep(0, 29)))))) {
    drawn <- expect_silent(sample_matchings(graph, 50, "worm"))
    expect_true(all(t(drawn$matching) == 1:30))
  }
})

test_that("the switch chain is flagged where weights trap it", {
  set.seed(5)
  expect_warned(sample_matchings(ring(12) + 1e-20, 20, "switch"), "disagree")
  expect_silent(sample_matchings(matrix(runif(144), 12), 20, "switch"))
})

test_that("closed worms keep the law on cycles that seldom meet an empty place", {
  skip_unless_studies()
  set.seed(6)
  for (takes in list(rep(1, 5), c(2, 1, 1, 2, 1))) {
    a <- matrix(exp(rnorm(5 * sum(takes), sd = 1.5)), 5)
    graph <- assignment_graph(cbind(a, 1e-9), row_takes = takes, optional = "columns")
    found <- edge_probabilities(graph, "worm", tolerance = 0.001)
    truth <- edge_probabilities(graph, "exact")$probability
    expect_lt(max(abs(found$probability - truth) / found$se), 4.5)
  }
})

test_that("a pilot whose budget is one round does not cry wolf", {
  skip_unless_studies()
  # The budget is a tenth of the time limit, and a round takes most of that.
  for (seed in 1:4) {
    graph <- exclusion_graph(4000)
    drawn <- with_seed(seed, sample_matchings(graph, 1, "worm", time_limit = 10))
    expect_false(drawn$unreliable)
  }
})
