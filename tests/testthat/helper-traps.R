# Graphs that trap a Markov chain. Each has a small square `core`, whose matchings fall into
# modes with no easy way between them. Edges of negligible weight join the core to a dense part that
# is too large to solve exactly, so the core alone still gives the right answers.

# Row i takes column i or the next, round a circle. Half of the rows prefer the next column by the
# factor `tilt`, and half their own, so a worm meets a long hill. The two matchings have these odds.
tilted_ring <- function(n, tilt, odds = 1) {
  weight <- rep(c(tilt, 1 / tilt), each = n / 2) * odds^(1 / n)
  diag(n) + weight * diag(n)[c(2:n, 1), ]
}

# Row 1 reaches column 1 through one of two strings of beads, each bead a square of ones. A bead of
# size m on the string in use has (m - 1)! matchings, and otherwise m!. All weights are 0 or 1.
two_strings <- function(first, second) {
  a <- matrix(0, 1 + sum(first, second), 1 + sum(first, second))
  end <- 1
  for (string in list(first, second)) {
    from <- 1
    for (size in string) {
      a[end + 1:size, end + 1:size] <- a[from, end + 1] <- 1
      from <- end <- end + size
    }
    a[from, 1] <- 1
  }
  a
}

# A circle of squares of ones. The mode is the number of rows of each square that take a column of
# the next. They do so by any of size^2 light edges, so that no single edge shows the mode.
ring_of_squares <- function(squares, size, tilt) {
  links <- tilted_ring(squares, tilt) * (1 - diag(squares)) / size
  kronecker(diag(squares) + links, matrix(1, size, size))
}

# The core beside a dense part of this shape, with the weight `fill` in every other cell.
beside_dense <- function(core, shape, fill = 0) {
  n <- nrow(core)
  a <- matrix(fill, n + shape[1], n + shape[2])
  a[1:n, 1:n] <- pmax(core, fill)
  a[-(1:n), -(1:n)] <- runif(prod(shape))
  a[1, n + 1] <- a[n + 1, 1] <- 1e-30
  a
}

# Each family has its `core`, and a function that makes its `graph` from that core or another.
trap_families <- function() {
  family <- function(core, shape, fill = 0, ...) {
    list(core = core, graph = function(own = core) {
      suppressMessages(assignment_graph(beside_dense(own, shape, fill), ...))
    })
  }
  strings <- two_strings(rep(2, 60), rep(4, 30))
  list(
    "tilted ring, unequal sides" = family(tilted_ring(400, 1.5), c(60, 80)),
    "tilted ring, square" = family(tilted_ring(400, 1.5), c(60, 60)),
    "steep ring, odds of 1 to 9" = family(tilted_ring(120, 3, 1 / 9), c(40, 50), fill = 1e-60),
    "ring, two places in the dense part" = family(
      tilted_ring(80, 4, 3), c(40, 50),
      row_takes = rep(1:2, c(80, 40)), column_takes = rep(1:2, c(80, 50))
    ),
    "ring, both sides optional" = family(
      tilted_ring(80, 2), c(50, 50),
      optional = "both", row_alone = rep(c(1e-40, 1), c(80, 50)),
      column_alone = rep(c(1e-40, 1), c(80, 50))
    ),
    "two strings, square" = family(strings, c(50, 50)),
    "two strings, unequal sides" = family(strings, c(40, 50)),
    "ring of squares, square" = family(ring_of_squares(60, 4, 3), c(50, 50)),
    "ring of squares, unequal sides" = family(ring_of_squares(60, 4, 3), c(40, 50))
  )
}

# The largest error, in standard errors, of the estimated chances of the core's edges.
core_error <- function(found, core) {
  truth <- edge_probabilities(core, "exact")
  at <- match(paste(truth$row, truth$column), paste(found$row, found$column))
  max(abs(found$probability[at] - truth$probability) / found$se[at])
}

# The error, in standard errors, of the mean number of the core's rows that take a later column than
# their own. That number differs from mode to mode.
mode_error <- function(draws, core) {
  rows <- seq_len(nrow(core))
  forward <- function(draws) colSums(t(draws$matching[, rows, drop = FALSE]) > rows)
  chances <- edge_probabilities(core, "exact")
  truth <- sum(chances$probability[chances$column > chances$row])
  spread <- sd(forward(sample_matchings(core, 1000, "exact")))
  abs(mean(forward(draws)) - truth) / spread * sqrt(nrow(draws))
}
