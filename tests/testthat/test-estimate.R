test_that("every estimator is unbiased on every kind of graph", {
  skip_on_cran()
  set.seed(1)
  for (kind in some_of(graph_kinds, 2)) {
    graph <- random_graph(kind, 11)
    truth <- log(subset_permanent(as.matrix(graph)))
    estimate <- function(...) quietly(count_matchings(graph, ..., draws = 5000))
    for (order in list("auto", "top-down", "random", "greedy", "fewest", sample(11))) {
      for (method in c("uniform", "sinkhorn", "lookahead")) {
        expect_estimate(estimate(method, order = order), truth)
      }
    }
    for (width in c(1, 3, 1e4)) expect_estimate(estimate("beam", width = width), truth)
    expect_estimate(estimate("beam", order = sample(11), width = 4), truth)
    expect_estimate(estimate("custom", proposal = matrix(runif(121, 1, 2), 11)), truth)
  }
})

test_that("refreshed look-ahead and the beam are unbiased where they are needed", {
  skip_on_cran()
  set.seed(2)
  groups <- rep(1:6, 4)
  graphs <- list(
    lattice_graph(c(10, 10)), lattice_graph(c(4, 4, 4)), random_pattern(36, 0.1),
    random_intervals(60, 6),
    random_pattern(30, 0.15) * exp(2 * rnorm(900)), abs(outer(groups, groups, "-")) %% 4 < 2,
    matrix(10^runif(144, -30, 30), 12)
  )
  for (graph in graphs) {
    truth <- permanent(graph, log = TRUE)
    expect_estimate(count_matchings(graph, "lookahead", tolerance = 0.004), truth)
    expect_estimate(count_matchings(graph, "beam", 2000, width = 8), truth)
    expect_estimate(count_matchings(graph, "beam"), truth)
  }
})

test_that("keys longer than a word are merged whole", {
  set.seed(3)
  graph <- band_graph(110, 45)
  rival <- count_matchings(graph, "lookahead", tolerance = 0.005)
  expect_estimate(count_matchings(graph, "beam", 150, width = 8), rival$log_count, errors = 5)
})

test_that("look-ahead on a wide implicit graph agrees with the stored table", {
  skip_on_cran()
  set.seed(11)
  n <- 1500
  values <- runif(n)
  lower <- values - runif(n, 0, 0.8)
  graph <- interval_graph(lower, lower + 0.8, values)
  count <- function(graph) count_matchings(graph, "lookahead", if (!long_run) 300)
  implicit <- withr::with_options(list(permatch.memory = 4e6), count(graph))
  factor <- runif(n, 0.5, 2)
  stored <- count(as.matrix(graph) * rep(factor, each = n))
  gap <- implicit$log_count + sum(log(factor)) - stored$log_count
  expect_lt(abs(gap), 4.5 * sqrt(implicit$rel_se^2 + stored$rel_se^2))
})

test_that("a beam that thins nothing is exact", {
  found <- count_matchings(lattice_graph(c(8, 8)), "beam")
  expect_equal(c(found$count, found$rel_se), c(12988816, 0))
})

test_that("32 x 32 dimers lie within the error bar", {
  skip_on_cran()
  set.seed(4)
  found <- count_matchings(lattice_graph(c(32, 32)), "beam", tolerance = 0.06)
  expect_true(found$reliable && found$rel_se > 0)
  expect_estimate(found, 289.117816, errors = 3.5)
})

test_that("auto is exact on the blocks where it can be, and meets its tolerance", {
  set.seed(5)
  # Derangements, scaled by columns so that no two columns are alike.
  factor <- runif(60, 0.5, 2)
  hard <- (1 - diag(60)) * rep(factor, each = 60)
  truth <- lfactorial(60) - 1 + sum(log(factor))
  a <- matrix(0, 130, 130)
  a[1:60, 1:60] <- a[61:120, 61:120] <- hard
  a[121:130, ] <- cbind(matrix(1, 10, 120), band_matrix(10, 1, 1))
  found <- count_matchings(shuffle(a), tolerance = 0.002)
  expect_true(found$method == "lookahead" && found$rel_se <= 0.002 && is.na(found$exact))
  expect_estimate(found, 2 * truth + log(89))
})

test_that("auto goes back to an exact method when estimating would take longer", {
  graph <- lattice_graph(c(10, 10))
  ws <- open_workspace(1)
  withr::defer(close_workspace(ws))
  request <- read_request(
    graph, "count", "auto", "top-down", budget = 0, tolerance = 1e-4, key = 1:4
  )
  expect_identical(make_plan(ws, graph, request)$exact, 1L)
})

test_that("where every draw in lanes dies, the count is still not 0", {
  set.seed(12)
  n <- 4000
  edges <- unique(data.frame(from = rep(1:n, 3), to = c(replicate(3, sample(n)))))
  found <- expect_warned(
    count_matchings(do.call(edge_graph, edges), "lookahead", 3, time_limit = 5)
  )
  # A cubic graph has between (4/3)^n (Schrijver) and 6^(n/3) (Bregman) matchings.
  expect_true(found$log_count > 0.9 * n * log(4 / 3) && found$log_count < n / 3 * log(6))
})

