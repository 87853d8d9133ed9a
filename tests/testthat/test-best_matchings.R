costs_graph <- function(cost, ...) suppressMessages(assignment_graph(-cost, ..., log = TRUE))
three_jobs <- function() costs_graph(rbind(c(1, 4, 6), c(3, 2, 8), c(5, 9, 4)))

test_that("the reference costs come in order, and a large k gives them all", {
  for (k in c(6, 7, 1e15, Inf)) {
    expect_equal(-best_matchings(three_jobs(), k)$log_score, c(7, 11, 13, 17, 18, 18))
  }
  expect_identical(best_matchings(three_jobs())$matching, matrix(1:3, 1))
  expect_identical(dim(best_matchings(three_jobs(), 0)$matching), c(0L, 3L))
  expect_equal(best_matchings(rbind(c(2, 3), c(5, 7)), 2)$log_score, log(c(15, 14)))
})

test_that("the k best are sorted enumeration, under every combination of rules", {
  agree <- vapply(some_of(1:200, 16), function(seed) {
    set.seed(seed)
    ranks_like_enumeration(ruled_problem())
  }, NA)
  expect_identical(which(!agree), integer())
  expect_gt(mean(!is.na(agree)), 0.8)
})

test_that("no cycle improves the best of a problem whose paths are long", {
  for (seed in some_of(1:12, 12)) {
    set.seed(seed)
    p <- contested_problem(100)
    best <- best_matchings(p$graph, 30)
    pairs <- transform(matching_pairs(best[1, ]), probability = 1)
    expect_true(is_best_flow(p, chance_matrix(pairs, dim(p$x))))
    expect_true(is_ranking(p, best, best_matchings(by_partition(p$graph), 30)$log_score))
  }
})

test_that("costs of the form i * j have their known best, and then its neighbours", {
  n <- 200
  best <- best_matchings(costs_graph(outer(1:n, 1:n)), n + 1)
  expect_identical(best$matching[1, ], n:1)
  # A swap of two neighbours costs 1 more, and any other change at least 2.
  expect_identical(-best$log_score - sum(1:n * n:1), c(0, rep(1, n - 1), 2))
  expect_false(has_repeated_row(best$matching))
})

test_that("a long list from a dense graph is that of sorted enumeration", {
  set.seed(1)
  x <- matrix(runif(2 * 70), 2)
  totals <- outer(x[1, ], x[2, ], "+")
  truth <- sort(totals[row(totals) != col(totals)])
  for (graph in list(costs_graph(x), costs_graph(t(x)), by_partition(costs_graph(x)))) {
    expect_equal(-best_matchings(graph, 700)$log_score, truth[1:700])
    expect_equal(-best_matchings(graph, Inf)$log_score, truth)
  }
})

test_that("many people fill a few classes by the rule of the larger difference", {
  set.seed(1)
  score <- cbind(runif(3000) + 1, runif(3000))
  first <- rank(score[, 2] - score[, 1]) <= 1000
  graph <- assignment_graph(score, column_takes = c(1000, 2000), log = TRUE)
  expect_identical(best_matchings(graph)$matching[1, ], 2L - first)
  graph <- assignment_graph(t(score), row_takes = c(1000, 2000), log = TRUE)
  expect_identical(best_matchings(graph)$matching[1, ], c(which(first), which(!first)))
})

test_that("vast logs do not hide small differences", {
  set.seed(1)
  cost <- matrix(runif(3600), 60) * 1e-6
  barred <- runif(3600) < 0.3
  expect_equal(
    best_matchings(costs_graph(replace(cost, barred, 1e9)), 20)$log_score,
    best_matchings(costs_graph(replace(cost, barred, Inf)), 20)$log_score,
    tolerance = 1e-12
  )
  # Nobody stays alone at this price, and any matching gains as much as it loses by the offsets.
  offset <- rep(c(5e8, -5e8), each = 30)
  cost <- round(cost * 2^30) / 2^23
  truth <- best_matchings(costs_graph(cost), 20)$log_score
  expect_identical(best_matchings(costs_graph(cost + offset), 20)$log_score, truth)
  graph <- costs_graph(cost / 2^20, optional = "both", row_alone = -1e9, column_alone = -1e9)
  expect_identical(best_matchings(graph, 20)$log_score, truth / 2^20)
})

test_that("graphs that do not list their pairs give all their matchings", {
  graphs <- list(
    band_graph(7, 3, 2), band_graph(5, 0, 3), lattice_graph(c(4, 4)),
    interval_graph(c(1, 2, 1, 3, 1), c(2, 5, 5, 5, 4), c(3, 1, 5, 2, 4)),
    exclusion_graph(6, group = c(1, 2, 1, 3, 2, 4)), exclusion_graph(6, include = cbind(2, 5)),
    assignment_graph(exclusion_graph(4), row_takes = 2, column_takes = 2, include = cbind(1, 3))
  )
  as_text <- function(x) sort(apply(x$matching, 1, toString))
  for (graph in graphs) {
    best <- best_matchings(graph, 1e4)
    expect_identical(as_text(best), as_text(enumerate_matchings(graph)))
    expect_identical(unique(best$log_score), 0)
  }
})

