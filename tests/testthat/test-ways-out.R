# A refusal names its cause, and the way out that it names works.

# Evaluates the last piece of code in backticks in the error's message, where the call was made.
follow_advice <- function(code) {
  text <- conditionMessage(testthat::expect_error(code, class = "permatch_error"))
  advice <- utils::tail(regmatches(text, gregexpr("`[^`]+`", text))[[1]], 1)
  quietly(eval(str2lang(gsub("`", "", advice)), parent.frame()))
}

test_that("a permanent out of reach names an estimate only where there is one", {
  set.seed(1)
  square <- matrix(runif(45^2), 45)
  wide <- matrix(runif(45 * 60), 45)
  estimable <- list(square, square + 0i, wide, t(wide), wide + 0i, assignment_graph(wide))
  for (x in some_of(estimable, 4)) {
    expect_true(follow_advice(permanent(x))$reliable)
  }
  for (x in list(square - 0.5, square + 1i, wide - 0.5, wide + 1i)) {
    text <- conditionMessage(expect_limit_error(permanent(x), "no estimate"))
    expect_false(grepl("count_matchings", text))
  }
  drawn <- quietly(sample_matchings(assignment_graph(wide)))
  expect_limit_error(matching_probability(assignment_graph(wide), drawn), "weight over the count")
})

test_that("every method that a refusal offers an assignment graph works", {
  skip_on_cran()
  set.seed(2)
  graph <- assignment_graph(matrix(runif(12), 3), optional = "both")
  score <- function(p) sum(p, na.rm = TRUE)
  test <- function(graph, method) matching_test(graph, score, draws = 19, method = method)
  for (verb in list(count_matchings, sample_matchings, edge_probabilities, test)) {
    for (wrong in c("switch", "perron", "uniform", "best")) {
      text <- conditionMessage(expect_input_error(verb(graph, method = wrong)))
      offered <- sub(", not .*", "", sub(".*(one of|Use)", "", text))
      for (method in gsub("\"", "", regmatches(offered, gregexpr("\"[a-z]+\"", offered))[[1]])) {
        expect_true(is.list(quietly(verb(graph, method = method))))
      }
    }
  }
})

test_that("advice on the shape of an argument works", {
  gifts <- exclusion_graph(c("Ann", "Bo", "Cy", "Di"))
  exclude <- with_seed(1, matching_pairs(sample_matchings(gifts)))
  exclude <- data.frame(giver = exclude$row, receiver = exclude$column, year = 2025)
  expect_input_error(exclusion_graph(4, exclude = exclude), "of 4 rows and 3 columns")
  kept <- follow_advice(exclusion_graph(gifts$row_labels, exclude = exclude))
  expect_identical(nrow(as.data.frame(exclusion_graph(gifts$row_labels, exclude = kept))), 8L)
  from <- c("a", "b")
  to <- c("x", "x")
  expect_identical(permanent(follow_advice(edge_graph(from, to))), 2)
  from <- c(4e11, 5e11)
  expect_identical(permanent(edge_graph(follow_advice(edge_graph(from, 1:2)), 1:2)), 1)
  bare <- rbind(c(1, 0, 0), c(1, 0, 0))
  expect_error(sample_matchings(assignment_graph(bare)), "`optional = \"both\"`")
  expect_identical(permanent(assignment_graph(bare, optional = "both")), 3)
  strict <- assignment_graph(bare, optional = "both", row_alone = 0)
  expect_error(sample_matchings(strict), "`row_alone`", class = "permatch_no_matching_error")
  expect_limit_error(enumerate_matchings(matrix(1, 20, 20)), "not fit in memory")
  expect_limit_error(enumerate_matchings(matrix(1, 10, 10)), "Raise `limit`")
})

test_that("each way out of rules that cannot be met works", {
  # Each of the `ways` is some words of the message, and the arguments that follow them.
  try_ways <- function(given, ...) {
    graph <- do.call(assignment_graph, given)
    text <- conditionMessage(expect_error(sample_matchings(graph), "bottlenecks"))
    expect_gt(nrow(follow_advice(sample_matchings(graph))), 0)
    ways <- list(...)
    expect_length(strsplit(text, ", or ")[[1]], length(ways))
    for (words in names(ways)) {
      expect_match(text, words, fixed = TRUE)
      mended <- do.call(assignment_graph, utils::modifyList(given, ways[[words]]))
      expect_identical(nrow(sample_matchings(mended)), 1L)
    }
  }
  x <- rbind(c(1, 0, 0), c(1, 0, 0), 1)
  try_ways(
    list(x = x, row_takes = 1, column_takes = 3, column_least = c(0, 0, 2), optional = "columns"),
    "Allow more pairs" = list(x = x + 1), "lower `column_least`" = list(column_least = 0)
  )
  try_ways(
    list(x = x[2:3, ], optional = "columns", include = cbind(2, 1)),
    "Allow more pairs" = list(x = x[2:3, ] + 1), "raise `column_takes`" = list(column_takes = 2),
    "out of `include`" = list(include = NULL), "`optional = \"both\"`" = list(optional = "both"),
    "lower `row_takes`" = list(row_takes = 0:1)
  )
  try_ways(
    list(x = matrix(1, 3, 2), optional = "both", row_least = 1),
    "Raise `column_takes`" = list(column_takes = 2), "lower `row_least`" = list(row_least = 0)
  )
  try_ways(
    list(x = exclusion_graph(3), include = cbind(1:2, 2:1)),
    "Allow more columns" = list(x = exclusion_graph(3, self = TRUE)),
    "out of `include`" = list(include = cbind(1, 2))
  )
})

