# The dense kernel, small matrices and complex ones.

gaussian <- function(rows, columns = rows) {
  matrix(complex(real = rnorm(rows * columns), imaginary = rnorm(rows * columns)), rows)
}

expect_near <- function(found, truth, tolerance = 1e-10) {
  expect_lte(Mod(found - truth), tolerance * Mod(truth))
}

# Labels take a matrix past the short way for small ones.
planned <- function(a) permanent(`rownames<-`(a, paste0("r", seq_len(nrow(a)))))

oblong_permanent <- function(a) {
  if (nrow(a) > ncol(a)) a <- t(a)
  added <- ncol(a) - nrow(a)
  subset_permanent(rbind(a, matrix(1, added, ncol(a)))) / factorial(added)
}

test_that("small matrices of any type and shape agree with subsets, by either way", {
  set.seed(1)
  kinds <- list(
    runif, rnorm, function(k) rbinom(k, 1, 0.4), function(k) runif(k) < 0.7,
    function(k) sample(-9:9, k, TRUE), function(k) 10^runif(k, -20, 20) * rbinom(k, 1, 0.8),
    function(k) c(gaussian(k, 1)) * rbinom(k, 1, 0.6), function(k) sample(1i^(0:3), k, TRUE)
  )
  for (kind in rep(kinds, 12)) {
    shape <- if (runif(1) < 0.7) rep(sample(12, 1), 2) else sample(10, 2)
    a <- matrix(kind(prod(shape)), shape[1])
    truth <- oblong_permanent(a)
    if (all(a == round(a))) {
      expect_identical(c(permanent(a), planned(a)), rep(truth + 0 * a[1], 2))
    } else {
      expect_near(permanent(a), truth)
      expect_near(planned(a), truth)
    }
  }
  expect_identical(permanent(diag(9), log = TRUE), 0)
  expect_identical(permanent(matrix(0, 9, 9), log = TRUE), -Inf)
  expect_input_error(permanent(matrix(c(1L, NA, 2L, 3L), 2)), "missing.*row 2, column 1")
  expect_input_error(permanent(diag(2), threads = 0), "`threads`")
})

test_that("whole numbers are exact in any number of limbs, and on every path", {
  skip_on_cran()
  skip_if_not_installed("gmp")
  set.seed(2)
  for (bits in c(1, 4, 10, 21, 23, 26)) {
    u <- sample(2^bits, 16, TRUE) * sample(c(-1, 1), 16, TRUE)
    v <- sample(2^bits, 16, TRUE)
    # The diagonal takes the sum from n! prod(u v) to a sum over derangements.
    a <- outer(abs(as.double(u)), v) * (1 - diag(16))
    expected <- gmp::as.bigz("7697064251745") * prod(gmp::as.bigz(c(abs(u), v)))
    for (path in list(TRUE, "avx2", FALSE)) {
      withr::local_options(permatch.vector = path)
      expect_identical(count_by(a, "dense", digits = TRUE)$digits, as.character(expected))
      expect_equal(permanent(a * sign(u)), as.double(expected) * prod(sign(u)), tolerance = 1e-15)
    }
  }
})

test_that("no path and no number of threads changes a bit", {
  set.seed(3)
  matrices <- list(matrix(rnorm(144), 12), matrix(runif(23^2), 23), gaussian(9), gaussian(22))
  first <- lapply(matrices, permanent, threads = 1)
  for (path in list(TRUE, "avx2", FALSE)) {
    withr::local_options(permatch.vector = path)
    expect_identical(lapply(matrices, permanent, threads = 2), first)
  }
  withr::local_options(permatch.vector = "sse")
  expect_input_error(permanent(diag(2)), "permatch.vector")
})

test_that("complex permanents meet closed forms", {
  set.seed(4)
  u <- c(gaussian(24, 1))
  v <- c(gaussian(24, 1))
  expect_near(permanent(outer(u, v)), factorial(24) * prod(u, v), 1e-9)
  # Borchardt's identity.
  x <- exp(2i * pi * (1:20) / 20)
  cauchy <- 1 / outer(x, 0.9 * x * exp(0.1i), "-")
  determinant <- function(a) prod(eigen(a, only.values = TRUE)$values)
  expect_near(permanent(cauchy), determinant(cauchy^2) / determinant(cauchy), 1e-9)
  # The permanents of Schur's matrices: Graham and Lehmer (1976), OEIS A003112.
  schur <- function(n) exp(2i * pi * (outer(0:(n - 1), 0:(n - 1)) %% n) / n)
  for (k in 1:8) {
    expect_near(permanent(schur(2 * k + 1)), c(-3, -5, -105, 81, 6765, 175747, 30375, 25219857)[k])
  }
  # A tridiagonal matrix, by its recurrence.
  a <- gaussian(150) * band_matrix(150, 1, 1)
  minors <- c(1, a[1, 1])
  for (k in 2:150) {
    minors <- c(minors[2], a[k, k] * minors[2] + a[k, k - 1] * a[k - 1, k] * minors[1])
  }
  expect_near(permanent(shuffle(a)), minors[2], 1e-9)
  wide <- gaussian(2, 300)
  expect_near(permanent(wide), prod(rowSums(wide)) - sum(wide[1, ] * wide[2, ]))
  expect_near(permanent((1 - diag(50)) * 1i), -permanent(1 - diag(50)))
  expect_identical(permanent(diag(1i, 101)), 1i)
  expect_identical(permanent(matrix(0i, 0, 3)), 1 + 0i)
  expect_identical(permanent(-diag(21) + 0i, log = TRUE), pi * 1i)
  expect_identical(permanent(cbind(gaussian(20, 19), 0)), 0i)
})

