# Counts, chances, draws and best pairings, against enumeration and closed forms.

log_pairings <- function(n) sum(log(seq(1, n - 1, 2)))

test_that("the published counts come out", {
  skip_on_cran()
  digits <- function(...) count_matchings(pairing_graph(...))$exact
  expect_identical(digits(1 - diag(4)), "3")
  expect_identical(count_matchings(1 - diag(4))$exact, "9")
  expect_identical(digits(8), "105")
  expect_identical(digits(7), "105")
  expect_identical(digits(8, group = c(1, 1, 1, 1, NA, NA, NA, NA)), "24")
  expect_identical(digits(12, group = rep(1:6, 2)), "6040")
  expect_identical(digits(10, alone = 1), "9496")
  expect_identical(digits(adjacency(10, petersen_pairs(5, 2))), "6")
  expect_identical(digits(adjacency(20, petersen_pairs(10, 2))), "36")
  expect_identical(digits(30), "6190283353629375")
  # With weights u[i] u[j], every pairing weighs the product of all the u.
  u <- (1:26) / 7
  expect_equal(permanent(pairing_graph(outer(u, u)), log = TRUE), log_pairings(26) + sum(log(u)))
  far <- pairing_graph(outer(u, u, "+") * 1e3, log = TRUE)
  expect_equal(count_matchings(far)$log_count, log_pairings(26) + 1e3 * sum(u), tolerance = 1e-14)
  halves <- pairing_graph(4000, group = rep(1:2, 2000))
  expect_equal(count_matchings(halves)$log_count, lfactorial(2000))
})

test_that("every verb agrees with enumeration on random small pools", {
  skip_on_cran()
  set.seed(1)
  for (round in some_of(1:120, 4)) {
    case <- solve_pool(random_pool(8))
    graph <- case$graph
    expect_identical(enumerate_matchings(graph)$matching, case$matching)
    expect_equal(count_matchings(graph)$count, sum(case$weight))
    expect_identical(nrow(bottlenecks(graph)) > 0, length(case$chance) == 0)
    if (length(case$chance) == 0) next
    edges <- edge_probabilities(graph)
    expect_relative(edges$probability, true_lines(case, edges), 1e-9)
    expect_equal(exp(matching_probability(graph, case$matching)$log_probability), case$chance)
    best <- best_matchings(graph, 7)
    expect_equal(best$log_score, utils::head(sort(log(case$weight), TRUE), 7))
    found <- match(unique(as_text(best$matching)), as_text(case$matching))
    expect_equal(log(case$weight[found]), best$log_score)
  }
})

test_that("each route and each sampler has the right answers on a small pool", {
  set.seed(2)
  for (round in some_of(1:16, 4)) {
    case <- pool_case(5, 8, if (round %% 2 == 1) "names" else sample(c("whole", "log"), 1))
    for (route in c("pool_teams", "pool_full", "pool_subsets", "elimination", "pool_rejection")) {
      total <- count_by(case$graph, route, digits = TRUE)
      if (!is.null(total)) expect_equal(total$value, sum(case$weight))
      edges <- edges_by(case$graph, route)
      if (!is.null(edges)) expect_equal(edges, edges_by(case$graph, "any"))
      drawn <- draws_by(case$graph, route, 500)
      if (!is.null(drawn)) expect_frequencies(drawn$matching, case$matching, case$chance)
    }
    chained <- sample_matchings(case$graph, 3200, "worm")$matching[4 * 1:800, ]
    expect_frequencies(chained, case$matching, case$chance)
    edges <- edge_probabilities(case$graph, "worm", tolerance = 0.02)
    expect_true(all(abs(edges$probability - true_lines(case, edges)) <= 6 * edges$se + 1e-9))
    for (method in c("lookahead", "anneal")) {
      found <- count_matchings(case$graph, method, tolerance = 0.05)
      expect_estimate(found, log(sum(case$weight)))
      expect_true(found$log_min <= log(sum(case$weight)) && log(sum(case$weight)) <= found$log_max)
    }
  }
})

