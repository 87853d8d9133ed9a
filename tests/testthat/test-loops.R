# The rules `one_loop` and `mutual`.

reviews <- function(n, each, ...) {
  assignment_graph(exclusion_graph(n, ..., mutual = FALSE), NULL, each, each)
}

test_that("the published counts come out", {
  digits <- function(graph) count_matchings(graph)$exact
  expect_identical(digits(exclusion_graph(4, one_loop = TRUE)), "6")
  expect_identical(digits(exclusion_graph(5, mutual = FALSE)), "24")
  expect_identical(digits(exclusion_graph(16, one_loop = TRUE)), "1307674368000")
  expect_identical(digits(reviews(5, 2)), "24")
  # Regular tournaments, OEIS A007079; and permutations without cycles of 1 or 2, A038205.
  expect_identical(digits(reviews(7, 3)), "2640")
  expect_identical(digits(exclusion_graph(10, mutual = FALSE)), "809856")
  expect_identical(digits(exclusion_graph(0, one_loop = TRUE)), "1")
  expect_identical(digits(exclusion_graph(2, mutual = FALSE, one_loop = TRUE)), "0")
  set.seed(1)
  expect_estimate(count_matchings(reviews(11, 5), "lookahead", tolerance = 0.05), log(48251508480))
  expect_estimate(count_matchings(exclusion_graph(600, one_loop = TRUE)), lfactorial(599))
})

test_that("every verb agrees with filtered enumeration on random small problems", {
  skip_on_cran()
  set.seed(2)
  for (round in some_of(1:80, 4)) {
    case <- solve_loops(random_loops())
    graph <- case$graph
    expect_identical(enumerate_matchings(graph)$matching, case$matching)
    expect_equal(count_matchings(graph)$count, sum(case$weight))
    if (length(case$chance) == 0) {
      expect_error(sample_matchings(graph), class = "permatch_no_matching_error")
      next
    }
    edges <- edge_probabilities(graph)
    expect_equal(edges$probability, true_loop_lines(case, edges))
    expect_equal(exp(matching_probability(graph, case$matching)$log_probability), case$chance)
    best <- best_matchings(graph, 2)
    expect_equal(best$log_score, utils::head(sort(log(case$weight), TRUE), 2))
    expect_identical(sum(as_text(case$matching) %in% as_text(best$matching)), nrow(best))
  }
})

test_that("each route and each sampler has the right law", {
  set.seed(3)
  for (round in some_of(1:16, 4)) {
    case <- loop_case(10, 400, several = round %% 2 == 0)
    graph <- case$graph
    filled <- !isTRUE(graph[["optional"]] != "none")
    drawn <- list(
      draws_by(graph, "loop_subsets", 800)$matching, draws_by(graph, "loop_listing", 800)$matching,
      sample_matchings(graph, 3200, "worm")$matching[4 * 1:800, ],
      if (filled) sample_matchings(graph, 500, "rejection")$matching
    )
    for (own in Filter(length, drawn)) expect_frequencies(own, case$matching, case$chance)
    edges <- edge_probabilities(graph, "worm", tolerance = 0.02)
    expect_true(all(abs(edges$probability - true_loop_lines(case, edges)) <= 6 * edges$se + 1e-9))
    if (filled) {
      expect_estimate(count_matchings(graph, "lookahead", tolerance = 0.05), log(sum(case$weight)))
    }
    observed <- case$matching[nrow(case$matching), ]
    expect_identical(draws_by_chain(graph, NULL, 3, observed)$matching[1, ], observed)
  }
})

test_that("large draws obey their rules, by rejection and from the chain", {
  set.seed(4)
  for (size in c(3, 100)) {
    homes <- rep(seq_len(600 / size), each = size)
    graph <- exclusion_graph(600, homes, include = cbind(1, 600), one_loop = TRUE)
    drawn <- quietly(sample_matchings(graph, 2))
    expect_identical(drawn$method[1], if (size == 3) "rejection" else "worm")
    expect_false(drawn$unreliable[1])
    p <- drawn$matching[2, ]
    expect_true(loop_length(p) == 600 && all(homes[p] != homes) && p[1] == 600)
  }
  graph <- reviews(40, 5, rep(1:10, 4))
  expect_message(drawn <- sample_matchings(graph, 3), "Markov chains")
  for (p in asplit(rbind(drawn$matching, best_matchings(graph, 2)$matching), 1)) {
    expect_false(has_mutual_pair(p, rep(1:40, each = 5)))
    expect_identical(tabulate(p), rep(5L, 40))
  }
})

test_that("the error says whether none exists, and why, or that the search gave up", {
  none <- function(graph, pattern) {
    expect_warned(bottlenecks(graph), "No group lacks places")
    pattern <- paste0(pattern, ".*None exists")
    expect_error(sample_matchings(graph), pattern, class = "permatch_no_matching_error")
  }
  keeping <- function(allowed) {
    exclusion_graph(nrow(allowed), exclude = which(allowed == 0, TRUE), one_loop = TRUE)
  }
  closed <- exclusion_graph(5, include = cbind(1:2, 2:1), one_loop = TRUE)
  none(closed, "included pairs of people 1, 2")
  none(reviews(100, 50), "too few others are allowed for that")
  halves <- keeping(kronecker(diag(2), 1 - diag(30)))
  expect_identical(none(halves, "may take nobody else")$rows, 1:30)
  none(keeping(adjacency(10, petersen_pairs(5, 2))), "full search")
  crowded <- exclusion_graph(5, c(1, 1, 1, 2, 3), one_loop = TRUE)
  expect_error(sample_matchings(crowded), "only 2 columns")
  skip_unless_studies()
  # Any loop through three large cliques would pass their one go-between three times.
  hub <- keeping(rbind(cbind(kronecker(diag(3), 1 - diag(15)), 1), 1))
  expect_limit_error(count_matchings(hub), "gave up.*may still be one")
})

test_that("the rules are carried over, shown, checked and refused where they must be", {
  loop <- exclusion_graph(6, one_loop = TRUE)
  expect_identical(c(loop$format, exclusion_graph(6)$format), 2:1)
  expect_identical(assignment_graph(loop), loop)
  expect_output(print(reviews(6, 2)), "columns 12; no mutual pairs")
  expect_output(print(summary(loop)), "rule: +one loop.*usable edges: +not known")
  expect_input_error(exclusion_graph(6, mutual = NA), "`mutual` must be TRUE or FALSE")
  expect_input_error(assignment_graph(loop, NULL, 2, 2), "one_loop")
  expect_input_error(lottery_chances(loop), "no lottery")
  expect_input_error(count_matchings(loop, "sinkhorn"), "a graph with `one_loop = TRUE`")
  expect_input_error(matching_pairs(c(2, 1, 4, 3, 6, 5), loop), "does not allow")
  expect_input_error(matching_test(loop, sum, c(2, 3, 1, 5, 6, 4)), "breaks `one_loop = TRUE`")
  expect_equal(matching_test(loop, \(p) p[1], c(6, 1:5), "greater")$p.value, 1 / 5)
  rules <- exclusion_graph(30, mutual = FALSE)
  roomy <- assignment_graph(rules, NULL, 2, 3, "columns", column_alone = 1:30)
  expect_limit_error(count_matchings(roomy), "optional places there is no estimate")
  expect_limit_error(best_matchings(roomy), "only 100,000 can be compared")
  set.seed(5)
  expect_identical(quietly(sample_matchings(roomy))$log_weight_se, Inf)
})
