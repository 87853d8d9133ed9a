rho_columns <- c("log_rho_mean", "log_rho_var", "rel_var")

# The moments of rho over every matching, from the chances that the sampler itself gives them.
enumerated_rho <- function(n, s, t, method, proposal = NULL) {
  chance <- matching_probability(
    band_graph(n, s, t), all_matchings(band_matrix(n, s, t)), method,
    order = "top-down", proposal = proposal
  )$log_probability
  log_rho <- -log(length(chance)) - chance
  c(mean(log_rho), mean((log_rho - mean(log_rho))^2), mean(exp(log_rho)) - 1)
}

rho_moments <- function(...) unlist(band_moments(...)[rho_columns], use.names = FALSE)

# The doubly stochastic scaling by Newton's method on the dense matrix, in the column factors.
dense_scaling <- function(n, s, t) {
  allowed <- band_matrix(n, s, t) != 0
  v <- numeric(n)
  for (step in 1:12) {
    b <- exp(ifelse(allowed, outer(-v, v, "+"), -Inf))
    b <- b / rowSums(b)
    v <- v + solve(diag(colSums(b)) - crossprod(b) + 1 / n, 1 - colSums(b))
  }
  stopifnot(max(abs(colSums(b) - 1)) < 1e-12)
  b
}

test_that("Sinkhorn's proposal hurts on one band and helps on another", {
  found <- band_moments(c(12, 11), c(2, 1), c(1, 3), "sinkhorn")
  expect_equal(round(found$rel_var, 6), c(4.499934, 0.030962))
  expect_identical(found[1:6], band_moments(c(12, 11), c(2, 1), c(1, 3))[1:6])
})

test_that("the moments are those of the sampler, over every matching", {
  set.seed(1)
  reach <- if (long_run) c(0:3, 9) else c(0, 2, 9)
  for (n in if (long_run) c(1:3, 6) else 5) {
    proposal <- matrix(rlnorm(n^2), n)
    for (s in reach) {
      for (t in reach) {
        expect_equal(rho_moments(n, s, t, "sinkhorn"), enumerated_rho(n, s, t, "sinkhorn"))
        expect_equal(
          rho_moments(n, s, t, "custom", proposal), enumerated_rho(n, s, t, "custom", proposal)
        )
      }
    }
  }
  expect_identical(band_moments(0, 2, 1, "sinkhorn"), band_moments(0, 2, 1))
  expect_identical(band_moments(0, 2, 1, "custom", diag(0)), band_moments(0, 2, 1))
  expect_identical(nrow(band_moments(numeric(), 2, 1, "custom", diag(2))), 0L)
})

test_that("a band with rows to skip agrees with a dense scaling, and so does its sampler", {
  set.seed(2)
  for (band in list(c(2, 1), c(1, 3), c(3, 2))[if (long_run) 1:3 else 1]) {
    n <- 140 + 120 * min(band)
    graph <- band_graph(n, band[1], band[2])
    scaled <- dense_scaling(n, band[1], band[2])
    expect_equal(
      band_moments(n, band[1], band[2], "sinkhorn"),
      band_moments(n, band[1], band[2], "custom", scaled),
      tolerance = 1e-10
    )
    drawn <- sample_matchings(graph, 3, "sinkhorn", "top-down")
    chance <- matching_probability(graph, drawn$matching, "custom", proposal = scaled)
    expect_equal(drawn$log_weight, -chance$log_probability, tolerance = 1e-11)
  }
})

test_that("on a long band the scaling is that of the endless band", {
  # For s = 2 and t = 1 a row is proportional to r^(0:3), and its mean offset is 0.
  r <- uniroot(\(r) sum(-2:1 * r^(0:3)), c(1, 2), tol = 1e-14)$root
  geometric <- function(n) band_moments(n, 2, 1, "custom", r^outer(-(1:n), 1:n, "+"))
  columns <- c("log_rho_mean", "log_rho_var", "log_rel_var")
  long <- band_moments(c(1e9, 2e9), 2, 1, "sinkhorn")
  expect_equal(
    (long[2, columns] - long[1, columns]) / 1e9, (geometric(300) - geometric(200))[columns] / 100,
    tolerance = 1e-10, ignore_attr = TRUE
  )
  expect_identical(long$rel_var, c(Inf, Inf))
  # Each row of the identity takes the first of two columns. The band is also known as a matrix.
  log_chance <- function(graph) {
    matching_probability(graph, seq_len(nrow(graph)), "sinkhorn", "top-down")$log_probability
  }
  expect_equal(
    log_chance(band_graph(1e5, 2, 1)) - log_chance(band_matrix(500, 2, 1)),
    -(1e5 - 500) * log1p(r), tolerance = 1e-10
  )
})

