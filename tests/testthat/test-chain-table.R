# The chains of src/methods/chains.c, each forced in turn, against enumeration.

chain_names <- c("worm", "swaps", "curveball", "slack", "capacity", "shifts")

# A case is a graph, with every `matching` that it has and their `chance`.
square_case <- function(graph) {
  a <- as.matrix(graph)
  matching <- all_matchings(a)
  list(graph = graph, matching = matching, chance = prop.table(products(a, matching)))
}

assignment_case <- function(p) c(list(graph = problem_graph(p)), solve_problem(p))

# A problem, in the form of random_problem(), with weights `x` and `alone` that are not logs.
given_problem <- function(x, takes, alone = lapply(takes, `*`, 0), kind = "real") {
  sides <- vapply(alone, function(weight) any(weight > 0), TRUE)
  list(
    x = log(x), takes = takes, alone = lapply(alone, log), sides = sides, kind = kind,
    optional = names(optional_sides)[1 + sum(sides * 1:2)]
  )
}

# Random problems seldom suit the curveball or the slack worm, so these two make some that do.
random_margins <- function() {
  table <- matrix(sample(rep(0:1, 6)), sample(3:4, 1))
  given_problem(1 + 0 * table, list(rowSums(table), colSums(table)), kind = "none")
}

# A table that keeps its own form, with the assignments of its matrix.
table_case <- function() {
  repeat {
    case <- random_table()
    if (is_table(case$table) && count_pattern(case$matrix, 200)$count %in% 2:200) break
  }
  all <- enumerate_matchings(case$matrix)
  chance <- prop.table(exp(all$log_weight))
  list(graph = never_listed(case$table), matching = all$matching, chance = chance)
}

random_single_places <- function() {
  takes <- list(sample(c(1, 1, sample(2, 1))), rep(1, 4))
  alone <- list((takes[[1]] == 1) * rbinom(3, 1, 0.6) * rexp(3), rbinom(4, 1, 0.8) * rexp(4))
  given_problem(matrix(rexp(12) * rbinom(12, 1, 0.85), 3), takes, alone)
}

# Three rows compete for four heavy columns, and each other column has one light edge. With 8, 14
# and 32 columns, pm_slack_chain() runs 2, 4 and 8 open worms side by side.
wide_case <- function(columns) {
  x <- matrix(0, 3, columns)
  x[, 1:4] <- columns * runif(12, 0.1, 1)
  x[cbind(rep_len(1:3, columns - 4), 5:columns)] <- 1
  matching <- all_matchings(x)
  list(
    graph = assignment_graph(x, optional = "columns"), x = x, matching = matching,
    chance = prop.table(products(x, matching))
  )
}

# Both sides have several places, of which any number may be empty.
roomy_problem <- function() {
  alone <- list(runif(4, 0.5, 2), runif(3, 0.5, 2))
  given_problem(matrix(runif(12, 0.3, 2), 4), list(c(2, 1, 3, 2), c(3, 2, 4)), alone)
}

# Returns whether the chain allows the case. Every fourth draw is as good as independent.
expect_chain_law <- function(case, chain, draws = 1500) {
  drawn <- draws_by_chain(case$graph, chain, 4 * draws)$matching
  if (!is.null(drawn)) {
    expect_frequencies(drawn[4 * seq_len(draws), , drop = FALSE], case$matching, case$chance)
  }
  !is.null(drawn)
}

test_that("each chain has the law that enumeration gives, on the problems that it allows", {
  skip_on_cran()
  set.seed(1)
  makers <- list(
    function() square_case(random_graph(sample(graph_kinds, 1), 5)),
    function() square_case(random_graph(sample(c("band", "staircase", "intervals"), 1), 6)),
    function() assignment_case(random_problem(10, sample(c("none", "whole", "real"), 1))),
    function() assignment_case(random_margins()),
    function() assignment_case(random_single_places()),
    table_case
  )
  each <- if (long_run) 16 else 4
  cases <- stats::setNames(numeric(length(chain_names)), chain_names)
  for (make in rep(makers, each)) {
    case <- make()
    if (length(case$chance) < 2) next
    allowed <- vapply(chain_names, expect_chain_law, TRUE, case = case)
    # No one chain takes both a square block and a block with optional or several places.
    mixed <- length(setdiff(summary(as_bigraph(case$graph))$structure, "forced pairs")) > 1
    expect_true(any(allowed) || mixed)
    cases <- cases + allowed
  }
  for (chain in chain_names) expect_gte(cases[[chain]], each / 2, label = chain)
})

