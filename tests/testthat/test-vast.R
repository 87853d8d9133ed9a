# Graphs so large that a time limit may come before any draw.

local_constant <- function(name, value, frame = parent.frame()) {
  before <- get(name, asNamespace("permatch"))
  withr::defer(utils::assignInNamespace(name, before, "permatch"), frame)
  utils::assignInNamespace(name, value, "permatch")
}

# Runs a verb as if its time were already up.
out_of_time <- function(code) {
  local_constant("vast_edges", 0)
  local_constant("least_seconds", 0)
  expect_warned(code, "`time_limit`.*0 draws")
}

expect_bounded <- function(found, log_count) {
  expect_true(is.finite(found$log_min) && found$log_min <= log_count + 1e-9)
  expect_true(is.finite(found$log_max) && found$log_max >= log_count - 1e-9)
}

test_that("bounds made in haste hold, with any weights and however rough the scaling", {
  skip_on_cran()
  set.seed(1)
  for (work in c(0, 2000, 1e7)) {
    local_constant("hasty_work", work)
    for (trial in seq_len(if (long_run) 40 else 10)) {
      n <- sample(2:11, 1)
      pattern <- (matrix(runif(n^2), n) < runif(1)) | diag(n)[sample(n), ]
      for (sd in c(0, 1, 25)) {
        a <- pattern * exp(rnorm(n^2, sd = sd))
        expect_bounded(hasty_bounds(a), log(subset_permanent(a)))
      }
      reach <- matrix(sample(0:4, 120, TRUE), 60)
      runs <- interval_graph(pmax(1:60 - reach[, 1], 1), pmin(1:60 + reach[, 2], 60))
      expect_bounded(hasty_bounds(runs), permanent(runs, log = TRUE))
    }
    gifts <- exclusion_graph(300, group = rep(1:100, 3))
    expect_bounded(hasty_bounds(gifts), permanent(gifts, log = TRUE))
    expect_bounded(hasty_bounds(1e308 * (1 - diag(3) / 2)), 3 * log(1e308) + log(29 / 8))
  }
})

test_that("a count that is out of time is its bounds, and says so", {
  found <- out_of_time(count_matchings(lattice_graph(c(300, 300)), time_limit = 1e-6))
  expect_bounded(found, log_dimers(300, 300))
  # Nearly every domino can be paired with another in a square.
  expect_gte(found$log_min, 0.99 * 300^2 / 4 * log(2))
  expect_identical(found$method, "bounds")
  expect_false(found$reliable)
  expect_equal(c(found$log_lower, found$log_upper), c(found$log_min, found$log_max))
  expect_output(print(found), "proven bounds")
  expect_named(summary(found), c("rows", "method", "proven bounds"))
  expect_input_error(plot(found), "bounds")
})

test_that("draws and edges that are out of time hold nothing that is not known", {
  n <- 150^2 / 2
  edges <- as.data.frame(lattice_graph(c(150, 150)))
  graph <- edge_graph(c(edges$row, n + 1, n + 1), c(edges$column, 1, n + 1))
  drawn <- out_of_time(sample_matchings(graph, 5, time_limit = 1e-6))
  expect_equal(dim(drawn$matching), c(0, n + 1))
  found <- out_of_time(edge_probabilities(graph, time_limit = 1e-6))
  expect_equal(found$probability, c(rep(NA, nrow(edges)), 0, 1))
  expect_equal(found$reliable, !is.na(found$probability))
})

test_that("large sparse graphs are matched, or shown to have no matching", {
  skip_if_not_installed("Matrix")
  set.seed(2)
  for (trial in 1:8) {
    n <- 6000
    rows <- c(1:n, sample(n, trial %/% 2 * n, TRUE))
    columns <- c(sample(n), sample(n, length(rows) - n, TRUE))
    kept <- if (trial %% 2 == 0) seq_along(rows) else -(1:30)
    a <- Matrix::sparseMatrix(rows[kept], columns[kept], dims = c(n, n))
    ws <- open_workspace()
    crowded <- find_blocks(ws, read_graph(a), NULL)$crowded
    close_workspace(ws)
    if (length(crowded) > 0) {
      expect_lt(sum(Matrix::colSums(a[crowded, , drop = FALSE]) > 0), length(crowded))
    } else {
      drawn <- quietly(sample_matchings(a, 1, "switch", steps = 1))$matching[1, ]
      expect_true(all(a[cbind(1:n, drawn)]) && !anyDuplicated(drawn))
    }
  }
})

test_that("a vast block is refused only if it is hard, however its rows are numbered", {
  skip_on_cran()
  skip_if_not_installed("Matrix")
  set.seed(3)
  n <- 130000
  tangled <- Matrix::sparseMatrix(rep(1:n, 4), c(replicate(4, sample(n))))
  expect_limit_error(count_matchings(tangled, "exact"), "out of reach")
  reach <- matrix(sample(60, 2e4 * 2, TRUE), ncol = 2)
  wide <- interval_graph(pmax(1:2e4 - reach[, 1], 1), pmin(1:2e4 + reach[, 2], 2e4))
  expect_limit_error(count_matchings(wide, "exact"), "out of reach")
  # A weight for each column hides the band, and only multiplies its count.
  edges <- as.data.frame(band_graph(n, 2))
  scale <- runif(n, 0.5, 2)
  weight <- scale[edges$column]
  hidden <- Matrix::sparseMatrix(sample(n)[edges$row], sample(n)[edges$column], x = weight)
  expect_equal(permanent(hidden, TRUE), permanent(band_graph(n, 2), TRUE) + sum(log(scale)))
})

test_that("one block that is out of reach refuses an exact count of many", {
  sizes <- c(rep(10, 500), 200, rep(10, 500))
  last <- rep(cumsum(sizes), sizes)
  set.seed(4)
  rows <- seq_along(last)
  graph <- interval_graph(
    pmax(last - rep(sizes, sizes) + 1, rows - sample(60, length(rows), TRUE)),
    pmin(last, rows + sample(60, length(rows), TRUE))
  )
  expect_limit_error(count_matchings(graph, "exact"), "a block of 200 rows")
})
