set.seed(1)
pattern <- random_pattern(45, 0.3)
lower <- runif(60)
values <- lower + runif(60)

# One call of each kind that draws.
run_all <- function(...) {
  set.seed(2)
  list(
    count_matchings(band_graph(300, 3, 2), "perron", 2e5, ...),
    count_matchings(pattern, tolerance = 0.003, ...),
    count_matchings(lattice_graph(c(12, 12)), "beam", 40, width = 50, ...),
    sample_matchings(band_graph(50, 3, 2), 300, "uniform", ...),
    sample_matchings(lattice_graph(c(6, 6)), 7e4, ...),
    sample_matchings(pattern, 300, "lookahead", ...),
    sample_matchings(band_graph(9, 2), 300, "switch", ...),
    sample_matchings(1 - diag(5), 20, "custom", proposal = function(row, columns) columns, ...),
    truncation_test(values, lower, lower + 1, draws = 999, ...),
    truncation_test(values, lower, statistic = stats::cor, draws = 99, ...),
    runif(1)
  )
}
alone <- quietly(run_all(threads = 1))

test_that("the seed decides everything, on any threads and either path", {
  expect_identical(quietly(run_all(threads = 2)), alone)
  withr::local_options(permatch.vector = FALSE)
  expect_identical(quietly(run_all()), alone)
  graph <- band_graph(50, 2)
  expect_false(identical(sample_matchings(graph), sample_matchings(graph)))
  expect_identical(
    with_seed(1, sample_matchings(graph, 100))$matching[1:7, ],
    with_seed(1, sample_matchings(graph, 7))$matching
  )
})

# One call of each further export that draws, and of each further kind of graph.
run_kinds <- function(...) {
  set.seed(3)
  kinds <- list(
    pairing_graph(symmetric(pattern)), pairing_graph(60, group = rep(1:12, 5)),
    exclusion_graph(40, rep(1:10, 4), one_loop = TRUE),
    assignment_graph(exclusion_graph(30, mutual = FALSE), NULL, 2, 2),
    assignment_graph(row_takes = rep(3, 120), column_takes = rep(3, 120)),
    assignment_graph(pattern[, 1:30] + 0.1, NULL, 1, 3, column_least = 1, include = cbind(1, 2))
  )
  chances <- lottery_chances(kinds[[6]], 0.3)
  list(
    lapply(kinds, sample_matchings, 200, "worm", ...),
    lapply(kinds, count_matchings, "lookahead", 300, ...),
    lapply(kinds[-5], edge_probabilities, "worm", 200, ...),
    lapply(kinds[c(2, 3, 5)], sample_matchings, 100, "rejection", ...),
    lapply(kinds, best_matchings, 2), chances, sample_lottery(chances, 200),
    truncation_curve(values, lower, lower + 1, draws = 200, ...),
    truncation_test(values, lower, adjust = sin(1:60), draws = 999, ...),
    truncation_test(values, lower, lower + 1, statistic = "smooth", draws = 999, ...),
    runif(1)
  )
}

test_that("the seed decides the results for every kind of graph, on a cluster too", {
  with_threads <- function(threads, ...) {
    withr::local_options(permatch.threads = threads)
    quietly(run_kinds(...))
  }
  expected <- with_threads(1)
  expect_identical(with_threads(2), expected)
  skip_on_cran()
  cluster <- parallel::makeCluster(2)
  withr::defer(parallel::stopCluster(cluster))
  expect_identical(with_threads(2, cluster = cluster), expected)
})

test_that("a forked child gives the same after threads were used", {
  skip_on_os("windows")
  job <- function(...) with_seed(3, count_matchings(pattern, "lookahead", 5e4, threads = 2))
  here <- job()
  expect_identical(parallel::mclapply(1:2, job, mc.cores = 2), list(here, here))
})

test_that("a cluster gives the same as this process", {
  skip_on_cran()
  cluster <- parallel::makeCluster(2)
  withr::defer(parallel::stopCluster(cluster))
  expect_identical(quietly(run_all(cluster = cluster)), alone)
  custom <- function(f) sample_matchings(1 - diag(3), 2, "custom", proposal = f, cluster = cluster)
  expect_input_error(custom(function(row, columns) stop("mine")), "worker.*mine")
  expect_input_error(custom(function(row, columns) -1), "`proposal` must return")
  # As an interrupt leaves it: a reply that nobody read.
  serialize(
    list(type = "EXEC", data = list(fun = sum, args = list(1), return = TRUE)), cluster[[1]]$con
  )
  expect_identical(
    with_seed(2, count_matchings(band_graph(300, 3, 2), "perron", 2e5, cluster = cluster)),
    alone[[1]]
  )
  expect_identical(parallel::clusterCall(cluster, sum, 1:2), list(3L, 3L))
})

