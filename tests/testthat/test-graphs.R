test_that("band_graph() is the band", {
  for (n in 0:5) {
    for (s in c(0:2, 9)) expect_identical(as.matrix(band_graph(n, s, 1)), band_matrix(n, s, 1))
  }
  expect_lt(object.size(band_graph(1e9, 3)), 2000)
  for (n in list(2.5, -1, NA, Inf, "3", 1:2, TRUE)) expect_input_error(band_graph(n, 1), "`n`")
  expect_input_error(band_graph(5, 1, -1), "`t`")
  expect_limit_error(band_graph(2e9 + 1, 1), "`n`")
})

test_that("interval_graph() compares each value with each window", {
  set.seed(1)
  for (closed in c("both", "lower", "upper", "neither")) {
    lower <- c(-Inf, sample(6, 11, TRUE))
    upper <- c(lower[-12] + c(Inf, sample(0:3, 10, TRUE)), Inf)
    upper[1] <- 3
    values <- sample(8, 12, TRUE)
    above <- outer(lower, values, if (closed %in% c("both", "lower")) "<=" else "<")
    below <- outer(upper, values, if (closed %in% c("both", "upper")) ">=" else ">")
    expect_identical(as.matrix(interval_graph(lower, upper, values, closed)), 1 * (above & below))
  }
  expect_identical(as.matrix(interval_graph(1, 1:3)), 1 * lower.tri(diag(3), TRUE))
})

test_that("a value that misses its limit by rounding is on it", {
  cell <- function(...) c(as.matrix(interval_graph(...)))
  expect_identical(cell(0, 0.3, 0.1 + 0.2), 1)
  expect_identical(cell(0.1 + 0.2, 0.3, 0.3), 1)
  expect_identical(cell(0.3, 1, 0.1 + 0.2, "neither"), 0)
  expect_identical(cell(0, 0.3, 0.3 + 1e-9), 0)
  expect_identical(cell(0, 3e-20, 4e-20), 0)
  expect_identical(cell(0, 1e15, 1e15 + 1), 0)
})

test_that("dates and time differences share a scale", {
  day <- as.Date("2020-01-01")
  expected <- interval_graph(c(0, 2), Inf, c(1, 3))
  expect_identical(interval_graph(day + c(0, 2), Inf, day + c(1, 3)), expected)
  hours <- as.difftime(c(0, 48), units = "hours")
  expect_identical(interval_graph(hours, Inf, as.difftime(c(1, 3), units = "days")), expected)
  expect_input_error(interval_graph(0, Inf, day), "Date.*numeric")
})

test_that("bad windows are refused", {
  expect_input_error(interval_graph(c(1, 5, 3), c(2, 4, 3)), "`lower` is above `upper` in row 2")
  expect_input_error(interval_graph(c(1, NA), 2:3), "`lower` is missing in row 2")
  expect_input_error(interval_graph(1:2, 2:4), "length")
  expect_input_error(interval_graph(1:2, 2:3, 1), "length")
  expect_input_error(interval_graph(1:2, 2:3, c(1, Inf)), "infinite")
  expect_input_error(interval_graph(factor(1:2), 2:3), "factor")
  expect_input_error(interval_graph(list(1), 2), "`lower`")
  expect_input_error(interval_graph(1, 2, closed = "left"), "`closed`")
})

test_that("lattices have their known counts", {
  for (dims in list(c(2, 3), c(3, 4), c(5, 6), c(8, 7), c(1, 4))) {
    expect_equal(count_matchings(lattice_graph(dims))$log_count, log_dimers(dims[1], dims[2]))
  }
  count <- function(...) count_matchings(lattice_graph(...))$exact
  expect_identical(count(c(3, 3)), "0")
  expect_identical(count(c(0, 3)), "1")
  expect_identical(count(c(3, 2, 2)), "32") # OEIS A006253
  expect_identical(count(rep(2, 5)), "589185") # OEIS A005271
  expect_identical(count(c(4, 4), TRUE), "272") # the 4-cube
  expect_identical(count(c(2, 2), TRUE), "8")
  expect_identical(count(c(4, 2), c(TRUE, FALSE)), "9") # the cube
  expect_input_error(lattice_graph(c(3, 4), TRUE), "not bipartite")
  expect_input_error(lattice_graph(c(2, 2), NA), "`periodic`")
  expect_input_error(lattice_graph(c(2, 1.5)), "`dims\\[2\\]`")
  expect_input_error(lattice_graph(numeric()), "`dims`")
  expect_limit_error(lattice_graph(c(1e5, 1e5)), "memory")
})

