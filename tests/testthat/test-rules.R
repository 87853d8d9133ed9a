# Least loads, included and excluded pairs, and the column `line`, as the constructors read them.

people <- c("Ann", "Bo", "Cy", "Di", "Ed")
offers <- data.frame(
  person = c("Bo", "Ann", "Bo", "Ann", "Cy", "Ann", "Bo", "Cy"),
  item = c("vase", "lamp", "rug", "vase", "pot", "pot", "lamp", "rug"),
  score = c(2, 1, 1, 3, 5, 0, 4, 2)
)
auction <- function(..., data = offers) assignment_graph(score ~ person + item, data, ...)

pairs_among <- function(cells, most) {
  cells[sample(nrow(cells), min(nrow(cells), sample(0:most, 1))), , drop = FALSE]
}

# The matrix with the same matchings as `x` has under the rules.
ruled_matrix <- function(x, include, exclude) {
  x[exclude] <- 0
  kept <- x[include]
  x[include[, 1], ] <- x[, include[, 2]] <- 0
  replace(x, include, kept)
}

# Allowed pairs of `x`, no two in a row or a column.
disjoint_pairs <- function(x, most) {
  pairs <- pairs_among(unname(which(x > 0, arr.ind = TRUE)), most)
  pairs[!duplicated(pairs[, 1]) & !duplicated(pairs[, 2]), , drop = FALSE]
}

test_that("an exclusion graph with included pairs is its matrix, in every verb", {
  set.seed(1)
  for (round in seq_len(if (long_run) 80 else 4)) {
    n <- sample(7, 1)
    given <- list(
      n, sample(c(1:3, NA, NA, NA), n, TRUE), matrix(sample(n, 2 * sample(0:n, 1), TRUE), ncol = 2),
      self = runif(1) < 0.5
    )
    free <- as.matrix(do.call(exclusion_graph, given))
    include <- disjoint_pairs(free, n)
    graph <- do.call(exclusion_graph, c(given, list(include = include)))
    x <- ruled_matrix(free, include, NULL)
    expect_identical(as.matrix(graph), x)
    expect_identical(count_matchings(graph)$exact, count_matchings(x)$exact)
    expect_identical(enumerate_matchings(graph), enumerate_matchings(x))
    expect_identical(exclusion_allows(graph, c(row(x)), c(col(x))), c(x > 0))
    if (permanent(x) == 0) {
      rows <- expect_error(sample_matchings(graph), class = "permatch_no_matching_error")$rows
      expect_lt(sum(colSums(x[rows, , drop = FALSE]) > 0), length(rows))
      next
    }
    expect_equal(edge_probabilities(graph), edge_probabilities(x))
    all <- enumerate_matchings(free)$matching
    expect_equal(matching_probability(graph, all, "exact"), matching_probability(x, all, "exact"))
    method <- sample(c("auto", "rejection", "worm", "sinkhorn", "switch"), 1)
    expect_matchings(quietly(sample_matchings(graph, 5, method))$matching, x)
  }
})

test_that("a large exclusion graph with included pairs stays implicit, and keeps its routes", {
  set.seed(2)
  n <- 120
  group <- sample(c(1:4, NA), n, TRUE)
  for (exclude in some_of(list(NULL, cbind(1:20, 21:40)), 2)) {
    free <- as.matrix(exclusion_graph(n, group, exclude))
    include <- disjoint_pairs(free, 0)
    while (nrow(include) < 10) include <- disjoint_pairs(free, 30)
    graph <- exclusion_graph(n, group, exclude, include = include)
    rest <- free[-include[, 1], -include[, 2]]
    for (route in c("rooks", if (is.null(exclude)) "groups")) {
      expect_equal(count_by(graph, route)$log, permanent(rest, log = TRUE))
    }
    x <- ruled_matrix(free, include, NULL)
    expect_matchings(quietly(sample_matchings(graph, 5))$matching, x)
    if (is.null(exclude)) expect_equal(edge_probabilities(graph), edge_probabilities(x))
  }
  # Nearly all of the other rows have a column to avoid, which leaves a share 1 / e of their orders.
  n <- if (long_run) 1e5 else 1e4
  graph <- exclusion_graph(n, include = cbind(1:999, 2:1000))
  expect_lt(object.size(graph), 20 * n)
  expect_lt(abs(permanent(graph, log = TRUE) - (lfactorial(n - 999) - 1)), 2 / n)
  drawn <- sample_matchings(graph, 1, "rejection")$matching
  expect_identical(drawn[1:999], 2:1000)
  expect_true(!anyDuplicated(c(drawn)) && all(drawn != seq_len(n)))
  expect_input_error(matching_pairs(c(n, seq_len(n - 1)), graph), "does not allow draw 1")
})