test_that("shares further apart than the range of a double do not overflow", {
  proposal <- 1e-200^(row(diag(7)) <= col(diag(7))) * 1e-90^(row(diag(7)) < col(diag(7)))
  graph <- band_graph(7, 3, 2)
  weight <- -matching_probability(
    graph, enumerate_matchings(graph)$matching, "custom", proposal = proposal
  )$log_probability
  found <- band_moments(7, 3, 2, "custom", proposal)
  expect_identical(found$rel_var, Inf)
  expect_equal(
    found$log_rel_var, max(weight) + log(sum(exp(weight - max(weight)))) - 2 * log(length(weight))
  )
  expect_equal(found$log_rho_mean, mean(weight) - log(length(weight)))
})

test_that("a proposal may have any form but a function, and serves several bands", {
  set.seed(3)
  proposal <- matrix(runif(64), 8)
  each <- lapply(1:3, function(s) band_moments(8, s, 2, "custom", proposal))
  expect_identical(band_moments(8, 1:3, 2, "custom", proposal), do.call(rbind, each))
  for (form in list(as.data.frame(proposal), as_bigraph(proposal), proposal * 10^(40 * -4:3))) {
    expect_equal(band_moments(8, 3, 2, "custom", form), each[[3]])
  }
  even <- list(band_graph(8, 4), interval_graph(1:8 - 3, 1:8 + 2, 1:8), proposal > 0, row(proposal))
  for (form in even) expect_equal(band_moments(8, 3, 2, "custom", form), band_moments(8, 3, 2))
  expect_identical(band_moments(2e9, 3, 2, "custom", band_graph(2e9, 3)), band_moments(2e9, 3, 2))
  expect_identical(band_moments(8, 0, 2, "custom", diag(1:8))$rel_var, 0)
  skip_unless_studies()
  skip_if_not_installed("Matrix")
  sparse <- Matrix::Matrix(proposal * band_matrix(8, 3, 2), sparse = TRUE)
  expect_equal(band_moments(8, 3, 2, "custom", sparse), each[[3]])
})

test_that("bad proposals and too much work are refused", {
  ones <- matrix(1, 5, 5)
  expect_input_error(band_moments(5, 2, 1, "custom"), "go together")
  expect_input_error(band_moments(5, 2, 1, "sinkhorn", ones), "go together")
  expect_input_error(band_moments(5, 2, 1, "lookahead"), "sinkhorn")
  expect_input_error(band_moments(5, 2, 1, "custom", \(row, columns) columns), "be a function")
  expect_input_error(band_moments(6, 2, 1, "custom", ones), "5 rows, and `n` is 6")
  expect_input_error(band_moments(5:6, 2, 1, "custom", ones), "a call for each")
  expect_input_error(band_moments(5, 2, 1, "custom", assignment_graph(ones[, -1])), "square")
  expect_input_error(band_moments(5, 2, 1, "custom", -ones), "negative")
  expect_input_error(band_moments(5, 2, 1, "custom", replace(ones, 9, 0)), "row 4, column 2")
  expect_input_error(band_moments(5, 0, 1, "custom", 1 - diag(5)), "row 1, column 1")
  expect_input_error(band_moments(1e9, 3, 1, "custom", band_graph(1e9, 2)), "row 4, column 1")
  expect_limit_error(band_moments(1e6, 1, 100, "sinkhorn"), "too many edges")
  long <- edge_graph(1:5000, 1:5000, weight = 1:5000)
  expect_limit_error(band_moments(5000, 12, 12, "custom", long), "smaller `n`")
})
