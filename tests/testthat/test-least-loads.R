# Least loads and included pairs in every route and method, against trying every set of edges.

# The next problem with some choice left and a least load above 0, and its answers.
varied_problem <- function(...) {
  repeat {
    problem <- least_problem(13, ...)
    truth <- solve_problem(problem)
    if (length(truth$chance) >= 4 && any(unlist(problem$least) > 0)) {
      return(c(problem, list(truth = truth)))
    }
  }
}

test_that("four people go into three groups of one or two in 36 ways", {
  places <- list(row_takes = rep(1, 4), column_takes = rep(2, 3), optional = "columns")
  count <- function(...) count_matchings(do.call(assignment_graph, c(places, list(...))))$exact
  expect_identical(count(), "54")
  expect_identical(count(column_least = 1), "36")
  expect_identical(count(x = matrix(1, 4, 3), column_least = 1), "36")
})

test_that("counts, edges and lists under least loads are those of brute force", {
  set.seed(1)
  gaps <- NULL
  for (k in seq_len(if (long_run) 250 else 30)) {
    problem <- least_problem()
    graph <- problem_graph(problem)
    truth <- solve_problem(problem)
    listed <- enumerate_matchings(graph)$matching
    expect_equal(nrow(listed), length(truth$chance))
    if (truth$log_count == -Inf) next
    rising <- do.call(order, c(asplit(truth$matching, 2), list(truth$chance)))
    for (route in c("any", "elimination", "margins")) {
      found <- count_by(graph, route, digits = TRUE)
      if (is.null(found)) next
      gaps <- rbind(gaps, c(
        count = abs(count_by(graph, route)$log - truth$log_count) / max(1, abs(truth$log_count)),
        digits = problem$kind %in% c("none", "whole", "tied") &&
          as.numeric(found$digits) != round(exp(truth$log_count)),
        edges = max(abs(lines_by(graph, route) - truth$expected), 0),
        list = !identical(c(listed), c(truth$matching[rising, ]))
      ))
    }
  }
  expect_gt(nrow(gaps), k)
  expect_lt(max(gaps), 1e-10)
})

test_that("every way to draw keeps the law under least loads", {
  set.seed(2)
  for (k in seq_len(if (long_run) 18 else 3)) {
    table <- k %% 3 == 0
    problem <- varied_problem("real", plain = table)
    truth <- problem$truth
    for (route in c("elimination", "margins")) {
      drawn <- draws_by(problem_graph(problem), route, 2000)
      if (!is.null(drawn)) expect_frequencies(drawn$matching, truth$matching, truth$chance)
    }
    drawn <- sample_matchings(problem_graph(problem, table), 12000, "worm")$matching
    expect_frequencies(drawn[seq(1, 12000, 8), , drop = FALSE], truth$matching, truth$chance)
  }
})

test_that("every estimate under least loads is within its error bar and its bounds", {
  set.seed(3)
  for (k in seq_len(if (long_run) 18 else 3)) {
    table <- k %% 3 == 0
    problem <- varied_problem(sample(c("real", "none", if (!table) "wild"), 1), plain = table)
    truth <- problem$truth
    graph <- problem_graph(problem)
    counts <- quietly(rbind(
      count_matchings(problem_graph(problem, table), "lookahead", 2000),
      count_matchings(graph, "particle", 300), count_matchings(graph, "anneal", tolerance = 0.3)
    ))
    expect_true(all(counts$log_min <= truth$log_count & truth$log_count <= counts$log_max))
    expect_lt(max(abs(counts$log_count - truth$log_count) / (counts$log_se + 1e-8)), 5.5)
    edges <- edge_probabilities(graph, "worm", tolerance = 0.03)
    expect_lt(max(abs(edges$probability - truth$expected) / (edges$se + 1e-9)), 5.5)
  }
})

test_that("the worm agrees with elimination where least loads hold up unwanted lines", {
  set.seed(4)
  weights <- near_weights(48, 20, 2, spread = 3)
  graphs <- list(
    assignment_graph(weights, NULL, 2, 8, column_least = 4),
    assignment_graph(t(weights), NULL, 8, 2, row_least = 4),
    assignment_graph(weights, NULL, 2, 9, column_least = 3, column_alone = exp(rnorm(20, sd = 6))),
    assignment_graph(weights, NULL, 3, 7, "both", row_alone = 5, row_least = 1, column_least = 3)
  )
  for (graph in some_of(graphs, 4)) {
    truth <- edge_probabilities(graph, "exact")
    found <- edge_probabilities(graph, "worm", tolerance = 0.02)
    expect_true(all(found$reliable))
    expect_lt(max(abs(found$probability - truth$probability) / (found$se + 1e-9)), 5.5)
    expect_estimate(count_matchings(graph, "lookahead", tolerance = 0.05), permanent(graph, TRUE))
  }
})

test_that("beliefs leave no heavy rare weight where a chooser's places are needed", {
  # Without the first column, the others cannot bring the rows up to their least loads.
  allowed <- rbind(1, c(1, 1, 0), 1, c(1, 0, 1))
  graph <- assignment_graph(
    allowed, NULL, c(3, 1, 2, 2), c(3, 2, 1), "both",
    row_least = c(2, 1, 1, 1), column_least = c(0, 1, 0)
  )
  set.seed(5)
  ratio <- exp(raw_weights(graph, "lookahead", 1e4, refresh = 32) - permanent(graph, log = TRUE))
  expect_lt(max(ratio), 20)
  expect_equal(mean(ratio), 1, tolerance = 0.05)
})

test_that("many people go into groups of bounded size without a matrix", {
  graph <- margins_graph(rep(1, 3000), rep(20, 300), column_least = 9)
  expect_lt(object.size(graph), 2e5)
  set.seed(6)
  log_count <- log_groupings(3000, 300, 9, 20)
  expect_estimate(count_matchings(graph, tolerance = 0.1), log_count)
  sizes <- apply(quietly(sample_matchings(graph, 40))$matching, 1, tabulate, 300)
  expect_gte(min(sizes), 9)
  # One group has just 9 in as many ways as the other 2991 people fill the other groups.
  chance <- exp(lchoose(3000, 9) + log_groupings(2991, 299, 9, 20) - log_count)
  expect_lt(abs(mean(sizes == 9) - chance), 0.02)
})

test_that("an assignment below a least load is not allowed", {
  graph <- assignment_graph(matrix(1, 4, 3), column_takes = 2, column_least = 1)
  chances <- matching_probability(graph, rbind(c(1, 2, 3, 3), c(1, 1, 3, 3)))
  expect_equal(exp(chances$log_probability), c(1 / 36, 0))
  expect_input_error(matching_test(graph, sum, c(1, 1, 3, 3)), "observed")
  # A third of the assignments have two people in the first group.
  expect_equal(matching_test(graph, sum, c(1, 1, 2, 3), alternative = "less")$p.value, 1 / 3)
})