test_that("a square graph with rules is an ordinary one, and gives them back for more places", {
  set.seed(3)
  for (round in seq_len(if (long_run) 30 else 2)) {
    x <- random_graph("weighted", 5)
    exclude <- matrix(sample(5, 4, TRUE), 2)
    include <- disjoint_pairs(replace(x, exclude, 0), 3)
    graph <- assignment_graph(x, include = include, exclude = exclude)
    expect_false(is_assignment(graph))
    expect_identical(as.matrix(graph), ruled_matrix(x, include, exclude))
    expect_identical(
      assignment_graph(graph, NULL, 2, 2, "both"),
      assignment_graph(x, NULL, 2, 2, "both", include = include, exclude = exclude)
    )
  }
  graph <- assignment_graph(1 - diag(4), include = cbind(1, 2))
  drawn <- sample_matchings(graph, 9, "custom", order = 4:1, proposal = matrix(1, 4, 4))
  expect_identical(drawn$matching[, 1], rep(2L, 9))
  expect_identical(permanent(graph), 3)
})

test_that("the rules keep just those assignments that obey them, with the same weights", {
  set.seed(4)
  for (round in seq_len(if (long_run) 60 else 3)) {
    who <- exclusion_graph(3, sample(c(1, NA, NA), 3, TRUE), self = TRUE)
    x <- sample(list(NULL, who, matrix(rexp(9), 3)), 1)[[1]]
    takes <- list(sample(1:3, 3, TRUE), sample(1:3, 3, TRUE))
    least <- lapply(takes, pmin, sample(0:2, 3, TRUE, 3:1))
    make <- function(...) assignment_graph(x, NULL, takes[[1]], takes[[2]], "both", 0.5, ...)
    free <- make()
    exclude <- matrix(sample(3, 2 * sample(0:2, 1), TRUE), ncol = 2)
    include <- disjoint_pairs(replace(as.matrix(free), exclude, 0), 2)
    graph <- make(
      row_least = least[[1]], column_least = least[[2]], include = include, exclude = exclude
    )
    expect_identical(graph$kind, free$kind)
    all <- enumerate_matchings(free)
    obeys <- apply(all$matching, 1, function(p) {
      used <- replace(matrix(0, 3, 3), stats::na.omit(cbind(place_owners(free), p)), 1)
      all(used[include] == 1, used[exclude] == 0, c(rowSums(used), colSums(used)) >= unlist(least))
    })
    expect_setequal(as_text(enumerate_matchings(graph)$matching), as_text(all$matching)[obeys])
    expect_equal(permanent(graph), sum(exp(all$log_weight[obeys])) / nrow(all))
    expect_identical(matching_probability(graph, all)$log_probability > -Inf, obeys)
  }
})

test_that("an included pair of negligible weight is not pruned away", {
  set.seed(9)
  x <- -9.5 * abs(outer(1:60, 1:50, "-")) + rnorm(3000)
  include <- cbind(c(1, 30), c(50, 31))
  graph <- assignment_graph(x, optional = "both", log = TRUE, include = include)
  rest <- assignment_graph(x[-include[, 1], -include[, 2]], optional = "both", log = TRUE)
  count <- count_matchings(graph)
  expect_identical(count$method, "exact")
  expect_equal(count$log_count, count_matchings(rest)$log_count + sum(x[include]))
  found <- edge_probabilities(graph)
  met <- found$row %in% include[, 1] | found$column %in% include[, 2]
  expect_equal(found$probability[!met], edge_probabilities(rest)$probability)
  certain <- paste(found$row, found$column) %in% paste(include[, 1], include[, 2])
  expect_identical(found$probability[met], as.double(certain[met]))
})

