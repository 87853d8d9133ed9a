# Small problems with every kind of rule, and their bottlenecks by trying every set of members.

# The rules are `x`, the allowed pairs; `fixed`, the included ones; and each side's `takes` and the
# places that it `must` fill. `graphs` have those rules, in one form or more.
random_rules <- function() {
  shape <- sample(5, 2, TRUE)
  who <- if (runif(1) < 0.3) {
    shape[2] <- shape[1]
    random_exclusions(shape[1])
  }
  x <- 1 * as.matrix(who %||% (matrix(runif(prod(shape)), shape[1]) < runif(1, 0.2, 1)))
  optional <- sample(names(optional_sides), 1)
  free <- c("row", "column") %in% optional_sides[[optional]]
  takes <- lapply(shape, sample, x = 0:3, replace = TRUE, prob = c(1, 6, 3, 1))
  gap <- sum(takes[[1]]) - sum(takes[[2]])
  small <- 1 + (gap > 0)
  added <- tabulate(sample(shape[small], abs(gap), TRUE), shape[small])
  if (!free[3 - small]) takes[[small]] <- takes[[small]] + added
  given <- list(row_takes = takes[[1]], column_takes = takes[[2]], optional = optional)
  must <- takes
  for (k in which(free)) {
    least <- stats::rbinom(shape[k], takes[[k]], sample(c(0, 0.5, 1), 1))
    alone <- 1 * (runif(shape[k]) > sample(c(0, 0.4), 1))
    must[[k]] <- ifelse(alone == 0, takes[[k]], least)
    given[paste0(c("row", "column")[k], c("_least", "_alone"))] <- list(least, alone)
  }
  fixed <- random_included(x, takes)
  given$include <- which(fixed > 0, arr.ind = TRUE)
  build <- function(...) suppressMessages(do.call(assignment_graph, c(list(...), given)))
  graphs <- list(build(x), if (is.null(who)) build(exclude = which(x == 0, TRUE)) else build(who))
  with_square_rules(list(x = x, fixed = fixed, takes = takes, must = must, graphs = graphs))
}

random_exclusions <- function(n) {
  listed <- matrix(sample(n, 2 * sample(0:(2 * n), 1), TRUE), ncol = 2)
  exclusion_graph(n, sample(c(1, 1, 2, NA), n, TRUE), listed, self = runif(1) < 0.5)
}

random_included <- function(x, takes) {
  fixed <- 0 * x
  for (k in which(x > 0 & runif(length(x)) < sample(c(0, 0.25), 1))) {
    more <- replace(fixed, k, 1)
    if (all(rowSums(more) <= takes[[1]], colSums(more) <= takes[[2]])) fixed <- more
  }
  fixed
}

# In a square graph, the ends of an included pair have no other pair.
with_square_rules <- function(rules) {
  if (!is_assignment(rules$graphs[[1]])) {
    open <- outer(rowSums(rules$fixed) == 0, colSums(rules$fixed) == 0)
    rules$x <- rules$x * open + rules$fixed
  }
  rules
}

random_square_rules <- function() {
  n <- sample(7, 1)
  ones <- list(rep(1, n), rep(1, n))
  lower <- sample(n, n, TRUE)
  graph <- switch(sample(3, 1),
    as_bigraph(matrix(runif(n^2) * (runif(n^2) < 0.3), n)),
    interval_graph(lower, lower + sample(0:2, n, TRUE), sample(n, n, TRUE)),
    random_exclusions(n)
  )
  x <- 1 * (as.matrix(graph) > 0)
  fixed <- if (graph$kind == "exclusion") random_included(x, ones) else 0 * x
  if (any(fixed > 0)) {
    graph <- exclusion_graph(n, NULL, which(x == 0, TRUE), TRUE, include = which(fixed > 0, TRUE))
  }
  with_square_rules(list(x = x, fixed = fixed, takes = ones, must = ones, graphs = list(graph)))
}

# The lines for the groups of rows, by Hall's condition. Their members are the smallest set with the
# greatest shortfall, and its groups are the smallest parts whose shortfalls add up to that.
hall_groups <- function(x, fixed, must, takes, sides) {
  left <- takes - colSums(fixed)
  gives <- function(set) drop(set %*% fixed) + pmin(left, drop(set %*% (x - fixed)))
  sets <- as.matrix(expand.grid(rep(list(0:1), nrow(x))))
  lack <- apply(sets, 1, function(set) sum(set * must) - sum(gives(set)))
  worst <- which(lack == max(lack))
  short <- sets[worst[which.min(rowSums(sets)[worst])], ]
  wants <- (x - fixed) * short
  linked <- diag(nrow(x)) + tcrossprod(wants[, colSums(wants) > left, drop = FALSE])
  for (step in 1:3) linked <- 1 * (linked %*% linked > 0)
  groups <- unique(linked[short == 1, , drop = FALSE])
  lapply(seq_len(nrow(groups)), function(k) {
    set <- groups[k, ]
    ends <- list(which(set > 0), which(set %*% x > 0))
    list(
      side = rep(sides, lengths(ends)), label = as.character(unlist(ends)),
      places = c(must[ends[[1]]], gives(set)[ends[[2]]]),
      shortfall = rep(sum(set * must) - sum(gives(set)), sum(lengths(ends)))
    )
  })
}

is_balanced <- function(rules) {
  all(unlist(rules$must) == unlist(rules$takes)) && sum(rules$takes[[1]]) == sum(rules$takes[[2]])
}

hall_bottlenecks <- function(rules) {
  sides <- c("row", "column")
  groups <- hall_groups(rules$x, rules$fixed, rules$must[[1]], rules$takes[[2]], sides)
  if (!is_balanced(rules)) {
    more <- hall_groups(t(rules$x), t(rules$fixed), rules$must[[2]], rules$takes[[1]], rev(sides))
    groups <- c(groups, more)
  }
  field <- function(name) unlist(lapply(groups, `[[`, name), use.names = FALSE)
  list(
    group = rep(seq_along(groups), vapply(groups, function(group) length(group$side), 0)),
    side = as.character(field("side")), label = as.character(field("label")),
    places = as.integer(field("places")), shortfall = as.integer(field("shortfall"))
  )
}

# The fewest places that must be filled and stay empty, over every set of pairs; NA if there are too
# many sets.
fewest_unfilled <- function(rules) {
  at <- which(rules$x > rules$fixed, arr.ind = TRUE)
  if (nrow(at) > 12) {
    return(NA)
  }
  used <- outer(seq_len(2^nrow(at)) - 1, 2^(seq_len(nrow(at)) - 1), bitwAnd) > 0
  unfilled <- 0
  for (k in 1:2) {
    loads <- t(used %*% outer(at[, k], seq_len(dim(rules$x)[k]), "==")) + apply(rules$fixed, k, sum)
    empty <- ifelse(loads > rules$takes[[k]], Inf, pmax(rules$must[[k]] - loads, 0))
    unfilled <- unfilled + colSums(empty)
  }
  min(unfilled) / (1 + is_balanced(rules))
}

total_shortfall <- function(found) sum(found$shortfall[!duplicated(found$group)])

# Whether every form of the problem has the right lines, the right total, and a count that agrees.
has_right_bottlenecks <- function(rules) {
  truth <- hall_bottlenecks(rules)
  right <- vapply(rules$graphs, function(graph) identical(as.list(bottlenecks(graph)), truth), NA)
  all(right) && !isTRUE(fewest_unfilled(rules) != total_shortfall(truth)) &&
    summary(rules$graphs[[1]])$has_matching == (length(truth$group) == 0)
}