test_that("complex and signed entries may cancel to any depth", {
  skip_on_cran()
  set.seed(5)
  expect_identical(permanent(rbind(c(1, 1i), c(1i, 1)) / sqrt(2)), 0i)
  for (n in c(5, 10, 14, 19)) {
    for (a in list(gaussian(n), matrix(rnorm(n^2), n))) {
      # Two equal columns, and a row that takes their difference.
      a[, 2] <- a[, 1]
      a[1, ] <- c(a[1, 1], -a[1, 1], rep(0, n - 2))
      if (n < 19) expect_identical(Mod(permanent(a)), 0)
      for (left in if (n < 19) 10^-c(2, 4, 6, 30) else 1e-4) {
        a[1, 3] <- left
        expect_near(permanent(a), left * permanent(a[-1, -3]), 1e-9)
      }
    }
  }
})

test_that("the cost of a complex matrix follows its smaller side", {
  set.seed(7)
  row <- gaussian(1, 5000)
  expect_near(permanent(row), sum(row))
  expect_near(permanent(t(row)), sum(row))
  # With rank one, it is k! times the rows' product times the k-th elementary symmetric polynomial.
  u <- c(gaussian(10, 1))
  v <- c(gaussian(300, 1))
  symmetric <- Reduce(function(e, z) e + z * c(0, e[-11]), v, c(1, rep(0, 10)))
  expect_near(permanent(outer(u, v)), factorial(10) * prod(u) * symmetric[11], 1e-9)
  expect_near(permanent(matrix(1i, 50, 60)), -exp(lfactorial(60) - lfactorial(10)), 1e-9)
  # Sparse ones split into forced pairs and blocks of both kinds. Zero columns change nothing.
  for (round in 1:30) {
    a <- gaussian(5, 7) * (runif(35) < runif(1, 0.25, 0.8))
    filled <- permanent(rbind(a, 1, 1)) / 2
    expect_lt(Mod(permanent(cbind(a, matrix(0, 5, 400))) - filled), 1e-10 * (1 + Mod(filled)))
  }
  # Two equal columns, and a row that takes their difference.
  a <- gaussian(4, 200)
  a[, 2] <- a[, 1]
  a[1, ] <- c(1i, -1i, rep(0, 198))
  expect_identical(permanent(a), 0i)
  expect_near(permanent(replace(a, 9, 1e-30)), 1e-30 * permanent(a[-1, -3]), 1e-9)
})

test_that("complex matrices have logs, limits and clear errors", {
  set.seed(6)
  a <- gaussian(20)
  expect_equal(permanent(a, log = TRUE), log(permanent(a)))
  expect_equal(permanent(a * 2^900, log = TRUE), log(permanent(a)) + 18000 * log(2))
  expect_identical(expect_warned(permanent(a * 1e-100), "modulus.*log = TRUE"), 0i)
  expect_input_error(permanent(replace(a, 23, complex(1, 1, NaN))), "missing.*row 3, column 2")
  expect_limit_error(permanent(gaussian(41)), "41 rows")
  expect_limit_error(permanent(gaussian(45, 60)), "no estimate")
  verbs <- list(
    count_matchings, sample_matchings, enumerate_matchings, edge_probabilities, assignment_graph
  )
  for (verb in verbs) expect_input_error(verb(a), "complex.*permanent")
})

test_that("a file of complex numbers reads as its matrix", {
  a <- matrix(complex(real = 1:9, imaginary = 9:1), 3)
  file <- withr::local_tempfile()
  utils::write.csv(a, file)
  expect_identical(permanent(utils::read.csv(file)), permanent(a))
  expect_identical(permanent(as.data.frame(a)), permanent(a))
  expect_input_error(count_matchings(as.data.frame(a)), "complex")
})