test_that("rules on a table leave it implicit, square or not", {
  n <- if (long_run) 2e4 else 600
  rules <- list(include = cbind(1, 2), exclude = cbind(2:3, 1))
  for (x in list(NULL, exclusion_graph(n))) {
    for (takes in 1:2) {
      graph <- do.call(assignment_graph, c(list(x, NULL, rep(takes, n), rep(takes, n)), rules))
      expect_lt(object.size(graph), 100 * n)
      pairs <- with_seed(5, matching_pairs(quietly(sample_matchings(graph)), graph))
      expect_true(2 %in% pairs$column[pairs$row == 1])
      expect_false(any(allows_pairs(graph, 2:3, c(1L, 1L))))
    }
  }
  twice <- function(x, ...) assignment_graph(x, NULL, 2, 2, ...)
  carried <- twice(exclusion_graph(people, include = cbind("Ann", "Bo")))
  expect_identical(carried, twice(exclusion_graph(people), include = cbind("Ann", "Bo")))
  # Ann takes two of the four others in the 216 tables, so Bo in half of them.
  expect_identical(count_matchings(carried)$exact, "108")
})

test_that("least loads make a side optional, and are never ignored", {
  groups <- function(...) assignment_graph(row_takes = rep(1, 4), column_takes = rep(2, 3), ...)
  expect_identical(count_matchings(expect_silent(groups(column_least = 1)))$exact, "36")
  expect_identical(groups(column_least = 1, row_least = 1), groups(column_least = 1))
  named <- groups(column_least = c(red = 2, tan = 1, blue = 0))
  expect_identical(named$column_labels, c("red", "tan", "blue"))
  expect_identical(
    auction(column_least = c(pot = 1, lamp = 0, rug = 0, vase = 1)),
    auction(column_least = c(1, 0, 0, 1))
  )
  ones <- function(...) assignment_graph(matrix(1, 2, 2), NULL, 2, 2, ...)
  expect_identical(permanent(expect_silent(ones(row_least = 1, column_least = 1))), 7)
  expect_identical(ones(row_least = 2, optional = "none"), ones())
  expect_input_error(ones(row_least = 1, optional = "columns"), "`row_least` is given.*\"both\"")
  expect_message(
    assignment_graph(matrix(1, 9, 2), column_takes = 3, column_least = 1),
    "`row_takes` is taken as an upper limit.*`optional = \"columns\"`.*`optional = \"both\"`"
  )
  expect_message(auction(row_least = 0), "must still fill.*`optional = \"both\"`")
  error <- expect_input_error(auction(column_least = c(0, 2, 0, 0)), "column \"lamp\".*2.*most 1")
  expect_identical(error$columns, 2L)
  for (bad in list(-1, 0.5, NA, "1", 1:2)) expect_input_error(auction(row_least = bad), "row_least")
})

test_that("pairs may come in any kind of table", {
  graph <- auction(include = cbind("Bo", "rug"))
  tables <- list(
    data.frame(a = factor("Bo"), b = "rug"), cbind(column = "rug", row = "Bo"),
    data.frame(draw = 1:2, column = "rug", row = "Bo")
  )
  for (table in tables) expect_identical(auction(include = table), graph)
  expect_identical(auction(include = offers[0, 1:2], exclude = matrix(NA, 0, 2)), auction())
  expect_identical(auction(exclude = cbind("Cy", "vase")), auction())
  ids <- data.frame(a = c(2, 1e5, 1e5), b = c(1, 1, 2))
  ruled <- assignment_graph(~ a + b, ids, optional = "both", exclude = cbind(c(2, 1e5), 1))
  expect_identical(as.matrix(ruled), rbind("2" = c(0, 0), "100000" = c(0, 1)))
  last_year <- with_seed(6, matching_pairs(sample_matchings(exclusion_graph(people))))
  expect_identical(sum(as.matrix(exclusion_graph(people, exclude = last_year))), 15)
  reversed <- expect_warned(exclusion_graph(people, exclude = last_year[3:2]), "by position")
  expect_identical(as.matrix(reversed), t(as.matrix(exclusion_graph(people, exclude = last_year))))
  expect_input_error(auction(exclude = edge_probabilities(auction())), "empty place")
  renamed <- stats::setNames(offers, toupper(names(offers)))
  expect_input_error(auction(include = renamed), "columns \"PERSON\".*`include\\[, 1:2\\]`")
  expect_input_error(auction(include = c("Bo", "rug")), "rbind")
})