test_that("many blocks are estimated apart", {
  skip_on_cran()
  set.seed(6)
  found <- count_matchings(diag(50) %x% band_matrix(6, 2, 2), "uniform", tolerance = 0.02)
  expect_lte(found$rel_se, 0.02)
  expect_estimate(found, 50 * log(73))
})

test_that("95% intervals cover", {
  skip_unless_studies()
  set.seed(7)
  graphs <- list(
    lookahead = random_pattern(30, 0.15), beam = lattice_graph(c(4, 4, 4)),
    uniform = band_graph(20, 2), perron = band_graph(50, 3, 2)
  )
  for (method in names(graphs)) {
    truth <- permanent(graphs[[method]], log = TRUE)
    found <- do.call(rbind, lapply(1:120, function(seed) {
      width <- if (method == "beam") 10
      quietly(count_matchings(graphs[[method]], method, tolerance = 0.05, width = width))
    }))
    expect_gte(mean(found$log_lower <= truth & truth <= found$log_upper), 0.89)
    expect_equal(sd(found$log_count) / mean(found$rel_se), 1, tolerance = 0.25)
  }
})

test_that("intervals from a few skewed weights cover", {
  skip_unless_studies()
  set.seed(9)
  # A draw's weight is in proportion to 1.5 to the power of its number of fixed points.
  graph <- as_bigraph(1 + diag(8) / 2)
  truth <- lfactorial(8) + log(sum(0.5^(0:8) / factorial(0:8)))
  ends <- c("log_lower", "log_upper")
  found <- replicate(1500, unlist(quietly(count_matchings(graph, "uniform", 40))[ends]))
  # Student's interval alone covers 92% of the time.
  expect_gt(mean(found[1, ] <= truth & truth <= found[2, ]), 0.935)
})

test_that("auto's intervals cover", {
  skip_unless_studies()
  set.seed(8)
  factor <- runif(45, 0.5, 2)
  graph <- as_bigraph((1 - diag(45)) * rep(factor, each = 45))
  truth <- lfactorial(45) - 1 + sum(log(factor))
  found <- do.call(rbind, lapply(1:100, function(seed) count_matchings(graph)))
  expect_gte(mean(found$log_lower <= truth & truth <= found$log_upper), 0.89)
})

test_that("hopeless weights are flagged, and good ones are not", {
  set.seed(9)
  for (seed in 1:10) {
    expect_false(
      expect_warned(count_matchings(band_graph(200, 3, 2), "uniform", 1000), "remedies")$reliable
    )
    expect_true(count_matchings(band_graph(200, 3, 2), "perron", seed)$reliable)
  }
  poor <- expect_warned(
    count_matchings(lattice_graph(c(32, 32)), "uniform", 200), "effective sample"
  )
  expect_output(print(poor), "NOT RELIABLE")
  expect_warned(count_matchings(1 - diag(9), "uniform", 1), "1 draw")
  level <- count_matchings(interval_graph(1:9 %/% 2, Inf), "lookahead", 5)
  expect_identical(list(level$rel_se, level$reliable), list(0, TRUE))
})

test_that("the sums of weights merge, and see a heavy tail", {
  set.seed(10)
  log_weight <- c(rnorm(900, 700), rep(-Inf, 100))
  merged <- merge_weights(sum_weights(log_weight[901:1000]), sum_weights(log_weight[1:300]))
  merged <- merge_weights(merged, sum_weights(log_weight[301:900]))
  weight <- exp(log_weight - 700)
  expect_equal(log_mean(merged), 700 + log(mean(weight)))
  expect_equal(relative_variance(merged), var(weight) / mean(weight)^2)
  expect_equal(effective_size(merged), sum(weight)^2 / sum(weight^2))
  pareto <- sum_weights(-0.75 * log(ppoints(1e6)))
  expect_equal(tail_shape(pareto), 0.75, tolerance = 0.01)
  expect_match(doubt_weights(pareto), "heavy tail")
  expect_match(doubt_weights(sum_weights(rep(-Inf, 50))), "weight 0")
})

test_that("the time limit returns what there is", {
  found <- expect_warned(
    count_matchings(band_graph(100, 3, 2), "perron", tolerance = 1e-6, time_limit = 0.05),
    "`time_limit`"
  )
  expect_estimate(found, 94.853060282979)
  expect_equal(found$rel_se^2 * found$draws, 0.1409016713)
})

test_that("the running estimate is right while the weights so far are tiny", {
  log_weight <- c(-200, -300, -100, -150, -120, 0, -50)
  tally <- add_chunk(list(sums = no_weights), reduce_weights(list(log_weight = log_weight), 0))
  at <- tally$trace[, "draws"]
  expect_equal(tally$trace[, "log_mean"], log(cumsum(exp(log_weight))[at] / at))
  expect_equal(tally$trace[-1, "rel_se"], rep(1, length(at) - 1))
})
