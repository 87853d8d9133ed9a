test_that("the faults of other programs are not ours", {
  expect_identical(permanent(matrix(0, 0, 0)), 1)
  expect_identical(permanent(matrix(1, 32, 32)), 263130836933693530167218012160000000)
  expect_identical(permanent(diag(32) + diag(32)[c(2:32, 1), ]), 2)
  expect_identical(permanent(1 * outer(1:24, 1:24, function(i, j) j <= i + 1)), 8388608)
  expect_equal(permanent(matrix(1e-10, 10, 10)) / (factorial(10) * 1e-100), 1)
  expect_equal(permanent(matrix(1e-10, 40, 40), log = TRUE), lfactorial(40) - 400 * log(10))
  expect_equal(permanent(matrix(1, 200, 200), log = TRUE), lfactorial(200))
  expect_identical(expect_warned(permanent(matrix(1, 200, 200)), "7.887e\\+374.*log = TRUE"), Inf)
  expect_identical(expect_warned(permanent(matrix(1e-10, 40, 40)), "log = TRUE"), 0)
  expect_equal(
    permanent(replace(matrix(1, 20, 20), 1, 1e6)), factorial(19) * (1e6 + 19), tolerance = 1e-14
  )
  expect_identical(permanent(diag(1000)), 1)
  expect_identical(permanent(rbind(c(2^27, 1), c(3, 2^27))), 2^54 + 4) # rounded to nearest
})

test_that("a layered graph does not make the search for a matching exponential", {
  layer <- rep(1:200, each = 3)
  a <- 1 * outer(layer, layer, function(i, j) j == i | j == i + 1)
  a[, 600] <- 0
  expect_identical(permanent(a), 0)
})

test_that("all routes agree with subsets, and keep the permanent's symmetries", {
  set.seed(1)
  for (kind in rep(graph_kinds, 4)) {
    a <- as.matrix(random_graph(kind, sample(2:15, 1)))
    value <- subset_permanent(a)
    expect_equal(
      c(permanent(a), permanent(t(a)), permanent(shuffle(a))), rep(value, 3), tolerance = 1e-11
    )
    other <- sum <- a
    other[1, ] <- rbinom(nrow(a), 2, 0.5)
    sum[1, ] <- 2 * a[1, ] + other[1, ]
    expect_equal(permanent(sum), 2 * value + permanent(other), tolerance = 1e-11)
    joined <- rbind(cbind(a, 1 + 0 * a), cbind(0 * a, t(a)))
    expect_equal(permanent(shuffle(joined)), value^2, tolerance = 1e-11)
  }
})

test_that("whole numbers are exact in the dense kernel", {
  skip_if_not_installed("gmp")
  set.seed(2)
  # u v' has the permanent n! prod(u) prod(v), and no two columns alike.
  for (size in c(30, 1e4, 9e7)) {
    u <- sample(size, 17)
    v <- sample(size, 17)
    expected <- gmp::factorialZ(17) * prod(gmp::as.bigz(c(u, v)))
    expect_identical(count_matchings(outer(as.double(u), v), "exact")$exact, as.character(expected))
  }
  a <- random_pattern(18, 0.7)
  expect_identical(permanent(a), subset_permanent(a))
})

test_that("non-negative matrices have nine digits, however uneven", {
  skip_on_cran()
  set.seed(3)
  n <- 16
  for (round in 1:3) {
    dense <- matrix(runif(n^2), n)
    cases <- list(
      dense, dense * ifelse(upper.tri(dense, TRUE), 1, 10^-(4 * round)),
      matrix(10^runif(n^2, -15, 15), n), dense * outer(1:n, 1:n, function(i, j) j <= i + round)
    )
    for (a in cases) expect_equal(permanent(a) / subset_permanent(a), 1, tolerance = 1e-10)
    rows <- runif(n, -50, 50) * log(10)
    columns <- runif(n, -50, 50) * log(10)
    scaled <- permanent(dense * exp(outer(rows, columns, "+")), log = TRUE)
    expect_lt(abs(scaled - log(subset_permanent(dense)) - sum(rows, columns)), 1e-10)
  }
  # The same wild block, through the dense kernel and through exact draws' sums of positive terms.
  wild <- matrix(10^runif(n^2, -100, 100), n)
  expect_lt(abs(permanent(wild, log = TRUE) - sample_matchings(wild)$log_weight), 1e-10)
})

test_that("negative entries cancel exactly", {
  set.seed(4)
  for (n in c(3, 8, 16)) {
    a <- matrix(rnorm(n^2), n)
    expect_equal(permanent(a), subset_permanent(a), tolerance = 1e-9)
    whole <- round(a)
    expect_identical(permanent(whole), subset_permanent(whole))
  }
  expect_identical(permanent(rbind(c(0.1, 0.1), c(0.3, -0.3))), 0)
  # Swapping the first two columns changes the sign of every term.
  a <- matrix(rnorm(18^2), 18)
  a[, 2] <- a[, 1]
  a[1, ] <- c(0.7, -0.7, rep(0, 16))
  expect_identical(permanent(a), 0)
  banded <- band_matrix(60, 1, 1) * ifelse(upper.tri(diag(60)), -1, 1) * ifelse(diag(60) == 1, 2, 1)
  expect_identical(permanent(banded), 61) # the determinant of the second difference
  expect_equal(permanent(banded / 3, log = TRUE), log(61) - 60 * log(3))
  # Long enough that rounded arithmetic is tried first.  It will do only for the second.
  n <- 4000
  ends <- list(c(1:n, 1:(n - 1), 2:n), c(1:n, 2:n, 1:(n - 1)))
  if (requireNamespace("Matrix", quietly = TRUE)) {
    long <- function(d, above) {
      Matrix::sparseMatrix(ends[[1]], ends[[2]], x = rep(c(d, above, 1), c(n, n - 1, n - 1)) * 0.1)
    }
    expect_equal(permanent(long(2, -1), log = TRUE), log(n + 1) + n * log(0.1))
    expect_equal(
      permanent(long(1, -1e-9), log = TRUE), -1e-9 * (n - 1) + n * log(0.1), tolerance = 1e-13
    )
  }
  expect_identical(expect_warned(permanent(-diag(3), log = TRUE), "negative"), NaN)
})

test_that("threads and the vector path do not change a bit", {
  set.seed(5)
  a <- matrix(runif(22^2), 22)
  value <- permanent(a, threads = 1)
  expect_identical(permanent(a, threads = 2), value)
  withr::local_options(permatch.vector = FALSE)
  expect_identical(permanent(a), value)
  expect_identical(permanent(a > 0.3, threads = 2), permanent(t(a) > 0.3, threads = 1))
})

test_that("a matrix past the limit is refused", {
  set.seed(6)
  expect_limit_error(permanent(matrix(runif(41^2), 41)), "41 rows.*count_matchings")
  expect_input_error(permanent(diag(2), log = NA), "`log`")
  expect_input_error(permanent(matrix(NaN)), "`x`")
})

test_that("a sweep's rounded count does not overflow on large ties", {
  # Each set of 400 rows shares two neighbouring values, and each value has 300 columns.
  graph <- interval_graph(rep(1:3, each = 400), rep(2:4, each = 400), rep(1:4, each = 300))
  truth <- 2 * lchoose(400, 300) + lchoose(400, 200) + 4 * lfactorial(300)
  expect_equal(count_by(graph, "sweep")$log, truth, tolerance = 1e-13)
  expect_equal(permanent(graph, log = TRUE), truth, tolerance = 1e-13)
})