test_that("an unknown label is an error, unless it is to be ignored", {
  left <- cbind(c("Ann", "Zed", "Bo"), c("lamp", "rug", "hat"))
  expect_input_error(auction(exclude = left), "\"Zed\".*rows of `x`.*`unknown = \"ignore\"`")
  expect_identical(
    expect_silent(auction(include = left, unknown = "ignore")), auction(include = head(left, 1))
  )
  expect_identical(
    exclusion_graph(3, exclude = cbind(c(1, 4), 2), include = cbind(3, 0), unknown = "ignore"),
    exclusion_graph(3, exclude = cbind(1, 2))
  )
  expect_warned(auction(exclude = cbind("ann ", "lamp"), unknown = "ignore"), "mean \"Ann\"")
  expect_warned(auction(exclude = data.frame(1, "lamp"), unknown = "ignore"), "has numbers")
  expect_input_error(auction(unknown = "skip"), "`unknown`")
})

test_that("included pairs that cannot all be had are named", {
  refused <- function(pattern, make, ...) expect_input_error(make(...), pattern)
  gifts <- function(...) exclusion_graph(people, c(1, 1, NA, NA, NA), ...)
  pair <- cbind("Cy", "Di")
  refused("row \"Cy\" with columns \"Ann\", \"Di\"", gifts, include = cbind("Cy", c("Di", "Ann")))
  refused("column \"Di\" with rows \"Bo\", \"Cy\"", gifts, include = cbind(c("Cy", "Bo"), "Di"))
  refused("\"Cy\".*\"Di\".*`exclude`", gifts, include = pair, exclude = pair)
  refused("\"Ann\".*\"Bo\".*same group", gifts, include = cbind("Ann", "Bo"))
  refused("\"Ed\".*\"Ed\".*`self = TRUE`", gifts, include = cbind("Ed", "Ed"))
  refused("\"Cy\".*\"Di\".*`exclude`", assignment_graph, gifts(include = pair), exclude = pair)
  refused("\"Cy\".*\"Di\".*forbids", assignment_graph, gifts(exclude = pair), include = pair)
  refused("\"Ann\".*\"pot\".*weight of 0", auction, include = cbind("Ann", "pot"))
  error <- refused("\"Cy\".*\"vase\".*not list", auction, include = cbind("Cy", "vase"))
  expect_identical(c(error$rows, error$columns), c(3L, 1L))
  refused("row \"Bo\".*0 places.*`row_takes`", auction, row_takes = 0, include = offers[1, 1:2])
  refused("column \"vase\".*1 place.*`column_takes`", auction, include = offers[c(1, 4), 1:2])
})

test_that("a test's observed matching must obey the rules", {
  graph <- margins_graph(rep(1, 3), rep(3, 3), column_least = c(0, 1, 0), include = cbind(1, 3))
  test <- function(p) matching_test(graph, function(p) p[2], p, "less")
  expect_equal(test(c(3, 1, 2))$p.value, 1 / 5)
  expect_input_error(test(c(1, 1, 2)), "lacks the included pair of row 1 and column 3")
  expect_input_error(test(c(3, 1, 1)), "column 2 has a least load of 1, and 0 partners")
})

test_that("rules are shown, and only a graph that has some needs format 2", {
  graph <- auction(column_least = c(1, 0, 0, 0), include = offers[2:3, 1:2])
  expect_output(print(graph), "2 of them included.*columns up to 4 \\(at least 0 to 1 each\\)")
  expect_output(print(summary(graph)), "at least 0 to 1.*included pairs: +2")
  pair <- cbind(1, 2)
  ruled <- list(
    auction(column_least = c(1, 0, 0, 0)), exclusion_graph(3, include = pair),
    assignment_graph(1 - diag(3), include = pair), margins_graph(1:2, 2:1, include = pair)
  )
  for (graph in ruled) expect_identical(list_table(graph)$format, 2L)
  for (graph in ruled[-1]) expect_output(print(graph), "1 of them included")
  expect_identical(auction(exclude = offers[1, 1:2])$format, 1L)
})

