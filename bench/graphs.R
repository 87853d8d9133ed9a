# Graphs past the reach of exact methods, each made from a seed.

seeded <- function(make) {
  function(..., seed = 1) {
    set.seed(seed)
    make(...)
  }
}

# The sum of d random permutation matrices.
regular <- seeded(function(n, d) {
  columns <- unlist(lapply(seq_len(d), function(k) sample(n)))
  Matrix::sparseMatrix(rep(seq_len(n), times = d), columns, x = 1)
})

# The likelihood of linking each of some points to each of their noisy copies.
linkage <- function(points, sd) {
  copies <- points + rnorm(length(points), sd = sd)
  gaps <- lapply(seq_len(ncol(points)), function(k) outer(points[, k], copies[, k], "-")^2)
  exp(-Reduce(`+`, gaps) / (2 * sd^2))
}
in_square <- seeded(function(n) linkage(matrix(runif(2 * n), ncol = 2), sd = 0.5 / sqrt(n)))
on_line <- seeded(function(n) linkage(cbind(rnorm(n)), sd = 0.1))

# Uniform random costs, at a temperature of 0.4 / n.
cold_costs <- seeded(function(n) exp(-2.5 * n * matrix(runif(n * n), n)))

aztec_diamond <- function(m) {
  cells <- expand.grid(x = seq_len(2 * m), y = seq_len(2 * m))
  cells <- cells[abs(cells$x - m - 0.5) + abs(cells$y - m - 0.5) <= m, ]
  black <- (cells$x + cells$y) %% 2 == 0
  structure(
    1 * (unname(as.matrix(dist(cells)))[black, !black] == 1),
    vertical = outer(cells$x[black], cells$x[!black], "==")
  )
}

log_dimers <- function(m, n) {
  sum(log(outer(4 * cospi(1:m / (m + 1))^2, 4 * cospi(1:n / (n + 1))^2, "+"))) / 4
}

# The log counts, with their standard errors, are from long runs of a separate program.
hard_graphs <- function() {
  list(
    "regular(1000, 3)" = list(graph = regular(1000, 3), log_count = 291.93, se = 0.02),
    "cold_costs(200)" = list(graph = cold_costs(200), log_count = -793.46, se = 0.02),
    "in_square(1000)" = list(graph = in_square(1000), log_count = -313.87, se = 0.06),
    "on_line(500)" = list(graph = on_line(500), log_count = 1225.62, se = 0.04)
  )
}
