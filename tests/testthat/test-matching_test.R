test <- function(...) suppressMessages(matching_test(...))
trend <- function(p) sum(p * seq_along(p), na.rm = TRUE)

test_that("with few matchings the p-value is that of enumeration", {
  set.seed(1)
  for (weighted in c(FALSE, TRUE)) {
    a <- pmax(random_pattern(6, 0.6), diag(6)) * if (weighted) rexp(36) else 1
    all <- all_matchings(a)
    chance <- products(a, all) / sum(products(a, all))
    observed <- all[3, ]
    found <- test(a, trend, observed, "greater")
    expect_equal(found$p.value, sum(chance[apply(all, 1, trend) >= trend(observed)]))
    expect_equal(c(found$p_se, found$log_count), c(0, log(subset_permanent(a))))
    found <- test(a, trend, alternative = "greater")
    expect_equal(found$p.value, chance[apply(all, 1, trend) == 91])
  }
})

test_that("every sampler gives the p-value of exact draws, on every kind of graph", {
  skip_on_cran()
  set.seed(2)
  x <- matrix(rexp(9 * 14), 9)
  mixed <- matrix(0, 10, 11)
  mixed[1:5, 1:5] <- 1 + diag(5)
  mixed[6:9, 6:10] <- x[1:4, 1:5]
  mixed[10, 11] <- 1
  graphs <- list(
    matrix(rexp(144), 12), band_graph(30, 3, 2), exclusion_graph(45, rep(1:3, 15)),
    kronecker(diag(2), matrix(runif(49), 7)), assignment_graph(x, optional = "both"),
    assignment_graph(x, row_takes = 3, column_takes = 2), finch_graph(),
    assignment_graph(mixed, column_alone = rep(0:1, 5:6))
  )
  for (graph in lapply(graphs, as_bigraph)) {
    drawn <- sample_matchings(graph, 4000)$matching
    scores <- apply(drawn, 1, trend)
    observed <- drawn[order(scores)[1000], ]
    truth <- mean(scores <= trend(observed))
    for (method in c("auto", "worm", if (!is_assignment(graph)) c("lookahead", "sinkhorn"))) {
      found <- quietly(test(graph, trend, observed, "less", 3000, method = method))
      expect_lt(abs(found$p.value - truth), 4.5 * sqrt(found$p_se^2 + 0.007^2))
      expect_lt(found$p_se, if (method == "sinkhorn") 0.1 else 0.02)
      expect_equal(found$log_count, permanent(graph, log = TRUE), tolerance = 0.02)
    }
  }
})

test_that("chains that hardly move still give the observed matching a uniform rank", {
  skip_unless_studies()
  set.seed(3)
  slow <- 1e-2 + kronecker(diag(3), matrix(rexp(9), 3))
  graphs <- list(slow, assignment_graph(slow[-1, ]), assignment_graph(slow, NULL, 2, 2))
  for (graph in graphs) {
    observed <- sample_matchings(graph, 300)$matching
    p <- apply(observed, 1, function(own) {
      # The noise breaks ties.
      noisy <- function(p) trend(p) + runif(1)
      quietly(test(graph, noisy, own, "greater", 130, method = "worm", steps = 1))$p.value
    })
    expect_gt(chisq.test(tabulate(ceiling(5 * p), 5))$p.value, 1e-3)
  }
})

test_that("a test by chains makes as many draws as are asked for", {
  set.seed(3)
  slow <- 1e-2 + kronecker(diag(3), matrix(rexp(9), 3))
  for (draws in c(1, 7, 100, 1023, 1024, 2050)) {
    found <- replicate(3, quietly(test(slow, trend, draws = draws, method = "worm"))$draws)
    expect_equal(found, rep(draws, 3))
  }
})

test_that("where weights degenerate, both tests turn to the worm", {
  skip_on_cran()
  set.seed(4)
  found <- test(noisy_line(300), function(p) cor(p, 1:300), alternative = "greater")
  expect_identical(found$sampler, "worm")
  expect_gt(found$ess, 400)
  expect_output(print(found), "999 Markov chain draws")
  y <- runif(4000)
  lower <- y - runif(4000, 0, 0.1)
  found <- quietly(truncation_test(y, lower, lower + 0.1, draws = 499))
  expect_identical(found$sampler, "worm")
  expect_gt(found$ess, 200)
})