test_that("`line` leads back to the user's table", {
  expect_lines <- function(found, data) {
    expect_identical(tail(names(found), 1), "line")
    expect_identical(is.na(found$line), is.na(found$row) | is.na(found$column))
    found <- found[!is.na(found$line), ]
    expect_identical(paste(data[[1]], data[[2]])[found$line], paste(found$row, found$column))
  }
  set.seed(7)
  square <- offers[offers$item != "pot", ]
  ruled <- auction(data = square, include = cbind("Ann", "lamp"))
  # Pruning drops most of these pairs, and a few draws carry only the lines that they use.
  many <- expand.grid(person = 1:60, item = 1:50)[sample(3000), ]
  many$score <- exp(-abs(many$person - many$item) * 9.5)
  cases <- list(
    list(auction(), offers), list(auction(optional = "both", exclude = offers[2:3, 1:2]), offers),
    list(ruled, square), list(assignment_graph(ruled, NULL, 2, 2, "both"), square),
    list(do.call(edge_graph, unname(square)), square), list(auction(data = many), many)
  )
  for (case in some_of(cases, 5)) {
    graph <- case[[1]]
    expect_lines(edge_probabilities(graph), case[[2]])
    drawn <- rbind(sample_matchings(graph, 3), resample_matchings(sample_matchings(graph, 2), 2))
    drawn <- unserialize(serialize(drawn[c(5, 1, 3), ], NULL))
    expect_lines(matching_pairs(drawn), case[[2]])
    expect_identical(matching_pairs(drawn), matching_pairs(drawn, graph))
    expect_identical(matching_pairs(drawn[0, ]), matching_pairs(drawn)[0, ])
  }
  expect_lt(nchar(levels(sample_matchings(graph)$graph_lines)), nrow(many))
  drawn <- enumerate_matchings(auction())
  expect_lines(matching_pairs(drawn, auction(data = offers[8:1, ])), offers[8:1, ])
  expect_null(matching_pairs(drawn, assignment_graph(as.matrix(auction())))$line)
  expect_named(as.data.frame(auction()), c("row", "column", "weight"))
})

test_that("draws that were saved without lines bind with new ones", {
  saved <- readRDS(test_path("fixtures", "0.2.0.rds"))
  graph <- assignment_graph(
    weight ~ row + column, as.data.frame(saved$assignment), row_takes = 1:2, optional = "both"
  )
  fresh <- with_seed(8, sample_matchings(graph, 4))
  lines <- c(rep(NA, nrow(saved$pairs)), matching_pairs(fresh, graph)$line)
  expect_identical(matching_pairs(rbind(saved$assigned, fresh))$line, lines)
  skip_if_not_installed("dplyr")
  bound <- dplyr::filter(dplyr::bind_rows(saved$assigned, fresh), TRUE)
  expect_identical(matching_pairs(bound)$line, lines)
})

test_that("a table of rules is read by the formula's names, and a swapped one is noticed", {
  bids <- expand.grid(paper = 1:2, reviewer = 1:2)
  make <- function(data, ...) assignment_graph(~ paper + reviewer, data, optional = "both", ...)
  conflicts <- data.frame(why = "coauthor", reviewer = 1, paper = 2)
  for (exclude in list(conflicts, conflicts[-1])) {
    expect_equal(as.matrix(make(bids, exclude = exclude)), rbind(1, 0:1))
  }
  caps <- data.frame(cap = 0, reviewer = 1, paper = 2)
  chances <- lottery_chances(assignment_graph(~ paper + reviewer, bids), caps)
  expect_equal(chances$probability, c(1, 0, 0, 1))
  caps <- data.frame(reviewer = 1, paper = 2, cap = 0)
  expect_error(lottery_chances(make(bids, row_alone = 0, column_takes = c(2, 0)), caps), "row 2")

  named <- expand.grid(paper = c("007", "100000"), reviewer = c("Al", "Bo"))
  expect_input_error(make(named, exclude = cbind("Al", "007")), "Swap")
  expect_warned(make(named, exclude = cbind("Al", "007"), unknown = "ignore"), "Swap")
  expect_warned(make(named, exclude = data.frame(7, "Al"), unknown = "ignore"), "\"007\"[?]")
  expect_input_error(make(named, exclude = cbind(1e5, "Al")), "\"100000\"[?]")
  expect_input_error(make(named, column_takes = c(Al = 1, Bo = 1, Cy = 1)), "factor `reviewer`")
})

test_that("a chain's test starts at the observed state if included pairs lie within a block", {
  set.seed(20)
  for (x in list(matrix(runif(36), 6), exclusion_graph(6), exclusion_graph(120))) {
    n <- nrow(x)
    for (places in 2:3) {
      graph <- assignment_graph(x, NULL, places, places, include = cbind(1:n, c(2:n, 1)))
      observed <- sample_matchings(graph, method = "worm")$matching[1, ]
      drawn <- draws_by_chain(graph, NULL, 4, observed)$matching
      expect_identical(drawn[1, ], observed)
      expect_identical(nrow(matching_pairs(drawn, graph)), 4L * n * places)
    }
  }
})