test_that("a chain is refused where it would be wrong, and allowed where it is not preferred", {
  set.seed(2)
  allowing <- function(graph) {
    Filter(function(chain) !is.null(draws_by_chain(graph, chain, 1)), c(chain_names, "none"))
  }
  table <- function(x) assignment_graph(x, row_takes = 2, column_takes = 2)
  expect_identical(allowing(band_graph(6, 1)), c("worm", "swaps"))
  expect_identical(allowing(ring(5)), "worm")
  expect_identical(allowing(band_matrix(6, 1, 1) * rexp(36)), "worm")
  expect_identical(allowing(table(matrix(1, 4, 4))), c("curveball", "slack", "capacity"))
  expect_identical(allowing(table(1 - diag(4))), c("slack", "capacity"))
  expect_identical(allowing(table(matrix(rexp(16), 4))), c("slack", "capacity"))
  expect_identical(allowing(wide_case(8)$graph), c("slack", "capacity"))
  several <- assignment_graph(matrix(1, 2, 3), row_takes = 2, optional = "both")
  expect_identical(allowing(several), c("slack", "capacity"))
  expect_identical(allowing(assignment_graph(matrix(rexp(80), 40), NULL, 1, 20)), "capacity")
  unlisted <- function(x, k) never_listed(assignment_graph(x, row_takes = k, column_takes = k))
  expect_identical(allowing(unlisted(NULL, rep(2, 4))), c("curveball", "shifts"))
  expect_identical(allowing(unlisted(exclusion_graph(4), 2)), "shifts")
})

test_that("with no chain named, a block gets the fastest that suits it", {
  set.seed(3)
  expect_chosen <- function(graph, chain, observed = NULL) {
    force(graph)
    expect_identical(
      with_seed(4, draws_by_chain(graph, NULL, 4, observed)),
      with_seed(4, draws_by_chain(graph, chain, 4, observed))
    )
  }
  windows <- function(reach) {
    interval_graph(1:80 - reach - rbinom(80, 2, 0.5), 1:80 + reach + rbinom(80, 2, 0.5), 1:80)
  }
  expect_chosen(windows(25), "swaps", 1:80)
  expect_chosen(windows(25), "worm")
  expect_chosen(windows(3), "worm", 1:80)
  expect_chosen(finch_graph(), "curveball")
  expect_chosen(wide_case(8)$graph, "slack")
  one_wide <- assignment_graph(matrix(runif(60), 6), NULL, 2, c(2, rep(1, 9)), "both")
  expect_chosen(one_wide, "slack")
  expect_chosen(problem_graph(roomy_problem()), "capacity")
  expect_chosen(margins_graph(rep(2, 110), rep(2, 110)), "shifts")
  expect_chosen(never_listed(margins_graph(finch_rows, finch_columns)), "curveball")
})

test_that("the slack worm keeps its law with several open worms at once", {
  set.seed(5)
  for (columns in c(8, 14, 32)) {
    expect_true(expect_chain_law(wide_case(columns), "slack", if (long_run) 2e4 else 2000))
  }
})

test_that("both worms keep their law with several empty places, and with edges that stick", {
  skip_on_cran()
  set.seed(6)
  for (sd in c(0, 3, if (long_run) c(1, 6))) {
    problem <- roomy_problem()
    problem$x <- problem$x + rnorm(12, sd = sd)
    case <- assignment_case(problem)
    for (chain in c("slack", "capacity")) expect_true(expect_chain_law(case, chain, 1e4))
  }
})

