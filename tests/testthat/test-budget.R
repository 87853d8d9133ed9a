# The plan of "auto" for a verb, which is made without running it.
plan_for <- function(graph, verb, ...) {
  graph <- as_bigraph(graph)
  ws <- open_workspace(1)
  on.exit(close_workspace(ws))
  make_plan(ws, graph, read_request(graph, verb, "auto", key = 1:4, ...))
}

exact_work <- function(plan) sum(plan$cost$work[plan$exact])

in_blocks <- function(count, rows, columns = rows) {
  kronecker(diag(count), matrix(1, rows, columns)) * runif(count^2 * rows * columns)
}

test_that("exact work over all blocks stays within the budget, however fine the tolerance", {
  set.seed(1)
  graphs <- list(
    in_blocks(20, 29), in_blocks(1, 31), assignment_graph(in_blocks(60, 17, 19), optional = "both")
  )
  for (graph in graphs) {
    for (verb in c("count", "edges")) {
      plan <- plan_for(graph, verb, tolerance = 1e-4, seconds = 0.6)
      expect_lte(exact_work(plan), planned_work(0.6))
      expect_gt(length(plan$samplers), 0)
    }
  }
})

test_that("the default budget solves what takes ten seconds, and more if no estimate is cheaper", {
  skip_on_cran()
  set.seed(2)
  expect_length(plan_for(in_blocks(20, 29), "count")$samplers, 0)
  longer <- in_blocks(60, 29)
  expect_gt(length(plan_for(longer, "count")$samplers), 0)
  fine <- plan_for(longer, "count", tolerance = 1e-5)
  expect_length(fine$samplers, 0)
  expect_lte(exact_work(fine), planned_work(60))
})

test_that("the digits of a count are part of the budget", {
  board <- lattice_graph(c(80, 80))
  hurried <- quietly(count_matchings(board, time_limit = 0.2))
  expect_identical(list(hurried$method, hurried$exact), list("exact", NA_character_))
  expect_equal(plan_for(board, "count")$digits_work, digits_work["auto", "least"])
})

test_that("the tables of exact draws share the memory", {
  set.seed(3)
  withr::local_options(permatch.memory = 8e6)
  plan <- plan_for(in_blocks(12, 17), "sample", draws = 1)
  expect_true(length(plan$exact) %in% 2:7)
  expect_lt(sum(plan$cost$bytes[plan$exact]), 8e6)
})

test_that("every verb warns if it passes its time limit, and only once", {
  graph <- band_graph(6, 1)
  now <- 0
  slow_clock <- function() now <<- now + 10
  real_clock <- clock
  assignInNamespace("clock", slow_clock, "permatch")
  withr::defer(assignInNamespace("clock", real_clock, "permatch"))
  calls <- alist(
    count_matchings(graph, time_limit = 5), edge_probabilities(graph, time_limit = 5),
    sample_matchings(graph, time_limit = 5), matching_test(graph, sum, time_limit = 5),
    truncation_test(c(3, 2, 5, 4), 0:3, time_limit = 5),
    count_matchings(graph, "lookahead", tolerance = 1e-6, time_limit = 5)
  )
  for (call in calls) {
    warnings <- capture_warnings(suppressMessages(eval(call)))
    expect_length(grep("`time_limit`", warnings), 1)
  }
  expect_silent(count_matchings(graph, "exact", time_limit = 5))
})

test_that("the test for plainly wide blocks passes dense ones that have a narrow sweep", {
  set.seed(4)
  n <- 120
  type <- rep(1:6, each = 20)
  narrow <- list(
    hessenberg = (col(diag(n)) <= row(diag(n)) + 1) * runif(n^2),
    tied = matrix(runif(16), 4)[rep(1:4, 15), rep(1:4, 15)],
    chain_of_types = 1 * (abs(outer(type, type, "-")) <= 1),
    tied_columns = matrix(runif(50 * 3), 50)[, rep(1:3, length.out = 50)],
    tied_rows = matrix(runif(50 * 3), 3)[rep(1:3, length.out = 50), ]
  )
  for (a in narrow) expect_identical(planned_route(shuffle(a), "count"), "sweep")
})

test_that("blocks that are quicker to solve than to estimate are exact under any time limit", {
  set.seed(5)
  skip_if_not_installed("Matrix")
  for (size in c(4, 12)) {
    graph <- Matrix::bdiag(replicate(800, matrix(runif(size^2), size), simplify = FALSE))
    expect_length(plan_for(graph, "count", seconds = 1e-3)$exact, 800)
    expect_length(plan_for(graph, "sample", seconds = 1e-3, draws = 1)$exact, 800)
  }
})

test_that("no pilot builds a wide beam that annealing is about to beat", {
  skip_on_cran()
  set.seed(1)
  graph <- as_bigraph(exp(-500 * matrix(runif(200^2), 200)))
  for (key in 1:8) {
    ws <- open_workspace(1)
    request <- read_request(graph, "count", "auto", key = key + 0:3, tolerance = 0.05)
    plan <- complete_plan(ws, reduce_graph(ws, graph, request), request)
    expect_identical(plan$samplers[[1]]$method, "anneal")
    expect_lt(work_spent(ws), 5e8)
    close_workspace(ws)
  }
})
