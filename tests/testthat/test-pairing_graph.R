# What pairing_graph() reads, shows and refuses. test-pairings.R has the answers.

staff <- c("Ann", "Bo", "Cy", "Di", "Ed")
liking <- symmetric(matrix(c(1:24, 0), 5, dimnames = list(staff, staff)))
liked <- data.frame(a = staff[row(liking)], b = staff[col(liking)], w = c(liking))

test_that("a matrix, a table of pairs and an igraph graph give the same graph", {
  same <- function(...) expect_identical(as.matrix(pairing_graph(...)), liking)
  same(liking + diag(c(NA, -1, Inf, 2, 0)))
  same(as.data.frame(liking))
  same(stats::as.dist(liking))
  same(liking * (1 + 1e-15 * lower.tri(liking)))
  same(w ~ a + b, liked)
  same(w ~ b + a, liked[c(upper.tri(liking)), ][c(1:10, 1), ] |> transform(b = factor(b, staff)))
  expect_equal(exp(as.matrix(pairing_graph(log(liking), log = TRUE))), liking)
  expect_identical(unname(as.matrix(pairing_graph(liking > 0))), as.matrix(pairing_graph(5)))
  skip_if_not_installed("Matrix")
  same(Matrix::Matrix(liking - diag(5), sparse = TRUE))
  skip_if_not_installed("igraph")
  same(igraph::graph_from_adjacency_matrix(liking + diag(5), "undirected", weighted = TRUE))
  expect_input_error(pairing_graph(igraph::make_ring(4, directed = TRUE)), "directed")
  twice <- igraph::make_graph(c(1, 2, 2, 1), directed = FALSE)
  twice <- igraph::set_edge_attr(twice, "weight", value = 1:2)
  expect_input_error(pairing_graph(twice), "twice with different weights .1 and 2., at edges 1, 2")
  expect_input_error(count_matchings(igraph::make_ring(5)), "pairing_graph()")
})

test_that("bad input is refused with its cause", {
  expect_input_error(pairing_graph(), "`x` is missing")
  expect_input_error(pairing_graph(replace(liking, 2, 9)), "not symmetric.*\"Ann\", \"Bo\".* is 6")
  expect_input_error(pairing_graph(liking * upper.tri(liking)), "`x \\+ t\\(x\\)`")
  expect_input_error(pairing_graph(liking[, 5:1]), "same people in the same order")
  expect_input_error(pairing_graph(liking[, -1]), "must be square")
  expect_input_error(pairing_graph(-liking), "negative entry.*`log = TRUE`")
  expect_input_error(pairing_graph(replace(liking, 2, NA)), "missing entry")
  expect_input_error(
    pairing_graph(w ~ a + b, transform(liked, w = replace(w, 2, 0))),
    "\"Ann\" and \"Bo\" is listed twice with different weights .0 and 6., at rows 2, 6 of the data"
  )
  expect_input_error(pairing_graph(c("Ann", "Ann")), "more than once")
  expect_input_error(pairing_graph(staff, 1:5), "Give `group` by its name")
  expect_input_error(pairing_graph(exclusion_graph(4)), "`x` must be names")
  expect_input_error(pairing_graph(staff, group = 1:2), "`group`.*each of 5 people")
  expect_input_error(pairing_graph(c(Ann = 1500, Bo = 1620)), "unclear which are the people")
  expect_input_error(pairing_graph(data.frame(staff, team = 1:5)), "group = staff.team")
  months <- data.frame(month = month.abb[1:5], staff)
  expect_warned(pairing_graph(staff, exclude = months, unknown = "ignore"), "Jan.*are skipped")
  expect_identical(pairing_graph(staff, exclude = data.frame()), pairing_graph(staff))
  expect_input_error(pairing_graph(staff, alone = TRUE), "`alone` must be NULL, or the weight")
  expect_input_error(pairing_graph(staff, alone = 1:2), "`x` has 5 people")
  expect_input_error(pairing_graph(staff, exclude = cbind("Ann", "bo")), "Did you mean \"Bo\"")
  included <- function(..., pairs = cbind("Bo", "Ann")) pairing_graph(..., include = pairs)
  expect_input_error(included(staff, exclude = cbind("Ann", "Bo")), "`exclude` has it too")
  expect_input_error(included(staff, group = c(1, 1, 2, 3, 4)), "same `group`")
  expect_input_error(included(liking * (liking != 6)), "weight of 0")
  expect_input_error(included(staff, pairs = cbind("Bo", "Bo")), "themselves")
  expect_input_error(included(staff, pairs = cbind(c("Bo", "Cy"), c("Ann", "Bo"))), "one partner")
})

test_that("results list each pair once, with its labels and its line", {
  set.seed(1)
  pairs <- liked[c(lower.tri(liking)), ][10:1, ]
  graph <- pairing_graph(w ~ a + b, pairs)
  drawn <- sample_matchings(graph, 30)
  found <- matching_pairs(drawn)
  expect_identical(found, matching_pairs(drawn, graph))
  expect_identical(found$draw, rep(1:30, each = 2))
  both <- function(a, b) paste(pmin(paste(a), paste(b)), pmax(paste(a), paste(b)))
  expect_identical(both(found$row, found$column), both(pairs$a, pairs$b)[found$line])
  moved <- matching_pairs(drawn, pairing_graph(staff))
  expect_setequal(
    paste(moved$draw, both(moved$row, moved$column)),
    paste(found$draw, both(found$row, found$column))
  )
  chances <- edge_probabilities(graph)
  expect_identical(is.na(chances$line), is.na(chances$column))
  expect_equal(sum(chances$probability[is.na(chances$column)]), 1)
  expect_identical(nrow(as.data.frame(graph)), 10L)
  expect_identical(nrow(edge_probabilities(pairing_graph(4))), 6L)
  expect_input_error(matching_pairs(c(2, 3, 1, 5, 4), graph), "does not allow draw 1")
  next_round <- pairing_graph(staff[-1], exclude = found[1:2, ], unknown = "ignore")
  still_barred <- sum(found$row[1:2] != "Ann" & found$column[1:2] != "Ann")
  expect_identical(nrow(as.data.frame(next_round)), 6L - still_barred)
})