test_that("large graphs whose assignments tie are not listed", {
  n <- if (long_run) 3e4 else 4e3
  withr::local_options(permatch.memory = 5000 * n)
  graphs <- list(
    band_graph(n, n / 2), exclusion_graph(n, group = rep(1:2, each = n / 2), include = cbind(1, n)),
    assignment_graph(
      row_takes = rep(2, n), column_takes = rep(3, n), optional = "columns", column_least = 1,
      include = cbind(5, 9)
    )
  )
  for (graph in graphs) {
    best <- best_matchings(graph, 4)
    expect_identical(nrow(unique(best$matching)), 4L)
    expect_no_error(matching_pairs(best, graph))
  }
  expect_identical(nrow(best_matchings(interval_graph(rep(1, n), 1:n), 3)), 1L)
  weighed <- assignment_graph(
    row_takes = rep(1, 2e4), column_takes = rep(2, 2e4), optional = "columns", column_alone = 1:2e4
  )
  expect_error(best_matchings(weighed), "column_alone", class = "permatch_limit_error")
})

test_that("a graph without places has one assignment", {
  nobody <- assignment_graph(matrix(1, 0, 2), optional = "columns", column_alone = c(2, 3))
  expect_equal(best_matchings(nobody, 3)$log_score, log(6))
  expect_identical(best_matchings(matrix(0, 0, 0), 3)$log_score, 0)
})

test_that("a large table with few open places is ranked in little memory", {
  withr::local_options(permatch.memory = 3e7)
  n <- 20000
  fixed <- margins_graph(rep(1, n), rep(1, n + 1), optional = "columns", include = cbind(4:n, 4:n))
  few <- rep(1:0, c(4, n))
  for (graph in list(fixed, margins_graph(few, few))) {
    expect_identical(nrow(unique(best_matchings(graph, 100)$matching)), 24L)
  }
})

test_that("ties are broken without random numbers", {
  graph <- costs_graph(matrix(1:36 %% 4, 6))
  set.seed(1)
  before <- get(".Random.seed", globalenv())
  best <- best_matchings(graph, 40)
  expect_identical(get(".Random.seed", globalenv()), before)
  set.seed(2)
  expect_identical(best_matchings(graph, 7)$matching, best$matching[1:7, ])
})

test_that("the result works as a table of matchings, and is refused as a sample", {
  bids <- data.frame(who = c("Bo", "Ann", "Ann", "Bo"), what = c("x", "x", "y", "y"))
  bids$w <- c(5, 1, 3, 2)
  graph <- assignment_graph(w ~ who + what, bids)
  best <- best_matchings(graph, 2)
  expect_identical(matching_pairs(best[1, ])$line, c(1L, 3L))
  expect_equal(exp(matching_probability(graph, best, "exact")$log_probability), c(15, 2) / 17)
  expect_identical(matching_test(graph, sum, observed = best[1, ])$p.value, 1)
  expect_output(print(best), "best, not a sample.*log_score.*2.708")
  expect_identical(summary(best)[["greatest log_score"]], format(log(15), digits = 10))
  withr::local_pdf(NULL)
  expect_identical(plot(best), best)
  expect_error(plot(best, "weights"), "not a sample", class = "permatch_input_error")
  both <- rbind(sample_matchings(graph, 2), best)
  expect_identical(is.na(both$log_score), c(TRUE, TRUE, FALSE, FALSE))
  for (x in list(best, best[2, ], both, best[c("log_weight", "matching", "log_score")])) {
    expect_error(matching_mean(x, sum), "not a sample", class = "permatch_input_error")
    expect_error(resample_matchings(x), "not a sample", class = "permatch_input_error")
  }
  expect_equal(matching_mean(both[1:2, ], sum)$estimate, 3)
})

test_that("bad input and graphs without an assignment are classed errors", {
  for (k in list(-1, 1.5, NA, "2", 1:2)) {
    expect_error(best_matchings(diag(2), k), "`k`", class = "permatch_input_error")
  }
  for (k in c(1e9, Inf)) {
    expect_error(best_matchings(band_graph(60, 2), k), "`k`", class = "permatch_limit_error")
  }
  x <- outer(1:150, 1:150)
  graphs <- list(
    x * upper.tri(x), interval_graph(c(1, 1), c(1, 1), 1:2),
    assignment_graph(row_takes = c(2, 2), column_takes = c(4, 0)),
    replace(x, row(x) > 100 & col(x) > 49, 0)
  )
  for (graph in graphs) expect_error(best_matchings(graph), class = "permatch_no_matching_error")
})
