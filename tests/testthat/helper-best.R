# Problems with every kind of rule, and checks of their best assignments and best chances that share
# no code with the solver.

# Log weights: mostly with ties, and sometimes of very different sizes.
tied_logs <- function(n, kind) {
  switch(kind,
    equal = rep(0, n),
    few = sample(-1:2, n, TRUE),
    tenths = sample(30, n, TRUE) / 10,
    real = rnorm(n),
    vast = sample(c(-9e8, 0, 0, 9e8), n, TRUE) + sample(0:8, n, TRUE) / 4
  )
}

# A list of the log weights `x`, the `included` pairs as a matrix of flags, and for the rows and
# then the columns their `takes`, `least` and `alone`; with the `graph` of those. The rules are
# built around one set of pairs, which meets them unless `tight`.
ruled_problem <- function(shape = sample(5, 2, TRUE), density = sample(c(0.6, 1), 1),
                          tight = runif(1) < 0.1,
                          kind = sample(c("equal", "few", "tenths", "real", "vast"), 1),
                          filled = min(1, runif(1, 1, 2.5) / max(shape))) {
  listed <- kind != "equal" || runif(1) < 0.5
  x <- matrix(tied_logs(prod(shape), kind), shape[1])
  allowed <- matrix(runif(length(x)) < density, shape[1])
  excluded <- !allowed & (!listed | runif(length(x)) < 0.3)
  some <- allowed & runif(length(x)) < filled
  if (runif(1) < 0.3) some <- allowed & row(x) == col(x)
  optional <- sample(names(optional_sides), 1)
  is_optional <- rep(c("row", "column") %in% optional_sides[[optional]], shape)
  load <- c(rowSums(some), colSums(some))
  size <- sum(shape)
  takes <- load + is_optional * sample(c(0, 0, 1, 1, 2, 9), size, TRUE)
  least <- pmin(takes, pmax(load - sample(0:2, size, TRUE) + tight, 0))
  least <- least * is_optional * (runif(1) < 0.5)
  included <- some & runif(length(x)) < sample(c(0, 0.3), 1)
  if (tight) excluded <- excluded | (!included & runif(length(x)) < 0.2)
  alone <- tied_logs(size, if (kind == "equal") sample(c("equal", "few"), 1) else kind)
  alone[!is_optional | (runif(size) < 0.1 & (tight | takes == load))] <- -Inf
  logs <- kind == "vast" || runif(1) < 0.6
  scale <- if (logs) identity else exp
  rows <- seq_len(shape[1])
  given <- list(
    x = if (listed) scale(ifelse(allowed | excluded, x, -Inf)), optional = optional, log = logs,
    row_takes = takes[rows], column_takes = takes[-rows],
    row_least = least[rows], column_least = least[-rows],
    row_alone = if (is_optional[1]) scale(alone[rows]),
    column_alone = if (is_optional[size]) scale(alone[-rows]),
    include = which(included, arr.ind = TRUE), exclude = which(excluded, arr.ind = TRUE)
  )
  list(
    x = ifelse(allowed & !excluded, x, -Inf), included = included, takes = takes, alone = alone,
    least = ifelse(alone > -Inf, least, takes),
    graph = do.call(assignment_graph, Filter(Negate(is.null), given))
  )
}

# The log weight of each assignment in a `matching`, or NA for one that breaks a rule.
scores_of <- function(p, matching) {
  shape <- dim(p$x)
  owner <- rep(seq_len(shape[1]), p$takes[seq_len(shape[1])])
  vapply(seq_len(nrow(matching)), function(k) {
    cells <- cbind(owner, matching[k, ])[!is.na(matching[k, ]), , drop = FALSE]
    used <- replace(array(0, shape), cells, 1)
    in_order <- identical(order(owner, matching[k, ]), seq_along(owner))
    if (sum(used) == nrow(cells) && in_order) expected_score(p, used) else NA
  }, 0)
}

# The same for a matrix of chances.
expected_score <- function(p, chance, slack = 0) {
  load <- c(rowSums(chance), colSums(chance))
  empty <- (p$takes - load)[p$alone > -Inf]
  kept <- all(load >= p$least - slack, load <= p$takes + slack, chance[p$included] == 1)
  if (kept) sum((chance * p$x)[chance > 0], empty * p$alone[p$alone > -Inf]) else NA
}

rounding_of <- function(p) {
  logs <- c(p$x, p$alone)
  1e-13 * sum(dim(p$x)) * max(abs(logs[logs > -Inf]), 1)
}

# Whether best_matchings() agrees with sorted enumeration, for all the assignments and for a random
# number of them. It is NA if there are more than `limit`.
ranks_like_enumeration <- function(p, limit = 400) {
  all <- tryCatch(enumerate_matchings(p$graph, limit), permatch_limit_error = function(e) NULL)
  if (is.null(all)) {
    return(NA)
  }
  best <- tryCatch(best_matchings(p$graph, limit + 1), permatch_no_matching_error = \(e) NULL)
  if (is.null(best) || nrow(best) != nrow(all)) {
    return(is.null(best) && nrow(all) == 0)
  }
  k <- sample(nrow(all), 1)
  first <- best_matchings(p$graph, k)
  split <- best_matchings(by_partition(p$graph), limit + 1)
  truth <- sort(scores_of(p, all$matching), decreasing = TRUE, na.last = TRUE)
  is_ranking(p, best, truth) && is_ranking(p, split, truth) &&
    is_ranking(p, first, truth[seq_len(k)])
}