test_that("graphs and draws print, summarise and plot", {
  graph <- pairing_graph(staff, include = cbind("Ann", "Bo"), exclude = cbind("Ed", c("Cy", "Di")))
  expect_identical(graph$format, 2L)
  expect_output(print(graph), "graph of 5 people with 8 edges, 1 of them included: one person")
  expect_output(print(sample_matchings(graph)), "of 5 people.*Ann & Bo, Cy & Di, Ed alone")
  expect_output(print(summary(sample_matchings(graph))), "people: +5")
  expect_output(print(summary(pairing_graph(6, alone = 1))), "anybody may stay alone.*odd cycles")
  expect_identical(summary(graph)[c("usable_edges", "blocks")], list(usable_edges = 2, blocks = 2))
  expect_output(print(summary(pairing_graph(3, alone = 0))), "no pairing")
  for (n in c(5, 3000)) expect_draws_something(plot(pairing_graph(n)))
  for (n in c(5, 99)) expect_draws_something(plot(sample_matchings(pairing_graph(n))))
  expect_draws_something(plot(edge_probabilities(graph)))
  for (n in 0:1) {
    expect_identical(sample_matchings(pairing_graph(n))$matching, matrix(NA_integer_, 1, n))
    expect_identical(best_matchings(pairing_graph(n), 2)$log_score, 0)
    expect_identical(nrow(enumerate_matchings(pairing_graph(n))), 1L)
    expect_identical(edge_probabilities(pairing_graph(n))$probability, rep(1, n))
  }
})

test_that("without a pairing, the error and bottlenecks() name who cannot be served", {
  hub <- cbind(c(1, 2, 1, 4, 5, 4, 8, 8, 8), c(2, 3, 3, 5, 6, 6, 1, 4, 7))
  graph <- pairing_graph(`dimnames<-`(adjacency(8, hub), list(letters[1:8], NULL)))
  expect_identical(
    as.list(bottlenecks(graph)[-1]),
    list(
      side = rep(c("row", "column"), c(7, 1)), label = letters[1:8],
      places = c(1L, 0L, 0L, 1L, 0L, 0L, 1L, 1L), shortfall = rep(2L, 8)
    )
  )
  for (verb in list(sample_matchings, edge_probabilities, best_matchings)) {
    error <- expect_error(
      verb(graph), "3 sets of odd size.*with h", class = "permatch_no_matching_error"
    )
    expect_identical(error$rows, 1:7)
  }
  expect_identical(count_matchings(graph)$exact, "0")
  expect_error(sample_matchings(pairing_graph(staff, alone = 0)), "are an odd number")
  crowd <- pairing_graph(10001, group = c(rep(1, 5002), 2:5000))
  expect_error(sample_matchings(crowd), "at least 3 people.*only one may sit out")
  expect_identical(table(bottlenecks(crowd)$side)[["row"]], 5002L)
})

test_that("verbs and methods that cannot take a pairing say why", {
  graph <- pairing_graph(6)
  expect_input_error(lottery_chances(graph), "no lottery")
  expect_input_error(sample_lottery(edge_probabilities(graph)), "two partners")
  expect_input_error(assignment_graph(graph, row_takes = 2), "is a pairing graph")
  for (method in c("sinkhorn", "lookahead", "switch")) {
    expect_input_error(sample_matchings(graph, method = method), "pairing graph.*\"worm\"")
  }
  expect_input_error(count_matchings(graph, order = "random"), "A pairing graph cannot follow")
  expect_input_error(count_matchings(diag(6), "custom", proposal = graph), "`proposal`")
  dense <- pairing_graph(symmetric(matrix(1:3600, 60)))
  expect_limit_error(count_matchings(dense, "exact"), "60 people")
  huge <- pairing_graph(1e4, alone = rep(1:2, 5000))
  expect_limit_error(best_matchings(huge), "pairs to compare")
  expect_limit_error(enumerate_matchings(huge), "would not fit")
})

test_that("a test checks the observed pairing", {
  graph <- pairing_graph(staff, exclude = cbind("Ann", "Cy"), include = cbind("Di", "Ed"))
  test <- function(observed) matching_test(graph, \(p) sum(is.na(p[1])), observed, "greater")
  expect_equal(test(c(NA, "Cy", "Bo", "Ed", "Di"))$p.value, 1 / 2)
  expect_equal(test(adjacency(5, cbind(c(1, 4), c(2, 5))))$p.value, 1)
  expect_input_error(test(NULL), "Give `observed`")
  expect_input_error(test(c(2, 3, NA, 5, 4)), "Ann has the partner Bo, but not the other way")
  expect_input_error(test(c(3, NA, 1, 5, 4)), "Ann cannot pair with Cy")
  expect_input_error(test(c(2, 1, 4, 3, NA)), "lacks the included pair of Di and Ed")
  expect_input_error(test(c(NA, NA, NA, 5, 4)), "leaves out Ann, Bo, Cy, but one person sits out")
})