# A graph of many separate copies of one problem. Each copy is a block with a stream of its own.
copy_problem <- function(p, copies) {
  at <- which(p$x > -Inf, arr.ind = TRUE)
  copy <- rep(seq_len(copies) - 1, each = nrow(at))
  pairs <- data.frame(
    from = at[, 1] + nrow(p$x) * copy, to = at[, 2] + ncol(p$x) * copy, weight = exp(p$x[at])
  )
  sides <- lapply(c(p$takes, lapply(p$alone, exp)), rep, copies)
  names(sides) <- c("row_takes", "column_takes", "row_alone", "column_alone")
  given <- c(list(weight ~ from + to, pairs, optional = p$optional), sides[c(TRUE, TRUE, p$sides)])
  do.call(assignment_graph, given)
}

# Two runs of four draws, with one round between draws, which is far too few to mix. The observed
# matching is the draw number `at`.
draw_as_test <- function(graph, chain, observed, at) {
  ws <- open_workspace(1)
  on.exit(close_workspace(ws))
  request <- read_request(graph, "test", "worm", draws = 8, key = new_key())
  request$settings[c("chain", "steps")] <- list(chain, 1)
  sampler <- build_sampler(
    ws, make_plan(ws, graph, request)$samplers[[1]],
    observed = observed, chain_length = 4, spacing = 1, position = at - 1
  )
  collect_draws(ws, new_job(sampler, new_key(), "matchings"), 8)$matching
}

# Bowker's test that the pairs (a, b) and (b, a) are equally likely.
expect_exchangeable <- function(a, b) {
  moved <- a != b
  expect_gt(mean(moved), 0.1)
  pair <- paste(pmin(a, b), pmax(a, b))[moved]
  sums <- rowsum(cbind(sign(a - b)[moved], 1), pair)
  expect_lt(sum(sums[, 1]^2 / sums[, 2]), qchisq(1 - 1e-6, nrow(sums)))
}

test_that("in a test, the observed state is exchangeable with the draws of a slow chain", {
  skip_on_cran()
  set.seed(7)
  copies <- if (long_run) 6000 else 500
  ones <- function(n) rep(1, n)
  x <- matrix(c(3, 1, 0.5, 1, 2, 1, 0.3, 2, 1), 3)
  problems <- list(
    worm = given_problem(x, list(ones(3), ones(3))),
    swaps = given_problem(band_matrix(4, 1, 2), list(ones(4), ones(4))),
    curveball = given_problem(matrix(1, 3, 3), list(c(2, 1, 1), c(1, 2, 1))),
    slack = given_problem(x, list(ones(3), ones(3)), list(c(0.5, 0, 0), c(1, 0, 0.5))),
    slack = given_problem(x[, 1:2], list(c(2, 1, 1), c(3, 1)), list(c(1, 0, 0), c(1, 2))),
    capacity = given_problem(x[, 1:2], list(c(2, 1, 1), c(3, 2)), list(c(1, 0, 0), c(1, 2)))
  )
  for (case in seq_along(problems)) {
    chain <- names(problems)[case]
    p <- problems[[case]]
    truth <- solve_problem(p)
    state <- sample(length(truth$chance), copies, TRUE, truth$chance)
    shift <- ncol(p$x) * (seq_len(copies) - 1L)
    observed <- c(t(truth$matching[state, ] + shift))
    graph <- copy_problem(p, copies)
    copies_in <- function(draw) matrix(draw, copies, byrow = TRUE) - shift
    for (at in c(1, 3)) {
      drawn <- draw_as_test(graph, chain, observed, at)
      expect_identical(drawn[at, ], observed)
      for (k in c(2, 5)) expect_frequencies(copies_in(drawn[k, ]), truth$matching, truth$chance)
      # This draw of the second run is as many rounds from the root as the observed state is.
      twin <- copies_in(drawn[4 + at, ])
      expect_exchangeable(state, match(as_text(twin), as_text(truth$matching)))
    }
  }
})