test_that("a mirai cluster gives the same, though any worker may get any task", {
  skip_on_cran()
  skip_if_not_installed("mirai")
  cluster <- mirai::make_cluster(2)
  withr::defer(parallel::stopCluster(cluster))
  expect_identical(quietly(run_all(cluster = cluster)), alone)
  left <- parallel::clusterCall(cluster, in_base(function() asNamespace("permatch")$worker$plan_id))
  expect_identical(left, list(NULL, NULL))
  quit_now <- function(row, columns) quit("no")
  expect_input_error(
    sample_matchings(1 - diag(3), 2, "custom", proposal = quit_now, cluster = cluster), "has died"
  )
})

test_that("the user's functions give the local result on a cluster, or a clear error", {
  skip_on_cran()
  cluster <- parallel::makeCluster(2)
  withr::defer(parallel::stopCluster(cluster))
  assign("permatch_power", 1, globalenv())
  withr::defer(rm("permatch_power", envir = globalenv()))
  parallel::clusterEvalQ(cluster, permatch_power <- 3) # nolint: object_usage_linter.
  global <- function(f) `environment<-`(f, globalenv())
  statistic <- global(function(x, y) cor(x, y)^get("permatch_power") + rnorm(1, sd = 0.01))
  test <- function(...) {
    set.seed(5)
    list(quietly(truncation_test(values, lower, statistic = statistic, draws = 99, ...)), runif(1))
  }
  expect_identical(test(cluster = cluster), test())
  proposal <- global(function(row, columns) columns^get("permatch_power"))
  custom <- function(...) with_seed(6, sample_matchings(1 - diag(5), 9, "custom", ...))
  expect_input_error(custom(proposal = proposal, cluster = cluster), "other numbers")
  parallel::clusterExport(cluster, "permatch_power")
  expect_identical(custom(proposal = proposal, cluster = cluster), custom(proposal = proposal))
  expect_input_error(
    custom(proposal = function(row, columns) runif(length(columns)), cluster = cluster), "random"
  )
})

test_that("a worker that dies is a clear error", {
  skip_on_cran()
  cluster <- parallel::makeCluster(2)
  withr::defer({
    parallel::stopCluster(cluster[2])
    close(cluster[[1]]$con)
  })
  quit_now <- function(row, columns) quit("no")
  expect_input_error(
    sample_matchings(1 - diag(3), 2, "custom", proposal = quit_now, cluster = cluster), "has died"
  )
})

test_that("a worker replays the plan, once it has been sent", {
  graph <- as_bigraph(pattern)
  ws <- open_workspace(1)
  withr::defer(close_workspace(ws))
  plan <- make_plan(ws, graph, read_request(graph, "count", "auto", key = 1:4))
  job <- new_job(plan$samplers[[1]], 1:5)
  withr::defer(stop_worker())
  expect_null(draw_on_worker(1, job, 40, 9))
  found <- draw_on_worker(1, job, 40, 9, list(id = 1, plan = plan, options = ws$options))
  expect_identical(found$log_weight, draw_chunk(ws, job, 0, 49)$log_weight[41:49])
  expect_null(draw_on_worker(2, job, 40, 9))
})

test_that("long calls can be interrupted, and R goes on", {
  skip_on_cran()
  set.seed(4)
  for (make_call in long_calls) {
    ended <- cut_short(make_call(), 0.15)
    expect_identical(ended, time_limit_message(), label = deparse1(make_call))
  }
  expect_identical(permanent(matrix(1, 3, 3)), 6)
})

test_that("long work shows a progress bar when asked", {
  withr::local_options(permatch.progress = TRUE, cli.progress_show_after = 0, cli.dynamic = FALSE)
  expect_match(capture_messages(permanent(matrix(1:625 / 7, 25) %% 1)), "permatch.*%", all = FALSE)
  expect_match(
    capture_messages(count_matchings(pattern, "lookahead", 1e5)), "permatch.*%", all = FALSE
  )
  withr::local_options(permatch.progress = FALSE)
  expect_silent(count_matchings(pattern, "lookahead", 1e5))
})

test_that("any memory limit gives the right answer or a limit error", {
  skip_on_cran()
  dense <- matrix(1:361 %% 5, 19)
  calls <- alist(
    permanent(lattice_graph(c(8, 8))), permanent(dense), permanent(dense / 3),
    permanent(band_graph(300, 3)),
    count_matchings(pattern, "lookahead", 100)$draws,
    count_matchings(pattern, "beam", 20, width = 20)$draws,
    nrow(sample_matchings(dense[1:9, 1:9], 9)), nrow(sample_matchings(band_graph(99, 3), 9)),
    edge_probabilities(lattice_graph(c(6, 6))), band_genfun(3, 3), band_moments(50, 4, 4),
    nrow(enumerate_matchings(band_graph(9, 2))), truncation_test(values, lower, draws = 9)$statistic
  )
  for (call in calls) {
    expected <- quietly(eval(call))
    found <- lapply(round(2^seq(7, 23, by = 0.5)), function(bytes) {
      withr::local_options(permatch.memory = bytes)
      tryCatch(quietly(eval(call)), permatch_limit_error = function(e) NULL)
    })
    expect_null(found[[1]])
    found <- Filter(Negate(is.null), found)
    expect_equal(found, rep(list(expected), max(length(found), 1)))
  }
})
