# Tables with given margins (R/table-graph.R).

margins_graph <- function(rows, columns, ...) {
  assignment_graph(row_takes = rows, column_takes = columns, ...)
}

# A small table then gets the methods that are meant for large ones.
never_listed <- function(graph) `[[<-`(graph, "never_listed", TRUE)

# A `table`, the same graph from its `matrix`, and that matrix as `x`. Some have no assignment.
random_table <- function() {
  n <- sample(2:5, 1)
  who <- if (runif(1) < 0.6) {
    listed <- matrix(sample(n, 2 * sample(0:3, 1), TRUE), ncol = 2)
    exclusion_graph(n, sample(c(1:3, NA, NA), n, TRUE), listed, self = runif(1) < 0.5)
  }
  x <- if (is.null(who)) matrix(1, n, sample(2:4, 1)) else as.matrix(who)
  some <- pmax(x, runif(1) < 0.2) * (runif(length(x)) < runif(1, 0.3, 0.6))
  optional <- sample(names(optional_sides), 1)
  given <- list(row_takes = rowSums(some), column_takes = colSums(some), optional = optional)
  for (side in optional_sides[[optional]]) {
    takes <- paste0(side, "_takes")
    size <- length(given[[takes]])
    given[[takes]] <- given[[takes]] + sample(0:2, size, TRUE, 3:1)
    given[[paste0(side, "_alone")]] <- runif(size, 0.3, 3) * (runif(size) > 0.15)
  }
  graphs <- lapply(list(table = who, matrix = x), function(x) {
    do.call(assignment_graph, c(list(x), given))
  })
  c(graphs, list(x = x))
}

# The log of the number of n by n tables with all margins 2, by the recurrence
# a(n) = n (n - 1) (a(n - 1) + (n - 1) a(n - 2) / 2), for a(n) / n!^2.
log_two_regular <- function(n) {
  scaled <- c(1, 0)
  for (k in 2:n) scaled <- c(scaled[2], ((k - 1) * scaled[2] + scaled[1] / 2) / k)
  log(scaled[2]) + 2 * lfactorial(n)
}

# The log of the number of ways to put n people into k named groups of `least` to `most`. That is n!
# times a coefficient of a polynomial's k-th power. Its terms are tilted to have n / k as their
# mean, so that the Fourier transform finds the coefficient among the largest.
log_groupings <- function(n, k, least, most) {
  sizes <- least:most
  terms <- function(tilt) sizes * tilt - lfactorial(sizes)
  chances <- function(tilt) proportions(exp(terms(tilt) - max(terms(tilt))))
  tilt <- stats::uniroot(\(tilt) sum(sizes * chances(tilt)) - n / k, c(-20, 20))$root
  points <- 2^ceiling(log2(k * (most - least) + 1))
  transform <- stats::fft(c(chances(tilt), numeric(points - length(sizes))))
  chance <- Re(stats::fft(transform^k, inverse = TRUE))[n - k * least + 1] / points
  lfactorial(n) + log(chance) + k * (max(terms(tilt)) - log(max(chances(tilt)))) - n * tilt
}
