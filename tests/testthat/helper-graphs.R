# Random graphs, and expectations that many files use.

shuffle <- function(a) a[sample(nrow(a)), sample(ncol(a)), drop = FALSE]

random_pattern <- function(n, density) shuffle(pmax(matrix(rbinom(n^2, 1, density), n), diag(n)))

random_intervals <- function(n, reach = 3) {
  values <- sample(n, n, replace = TRUE)
  interval_graph(
    values - sample(0:reach, n, TRUE), values + sample(0:reach, n, TRUE), sample(values)
  )
}

graph_kinds <- c(
  "pattern", "weighted", "whole", "rows", "band", "shuffled", "staircase", "intervals"
)

# Every kind has a perfect matching.
random_graph <- function(kind, n) {
  band <- c(n, sample(0:3, 2, TRUE))
  switch(kind,
    pattern = random_pattern(n, runif(1, 0.2, 0.7)),
    weighted = random_pattern(n, 0.5) * rexp(n^2),
    whole = random_pattern(n, 0.5) * sample(3, n^2, TRUE),
    rows = random_pattern(n, 0.5) * rexp(n),
    band = band_graph(band[1], band[2], band[3]),
    shuffled = shuffle(band_matrix(band[1], band[2], band[3])),
    staircase = shuffle(
      1 * outer(cummax(pmin(seq_len(n) + sample(0:3, n, TRUE), n)), seq_len(n), ">=")
    ),
    intervals = random_intervals(n)
  )
}

as_text <- function(matchings) apply(matchings, 1, paste, collapse = " ")

# A chi-squared test, with the rare cells pooled, that fails by chance once in a million times.
expect_frequencies <- function(drawn, matchings, chance) {
  cell <- match(as_text(drawn), as_text(matchings))
  testthat::expect_false(anyNA(cell))
  expected <- nrow(drawn) * chance
  pool <- ifelse(expected < 10, which.max(expected), seq_along(expected))
  expected <- rowsum(expected, pool)
  misfit <- sum((rowsum(tabulate(cell, length(chance)), pool) - expected)^2 / expected)
  testthat::expect_lt(misfit, qchisq(1 - 1e-6, max(length(expected) - 1, 1)))
}

expect_matchings <- function(matchings, a) {
  testthat::expect_true(all(products(a, matchings) > 0) && !any(apply(matchings, 1, anyDuplicated)))
}

expect_estimate <- function(result, log_count, errors = 4.5) {
  testthat::expect_lt(abs(result$log_count - log_count), errors * result$rel_se + 1e-5)
}

expect_input_error <- function(code, pattern = NULL) {
  testthat::expect_error(code, pattern, class = "permatch_input_error")
}

expect_limit_error <- function(code, pattern = NULL) {
  testthat::expect_error(code, pattern, class = "permatch_limit_error")
}

expect_warned <- function(code, pattern = NULL) {
  testthat::expect_warning(value <- code, pattern, class = "permatch_warning")
  value
}

quietly <- function(code) suppressWarnings(suppressMessages(code))

with_seed <- function(seed, code) {
  set.seed(seed)
  code
}

# The calls that a plot makes on a device.
expect_draws_something <- function(code, least = 5) {
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  grDevices::dev.control("enable")
  testthat::expect_invisible(code)
  drawn <- grDevices::recordPlot()[[1]]
  testthat::expect_gt(length(drawn), least)
  invisible(drawn)
}

# Row i may take column i or the next, round a circle: two matchings, with no row in common.
ring <- function(n, weight = 1) diag(n) + weight * diag(n)[c(2:n, 1), ]

# Points on a line, linked to noisy copies of themselves: blocks that are nearly separate.
noisy_line <- function(n) {
  x <- rnorm(n)
  exp(-outer(x, x + rnorm(n, sd = 0.1), "-")^2 / 0.02)
}

# The sum of d random permutation matrices.
regular_graph <- function(n, d) Reduce(`+`, replicate(d, diag(n)[sample(n), ], simplify = FALSE))

# It has 2^(m (m + 1) / 2) matchings, and its corners are all but frozen.
aztec_diamond <- function(m) {
  cells <- as.matrix(expand.grid(1:(2 * m), 1:(2 * m)))
  cells <- cells[rowSums(abs(cells - m - 0.5)) <= m, ]
  even <- rowSums(cells) %% 2 == 0
  1 * (unname(as.matrix(dist(cells)))[even, !even] == 1)
}

# Answers by one named exact route, or NULL if the graph does not allow it.
by_route <- function(graph, verb, route, answer, draws = NULL) {
  graph <- as_bigraph(graph)
  ws <- open_workspace(1)
  on.exit(close_workspace(ws))
  request <- read_request(graph, verb, "exact", draws = draws, route = route)
  plan <- tryCatch(make_plan(ws, graph, request), permatch_limit_error = function(e) NULL)
  if (!is.null(plan)) answer(ws, plan)
}

count_by <- function(graph, route, digits = FALSE) {
  by_route(graph, "count", route, function(ws, plan) exact_total(ws, plan, 1e12 * digits))
}

edges_by <- function(graph, route) {
  by_route(graph, "edges", route, function(ws, plan) {
    .Call(C_exact_edges, ws$handle, rep(TRUE, length(plan$exact)))$probability
  })
}

draws_by <- function(graph, route, draws) {
  by_route(graph, "sample", route, draws = draws, function(ws, plan) {
    collect_draws(ws, new_job(joint_sampler(plan), new_key(), "matchings"), draws)
  })
}

expect_relative <- function(found, truth, tolerance = 1e-11) {
  testthat::expect_equal(length(found), length(truth))
  testthat::expect_lt(max(abs(found - truth) / pmax(truth, 1e-300), 0), tolerance)
}

# The bounds that a count falls back on, whatever the size.
hasty_bounds <- function(graph) {
  ws <- open_workspace()
  on.exit(close_workspace(ws))
  quietly(bounded_count(ws, find_blocks(ws, read_graph(graph), NULL), list(seconds = 1), 0.95))
}

# Draws of the worm by one named chain, or NULL if the graph does not allow it. With an `observed`
# matching, the chains start as in a test.
draws_by_chain <- function(graph, chain, draws, observed = NULL) {
  graph <- as_bigraph(graph)
  ws <- open_workspace(1)
  on.exit(close_workspace(ws))
  verb <- if (is.null(observed)) "sample" else "test"
  request <- read_request(graph, verb, "worm", draws = draws, key = new_key(), observed = observed)
  request$settings$chain <- chain
  plan <- tryCatch(make_plan(ws, graph, request), permatch_limit_error = function(e) NULL)
  if (!is.null(plan)) collect_draws(ws, new_job(joint_sampler(plan), new_key(), "matchings"), draws)
}
