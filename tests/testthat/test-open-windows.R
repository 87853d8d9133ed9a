# Each window starts at the first column or ends at the last, and holds its own value.
open_windows <- function(n, values = sample(n, n, TRUE), reach = n %/% 2) {
  left <- runif(n) < runif(1, 0.2, 0.8)
  slack <- sample(0:reach, n, TRUE)
  interval_graph(ifelse(left, -Inf, values - slack), ifelse(left, values + slack, Inf), values)
}

alternating <- function(n) {
  x <- seq_len(n)
  interval_graph(ifelse(x %% 2, 1, x), ifelse(x %% 2, x, n))
}

test_that("the reference count is found in windows, and in a shuffled matrix", {
  set.seed(1)
  for (graph in list(alternating(100), shuffle(as.matrix(alternating(100))))) {
    found <- count_matchings(graph)
    expect_identical(found$method, "exact")
    expect_equal(found$log_count, 254.1352883273, tolerance = 1e-12)
    expect_equal(log(as.numeric(found$exact)), found$log_count)
    expect_equal(permanent(graph, log = TRUE), found$log_count)
  }
})

test_that("counts, digits and edge probabilities agree with the table of subsets", {
  skip_on_cran()
  set.seed(2)
  for (case in 1:60) {
    graph <- open_windows(sample(2:13, 1))
    a <- as.matrix(graph)
    if (case %% 2 == 0) graph <- a <- shuffle(a)
    truth <- subset_permanent(a)
    expect_equal(count_by(graph, "open_windows")$value, truth)
    expect_identical(as.numeric(count_by(graph, "open_windows", digits = TRUE)$digits), truth)
    expect_relative(edges_by(graph, "open_windows"), edges_by(graph, "sweep"))
  }
})

test_that("draws are uniform", {
  skip_on_cran()
  set.seed(3)
  for (case in 1:12) {
    a <- shuffle(as.matrix(open_windows(7, reach = 2)))
    all <- enumerate_matchings(a)$matching
    drawn <- draws_by(a, "open_windows", 8000)
    expect_frequencies(drawn$matching, all, rep(1 / nrow(all), nrow(all)))
    expect_equal(drawn$log_weight[1], log(nrow(all)))
  }
})

test_that("one cell out of place is noticed", {
  set.seed(4)
  refused <- 0
  for (case in 1:60) {
    a <- shuffle(as.matrix(open_windows(11, 1:11)))
    cell <- sample(length(a), 1)
    a[cell] <- 1 - a[cell]
    found <- count_by(a, "open_windows")
    if (is.null(found)) refused <- refused + 1 else expect_equal(found$value, subset_permanent(a))
  }
  expect_gt(refused, 30)
})

test_that("on many windows, an edge's probability is the ratio of two counts", {
  set.seed(5)
  a <- shuffle(as.matrix(open_windows(300, 1:300, 20)))
  found <- edge_probabilities(a)
  expect_true(all(found$se == 0))
  expect_equal(c(rowsum(found$probability, found$column)), rep(1, 300))
  for (k in c(sample(nrow(found), 3), which.min(found$probability))) {
    minor <- permanent(a[-found$row[k], -found$column[k]], log = TRUE)
    expect_relative(found$probability[k], exp(minor - permanent(a, log = TRUE)), 1e-9)
  }
  expect_matchings(sample_matchings(a, 20, "exact")$matching, a)
})

test_that("a wide band and an exclusion graph are windows too", {
  band <- band_graph(16, 9, 7)
  expect_equal(count_by(band, "open_windows")$value, subset_permanent(as.matrix(band)))
  barred <- rbind(expand.grid(a = 1:30, b = 171:200), expand.grid(a = 101:150, b = 1:20))
  ends <- exclusion_graph(200, exclude = as.matrix(barred), self = TRUE)
  digits <- function(route) count_by(ends, route, digits = TRUE)$digits
  expect_identical(digits("open_windows"), digits("rooks"))
  expect_gt(nchar(digits("rooks")), 300)
})
