# Families of graphs for the studies of the planner. Each has a function that makes a graph of a
# given size, three sizes, and the tolerance to which its counts are estimated.

family <- function(make, sizes, tolerance = 0.01) {
  list(make = make, sizes = sizes, tolerance = tolerance)
}

windows <- function(n, width) {
  lower <- runif(n)
  interval_graph(lower, lower + width, lower + runif(n, 0, width))
}

# Each row has its own column and `degree` - 1 random ones.
sparse_oblong <- function(rows, columns, degree) {
  to <- c(seq_len(rows), sample(columns, rows * (degree - 1), TRUE))
  links <- Matrix::sparseMatrix(rep(seq_len(rows), degree), to, x = runif(length(to)))
  assignment_graph(links)
}

separate_blocks <- function(count, make) Matrix::bdiag(replicate(count, make(), simplify = FALSE))

families <- list(
  "dense pattern" = family(\(n) random_pattern(n, 0.5), c(100, 200, 400)),
  "sparse pattern" = family(\(n) random_pattern(n, 10 / n), c(100, 200, 400), 0.02),
  "dense weights" = family(\(n) matrix(rexp(n^2)^2, n), c(60, 150, 400)),
  "regular" = family(\(n) regular(n, 3), c(150, 400, 1000), 0.05),
  "cold costs" = family(cold_costs, c(60, 120, 200), 0.05),
  "points in a square" = family(in_square, c(150, 300, 600), 0.05),
  "points on a line" = family(on_line, c(100, 200, 400), 0.05),
  "wide band" = family(\(n) band_graph(n, 20), c(200, 600, 2000), 0.02),
  "weighted band" = family(\(n) thin_weights(n, n, 15), c(100, 300, 1000), 0.02),
  "windows" = family(\(n) windows(n, 0.2), c(200, 500, 1000), 0.02),
  "torus" = family(\(n) lattice_graph(c(n, n), TRUE), c(16, 24, 32), 0.05),
  "cube" = family(\(n) lattice_graph(c(n, n, n)), c(6, 8, 10), 0.05),
  "exclusions" = family(
    \(n) exclusion_graph(n, exclude = cbind(rep(1:n, 8), sample(n, 8 * n, TRUE))), c(200, 400, 800)
  ),
  "many blocks" = family(\(n) separate_blocks(n, \() matrix(runif(45^2), 45)), c(4, 16, 64), 0.02),
  "nearly square" = family(\(n) assignment_graph(matrix(rexp(n * (n + 3)), n)), c(60, 150, 300)),
  "sparse oblong" = family(\(n) sparse_oblong(n, 1.2 * n, 8), c(100, 200, 400), 0.05),
  "linkage" = family(candidates, c(150, 400, 1000), 0.05),
  "reviews" = family(
    \(n) assignment_graph(matrix(rexp(n^2 / 2), n), NULL, 3, 8, "columns"), c(40, 80, 160), 0.02
  ),
  "margins" = family(
    \(n) assignment_graph(1 * (row(diag(n)) > 0), NULL, rep(2:6, n / 5), rep(2:6, n / 5)),
    c(40, 80, 160)
  )
)

family_graph <- function(name, size) {
  set.seed(size)
  as_bigraph(families[[name]]$make(size))
}