test_that("text that should be numbers gets the advice that suits it", {
  refuse <- function(y, pattern) {
    conditionMessage(expect_input_error(truncation_test(y, x = seq_along(y)), pattern))
  }
  expect_false(grepl("dec =", refuse(c("950", "1,200"), "If its commas separate thousands")))
  expect_false(grepl("decimal", refuse(c("1,200", "1,200,000"), "separate thousands")))
  refuse(c("1,200", "0,5"), "`dec = \",\"`")
  refuse(c("2020-01-31", "2021-12-01"), "as.Date")
  y <- c(3, 9, 1, 4, 12, 7)
  for (x in list(rep(c("01", "02", "03"), 2), factor(rep(c("1", "2", "2a"), 2)))) {
    groups <- follow_advice(truncation_test(y, x = x))
    expect_identical(truncation_test(y, x = groups)$parameter, c(df = 2))
  }
})

test_that("a column that `data` lacks is named beside those that it has", {
  data <- data.frame(age = 3:6, entry = 0, dose = 4:1)
  lacks <- "cannot be found in `data`. `data` has columns \"age\", \"entry\", \"dose\""
  expect_input_error(truncation_test(time ~ dose, data), paste("`time`", lacks))
  expect_input_error(truncation_test(Surv(start, age, dose > 1) ~ 1, data), lacks)
  expect_input_error(truncation_slope(age ~ dose, data, lower = t), lacks)
  expect_input_error(truncation_test(age ~ dose, data, strata = class), lacks)
  expect_input_error(truncation_test(age ~ dose + strata(class), data), lacks)
  expect_input_error(assignment_graph(weights ~ age + dose, data), lacks)
  expect_input_error(assignment_graph(~ age + nowhere, data), lacks)
  expect_warned(truncation_test(data$age, data$dose - 2, x = data$does), "`x` is ignored.*dose")
  expect_warned(exclusion_graph(4, data$home), "`group` is ignored")
})

test_that("competing risks are told how to take one kind of event", {
  entry <- c(0, 1, 0, 2, 1, 0)
  exit <- c(3, 4, 6, 5, 8, 7)
  states <- c("none", "relapse", "death")
  for (cause in list(factor(rep(states, 2), states), rep(states, 2), rep(0:2, 2))) {
    event <- follow_advice(truncation_test(Surv(entry, exit, cause) ~ 1))
    expect_identical(truncation_test(Surv(entry, exit, event) ~ 1)$data$event, rep(1:3 == 3, 2))
  }
  skip_if_not_installed("survival")
  made <- survival::Surv(entry, exit, factor(rep(states, 2), states))
  expect_input_error(truncation_test(made), "competing risks.*\"relapse\", \"death\"")
})

test_that("a first-time user's slips are named in the terms of the problem", {
  unmatched <- function(graph, text) {
    expect_error(sample_matchings(graph), text, class = "permatch_no_matching_error")
  }
  unmatched(exclusion_graph(4, c(1, 1, 1, 2)), "more than half of the people")
  unmatched(exclusion_graph(3, exclude = cbind(1, 2:3)), "a person who is taken[.]$")
  unmatched(lattice_graph(matrix(!1:16 %in% c(1, 16), 4)), "more cells of one colour")
  expect_input_error(sample_matchings(lottery_chances(matrix(1:4, 2), 0.75)), "sample_lottery")
  expect_input_error(matching_pairs(exclusion_graph(4)), "is a graph")
  expect_input_error(assignment_graph(data.frame(a = 1, b = 1), ~ a + b), "before the data")
  expect_input_error(count_matchings(pairing_graph(10), "particle"), "\"exact\"")
  expect_output(print(count_matchings(matrix(58953.78))), "58953.78 (exact)", fixed = TRUE)
  seen <- rbind(c(1, 1, 0), c(0, 1, 1), c(1, 0, 0))
  margins <- assignment_graph(row_takes = rowSums(seen), column_takes = colSums(seen))
  expect_message(matching_test(margins, sum, seen, "greater"), "as = \"matrix\"")
  expect_silent(matching_test(margins, function(p) p[1], seen, "greater"))
})
