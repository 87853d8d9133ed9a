# Draws are read by their labels.

as_lines <- function(pairs) sort(paste(pairs$draw, pairs$row, pairs$column))

test_that("a graph with the same people in another order names the same pairs", {
  set.seed(1)
  people <- c("Ann", "Bo", "Zo\u00eb", "a\\b\t\"c\"", "Ed")
  drawn <- sample_matchings(exclusion_graph(people), 20)
  pairs <- matching_pairs(drawn, exclusion_graph(people))
  expect_identical(as.character(pairs$column), people[t(drawn$matching)])
  expect_identical(matching_pairs(drawn), pairs)
  expect_identical(as_lines(matching_pairs(drawn, exclusion_graph(rev(people)))), as_lines(pairs))
  both <- rbind(drawn, sample_matchings(exclusion_graph(rev(people)), 3))
  expect_identical(matching_pairs(both, exclusion_graph(people))[1:100, ], pairs)
  expect_input_error(matching_pairs(both), "differ in their labels")
  others <- exclusion_graph(replace(people, 2, "Cy"))
  expect_input_error(matching_pairs(drawn, others), "lacks the row \"Bo\".*draws\\$matching")
  expect_identical(nrow(matching_pairs(drawn$matching, others)), 100L)
  expect_input_error(matching_pairs(drawn$matching), "`graph` is missing")
})

test_that("so does an assignment graph, and the other verbs that take draws agree", {
  set.seed(2)
  x <- matrix(runif(20), 4, dimnames = list(letters[1:4], LETTERS[1:5]))
  takes <- c(a = 2, b = 0, c = 1, d = 3)
  make <- function(x, takes) assignment_graph(x, NULL, takes, 2, "both")
  graph <- make(x, takes)
  shuffled <- make(x[c(4, 2, 1, 3), c(2, 5, 4, 1, 3)], takes)
  drawn <- sample_matchings(graph, 30)
  expect_identical(matching_pairs(drawn), matching_pairs(drawn, graph))
  expect_identical(as_lines(matching_pairs(drawn, shuffled)), as_lines(matching_pairs(drawn)))
  expect_equal(matching_probability(shuffled, drawn), matching_probability(graph, drawn))
  weight_in <- function(graph) {
    score <- function(p) matching_probability(graph, p)$log_probability
    matching_test(graph, score, drawn[1, ], "less", draws = 1, method = "worm")$statistic
  }
  expect_equal(quietly(weight_in(shuffled)), quietly(weight_in(graph)))
  expect_input_error(matching_pairs(drawn, make(x, setNames(rev(takes), names(takes)))), "places")
  # Without labels the rows keep their numbers, though one has no place.
  plain <- make(unname(x), unname(takes))
  drawn <- sample_matchings(plain, 5)
  expect_identical(matching_pairs(drawn), matching_pairs(drawn, plain))
  # 0.2.0 did not list such a row.
  levels(drawn$graph_labels) <- sub("[^\n]*\n$", "", levels(drawn$graph_labels))
  expect_identical(as_lines(matching_pairs(drawn, plain)), as_lines(matching_pairs(drawn)))
})

test_that("draws need no graph, whatever made them", {
  set.seed(3)
  for (graph in list(band_graph(5, 1), as_bigraph(rbind(a = 1:2, b = 3:4)), band_graph(0, 1))) {
    all <- enumerate_matchings(graph)
    for (drawn in list(all, all[0, ], resample_matchings(all, 3), sample_matchings(graph, 2))) {
      expect_identical(matching_pairs(drawn), matching_pairs(drawn, graph))
    }
  }
  saved <- readRDS(test_path("fixtures", "0.2.0.rds"))
  expect_identical(matching_pairs(saved$assigned), saved$pairs)
})
