# Assignment problems, and their answers by trying every set of edges.

random_problem <- function(most_edges = 12, kind = NULL) {
  shape <- sample(5, 2, TRUE)
  kind <- kind %||% sample(c("none", "whole", "real", "tied", "wild"), 1)
  weights <- function(n) {
    switch(kind,
      none = rep(0, n),
      whole = log(sample(4, n, TRUE)),
      real = rnorm(n),
      tied = rep(log(3), n),
      wild = rnorm(n, -3000, 1000)
    )
  }
  x <- matrix(weights(prod(shape)), shape[1])
  edges <- min(most_edges, ceiling(length(x) * sample(c(0.6, 0.85, 1), 1)))
  x[sample(length(x), length(x) - edges)] <- -Inf
  optional <- sample(names(optional_sides), 1)
  sides <- c("row", "column") %in% optional_sides[[optional]]
  # The margins of some edges, so that most problems have an answer.
  some <- x > -Inf & runif(length(x)) < 0.5
  takes <- list(rowSums(some), colSums(some))
  if (runif(1) < 0.3) takes <- lapply(takes, pmin, 1)
  alone <- lapply(shape, function(n) rep(-Inf, n))
  for (k in which(sides)) {
    takes[[k]] <- takes[[k]] + sample(0:2, shape[k], TRUE, 3:1)
    alone[[k]] <- replace(weights(shape[k]), runif(shape[k]) < 0.1, -Inf)
  }
  gap <- sum(takes[[1]]) - sum(takes[[2]])
  short <- 1 + (gap > 0)
  if (!sides[3 - short]) takes[[short]][1] <- takes[[short]][1] + abs(gap)
  list(x = x, takes = takes, alone = alone, optional = optional, sides = sides, kind = kind)
}

# A problem with least loads on an optional side, and sometimes an included pair. If it is `plain`,
# it allows every pair, with a weight of 1.
least_problem <- function(most_edges = 12, kind = NULL, plain = FALSE) {
  repeat {
    p <- random_problem(most_edges, kind)
    if (any(p$sides) && (!plain || length(p$x) <= most_edges)) break
  }
  if (plain) p$x[] <- 0
  p$least <- lapply(1:2, function(k) {
    p$sides[k] * pmax(p$takes[[k]] - sample(0:3, length(p$takes[[k]]), TRUE, c(1, 6, 3, 1)), 0)
  })
  open <- which(p$x > -Inf & outer(p$takes[[1]], p$takes[[2]]) > 0, arr.ind = TRUE)
  if (nrow(open) > 0 && runif(1) < 0.3) p$include <- rbind(unname(open[sample(nrow(open), 1), ]))
  p
}

# With `table`, a plain problem gets no matrix, and keeps that form in every method.
problem_graph <- function(p, table = FALSE) {
  logs <- p$kind == "wild" || (p$kind == "real" && runif(1) < 0.5)
  scale <- function(x) if (logs) x else if (p$kind == "real") exp(x) else round(exp(x))
  alone <- stats::setNames(lapply(p$alone, scale), c("row_alone", "column_alone"))[p$sides]
  places <- list(row_takes = p$takes[[1]], column_takes = p$takes[[2]])
  rules <- list(row_least = p$least[[1]], column_least = p$least[[2]], include = p$include)
  rules <- rules[lengths(rules) > 0 & c(p$sides, TRUE)]
  x <- list(if (!table) scale(p$x), optional = p$optional, log = logs)
  graph <- do.call(assignment_graph, c(x, places, alone, rules))
  if (table) never_listed(graph) else graph
}

# `matching` and `chance` for each assignment, `log_count`, and `expected` as edge_probabilities()
# lists it.
solve_problem <- function(p) {
  at <- which(t(p$x) > -Inf, arr.ind = TRUE)[, 2:1, drop = FALSE]
  used <- 1 * (outer(seq_len(2^nrow(at)) - 1, 2^(seq_len(nrow(at)) - 1), bitwAnd) > 0)
  log_weight <- drop(used %*% p$x[at])
  empty <- lapply(1:2, function(k) {
    t(p$takes[[k]] - t(used %*% outer(at[, k], seq_along(p$takes[[k]]), "==")))
  })
  for (k in 1:2) {
    terms <- ifelse(empty[[k]] < 0, -Inf, t(t(empty[[k]]) * p$alone[[k]]))
    terms[empty[[k]] == 0] <- 0
    terms[t(t(empty[[k]]) > p$takes[[k]] - (p$least[[k]] %||% 0))] <- -Inf
    log_weight <- log_weight + rowSums(terms)
  }
  included <- paste(at[, 1], at[, 2]) %in% paste(p$include[, 1], p$include[, 2])
  log_weight[rowSums(used[, included, drop = FALSE]) < sum(included)] <- -Inf
  kept <- which(log_weight > -Inf)
  top <- max(log_weight)
  chance <- exp(log_weight[kept] - top) / sum(exp(log_weight[kept] - top))
  partners <- function(k) {
    unlist(lapply(seq_len(nrow(p$x)), function(i) {
      at[used[k, ] == 1 & at[, 1] == i, 2][seq_len(p$takes[[1]][i])]
    }))
  }
  mean_of <- function(x) drop(chance %*% x[kept, , drop = FALSE])
  by_row <- order(c(at[, 1], if (p$sides[1]) seq_len(nrow(p$x))))
  list(
    matching = matrix(as.integer(unlist(lapply(kept, partners))), length(kept), byrow = TRUE),
    chance = chance, log_count = top + log(max(sum(exp(log_weight[kept] - top)), 1)),
    expected = c(
      c(mean_of(used), if (p$sides[1]) mean_of(empty[[1]]))[by_row],
      if (p$sides[2]) mean_of(empty[[2]])
    )
  )
}

lines_by <- function(graph, route) {
  found <- edges_by(graph, route)
  if (is_assignment(graph)) found[assignment_lines(graph, list_edges(graph))$kept] else found
}

finch_rows <- c(14, 13, 14, 10, 12, 2, 10, 1, 10, 11, 6, 2, 17)
finch_columns <- c(4, 4, 11, 10, 10, 8, 9, 10, 8, 9, 3, 10, 4, 7, 9, 3, 3)

finch_graph <- function(x = matrix(1, 13, 17)) {
  assignment_graph(x, row_takes = finch_rows, column_takes = finch_columns)
}

# Log-normal weights on the pairs within `reach` of the diagonal.
near_weights <- function(rows, columns, reach, spread = 1) {
  gap <- abs(outer(seq_len(rows) * columns / rows, seq_len(columns), "-"))
  (gap <= reach) * exp(stats::rnorm(rows * columns, sd = spread))
}
