# What plots show, read from the calls that they record.

# The arguments of each recorded call of a graphics routine.
calls_of <- function(drawn, routine) {
  calls <- lapply(drawn, function(call) as.list(call[[2]]))
  lapply(Filter(function(call) identical(toString(call[[1]]$name), routine), calls), `[`, -1)
}

test_that("an exchange is drawn as arrows from each giver's name to the receiver's", {
  set.seed(1)
  people <- c("Ann", "Bo", "Cy", "Di", "Ed", "Flo", "Gus")
  shuffled <- `dimnames<-`(1 - diag(7)[, 7:1], list(people, rev(people)))
  graphs <- list(
    exclusion_graph(people), exclusion_graph(state.name), exclusion_graph(40), shuffled,
    exclusion_graph(people, self = TRUE), exclusion_graph(12, one_loop = TRUE),
    assignment_graph(exclusion_graph(people), NULL, 2, 2),
    assignment_graph(exclusion_graph(people), optional = "both")
  )
  for (graph in graphs) {
    draw <- quietly(sample_matchings(graph))
    named <- !is.null(rownames(as.matrix(graph)))
    drawn <- expect_draws_something(if (named) plot(draw) else plot(draw, "arrows"))
    names <- calls_of(drawn, "C_text")
    angle <- vapply(names, function(call) atan2(call[[1]]$y, call[[1]]$x), 0)
    name_at <- function(x, y) {
      nearest <- apply(cos(outer(atan2(y, x), angle, "-")), 1, which.max)
      vapply(names[nearest], function(call) as.character(call[[2]]), "")
    }
    ends <- calls_of(drawn, "C_arrows")[[1]]
    pairs <- subset(matching_pairs(draw), as.character(row) != as.character(column))
    expect_setequal(
      paste(name_at(ends[[1]], ends[[2]]), name_at(ends[[3]], ends[[4]])),
      paste(pairs$row, pairs$column)
    )
  }
  tracks <- sample_matchings(assignment_graph(matrix(1:16, 4), optional = "both"))
  expect_length(calls_of(expect_draws_something(plot(tracks)), "C_arrows"), 0)
  expect_input_error(plot(sample_matchings(assignment_graph(rbind(1:2))), "arrows"), "same people")
})

test_that("a lattice's edge probabilities lie on the walls of its board", {
  # Of the three tilings of this board, two have the upright domino at each end.
  chances <- edge_probabilities(lattice_graph(2:3))
  bars <- calls_of(expect_draws_something(plot(chances)), "C_rect")[[2]]
  darkest <- bars$col == shade_of(2 / 3, c(0, 0.7), heat_colours())
  expect_length(darkest, 2 * 7)
  expect_equal(sort((bars[[1]] + bars[[3]])[darkest] / 2), c(0.5, 0.5, 2.5, 2.5))
  expect_true(all(bars[[2]][darkest] < 1.01 & bars[[4]][darkest] > 0.99))
  is_heat_map <- function(...) length(calls_of(expect_draws_something(plot(...)), "C_image")) > 0
  expect_false(is_heat_map(chances[1, ]))
  expect_false(is_heat_map(edge_probabilities(lattice_graph(c(4, 6), TRUE)), main = "A torus"))
  expect_true(is_heat_map(chances, board = FALSE))
  expect_true(is_heat_map(edge_probabilities(lattice_graph(c(2, 2, 2)))))
  expect_true(is_heat_map(rbind(chances, edge_probabilities(matrix(1, 3, 3)))))
  expect_input_error(plot(chances, board = "yes"), "`board`")
})

test_that("a heat map shows the chance that each row and column stays unmatched", {
  # The weights of no pair, and of each of the two pairs, are 1, 1 and 2.
  chances <- edge_probabilities(assignment_graph(rbind(1:2), optional = "both"))
  strips <- calls_of(expect_draws_something(plot(chances)), "C_rect")[c(2, 4)]
  shade <- function(chance) shade_of(chance, c(0, 0.8), heat_colours())
  expect_identical(strips[[1]]$col, shade(1 / 4))
  expect_identical(strips[[2]]$col, shade(c(3 / 4, 1 / 2)))
  # One person goes to one of two rooms with three places each.
  rooms <- edge_probabilities(assignment_graph(rbind(c(1, 1)), NULL, 1, 3, "columns"))
  entries <- list(row = rooms$row, column = rooms$column, value = rooms$probability)
  expect_null(empty_shares(entries, 1, 1))
  expect_equal(empty_shares(entries, 2, 2), c(5, 5) / 6)
})

test_that("a curve's legend names the variables of groups that have only codes", {
  legend_of <- function(curve) calls_of(expect_draws_something(plot(curve)), "C_text")[[1]][[2]]
  by <- function(formula, data = mtcars) truncation_curve(formula, data, draws = 0)
  expect_identical(legend_of(by(mpg ~ cyl)), c("cyl = 4", "cyl = 6", "cyl = 8"))
  expect_identical(legend_of(by(mpg ~ vs + am))[2], "vs, am = 0, 1")
  expect_identical(legend_of(by(Sepal.Length ~ Species, iris)), levels(iris$Species))
  expect_identical(legend_of(`attr<-`(by(mpg ~ am), "runs", NULL)), c("0", "1"))
})
