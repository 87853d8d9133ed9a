digits <- function(graph, ...) count_matchings(graph, ...)$exact

test_that("bands have the counts of the OEIS", {
  expect_identical(digits(band_graph(39, 1)), "102334155") # A000045
  expect_identical(digits(band_graph(31, 2)), "116471963129") # A002524
  expect_identical(digits(band_graph(28, 3, 2)), "167280683834") # A072827
  expect_identical(digits(band_graph(25, 3, 5)), "10815153542594") # A072855
  expect_identical(digits(band_graph(24, 6)), "10126754515065868") # A154655
  expect_identical(digits(band_graph(23, 10)), "4647312969412825372") # A154659
})

test_that("all small bands agree with subsets, as graphs and as matrices", {
  bands <- expand.grid(n = 0:7, s = c(0:3, 8), t = c(0:2, 7))
  found <- expected <- NULL
  for (k in seq_len(nrow(bands))) {
    a <- do.call(band_matrix, bands[k, ])
    found <- c(found, digits(do.call(band_graph, bands[k, ])), digits(a))
    expected <- c(expected, rep(format(subset_permanent(a)), 2))
  }
  expect_identical(found, expected)
})

test_that("long bands have all their digits, or their log", {
  skip_on_cran()
  huge <- count_matchings(band_graph(1e9, 3, 2))
  expect_equal(huge$log_count, 1e9 * log(2.607713821274) - 0.9943304, tolerance = 1e-12)
  expect_identical(list(huge$exact, huge$count), list(NA_character_, Inf))
  # The recurrence of A002524, modulo 1e9.
  last <- c(1, 1, 2, 6, 14)
  for (n in 5:1e5) last <- c(last[-1], (2 * last[5] + 2 * last[3] - last[1]) %% 1e9)
  text <- digits(band_graph(1e5, 2))
  expect_identical(as.numeric(substring(text, nchar(text) - 8)), last[5])
  skip_if_not_installed("gmp")
  expect_identical(digits(band_graph(5e6, 1)), as.character(gmp::fibnum(5e6 + 1)))
})

test_that("other families have their published counts", {
  expect_identical(digits(1 - diag(20)), "895014631192902121") # A000166
  expect_identical(digits(1 - diag(20) - diag(20)[c(2:20, 1), ]), "312400218671253762") # A000179
  expect_identical(digits(lattice_graph(c(16, 16))), "2444888770250892795802079170816") # A004003
  expect_identical(digits(matrix(1, 25, 25)), "15511210043330985984000000")
  skip_if_not_installed("Matrix")
  expect_identical(
    digits(Matrix::readMM(system.file("external/jgl009.mtx", package = "Matrix"))), "1824"
  )
})

test_that("Channing House is a staircase", {
  skip_if_not_installed("boot")
  homes <- subset(boot::channing, entry < exit)
  found <- count_matchings(interval_graph(homes$entry, Inf, homes$exit))
  expect_equal(found$log_count, 2141.113362042, tolerance = 1e-12)
  expect_identical(nchar(found$exact), 930L)
  expect_identical(digits(outer(homes$entry, homes$exit, "<=")), found$exact)
})

test_that("shuffling does not hide structure", {
  set.seed(1)
  edges <- as.data.frame(band_graph(2000, 3, 2))
  row <- sample(2000)[edges$row]
  column <- sample(2000)[edges$column]
  expected <- count_matchings(band_graph(2000, 3, 2))
  expect_identical(digits(edge_graph(row, column)), expected$exact)
  factor <- runif(2000, 0.5, 2)
  weighted <- count_matchings(edge_graph(row, column, factor[column]), "exact")
  expect_equal(weighted$log_count, expected$log_count + sum(log(factor)))
  dimers <- count_matchings(shuffle(as.matrix(lattice_graph(c(14, 14)))))
  expect_equal(dimers$log_count, log_dimers(14, 14))
  expect_identical(dimers$method, "exact")
})