test_that("the best pairings of pools with many blossoms are those that enumeration ranks first", {
  set.seed(3)
  for (round in some_of(1:24, 4)) {
    x <- symmetric(matrix(rbinom(256, 1, 0.3) * sample(c(2, 50), 1)^runif(256), 16))
    alone <- if (round %% 3 == 0) rep(c(0, 0, 0, 2), 4)
    graph <- pairing_graph(if (round %% 2 == 0) round(x) else x, alone = alone)
    all <- enumerate_matchings(graph)
    scores <- sort(all$log_weight - log(nrow(all)), TRUE)
    if (nrow(all) > 0) expect_equal(best_matchings(graph, 25)$log_score, utils::head(scores, 25))
  }
})

test_that("large pools in teams have the same answers by each route, and valid draws", {
  set.seed(4)
  teams <- rep(1:60, sample(10, 60, TRUE))
  for (alone in list(NULL, 2)) {
    graph <- pairing_graph(length(teams), group = teams, alone = alone)
    by_teams <- count_by(graph, "pool_teams")$log
    expect_equal(count_by(graph, "pool_full", TRUE)$log, by_teams, tolerance = 1e-13)
  }
  teams <- rep(1:6000, sample(10, 6000, TRUE))
  earlier <- matching_pairs(sample_matchings(pairing_graph(length(teams), group = teams)))
  graph <- pairing_graph(length(teams), group = teams, exclude = earlier)
  for (found in list(sample_matchings(graph), best_matchings(graph))) {
    p <- found$matching[1, ]
    expect_identical(sum(is.na(p)), length(teams) %% 2L)
    valid <- c(p[p] == seq_along(p), teams[p] != teams, p[earlier$row] != earlier$column)
    expect_true(all(valid, na.rm = TRUE))
  }
})

test_that("a bipartite part gets the routes and methods of its sides", {
  cell <- expand.grid(1:12, 1:12)
  board <- 1 * (as.matrix(stats::dist(cell)) == 1)
  x <- as.matrix(Matrix::bdiag(board, 1 - diag(6)))
  expect_equal(count_matchings(pairing_graph(x))$log_count, log_dimers(12, 12) + log(15))
  set.seed(5)
  found <- count_matchings(pairing_graph(board), "beam", tolerance = 0.05)
  expect_estimate(found, log_dimers(12, 12))
})

test_that("draws come by rejection where a table would take far longer, on any threads", {
  set.seed(6)
  graph <- pairing_graph(41, group = rep(1:11, 4)[1:41], exclude = some_pairs(41, 120))
  drawn <- with_seed(7, sample_matchings(graph, 50, threads = 2))
  expect_identical(drawn$method[1], "rejection")
  expect_identical(drawn, with_seed(7, sample_matchings(graph, 50, threads = 1)))
  expect_identical(nrow(matching_pairs(drawn, graph)), 1000L)
})

test_that("an estimate that misses one way round a ring of odd sets is flagged", {
  skip_unless_studies()
  # Each set needs one of its two links, so there are two families of pairings, of equal weight.
  links <- cbind(9 * 0:5 + 1, 9 * c(1:5, 0) + 2)
  ring_with <- function(weight) {
    pairing_graph(kronecker(diag(6), 1 - diag(9)) + weight * adjacency(54, links))
  }
  set.seed(8)
  expect_equal(permanent(ring_with(1e-6)), 2 * 105^6 * 1e-18)
  expect_warned(count_matchings(ring_with(1e-6), "lookahead", draws = 20000), "would miss")
  expect_false(quietly(count_matchings(ring_with(1e-6), "anneal", time_limit = 0.2))$reliable)
  expect_estimate(count_matchings(ring_with(1), "anneal", tolerance = 0.1), log(2 * 105^6))
})

test_that("a test from the chain starts at the observed pairing", {
  set.seed(9)
  for (round in some_of(1:8, 4)) {
    case <- pool_case(3, 8)
    observed <- case$matching[sample(length(case$chance), 1, prob = case$chance), ]
    drawn <- draws_by_chain(case$graph, NULL, 3, observed)$matching
    expect_identical(drawn[1, ], observed)
    expect_true(all(as_text(drawn) %in% as_text(case$matching)))
  }
})
