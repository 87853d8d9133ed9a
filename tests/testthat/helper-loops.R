# Small problems under a rule on loops. Their answers are those of the graph without the rule,
# filtered here.

loop_length <- function(p) {
  at <- p[1]
  for (steps in seq_along(p)) if (at == 1) return(steps) else at <- p[at]
}

# `owner` is the person whom each place belongs to.
has_mutual_pair <- function(p, owner = seq_along(p)) {
  pairs <- paste(owner, p)[!is.na(p) & p != owner]
  any(paste(p, owner) %in% pairs)
}

# A function of the rule's arguments that makes one random graph, and its `rule`.
random_loops <- function(several = runif(1) < 0.4) {
  n <- if (several) sample(3:5, 1, prob = 1:3) else sample(7, 1, prob = (1:7)^2)
  who <- list(n, self = runif(1) < 0.25)
  if (runif(1) < 0.4) who$group <- sample(c(seq_len(n), NA), n, TRUE)
  if (runif(1) < 0.5) who$exclude <- some_pairs(n, sample(if (several) 3 else 2 * n, 1))
  allowed <- which(as.matrix(do.call(exclusion_graph, who)) > 0, arr.ind = TRUE)
  allowed <- allowed[sample(nrow(allowed)), , drop = FALSE]
  allowed <- allowed[!duplicated(allowed[, 1]) & !duplicated(allowed[, 2]), , drop = FALSE]
  if (runif(1) < 0.3) who$include <- utils::head(allowed, sample(n, 1))
  rules <- function(...) do.call(exclusion_graph, c(who, list(...)))
  if (!several) {
    rule <- list(list(mutual = FALSE), list(one_loop = TRUE), list(mutual = FALSE, one_loop = TRUE))
    return(list(make = rules, rule = sample(rule, 1, prob = c(5, 4, 1))[[1]]))
  }
  takes <- sample(2, n, TRUE)
  places <- list(row_takes = takes, column_takes = takes[sample(n)], optional = "none")
  if (runif(1) < 0.5) {
    places$optional <- sample(c("rows", "columns", "both"), 1)
    for (side in optional_sides[[places$optional]]) {
      own <- paste0(side, c("_takes", "_alone", "_least"))
      places[[own[1]]] <- places[[own[1]]] + rbinom(n, 1, 0.3)
      alone <- sample(c(1, 2, 0.5), n, TRUE)
      places[own[2:3]] <- list(alone, rbinom(n, 1, if (n == 5) 0.9 else 0.3))
    }
  }
  make <- \(...) do.call(assignment_graph, c(list(rules(...)), places))
  list(make = make, rule = list(mutual = FALSE))
}

# As solve_pool(). `edges` has a last column and a last row for the expected empty places.
solve_loops <- function(problem) {
  graph <- do.call(problem$make, problem$rule)
  all <- enumerate_matchings(problem$make())
  owner <- place_owners(graph)
  n <- graph$n
  cells <- matrix(0, nrow(all), n^2)
  cells[cbind(c(row(all$matching)), owner[col(all$matching)] + n * (c(all$matching) - 1))] <- 1
  cell <- matrix(seq_len(n^2), n)
  valid <- rep(TRUE, nrow(all))
  if (isFALSE(problem$rule$mutual)) {
    up <- upper.tri(cell)
    valid <- rowSums(cells[, cell[up], drop = FALSE] * cells[, t(cell)[up], drop = FALSE]) == 0
  }
  if (isTRUE(problem$rule$one_loop) && any(valid)) {
    valid[valid] <- apply(all$matching[valid, , drop = FALSE], 1, loop_length) == n
  }
  weight <- exp(all$log_weight[valid]) / nrow(all)
  edges <- matrix(prop.table(weight) %*% cells[valid, , drop = FALSE], n)
  takes <- matrix(graph[["takes"]] %||% 1, n, 2)
  edges <- rbind(cbind(edges, takes[, 1] - rowSums(edges)), c(takes[, 2] - colSums(edges), 0))
  list(
    graph = graph, matching = all$matching[valid, , drop = FALSE], weight = weight,
    chance = prop.table(weight), edges = edges
  )
}

loop_case <- function(least = 2, most = Inf, ...) {
  repeat {
    case <- solve_loops(random_loops(...))
    if (length(case$chance) >= least && length(case$chance) <= most) {
      return(case)
    }
  }
}

true_loop_lines <- function(case, lines) {
  ends <- cbind(as.integer(lines$row), as.integer(lines$column))
  case$edges[replace(ends, is.na(ends), nrow(case$edges))]
}