test_that("tied columns are merged", {
  # Row groups that each miss one group of columns; OEIS A000459 counts them up to the ties.
  pairs <- rep(1:5, each = 2)
  expect_identical(digits(outer(pairs, pairs, "!=")), format(13756 * 2^5))
  thirds <- rep(1:3, each = 20)
  franel <- sum(choose(20, 0:20)^3)
  expect_equal(permanent(outer(thirds, thirds, "!="), log = TRUE), log(franel) + 3 * lfactorial(20))
})

test_that("an exact result has its columns, and the empty cases their values", {
  none <- count_matchings(rbind(c(1, 0), c(1, 0)), "uniform")
  expect_identical(
    as.list(none)[1:11],
    list(
      n = 2L, method = "exact", log_count = -Inf, count = 0, exact = "0", rel_se = 0,
      log_lower = -Inf, log_upper = -Inf, draws = 0, ess = NA_real_, reliable = TRUE
    )
  )
  for (method in c("auto", "exact", "uniform", "perron", "lookahead", "beam")) {
    expect_identical(count_matchings(matrix(0, 0, 0), method)$count, 1)
  }
  expect_identical(digits(matrix(0.5, 2, 2)), NA_character_)
  estimate <- count_matchings(band_graph(9, 2), "uniform", 500)
  expect_identical(lapply(estimate, class), lapply(none, class))
})

test_that("exact work past the limits is refused, with the way out", {
  set.seed(2)
  expect_limit_error(count_matchings(random_pattern(60, 0.5), "exact"), "operations.*\"auto\"")
  expect_limit_error(count_matchings(band_graph(1000, 30), "exact"), "1.183e\\+17 states")
  expect_limit_error(count_matchings(band_graph(1000, 13, 12), "perron"), "5200300 states")
  withr::local_options(permatch.memory = 2e6)
  expect_limit_error(count_matchings(lattice_graph(c(10, 10), TRUE), "exact"), "permatch.memory")
})

test_that("bad arguments are named", {
  graph <- band_graph(5, 1)
  bad <- list(
    method = "switch", method = NA, draws = 0, draws = 1.5, tolerance = 0, level = 1, level = "a",
    time_limit = -1, threads = 0, cluster = 2, order = "up", order = c(1, 1, 2, 3, 4),
    proposal = diag(5), width = 3
  )
  for (k in seq_along(bad)) {
    expect_input_error(do.call(count_matchings, c(list(graph), bad[k])), names(bad)[k])
  }
  expect_input_error(count_matchings(graph, "custom"), "`proposal`")
  expect_input_error(count_matchings(graph, "perron", order = "greedy"), "`order`")
  expect_input_error(count_matchings(1 - diag(4), "perron"), "band")
  expect_limit_error(count_matchings(graph, "beam", width = 1e9), "`width`")
  withr::local_options(permatch.memory = "lots")
  expect_input_error(count_matchings(graph), "permatch.memory")
})

test_that("counts print for people", {
  set.seed(3)
  expect_output(print(count_matchings(band_graph(100, 2))), "^2.880e\\+36 \\(exact\\)$")
  expect_output(print(count_matchings(band_graph(10, 1))), "^89 \\(exact\\)$")
  long <- count_matchings(band_graph(1e4, 2))
  expect_output(print(summary(long)), "\\(3680 digits\\)")
  estimate <- count_matchings(band_graph(50, 2), "perron", 1000, level = 0.9)
  expect_output(print(estimate), "e\\+18 \\(90% interval .* to .*; perron, 1000 draws\\)")
  expect_output(print(summary(estimate)), "reliable: +yes")
  expect_lt(sum(nchar(capture.output(print(rbind(long, estimate))))), 600)
  expect_output(print(estimate[c("n", "draws")]), "50 +1000")
  expect_s3_class(summary(rbind(long, estimate)), "table")
  expect_draws_something(plot(estimate))
  expect_input_error(plot(long), "exact")
  expect_input_error(plot(estimate, "both"), "`which`")
})
