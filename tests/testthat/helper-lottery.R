# Checks of a lottery's draws against its matrix of chances `x`.

# Whether every draw gives each row, each column and the whole its total, rounded up or down.
keeps_loads <- function(drawn, x, draws) {
  rounds <- function(label, totals) {
    size <- length(totals)
    loads <- tabulate((drawn$draw - 1) * size + as.integer(label), size * draws)
    all(abs(loads - round(totals, 7)) < 1)
  }
  rounds(drawn$row, Matrix::rowSums(x)) && rounds(drawn$column, Matrix::colSums(x)) &&
    rounds(1, sum(x))
}

cell_counts <- function(drawn, x) tabulate((drawn$column - 1) * nrow(x) + drawn$row, length(x))

# The two-sided binomial p-value of each cell's count, to within a factor of two.
cell_p_values <- function(drawn, x, draws) {
  counts <- cell_counts(drawn, x)
  pmin(stats::pbinom(counts, draws, x), stats::pbinom(counts - 1, draws, x, lower.tail = FALSE))
}

# A mixture of permutation matrices, so that every total is 1.
mixed_permutations <- function(n, parts) {
  shares <- rep(prop.table(runif(parts)), each = n)
  Matrix::sparseMatrix(rep(seq_len(n), parts), c(replicate(parts, sample(n))), x = shares)
}
