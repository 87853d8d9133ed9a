# Counts of polynomial cost, and the proven bounds on every count.

test_that("the shortest annealing runs are unbiased", {
  skip_on_cran()
  set.seed(1)
  for (kind in graph_kinds) {
    graph <- random_graph(kind, 9)
    truth <- log(subset_permanent(as.matrix(graph)))
    expect_unbiased(raw_weights(graph, "anneal", 5000, effort = 0), truth)
  }
  # Here a level is too short to reach every free row.
  ladder <- lattice_graph(c(2, 60))
  runs <- if (long_run) 2e4 else 4000
  expect_unbiased(raw_weights(ladder, "anneal", runs, effort = 0), log_dimers(2, 60))
  expect_unbiased(raw_weights(ring(30), "anneal", 5000, effort = 0), log(2))
})

test_that("the narrowest particle sweeps are unbiased", {
  set.seed(2)
  graphs <- list(
    band_graph(400, 3, 2), lattice_graph(c(3, 140)), as.matrix(band_graph(300, 2)) * rexp(300^2)^0.3
  )
  for (graph in graphs) {
    expect_unbiased(raw_weights(graph, "particle", 1000, width = 32), permanent(graph, log = TRUE))
  }
})

test_that("windows too wide for a matrix are counted by particles and by annealing", {
  skip_on_cran()
  set.seed(3)
  lower <- sort(runif(1600))
  graph <- interval_graph(lower, Inf, lower + rexp(1600))
  truth <- permanent(graph, log = TRUE)
  expect_estimate(count_matchings(graph, "particle", 20, order = "top-down", width = 16), truth)
  expect_estimate(count_matchings(graph, "anneal", tolerance = 1), truth)
})

test_that("annealing's intervals cover, with long runs and with short ones", {
  skip_unless_studies()
  set.seed(4)
  a <- noisy_line(16)
  cases <- list(
    list(a, log(subset_permanent(a)), 0.1), list(lattice_graph(c(14, 14)), log_dimers(14, 14), 0.5)
  )
  for (case in cases) {
    found <- do.call(rbind, replicate(100, simplify = FALSE, {
      quietly(count_matchings(case[[1]], "anneal", tolerance = case[[3]]))
    }))
    expect_gt(mean(found$reliable), 0.95)
    expect_gt(mean(found$log_lower < case[[2]] & case[[2]] < found$log_upper), 0.88)
  }
})

test_that("log-normal weights give their mean, however uneven they are", {
  set.seed(5)
  found <- replicate(400, {
    logs <- rnorm(30, -8, 4)
    tally <- list(method = "anneal", kept = logs, sums = sum_weights(logs), constant = 0)
    with(summarise_estimate(list(tally), 0.95), c(log_count + c(0, reach), log_se))
  })
  expect_gt(mean(found[2, ] < 0 & found[3, ] > 0), 0.92)
  expect_lt(abs(mean(found[1, ])), 0.4)
  expect_equal(sd(found[1, ]), mean(found[4, ]), tolerance = 0.15)
})

test_that("a few dead runs lower a log-normal mean, and many put it in doubt", {
  skip_on_cran()
  estimate <- function(runs, dead) {
    logs <- replace(rnorm(runs, -2, 2), seq_len(dead), -Inf)
    tally <- list(method = "anneal", kept = logs, sums = sum_weights(logs), constant = 0)
    summarise_estimate(list(c(tally, known = NA)), 0.95)
  }
  set.seed(5)
  found <- replicate(400, with(estimate(2000, 80), c(log_count + c(0, reach), length(doubts))))
  expect_lt(abs(mean(found[1, ]) - log(0.96)), 0.015)
  expect_gt(mean(found[2, ] < log(0.96) & found[3, ] > log(0.96)), 0.92)
  expect_null(estimate(30, 1)$doubts)
  expect_match(estimate(30, 3)$doubts, "effective sample size")
})

test_that("auto counts where importance sampling collapses", {
  skip_on_cran()
  # Noisy copies of 300 points in a square. A matrix and its transpose have one permanent.
  set.seed(6)
  points <- matrix(runif(600), 300)
  gaps <- as.matrix(dist(rbind(points, points + rnorm(600, sd = 0.03))))[1:300, 301:600]
  a <- exp(-gaps^2 / (2 * 0.03^2))
  found <- rbind(count_matchings(a, tolerance = 0.1), count_matchings(t(a), tolerance = 0.1))
  expect_identical(found$method, c("anneal", "anneal"))
  expect_lt(abs(diff(found$log_count)), 4.5 * sqrt(sum(found$log_se^2)))
})

test_that("auto turns to a later method when the weights of the first are in doubt", {
  set.seed(8)
  ws <- open_workspace(1)
  on.exit(close_workspace(ws))
  graph <- as_bigraph(regular_graph(200, 3))
  request <- read_request(graph, "count", "auto", key = new_key(), tolerance = 0.1)
  plan <- make_plan(ws, graph, utils::modifyList(request, list(estimators = "lookahead")))
  found <- with_fallback(ws, plan, request, function(plan, patience) {
    list(late = FALSE, doubts = if (plan$samplers[[1]]$method != "anneal") "a heavy tail")
  })
  expect_null(found$doubts)
  expect_identical(found$plan$samplers[[1]]$method, "anneal")
})

test_that("the bounds hold on every kind of graph, and close on an exact count", {
  skip_on_cran()
  set.seed(7)
  graphs <- c(
    lapply(rep(graph_kinds, 5), random_graph, 9),
    list(noisy_line(12), matrix(10^runif(144, -150, 150), 12), matrix(1, 9, 9), ring(10, 1e-9))
  )
  for (graph in graphs) {
    exact <- count_matchings(graph)
    expect_identical(c(exact$log_min, exact$log_max, exact$log_se), c(rep(exact$log_count, 2), 0))
    for (method in c("uniform", "sinkhorn")) {
      found <- quietly(count_matchings(graph, method, 30))
      expect_true(found$log_min <= exact$log_count && exact$log_count <= found$log_max)
      expect_true(with(found, !reliable || (log_min <= log_count && log_count <= log_max)))
    }
  }
  # Those of Schrijver and of Bregman, for three ones in each row and column.
  found <- quietly(count_matchings(ring(40) + diag(40)[c(7:40, 1:6), ], "sinkhorn", 30))
  expect_equal(c(found$log_min, found$log_max), 40 * c(log(4 / 3), log(6) / 3))
})

test_that("an estimate outside its bounds is never reliable", {
  found <- list(log_count = 5, log_se = 0.1, reach = c(-0.2, 0.2))
  expect_match(within_bounds(found, c(6, 9))$doubts, "outside its proven bounds")
  near <- within_bounds(found, c(2, 4.9))
  expect_equal(near$log_count + c(0, near$reach), c(4.9, 4.8, 5.2))
  expect_null(near$doubts)
})

test_that("annealing too large a graph is refused at once", {
  expect_limit_error(count_matchings(band_graph(1e6, 2), "anneal"), "Raise `time_limit`")
})
