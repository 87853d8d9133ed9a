# The groups that cannot fill their places, and the error that describes the first of them.

test_that("the groups are those of Hall's condition, in every form and under every rule", {
  set.seed(1)
  for (round in seq_len(if (long_run) 200 else 12)) {
    expect_true(has_right_bottlenecks(random_rules()))
    expect_true(has_right_bottlenecks(random_square_rules()))
  }
})

test_that("a shortage of a square graph counts once, and comes with its labels", {
  x <- rbind(ann = c(u = 1, v = 1, w = 0, y = 0), bo = c(1, 1, 0, 0), cy = c(0, 3, 0, 0), di = 1)
  expected <- data.frame(
    group = 1L, side = rep(c("row", "column"), 3:2), label = c("ann", "bo", "cy", "u", "v"),
    places = 1L, shortfall = 1L
  )
  expect_identical(bottlenecks(x), expected)
  expect_identical(bottlenecks(assignment_graph(log(x) - 1e8, log = TRUE)), expected)
  fine <- list(diag(3), matrix(0, 0, 0), band_graph(1e9, 2), exclusion_graph(0), finch_graph())
  for (graph in fine) expect_identical(bottlenecks(graph), expected[0, ])
  expect_input_error(bottlenecks(), "`graph` is missing")
  expect_input_error(bottlenecks(matrix(1, 2, 3)), "assignment_graph")
  expect_input_error(bottlenecks(`[[<-`(as_bigraph(x), "start", 1L)), "damaged")
})

test_that("both sides are listed where each has a shortage of its own", {
  x <- rbind(a = c(ed = 0, flo = 0, gus = 0), b = c(1, 1, 0), c = c(1, 1, 1))
  graph <- assignment_graph(x, NULL, 2, 3, "columns", column_least = 2)
  expected <- data.frame(
    group = rep(1:2, c(1, 5)), side = rep(c("row", "column", "row"), c(1, 3, 2)),
    label = c("a", "ed", "flo", "gus", "b", "c"), places = 2L, shortfall = 2L
  )
  expect_identical(bottlenecks(graph), expected)
})

test_that("large implicit graphs are searched without listing their pairs", {
  n <- if (long_run) 1e5 else 1e4
  withr::local_options(permatch.memory = 500 * n)
  family <- exclusion_graph(n, rep(c(1, NA), c(0.6, 0.4) * n))
  expect_equal(total_shortfall(bottlenecks(family)), 0.2 * n)
  tripled <- bottlenecks(assignment_graph(family, row_takes = 3, column_takes = 3))
  expect_equal(c(total_shortfall(tripled), nrow(tripled)), c(0.6 * n, n))
  lower <- rep(c(1, n / 2), each = n / 2)
  windows <- bottlenecks(interval_graph(lower, lower + n / 4 - 1))
  expect_equal(unique(windows[c("group", "shortfall")])$shortfall, c(n, n) / 4)
  expect_identical(windows$label[n / 2], as_names(n / 2))
})

test_that("the error names both sides, the places that lack and the number of groups", {
  x <- matrix(0, 6, 6, dimnames = list(letters[1:6], LETTERS[1:6]))
  x[1:3, 1] <- x[4:5, 2] <- x[6, ] <- 1
  for (verb in c(sample_matchings, edge_probabilities)) {
    error <- expect_error(
      verb(x), "rows a, b, c .*column A.*lacks 2 places.* 2 such groups.* 3 places.*bottlenecks\\(",
      class = "permatch_no_matching_error"
    )
    expect_identical(error[c("rows", "columns")], list(rows = 1:2, columns = integer()))
  }
  graph <- assignment_graph(t(x[1:3, ]), optional = "rows")
  error <- expect_error(sample_matchings(graph), "columns a, b, c .* only row A.*only such group")
  expect_identical(error[c("rows", "columns")], list(rows = integer(), columns = 1:2))
  shunned <- exclusion_graph(5000, exclude = cbind(1:5000, 7))
  text <- conditionMessage(expect_error(sample_matchings(shunned), "none may take column 7\\."))
  expect_lt(nchar(text), 400)
})

test_that("the error keeps its class where the groups do not fit in memory", {
  graph <- exclusion_graph(1e4, rep(c(1, NA), c(6000, 4000)))
  withr::local_options(permatch.memory = 1e6)
  expect_limit_error(bottlenecks(graph))
  error <- expect_error(sample_matchings(graph), "higher", class = "permatch_no_matching_error")
  expect_true(length(error$rows) > 4000 && all(error$rows <= 6000))
})
