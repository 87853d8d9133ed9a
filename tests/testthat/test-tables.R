# Tables with given margins, which hold no list of their pairs.

expect_margins <- function(draws, graph) {
  pairs <- matching_pairs(draws[1, ], graph)
  loads <- c(tabulate(pairs$row, graph$n), tabulate(pairs$column, graph$columns))
  expect_true(all(loads == graph$takes | (loads < graph$takes & graph$alone > 0)))
  expect_false(anyDuplicated(as.integer(pairs$row) * 1e6 + as.integer(pairs$column)) > 0)
  pairs
}

test_that("a small table gives just what its matrix gives", {
  finches <- margins_graph(finch_rows, finch_columns)
  expect_identical(count_matchings(finches)$exact, "67149106137567626")
  set.seed(1)
  verbs <- list(
    count_matchings, permanent, summary, dim, as.matrix, as.data.frame, edge_probabilities,
    function(x) sample_matchings(x, 3), function(x) enumerate_matchings(x, 300),
    function(x) utils::capture.output(print(x)), function(x) count_matchings(x, "lookahead", 20),
    function(x) matching_probability(x, sample_matchings(x))
  )
  for (k in seq_len(if (long_run) 10 else 2)) {
    found <- lapply(random_table()[1:2], function(graph) {
      set.seed(k)
      lapply(verbs, \(verb) tryCatch(quietly(verb(graph)), permatch_error = conditionMessage))
    })
    expect_identical(found$table, found$matrix)
  }
})

test_that("margins give the shape and the labels, and bad ones are refused by name", {
  graph <- margins_graph(c(a = 2, b = 1), table(c("u", "v", "w")))
  expect_identical(as.matrix(graph), matrix(1, 2, 3, dimnames = list(letters[1:2], letters[21:23])))
  expect_identical(margins_graph(rep(1, 3), rep(1, 3)), as_bigraph(matrix(1, 3, 3)))
  expect_equal(permanent(margins_graph(rep(1, 500), rep(1, 500)), log = TRUE), lfactorial(500))
  expect_identical(count_matchings(margins_graph(numeric(), c(0, 0)))$exact, "1")
  expect_input_error(assignment_graph(row_takes = 1:3), "`x` is missing.*both `row_takes`")
  expect_input_error(margins_graph(c(1, NA), 1:2), "`row_takes\\[2\\]`")
  expect_input_error(margins_graph(1:2, "a"), "`column_takes`")
  expect_input_error(margins_graph(1:2, 1:2, data = list()), "`data`.*no `x`")
  expect_input_error(
    margins_graph(1:2, 1:2, optional = "rows", row_alone = 1:3), "`row_takes` has 2 rows"
  )
  expect_input_error(assignment_graph(graph), "has its places already")
  graph$group[1] <- -1L
  expect_input_error(count_matchings(graph), "damaged.*`group`")
})

test_that("the table's own reduction, estimate, bounds and draws agree with enumeration", {
  set.seed(2)
  seen <- c(none = 0, worm = 0, rejection = 0)
  wanted <- if (long_run) 8 else 1
  for (k in 1:200) {
    if (all(seen >= wanted)) break
    case <- random_table()
    graph <- never_listed(case$table)
    truth <- count_matchings(case$matrix)$log_count
    if (!is_table(graph)) next
    if (truth == -Inf) {
      text <- tryCatch(sample_matchings(graph), permatch_no_matching_error = conditionMessage)
      places <- as.numeric(regmatches(text, regexec("fill (\\d+) .* most (\\d+)", text))[[1]][-1])
      expect_gt(places[1], places[2])
      seen[["none"]] <- seen[["none"]] + 1
      next
    }
    expect_identical(summary(graph)$usable_edges, summary(case$matrix)$usable_edges)
    found <- quietly(count_matchings(graph, draws = 1000))
    expect_estimate(found, truth)
    expect_true(found$log_min <= truth + 1e-9 && truth - 1e-9 <= found$log_max)
    if (count_pattern(case$matrix, 300)$count > 300) next
    all <- enumerate_matchings(case$matrix)
    for (method in c("worm", if (graph$optional == "none") "rejection")) {
      drawn <- sample_matchings(graph, 2000, method)$matching[c(TRUE, FALSE), , drop = FALSE]
      expect_frequencies(drawn, all$matching, prop.table(exp(all$log_weight)))
      seen[[method]] <- seen[[method]] + 1
    }
  }
  expect_true(all(seen >= wanted))
})