test_that("an observed matching may be numbers, labels or a table, and must be allowed", {
  a <- rbind(ann = c(x = 1, y = 1, z = 0), bo = c(1, 1, 1), cy = c(0, 1, 1))
  found <- test(a, trend, c(2, 1, 3))
  expect_identical(test(a, trend, c("y", "x", "z")), found)
  expect_identical(test(a, trend, diag(3)[c(2, 1, 3), ]), found)
  error <- expect_input_error(test(a, trend, c(2, 3, 1)), "row cy cannot take column x")
  expect_identical(error$rows, 3L)
  expect_input_error(test(a, trend, c(1, 2, 2)), "y has 1 place, and 2 partners .rows bo, cy")
  expect_input_error(test(1 - diag(3), trend), "identity.*row 1 cannot take column 1")
  expect_input_error(test(a, trend, c("y", "x", "w")), "\"w\"")
  expect_input_error(test(a, trend, 1:2), "`observed`")
  table <- rbind(c(1, 1, 0), c(0, 1, 1), c(1, 0, 0))
  null <- assignment_graph(matrix(1, 3, 3), NULL, rowSums(table), colSums(table))
  expect_identical(test(null, trend, table), test(null, trend, c(2, 1, 3, 2, 1)))
  expect_input_error(test(null, trend), "Give `observed`")
  expect_input_error(test(null, trend, c(1, 1, 2, 3, 2)), "row 1 cannot take column 1 twice")
  expect_input_error(test(null, trend, c(1, NA, 2, 3, 1)), "row 1 has 2 places, and 1 partner")
  expect_input_error(test(a, "kendall"), "`statistic`")
  expect_input_error(test(a, identity), "one finite number")
  expect_input_error(test(a, trend, seed = 1), "`seed` is no argument")
  expect_input_error(test(a, trend, steps = 1), "`steps` is for")
})

test_that("results print, tabulate and plot", {
  set.seed(5)
  expect_message(found <- matching_test(band_graph(40, 2), trend), "not centred")
  expect_output(print(found), "T = 22140.*999 exact draws")
  expect_identical(names(as.data.frame(found)), names(as.data.frame(truncation_test(2:4, 0:2))))
  expect_draws_something(plot(found))
  expect_input_error(plot(found, "data"), "x\\$data")
})

test_that("a statistic that is not centred gets twice the smaller tail", {
  # Of the 120 orders, only the reverse has so small a sum, and only the identity so large a one.
  for (observed in list(5:1, 1:5)) {
    expect_message(found <- matching_test(matrix(1, 5, 5), trend, observed), "twice the smaller")
    expect_equal(found$p.value, 2 / 120)
  }
  centred <- expect_silent(matching_test(matrix(1, 5, 5), function(p) trend(p) - 45, 5:1))
  expect_equal(centred$p.value, 2 / 120)
  set.seed(6)
  for (method in c("exact", "lookahead", "worm")) {
    found <- quietly(matching_test(1 - diag(30), \(p) -trend(p), c(2:30, 1), method = method))
    expect_lt(found$p.value, 0.01)
  }
  # Skew keeps this mean within half a standard deviation of 0, though the sign never changes.
  skewed <- function(p) exp(trend(p) / 150)
  expect_equal(quietly(matching_test(matrix(1, 30, 30), skewed, 30:1))$p.value, 2 / 1000)
  x <- runif(60)
  found <- quietly(truncation_test(-x + rnorm(60, 9, 0.1), x = x, statistic = \(x, y) sum(x * y)))
  expect_equal(found$p.value, 2 / 10000)
  expect_match(found$notes, "twice the smaller tail", all = FALSE)
})

test_that("the choice between the two-sided tests keeps the size, where it is a close one", {
  set.seed(7)
  # Each of some scores is the observed one in turn, with its weight: under the null it is drawn so.
  excess <- vapply(1:60, function(trial) {
    score <- round(rexp(40)^sample(2, 1) - runif(1, 0, 1), sample(0:2, 1))
    weight <- if (trial %% 2 == 0) rep(1, 40) else rexp(40)
    p <- vapply(1:40, function(k) {
      null <- list(
        score = score[-k], log_weight = log(weight[-k]), observed = score[k],
        observed_log_weight = log(weight[k]), slack = 1e-12, listed = FALSE
      )
      weigh_null(null, "two.sided")$p.value
    }, 0)
    max(vapply(p, function(level) sum(weight[p <= level]) / sum(weight), 0) - p)
  }, 0)
  expect_lt(max(excess), 1e-9)
})

test_that("the weight of a forced pair leaves a weighted test's p-value as it is", {
  set.seed(1)
  a <- diag(41)
  a[1:40, 1:40] <- runif(1600, 0.5, 1)
  p_values <- vapply(c(1, 1e-6, 1e6), function(weight) {
    a[41, 41] <- weight
    set.seed(2)
    matching_test(a, \(p) sum(p * seq_along(p) %% 7), 1:41, "greater", method = "lookahead")$p.value
  }, 0)
  expect_equal(p_values, rep(p_values[1], 3))
})
