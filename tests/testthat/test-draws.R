test_that("enumeration lists every matching once, in order", {
  set.seed(1)
  for (kind in rep(graph_kinds, 3)) {
    graph <- random_graph(kind, sample(7, 1))
    a <- as.matrix(graph)
    listed <- enumerate_matchings(graph)
    expect_identical(listed$matching, all_matchings(a))
    expect_equal(exp(listed$log_weight), nrow(listed) * products(a, listed$matching))
  }
  expect_identical(enumerate_matchings(matrix(0, 2, 2))$matching, matrix(0L, 0, 2))
  expect_identical(enumerate_matchings(matrix(0, 0, 0))$matching, matrix(0L, 1, 0))
})

test_that("enumeration stops at its limit", {
  set.seed(2)
  expect_identical(nrow(enumerate_matchings(matrix(1, 4, 4), limit = 24)), 24L)
  expect_limit_error(enumerate_matchings(matrix(1, 4, 4), limit = 23), "has 24 matchings")
  expect_limit_error(enumerate_matchings(random_pattern(80, 0.5), 1e4), "more than 10,000")
  expect_limit_error(enumerate_matchings(matrix(1, 14, 14), Inf), "memory")
})

test_that("matching_mean() is right on average, and its error bars cover", {
  skip_unless_studies()
  set.seed(3)
  graph <- band_graph(9, 3, 2)
  f <- function(p) c(fixed = sum(p == 1:9), first = p[1] == 1)
  truth <- rowMeans(apply(all_matchings(as.matrix(graph)), 1, f))
  whole <- matching_mean(enumerate_matchings(graph), f)
  expect_equal(whole$estimate, unname(truth))
  expect_identical(list(whole$se, rownames(whole)), list(c(0, 0), c("fixed", "first")))
  covers <- function(draws) with(matching_mean(draws, f), abs(estimate - truth) < 1.96 * se)
  covered <- replicate(150, {
    draws <- sample_matchings(graph, 300, "uniform")
    c(covers(draws), covers(resample_matchings(draws, 600)))
  })
  expect_true(all(rowMeans(covered) > 0.88) && mean(covered) < 0.99)
})

test_that("resampling gives uniform draws", {
  set.seed(4)
  graph <- band_graph(5, 2, 1)
  weighted <- sample_matchings(graph, 1e5, "uniform")
  even <- resample_matchings(weighted, 3000)
  expect_frequencies(even$matching, all_matchings(as.matrix(graph)), rep(1 / 13, 13))
  expect_equal(even$log_weight, rep(log(mean(exp(weighted$log_weight))), 3000))
  expect_identical(resample_matchings(sample_matchings(graph, 5, "switch"), 1)$log_weight, NA_real_)
})

test_that("uneven weights warn, and bad input is refused", {
  set.seed(5)
  poor <- sample_matchings(band_graph(300, 3, 2), 300, "uniform")
  expect_warned(matching_mean(poor, function(p) p[1]), "effective sample size")
  expect_warned(resample_matchings(poor, 5), "far from uniform")
  draws <- sample_matchings(band_graph(6, 2), 50)
  expect_identical(matching_mean(draws[1, ], sum)$se, NA_real_)
  expect_input_error(matching_mean(draws, "sum"), "`f`")
  expect_input_error(matching_mean(draws, function(p) NA), "`f`")
  expect_input_error(matching_mean(draws, function(p) seq_len(p[1])), "as many")
  expect_input_error(matching_mean(draws$matching, sum), "`draws`")
  expect_input_error(matching_mean(draws[0, ], sum), "no rows")
  draws$log_weight[2] <- NA
  expect_input_error(resample_matchings(draws, 3), "missing")
})

test_that("draws print in a few lines", {
  set.seed(6)
  draws <- sample_matchings(band_graph(1000, 2), 1000, "perron")
  lines <- capture.output(print(draws))
  expect_true(length(lines) < 10 && max(nchar(lines)) <= getOption("width"))
  expect_match(lines[1], "1000 matchings of 1000 rows \\(perron, weighted\\)")
  expect_output(print(summary(draws)), "effective draws: +[0-9]{3}\n")
  expect_output(print(draws[0, ]), "^0 matchings")
  expect_output(print(draws[1:2, "log_weight", drop = FALSE]), "log_weight")
  expect_draws_something(plot(draws))
  expect_draws_something(plot(sample_matchings(diag(2), 3), "weights"))
  expect_input_error(plot(sample_matchings(diag(2), 3, "switch"), "weights"), "no weights")
})