test_that("the chain turns a cycle that no switch can", {
  set.seed(3)
  takes <- c(1, 1, 1, 0)
  graph <- assignment_graph(exclusion_graph(4), row_takes = takes, column_takes = takes)
  drawn <- sample_matchings(never_listed(graph), 2000, "worm")$matching[c(TRUE, FALSE), ]
  expect_frequencies(drawn, rbind(c(2, 3, 1), c(3, 1, 2)), c(0.5, 0.5))
})

test_that("both of a plain table's chains are uniform", {
  set.seed(9)
  graph <- margins_graph(c(3, 2, 1, 1), c(2, 2, 2, 1))
  all <- enumerate_matchings(graph)$matching
  for (chain in c("curveball", "shifts")) {
    drawn <- draws_by_chain(never_listed(graph), chain, 4000)$matching[c(TRUE, FALSE), ]
    expect_frequencies(drawn, all, rep(1 / nrow(all), nrow(all)))
  }
})

test_that("the chain is right where rows keep their partners as bits", {
  set.seed(10)
  graph <- margins_graph(c(30, 28, 3), c(rep(1:2, 21), 3), optional = "columns")
  truth <- edge_probabilities(graph, "exact")
  pairs <- matching_pairs(sample_matchings(never_listed(graph), 2000, "worm"))
  share <- tabulate((pairs$row - 1) * 43 + pairs$column, 3 * 43) / 2000
  expect_lt(max(abs(share - truth$probability[!is.na(truth$row)])), 0.06)
})

test_that("estimates meet exact counts where lines are heavy or groups are large", {
  set.seed(4)
  groups <- exclusion_graph(18, rep(1:3, c(8, 6, 4)), cbind(c(1, 1, 1, 9), c(9, 10, 15, 18)))
  graphs <- list(
    margins_graph(finch_rows, finch_columns),
    margins_graph(c(120, 90, 60, 30), rep(1:3, 50)),
    margins_graph(rep(2, 40), c(30, 30, 20, 9), optional = "columns", column_alone = 1:4),
    assignment_graph(groups, row_takes = 2, column_takes = 2)
  )
  for (graph in graphs[if (long_run) 1:4 else 1]) {
    truth <- count_matchings(graph, "exact")$log_count
    found <- count_matchings(never_listed(graph), draws = 2000)
    expect_estimate(found, truth)
    expect_true(found$log_min <= truth && truth <= found$log_max)
  }
  found <- count_matchings(margins_graph(rep(2, 1000), rep(2, 1000)))
  expect_estimate(found, log_two_regular(1000))
  expect_true(found$log_min < log_two_regular(1000) && found$log_max - found$log_min < 3)
})

test_that("a large table is drawn in memory that follows its places", {
  set.seed(5)
  withr::local_options(permatch.memory = 2e7)
  n <- if (long_run) 5000 else 1500
  graph <- margins_graph(rep(2, n), rep(2, n))
  draws <- expect_silent(sample_matchings(graph, 2))
  expect_identical(draws$method, rep("rejection", 2))
  expect_lt(abs(draws$log_weight[1] - log_two_regular(n)), 4 * draws$log_weight_se[1])
  expect_margins(draws, graph)
  expect_output(print(graph), paste(format_whole(n^2), "edges"))
  expect_identical(summary(graph)$usable_edges, n^2)
  expect_draws_something(plot(graph))
  refused <- function(code, text) expect_error(code, text, class = "permatch_limit_error")
  refused(edge_probabilities(graph), "sample_matchings")
  refused(enumerate_matchings(graph), "more than .* sample_matchings")
  huge <- margins_graph(rep(3, 6000), rep(3, 6000))
  refused(permanent(huge), "count_matchings")
  expect_input_error(count_matchings(huge, "anneal"), "\"auto\", \"lookahead\"")
})