test_that("edge_graph() takes numbers and labels", {
  expect_identical(
    as.matrix(edge_graph(c(2, 1, 1), c(1, 2, 1), c(5, 7, 0))), rbind(c(0, 7), c(5, 0))
  )
  edges <- as.data.frame(edge_graph(c("b", "a", "b"), factor(c("x", "y", "y"), c("y", "x"))))
  expect_identical(paste(edges$row, edges$column), c("b y", "b x", "a y"))
  expect_identical(permanent(edge_graph(integer(), integer())), 1)
  expect_warned(edge_graph(1:3, 4:6), "vertex numbers")
  expect_warned(edge_graph(c(1, 1, 2, 2, 2), c(1, 2, 1, 2, 3)), "`from` has no edge for row 3")
  expect_warned(edge_graph(c("a", "b", "c"), c(1, 3, 3)), "`to` has no edge for column 2")
  expect_silent(edge_graph(factor(c(1, 1), 1:2), 1:2))
  expect_input_error(edge_graph(c(1, 2, 1), c(1, 2, 1)), "repeats.*edge 3")
  expect_input_error(edge_graph(c("a", "b"), c("x", "x")), "square")
  expect_input_error(edge_graph(c("a", NA), 1:2), "missing")
  expect_input_error(edge_graph(0:1, 1:2), "`from\\[1\\]`")
  expect_input_error(edge_graph(1:2, 1), "length")
  expect_input_error(edge_graph(1:2, 1:2, c(1, -1)), "`weight`.*edge 2")
  expect_input_error(edge_graph(1:2, 1:2, 1:3), "`weight`")
})

test_that("summary() names planar and nearly full graphs, however they are given", {
  set.seed(1)
  named <- function(x) summary(as_bigraph(x))$structure
  shuffle <- function(x) as.matrix(x)[sample(nrow(x)), sample(nrow(x))]
  for (graph in list(lattice_graph(c(8, 8)), lattice_graph(c(6, 8), c(TRUE, FALSE)), ring(9))) {
    expect_identical(c(named(graph), named(shuffle(graph))), c("planar", "planar"))
  }
  for (graph in list(1 - diag(30), exclusion_graph(52, rep(1:13, 4)))) {
    expect_identical(c(named(graph), named(shuffle(graph))), c("nearly full", "nearly full"))
  }
  others <- list(lattice_graph(c(6, 6), TRUE), random_pattern(40, 0.5), (1 - diag(9)) * runif(81))
  for (graph in others) expect_identical(named(graph), "general")
})

test_that("summary() reports the blocks and their structure", {
  set.seed(2)
  a <- diag(9)
  a[1:6, 1:6] <- band_matrix(6, 2, 1)
  a[7:8, 7:8] <- 1:4
  a[1, 9] <- 1
  found <- summary(as_bigraph(shuffle(a)))
  expect_equal(
    unlist(found[1:5]), c(n = 9, edges = 26, usable_edges = 25, blocks = 3, largest_block = 6)
  )
  expect_match(toString(found$structure), "band \\((2, 1|1, 2)\\)")
  expect_output(print(found), "usable edges: +25")
  expect_identical(summary(interval_graph(c(1, 1, 1, 2, 2, 4), Inf))$structure, "staircase")
  expect_identical(summary(band_graph(7, 3, 0))$blocks, 7)
  expect_output(print(summary(as_bigraph(matrix(0, 2, 2)))), "no perfect matching")
})

test_that("graphs print in a line, and plot at any size", {
  expect_output(print(band_graph(1e9, 3, 2)), "^[^\n]*band graph \\(s = 3, t = 2\\)[^\n]*$")
  expect_output(print(as_bigraph(diag(2) * 2)), "weighted graph with 2 edges")
  graphs <- list(band_graph(1e9, 1e8), interval_graph(1:1e4, Inf), as_bigraph(matrix(1:4, 2)))
  for (graph in c(graphs, list(band_graph(0, 0)))) expect_draws_something(plot(graph))
  expect_limit_error(as.matrix(graphs[[1]]), "memory")
  expect_limit_error(as.data.frame(graphs[[1]]), "memory")
})
