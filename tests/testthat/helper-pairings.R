# Small pairing problems, and plain answers to them that share no code with the package.

# Every way to pair some of n people, in lexicographic order with NA last.
all_pairings <- local({
  known <- list()
  function(n) {
    if (length(known) > n && !is.null(known[[n + 1]])) {
      return(known[[n + 1]])
    }
    found <- matrix(0L, 1, n)
    for (i in seq_len(n)) {
      grown <- lapply(setdiff(seq_len(n), seq_len(i - 1)), function(j) {
        free <- found[found[, i] == 0 & found[, j] == 0, , drop = FALSE]
        free[, c(i, j)] <- rep(if (i == j) c(n + 1L, n + 1L) else c(j, i), each = nrow(free))
        free
      })
      found <- do.call(rbind, c(list(found[found[, i] != 0, , drop = FALSE]), grown))
    }
    if (n > 0) found <- found[do.call(order, asplit(found, 2)), , drop = FALSE]
    known[[n + 1]] <<- replace(found, found > n, NA)
  }
})

symmetric <- function(x) x * upper.tri(x) + t(x * upper.tri(x))

adjacency <- function(n, pairs) replace(matrix(0, n, n), rbind(pairs, pairs[, 2:1]), 1)

some_pairs <- function(n, count) matrix(sample.int(n, 2 * count, TRUE), ncol = 2)

# The arguments of pairing_graph(), with the `weight` of each pair under all the rules.
random_pool <- function(most = 9, kind = sample(c("names", "none", "whole", "real", "log"), 1)) {
  n <- sample(2:most, 1, prob = (2:most)^2)
  values <- function(size) {
    switch(kind, whole = sample(4, size, TRUE), real = rexp(size), log = exp(rnorm(size, 0, 3)), 1)
  }
  weight <- symmetric(matrix(values(n^2) * rbinom(n^2, 1, runif(1, 0.25, 1)), n))
  if (runif(1) < 0.15) weight <- weight * outer(side <- rbinom(n, 1, 0.5), side, "!=")
  if (kind == "names") weight <- 1 - diag(n)
  p <- list(x = if (kind == "names") n else if (kind == "log") log(weight) else weight)
  if (runif(1) < if (kind == "names") 0.7 else 0.1) {
    p$group <- sample(c(seq_len(sample(2:4, 1)), NA), n, TRUE)
    weight[which(outer(p$group, p$group, "=="))] <- 0
  }
  if (runif(1) < 0.4) {
    p$exclude <- some_pairs(n, sample(n, 1))
    weight <- weight * (1 - adjacency(n, p$exclude))
  }
  allowed <- which(weight > 0, arr.ind = TRUE)
  if (runif(1) < 0.2 && nrow(allowed) > 0) {
    p$include <- allowed[sample(nrow(allowed), 1), , drop = FALSE]
  }
  alone <- switch(
    sample(4, 1), NULL, NULL, rep(sample(c(1, 2, 0.5), 1), n), values(n) * rbinom(n, 1, 0.5)
  )
  p$alone <- if (kind == "log" && !is.null(alone)) log(alone) else alone
  p$log <- kind == "log"
  list(graph = do.call(pairing_graph, p), weight = weight, alone = alone, include = p$include)
}

# The pool with every `matching` that it has, and their `weight` and `chance`. `edges` has the
# chance of each pair, and on its diagonal that of staying alone.
solve_pool <- function(pool) {
  n <- nrow(pool$weight)
  all <- all_pairings(n)
  x <- sqrt(pool$weight) + diag(pool$alone %||% rep(1, n), n)
  partner <- ifelse(is.na(all), col(all), all)
  weight <- exp(rowSums(matrix(log(x[cbind(c(col(all)), c(partner))]), nrow(all))))
  if (is.null(pool$alone)) weight[rowSums(is.na(all)) != n %% 2] <- 0
  if (!is.null(pool$include)) weight[partner[, pool$include[1]] != pool$include[2]] <- 0
  kept <- weight > 0
  chance <- prop.table(weight[kept])
  edges <- t(vapply(seq_len(n), function(i) {
    colSums(chance * outer(partner[kept, i], seq_len(n), "=="))
  }, numeric(n)))
  list(
    graph = pool$graph, matching = all[kept, , drop = FALSE], weight = weight[kept],
    chance = chance, edges = edges, pool = pool
  )
}

# A solved pool with at least this many pairings.
pool_case <- function(least = 2, ...) {
  repeat {
    case <- solve_pool(random_pool(...))
    if (length(case$chance) >= least) {
      return(case)
    }
  }
}

# The true value for each line of edge_probabilities().
true_lines <- function(case, lines) {
  row <- as.integer(lines$row)
  case$edges[cbind(row, ifelse(is.na(lines$column), row, as.integer(lines$column)))]
}

# Copies of a pool of odd size in a ring, each joined to the next by some random pairs.
ring_of_odd_sets <- function(sets, size, links, weight = 1) {
  n <- sets * size
  x <- kronecker(diag(sets), 1 - diag(size))
  from <- rep(seq_len(sets) - 1, links)
  ends <- size * cbind(from, (from + 1) %% sets) + sample(size, 2 * length(from), TRUE)
  x + weight * adjacency(n, ends)
}

# The graph of a generalised Petersen graph: 5 and 2 give Petersen's, and 10 and 2 the dodecahedron.
petersen_pairs <- function(n, step) {
  k <- seq_len(n) - 1
  1 + rbind(cbind(k, (k + 1) %% n), cbind(k, n + k), cbind(n + k, n + (k + step) %% n))
}

# Pools that are narrow enough for exact answers, and have what makes an estimate hard.
hard_pools <- function() {
  set.seed(1)
  cell <- expand.grid(x = 1:7, y = 1:12)
  step <- \(k) outer(cell[[k]], cell[[k]], "-")
  triangles <- 1 * (pmax(abs(step(1)), abs(step(2)), abs(step(1) + step(2))) == 1)
  sharp <- symmetric(triangles * exp(stats::rnorm(84^2, 0, 3)))
  # Five hubs must serve five odd sets between them, and have pairs of their own that none can use.
  hubs <- kronecker(diag(6), 1 - diag(5)) + adjacency(30, cbind(1:5, sample(6:30, 25)))
  # Either no pair joins the two halves or two do, and those are heavy enough to even the odds.
  halves <- kronecker(diag(2), 1 - diag(12)) + 3 * adjacency(24, cbind(1:2, 13:14))
  lapply(list(
    "triangular lattice" = list(triangles), "the same, sharp weights" = list(sharp),
    "the same, one sits out" = list(triangles[-1, -1]),
    "the same, some may stay alone" = list(triangles, alone = rep(c(0, 0, 0.05), 28)),
    "generalised Petersen graph" = list(adjacency(82, petersen_pairs(41, 2))),
    "ring of 10 odd sets" = list(ring_of_odd_sets(10, 5, 2)),
    "ring of 5 odd sets, one sits out" = list(ring_of_odd_sets(5, 7, 2)),
    "odd sets round hubs" = list(hubs), "two halves with heavy bridges" = list(halves)
  ), do.call, what = pairing_graph)
}