test_that("a large table may have full and empty lines, households and optional places", {
  set.seed(6)
  n <- 400
  skewed <- margins_graph(c(n, 0, 200, rep(4, n - 3)), c(rep(6, 188), rep(5, n - 188)))
  expect_message(draws <- sample_matchings(skewed), "Markov chains")
  expect_margins(draws, skewed)
  expect_lt(draws$log_weight_se, 0.1)
  house <- rep(seq_len(n / 4), 4)
  who <- exclusion_graph(n, house, cbind(1:(n - 1), 2:n))
  graph <- assignment_graph(who, row_takes = 8, column_takes = 9, optional = "columns")
  draws <- with_seed(7, quietly(sample_matchings(graph, 3, threads = 2)))
  expect_identical(draws, with_seed(7, quietly(sample_matchings(graph, 3, threads = 1))))
  pairs <- expect_margins(draws, graph)
  expect_false(any(house[pairs$row] == house[pairs$column] | pairs$column == pairs$row + 1))
  wrong <- replace(draws$matching[1, ], 1, 2L)
  expect_input_error(matching_pairs(wrong, graph), "does not allow")
  expect_input_error(matching_test(graph, sum, wrong), "row 1 cannot take column 2")
})

test_that("a large table that its margins settle is counted and listed exactly", {
  stairs <- margins_graph(200:1, 1:200)
  expect_identical(count_matchings(stairs)$exact, "1")
  expect_identical(enumerate_matchings(stairs)$matching, sample_matchings(stairs)$matching)
  padded <- margins_graph(c(finch_rows, rep(0, 6000)), c(rep(0, 6000), finch_columns))
  expect_identical(count_matchings(padded)$exact, "67149106137567626")
  crowded <- margins_graph(c(a = 6000, b = 6000), c(1, 3, rep(2, 5998)))
  expect_identical(count_matchings(crowded)$exact, "0")
  expect_error(
    sample_matchings(crowded), "rows a, b must fill 12,000 places.*at most 11,999",
    class = "permatch_no_matching_error"
  )
})

test_that("a test on a table starts its chains from the observed one", {
  set.seed(8)
  n <- 150
  graph <- margins_graph(rep(2, n), rep(2, n))
  near <- c(rbind(1:n, c(2:n, 1)))
  diagonal <- function(p) sum(p == rep(1:n, each = 2))
  expect_equal(matching_test(graph, diagonal, near, "greater", 99)$p.value, 0.01)
  skip_unless_studies()
  small <- never_listed(margins_graph(c(3, 2, 2, 1, 0), c(3, 2, 2, 2, 1), optional = "columns"))
  observed <- sample_matchings(list_table(small), 50)$matching
  score <- function(p) sum(sin(p * seq_along(p)))
  p <- apply(observed, 1, function(one) {
    quietly(matching_test(small, score, one, "less", 19, method = "worm", steps = 20))$p.value
  })
  expect_lt(abs(mean(p) - 0.525), 0.16)
})

test_that("margins that cannot be met are blamed where every pair is allowed", {
  graph <- assignment_graph(row_takes = c(3, 1), column_takes = c(2, 2))
  expect_error(sample_matchings(graph), "Change `row_takes`", class = "permatch_no_matching_error")
  barred <- assignment_graph(exclusion_graph(3), row_takes = 3, column_takes = 3)
  expect_error(sample_matchings(barred), "Allow more pairs", class = "permatch_no_matching_error")
})
