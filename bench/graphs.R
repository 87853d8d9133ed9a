# The graphs of the benchmarks. Those that are random are made from a seed.

seeded <- function(make) {
  function(..., seed = 1) {
    set.seed(seed)
    make(...)
  }
}

# Each cell is 1 with this chance, and so is the diagonal.
random_pattern <- seeded(function(n, density) pmax(matrix(runif(n^2) < density, n), diag(n)))

# Each row reaches up to `reach` columns each way, within blocks of `size` rows.
interval_blocks <- seeded(function(n, size, reach) {
  rows <- seq_len(n)
  before <- (rows - 1) %/% size * size
  interval_graph(
    pmax(before + 1, rows - sample(reach, n, TRUE)),
    pmin(before + size, rows + sample(reach, n, TRUE))
  )
})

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

shuffled <- function(graph) {
  edges <- as.data.frame(as_bigraph(graph))
  n <- nrow(graph)
  Matrix::sparseMatrix(sample(n)[edges$row], sample(n)[edges$column], x = edges$weight)
}

aztec_mask <- function(m) {
  away <- abs(seq_len(2 * m) - m - 0.5)
  outer(away, away, "+") <= m
}

aztec_diamond <- function(m) lattice_graph(aztec_mask(m))

# Lozenge tilings: two neighbouring planes of a cubic lattice.
hexagon <- function(side) {
  level <- rowSums(arrayInd(seq_len(8 * side^3), rep(2 * side, 3))) - 3 * side
  lattice_graph(array(level %in% 1:2, rep(2 * side, 3)))
}

households <- seeded(function(n) {
  sizes <- sample(6, n / 3, TRUE)
  rep(seq_along(sizes), sizes)[sample(n)]
})

log_dimers <- function(m, n) {
  sum(log(outer(4 * cospi(1:m / (m + 1))^2, 4 * cospi(1:n / (n + 1))^2, "+"))) / 4
}

# Kasteleyn's four determinants.
log_torus <- function(m, n) {
  side <- function(size, shift) 4 * sinpi((2 * seq_len(size) - shift) / size)^2
  logs <- mapply(\(a, b) sum(log(outer(side(m, a), side(n, b), "+"))) / 4, c(0, 1, 1), c(1, 0, 1))
  max(logs) + log(sum(exp(logs - max(logs))) / 2)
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

# Two files to link, of n and 1.2 n records, with a few candidates for each of the first.
candidate_weights <- seeded(function(n, weights = runif, each = 5) {
  to <- replicate(n, sample.int(1.2 * n, each, useHash = TRUE))
  Matrix::sparseMatrix(c(col(to)), c(to), x = weights(each * n), dims = c(n, 1.2 * n))
})

candidates <- function(...) assignment_graph(candidate_weights(...), optional = "both")

# The log odds of a link, by Fellegi and Sunter's model with seven fields, for every pair of records
# that share a postcode. Nineteen records in twenty have a true link.
postcodes <- seeded(function(codes) {
  chances <- rbind(
    linked = c(0.92, 0.95, 0.99, 0.95, 0.95, 0.95, 0.9),
    other = c(0.01, 0.06, 0.5, 0.03, 0.08, 0.015, 0.05)
  )
  size <- sample(10:70, codes, TRUE)
  before <- rep(cumsum(size) - size, size^2)
  cell <- sequence(size^2) - 1L
  a <- before + cell %% rep(size, size^2) + 1L
  b <- before + cell %/% rep(size, size^2) + 1L
  kind <- 2L - (a == b & runif(length(a)) < 0.95)
  log_odds <- -3.8
  for (field in asplit(chances, 2)) {
    evidence <- unname(log(c(1 - field[1], field[1]) / c(1 - field[2], field[2])))
    log_odds <- log_odds + evidence[1 + (runif(length(a)) < unname(field)[kind])]
  }
  data.frame(a, b, log_odds)
})

linkage_graph <- function(pairs) {
  assignment_graph(log_odds ~ a + b, pairs, optional = "both", log = TRUE)
}

# A tracker's log likelihood of every detection for every track, in a square with this side. Each
# track is detected with chance 0.9 and unit noise, and the other detections are clutter.
scan_logs <- seeded(function(tracks, detections, side) {
  at <- matrix(runif(2 * tracks, 0, side), tracks)
  seen <- rbind(at + rnorm(2 * tracks), matrix(runif(2 * (detections - tracks), 0, side), ncol = 2))
  distance <- as.matrix(dist(rbind(at, seen)))[seq_len(tracks), -seq_len(tracks)]
  unname(log(0.9 / (2 * pi)) - distance^2 / 2)
})

# Log-normal weights on the cells within `reach` columns of the diagonal.
thin_weights <- seeded(function(rows, columns, reach, sd = 1) {
  gap <- abs(outer(seq_len(rows) * columns / rows, seq_len(columns), "-"))
  (gap <= reach) * exp(rnorm(rows * columns, sd = sd))
})

# Darwin's finches, from Chen, Diaconis, Holmes and Liu (2005).
finches <- function(weights = matrix(1, 13, 17)) {
  assignment_graph(
    weights,
    row_takes = c(14, 13, 14, 10, 12, 2, 10, 1, 10, 11, 6, 2, 17),
    column_takes = c(4, 4, 11, 10, 10, 8, 9, 10, 8, 9, 3, 10, 4, 7, 9, 3, 3)
  )
}

# A conference: how well each reviewer suits each paper, from their weights on 20 topics. Each paper
# lists only its best reviewers.
affinities <- seeded(function(papers, reviewers, listed = reviewers) {
  topics <- function(n) {
    x <- matrix(rgamma(20 * n, 0.2), n)
    x / sqrt(rowSums(x^2))
  }
  score <- tcrossprod(topics(papers), topics(reviewers))
  reviewer <- c(apply(score, 1, function(own) order(-own)[seq_len(listed)]))
  paper <- rep(seq_len(papers), each = listed)
  data.frame(paper, reviewer, score = round(score[cbind(paper, reviewer)], 4) + 1e-4)
})

# Three reviewers for each paper.
conference_graph <- function(pairs, least, most) {
  assignment_graph(
    score ~ paper + reviewer, pairs, 3, most, "columns",
    log = TRUE, column_least = least
  )
}

# Between two sets of random points in a square, the second moved sideways by `shift`.
squared_distances <- seeded(function(n, shift = 0) {
  outer(runif(n), runif(n) + shift, "-")^2 + outer(runif(n), runif(n), "-")^2
})