# The graph with a mark that makes the core rank by binary partition, as it does large problems.
by_partition <- function(graph) `[[<-`(graph, "never_walked", TRUE)

# Whether a result has different assignments of the problem, with these scores.
is_ranking <- function(p, found, scores) {
  nrow(found) == length(scores) && !is.unsorted(-found$log_score) &&
    !has_repeated_row(found$matching) &&
    isTRUE(max(abs(found$log_score - c(scores, scores_of(p, found$matching)))) <= rounding_of(p))
}

# Whether a matrix of chances keeps the rules and the caps, and no cycle of its residual graph would
# gain weight, which proves it best. Bellman and Ford's method looks for such a cycle.
is_best_flow <- function(p, chance, cap = 1) {
  if (is.na(expected_score(p, chance, 1e-12)) || any(chance < 0 | (chance > cap & !p$included))) {
    return(FALSE)
  }
  free <- p$x > -Inf & !p$included
  load <- c(rowSums(chance), colSums(chance))
  rows <- seq_len(nrow(p$x))
  add <- ifelse(free & chance < cap - 1e-12, -p$x, Inf)
  drop <- ifelse(free & chance > 1e-12, p$x, Inf)
  fill <- ifelse(load < p$takes - 1e-11, p$alone, Inf)
  empty <- ifelse(load > p$least + 1e-11, -p$alone, Inf)
  # The vertices are the rows, the columns, and one for all empty places.
  cost <- rbind(
    cbind(matrix(Inf, length(rows), length(rows)), add, empty[rows]),
    cbind(t(drop), matrix(Inf, ncol(p$x), ncol(p$x)), fill[-rows]), c(fill[rows], empty[-rows], Inf)
  ) + rounding_of(p)
  distance <- numeric(nrow(cost))
  for (pass in 0:nrow(cost)) {
    through <- t(cost + distance)
    shorter <- pmin(distance, through[cbind(seq_along(distance), max.col(-through, "first"))])
    if (identical(shorter, distance)) {
      return(TRUE)
    }
    distance <- shorter
  }
  FALSE
}

chance_matrix <- function(chances, shape) {
  cells <- cbind(as.integer(chances$row), as.integer(chances$column))
  replace(array(0, shape), cells, chances$probability)
}

# Whether lottery_chances() gives a best flow. If it refuses the caps, whether the rows or columns
# that it names have too little room for their least loads.
has_best_chances <- function(p, cap) {
  found <- tryCatch(lottery_chances(p$graph, cap), permatch_error = identity)
  if (is.data.frame(found)) {
    return(is_best_flow(p, chance_matrix(found, dim(p$x)), cap))
  }
  if (inherits(found, "permatch_no_matching_error")) {
    return(count_matchings(p$graph)$log_count == -Inf)
  }
  room <- cap * (p$x > -Inf & !p$included)
  fixed <- c(rowSums(p$included), colSums(p$included))
  rows <- seq_len(nrow(p$x))
  by_rows <- length(found$rows) > 0
  offered <- colSums((if (by_rows) room else t(room))[c(found$rows, found$columns), , drop = FALSE])
  open <- (p$takes - fixed)[if (by_rows) -rows else rows]
  sum(pmin(offered, open)) < sum((p$least - fixed)[c(found$rows, nrow(p$x) + found$columns)])
}

random_caps <- function(p) {
  switch(sample(3, 1),
    sample(c(1, 0.9, 0.5, 2 / 3, 1 / 3, 12 / 17), 1),
    array(sample(c(0, 0.5, 0.75, 1, 1), length(p$x), TRUE), dim(p$x)),
    array(runif(length(p$x))^0.3, dim(p$x))
  )
}

# A larger problem in which many rows want the same columns, so that paths are long.
contested_problem <- function(size) {
  shape <- size + sample(0:(size %/% 3), 2, TRUE)
  p <- ruled_problem(shape, sample(c(0.3, 1), 1), FALSE, "few", sample(c(1, 1, 3), 1) / size)
  slope <- lapply(shape, function(n) if (runif(1) < 0.5) seq_len(n) else runif(n, 0, n))
  pull <- sample(list(`*`, \(a, b) -abs(a - b - size / 2), \(a, b) (a * b) %/% 500), 1)
  with_logs(p, p$x * sample(0:1, 1) + outer(slope[[1]], slope[[2]], pull[[1]]))
}

# The same problem with other log weights on its allowed pairs.
with_logs <- function(p, logs) {
  p$x <- ifelse(p$x > -Inf, logs, -Inf)
  optional <- p$graph[["optional"]] %||% "none"
  rows <- seq_len(nrow(p$x))
  given <- list(
    p$x, NULL, p$takes[rows], p$takes[-rows], optional,
    log = TRUE, row_least = p$least[rows], column_least = p$least[-rows],
    include = which(p$included, arr.ind = TRUE)
  )
  alone <- list(row_alone = p$alone[rows], column_alone = p$alone[-rows])
  alone <- alone[c("row", "column") %in% optional_sides[[optional]]]
  p$graph <- do.call(assignment_graph, c(given, alone))
  p
}

# A graph for pruning_errors(), whose empty places may be far heavier than its pairs.
sharp_ruled_problem <- function() {
  p <- ruled_problem(sample(3:5, 2, TRUE), tight = FALSE, kind = "real")
  p$alone <- 3 * p$alone + sample(c(-20, 0, 5, 30), 1)
  with_logs(p, sharp_logs(nrow(p$x), ncol(p$x)))$graph
}
