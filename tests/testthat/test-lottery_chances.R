bids <- data.frame(
  paper = c("q", "p", "p", "q", "p", "q"), reviewer = c("Ann", "Bo", "Ann", "Cy", "Cy", "Bo"),
  score = c(0.8, 0.6, 0.9, 0.55, 0.1, 0.3), cap = c(0.2, 1, 0.7, 0.5, 1, 1)
)
bids_graph <- function(...) assignment_graph(score ~ paper + reviewer, bids, log = TRUE, ...)
by_line <- function(chances) chances$probability[order(chances$line)]

test_that("a small lottery has the chances that can be worked out by hand", {
  chances <- lottery_chances(bids_graph(), 0.6)
  expect_named(chances, c("row", "column", "probability", "line"))
  expect_identical(as.character(chances$column), bids$reviewer[chances$line])
  expect_equal(by_line(chances), c(0.4, 0.4, 0.6, 0.6, 0, 0))
  expect_identical(by_line(lottery_chances(bids_graph())), c(0, 0, 1, 1, 0, 0))
})

test_that("no cycle improves the chances, and a refusal names a true shortage", {
  fine <- vapply(some_of(1:200, 16), function(seed) {
    set.seed(seed)
    p <- if (seed %% 25 == 1) contested_problem(80) else ruled_problem()
    has_best_chances(p, random_caps(p))
  }, NA)
  expect_identical(which(!fine), integer())
})

test_that("caps that only just fill the places do", {
  for (n in c(3, 7, 17, 49, 103)) {
    set.seed(n)
    chances <- lottery_chances(matrix(runif(n^2), n), 1 / n)
    expect_equal(chances$probability, rep(1 / n, n^2), tolerance = 1e-10)
  }
  expect_equal(lottery_chances(matrix(1:9, 3), 0.33333333333333)$probability, rep(1 / 3, 9))
  expect_error(lottery_chances(matrix(1:9, 3), 0.3333), "0.9999", class = "permatch_input_error")
})

test_that("every kind of graph has a line for each pair, and keeps its included pairs", {
  graphs <- list(
    band_graph(6, 2), interval_graph(rep(1, 4), c(4, 4, 4, 3), c(3, 1, 4, 2)),
    lattice_graph(c(4, 4)),
    exclusion_graph(5, group = c(1, 2, 1, 3, 4), include = cbind(2, 5)),
    assignment_graph(matrix(1:16, 4), include = cbind(2, 1))
  )
  for (graph in graphs) {
    chances <- lottery_chances(graph, 0.5)
    expect_identical(chances[1:2], as.data.frame(graph)[1:2])
    chance <- chance_matrix(chances, dim(graph))
    expect_equal(c(rowSums(chance), colSums(chance)), rep(1, 2 * graph$n))
    included <- do.call(cbind, included_pairs(graph))
    expect_identical(chance[chance > 0.5], chance[included])
    expect_true(all(chance[included] == 1))
  }
  expect_identical(nrow(lottery_chances(matrix(0, 0, 0), 0.5)), 0L)
})

test_that("a cap for each pair may be a table, a matrix or a vector", {
  graph <- bids_graph()
  truth <- c(0.2, 0.3, 0.7, 0.5, 0, 0.3)
  expect_equal(by_line(lottery_chances(graph, bids[c("paper", "reviewer", "cap")])), truth)
  expect_equal(by_line(lottery_chances(graph, bids[bids$cap < 1, -3])), truth)
  expect_equal(by_line(lottery_chances(graph, tapply(bids$cap, bids[1:2], sum))), truth)
  in_order <- bids$cap[lottery_chances(graph)$line]
  expect_message(chances <- lottery_chances(graph, in_order), "order", class = "permatch_message")
  expect_equal(by_line(chances), truth)
})

test_that("bad caps are errors that name the pair or the row", {
  refuses <- function(most, text) {
    expect_error(
      suppressMessages(lottery_chances(bids_graph(), most)), text,
      class = "permatch_input_error"
    )
  }
  for (most in list(-0.1, 2, NA_real_, NA, "1", NULL, c(1, 1), diag(3), bids)) {
    refuses(most, "`most`")
  }
  refuses(c(1, 1, 1, 1, 1.5, 1), "1.5 for the pair of row \"p\" and column \"Bo\"")
  refuses(c(1, NA, 1, 1, 1, 1), "NA for the pair of row \"q\" and column \"Bo\"")
  refuses(bids[c(1, 1), -3], "one number for the pair of row \"q\" and column \"Ann\"")
  refuses(data.frame("p", "Anne", 1), "\"Anne\", which is not in the columns")
  refuses(0.3, "row \"q\" must fill 1 place.*at most 0.9")
  refuses(rbind(c(1, 0.2, 0), c(1, 0.2, 0)), "rows \"q\", \"p\" must fill 2 places.*at most 1.4")
  expect_error(
    lottery_chances(bids_graph(column_least = c(Ann = 0, Bo = 0, Cy = 1)), 0.4), "column \"Cy\"",
    class = "permatch_input_error"
  )
  expect_error(lottery_chances(cbind(1:2, 0), 0.5), class = "permatch_no_matching_error")
})
