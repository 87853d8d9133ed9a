bids <- data.frame(
  person = c("Ann", "Ann", "Bo", "Bo", "Cy"), item = c("lamp", "vase", "vase", "rug", "pot"),
  score = c(1, 3, 2, 1, 5)
)
sale <- function(data = bids, ...) assignment_graph(score ~ person + item, data, ...)

test_that("a table of bids says who gets what, by name", {
  edges <- edge_probabilities(sale())
  expect_identical(as.character(edges$row), c(bids$person, rep(NA, 4)))
  expect_identical(as.character(edges$column), c(bids$item, unique(bids$item)))
  # Ann and Bo get lamp and vase, lamp and rug, or vase and rug, as 2 : 1 : 3.
  expect_equal(edges$probability, c(3, 3, 2, 4, 6, 3, 1, 2, 0) / 6)
  pairs <- matching_pairs(enumerate_matchings(sale()), sale())
  expect_identical(pairs$draw, rep(1:3, each = 3))
  expect_identical(
    paste(pairs$row, pairs$column)[pairs$row != "Cy"],
    c("Ann lamp", "Bo vase", "Ann lamp", "Bo rug", "Ann vase", "Bo rug")
  )
  expect_identical(count_matchings(assignment_graph(~ person + item, bids))$exact, "3")
  set.seed(1)
  draws <- sample_matchings(sale(), 2000)
  expect_lt(abs(matching_mean(draws, function(p) p[2] == 3)$estimate - 2 / 3), 0.05)
  expect_equal(exp(matching_probability(sale(), c(2, 3, 4))$log_probability), 1 / 2)
})

test_that("a matrix, a sparse matrix and a table in any order give one graph", {
  skip_if_not_installed("Matrix")
  x <- as.matrix(sale())
  without_lines <- function(graph) `[<-`(graph, c("line", "variables"), NULL)
  expect_identical(assignment_graph(x), without_lines(sale()))
  expect_identical(assignment_graph(Matrix::Matrix(x, sparse = TRUE)), without_lines(sale()))
  expect_identical(as.matrix(sale(bids[5:1, ]))[rownames(x), colnames(x)], x)
  logs <- assignment_graph(log(score) ~ person + item, bids, log = TRUE)
  expect_identical(assignment_graph(log(x), log = TRUE), without_lines(logs))
  # A stored 0 is the log of 1.
  stored <- Matrix::sparseMatrix(c(1, 1, 2), c(1, 2, 3), x = c(0, log(2), 0))
  expect_equal(permanent(assignment_graph(stored, log = TRUE)), 3)
  unused <- transform(bids, item = factor(item, c(unique(item), "hat")))
  expect_identical(colnames(as.matrix(sale(unused))), c(colnames(x), "hat"))
})

test_that("a draw lists each row's partners in order, with NA for an empty place", {
  graph <- assignment_graph(rbind(a = c(1, 1, 1), b = c(0, 0, 1)), row_takes = 2, optional = "rows")
  expect_identical(enumerate_matchings(graph)$matching, rbind(c(1L, 2L, 3L, NA)))
  set.seed(2)
  graph <- assignment_graph(matrix(1, 3, 5), row_takes = c(3, 0, 2), optional = "both")
  drawn <- sample_matchings(graph, 300)$matching
  expect_identical(ncol(drawn), 5L)
  for (own in list(1:3, 4:5)) {
    expect_identical(t(apply(drawn[, own], 1, sort, na.last = TRUE)), drawn[, own])
  }
  expect_identical(nrow(matching_pairs(drawn, graph)), sum(!is.na(drawn)))
  expect_input_error(matching_pairs(c(1, 2, 3, 3, NA), graph), "does not allow draw 1")
  expect_input_error(matching_pairs(1:4, graph), "draws")
})

test_that("places and weights alone may be named, in any order", {
  expect_identical(sale(row_takes = c(Cy = 1, Ann = 2, Bo = 1)), sale(row_takes = c(2, 1, 1)))
  expect_identical(
    sale(column_alone = c(pot = 4, rug = 3, vase = 2, lamp = 1)), sale(column_alone = 1:4)
  )
  expect_identical(sale(row_takes = table(rev(bids$person))), sale(row_takes = c(2, 2, 1)))
  teams <- assignment_graph(matrix(1, 6, 3), column_takes = c(red = 2, tan = 2, blue = 2))
  pairs <- matching_pairs(sample_matchings(teams), teams)
  expect_identical(c(table(pairs$column)), c(red = 2L, tan = 2L, blue = 2L))
  expect_input_error(sale(row_takes = c(Cy = 1, Ann = 2)), "no number for row \"Bo\"")
  expect_input_error(sale(row_takes = c(Cy = 1, Ann = 2, Bob = 1)), "Bob")
  expect_input_error(sale(row_takes = 1:2), "`row_takes` has 2 numbers.*3 rows")
  expect_input_error(sale(row_takes = 1.5), "`row_takes`")
})

test_that("without an assignment the count is 0, and drawing names who cannot be served", {
  x <- rbind(a = c(u = 1, v = 0, w = 0, y = 0), b = c(1, 0, 0, 0), c = 1)
  for (noun in c("rows", "columns")) {
    graph <- assignment_graph(if (noun == "rows") x else t(x))
    expect_identical(count_matchings(graph)$exact, "0")
    for (verb in c(sample_matchings, edge_probabilities)) {
      error <- expect_error(verb(graph), paste(noun, "a, b"), class = "permatch_no_matching_error")
      expect_identical(error[[noun]], 1:2)
    }
  }
  expect_error(
    sample_matchings(assignment_graph(x, row_takes = c(2, 0, 1))), "row a must fill 2.*at most 1"
  )
})

test_that("bad problems get an error that names the cause", {
  expect_input_error(sale(optional = "none"), "totals cannot agree.*3 places.*gives 4")
  expect_input_error(sale(optional = "rows"), "totals cannot agree")
  expect_input_error(sale(bids[c(1:5, 2), ]), "\"Ann\" and \"vase\" is repeated, at rows 2, 6")
  for (gap in c(NA, "", " ")) {
    expect_input_error(sale(within(bids, item[3] <- gap)), "`item` has no label in row 3")
  }
  expect_input_error(sale(within(bids, score[4] <- NA)), "`score` has a missing entry.*row 4")
  expect_input_error(sale(within(bids, score[4] <- NA), log = TRUE), "`score` has a missing log")
  expect_input_error(sale(within(bids, score <- -score)), "negative.*`log = TRUE`")
  expect_input_error(sale(within(bids, score <- paste(score))), "`score` holds text")
  expect_input_error(sale(row_alone = 2), "`row_alone` is given, but the rows are not optional")
  expect_input_error(assignment_graph(score ~ person, bids), "from \\+ to")
  expect_input_error(assignment_graph(score ~ person + thing, bids), "`thing` cannot be found")
  expect_input_error(assignment_graph(bids), "table of pairs")
  expect_warned(sale(within(bids, person[2] <- "ann ")), "\"Ann\" and \"ann \"")
  expect_input_error(count_matchings(matrix(1, 2, 3)), "assignment_graph")
  expect_input_error(permanent(data.frame(a = 1:2, b = 1:2, c = 1:2)), "assignment_graph")
  expect_input_error(count_matchings(finch_graph(), "sinkhorn"), "\"lookahead\", .*\"anneal\"")
  expect_input_error(band_path(sale(), 1:3), "must be a band")
})

test_that("assignments print and plot with their labels", {
  set.seed(3)
  draws <- sample_matchings(sale(), 2)
  expect_output(print(sale()), "3 x 4 weighted assignment graph.*columns up to 4")
  expect_output(print(summary(sale())), "usable edges: +5")
  expect_output(print(draws), "Cy -> pot")
  expect_output(print(summary(draws)), "places: +3")
  for (x in list(sale(), draws, edge_probabilities(sale()))) expect_draws_something(plot(x))
})

test_that("\"auto\" says when it turns places that were typed into upper limits", {
  papers <- matrix(1, 40, 10)
  expect_message(
    graph <- assignment_graph(papers, row_takes = 3, column_takes = 9),
    "120 places.*only 90.*`optional = \"none\"`.*`optional = \"rows\"`",
    class = "permatch_message"
  )
  make <- function(...) assignment_graph(papers, row_takes = 3, column_takes = 9, ...)
  expect_identical(expect_silent(make(optional = "rows")), graph)
  expect_input_error(make(optional = "none"), "cannot agree")
  expect_message(assignment_graph(papers, column_takes = 5), "`column_takes` is taken as an upper")
  expect_silent(assignment_graph(papers))
  expect_silent(assignment_graph(t(papers), row_takes = 3))
})

test_that("logs of 0 in a sparse matrix are kept, or their loss is pointed out", {
  skip_if_not_installed("Matrix")
  logs <- function(x) as.matrix(assignment_graph(x, log = TRUE))
  expect_identical(quietly(logs(Matrix::Diagonal(x = c(0, -1)))), rbind(c(0, -Inf), c(-Inf, -1)))
  expect_identical(quietly(logs(Matrix::Diagonal(2))), rbind(c(1, -Inf), c(-Inf, 1)))
  stored <- function(...) Matrix::sparseMatrix(c(1, 1, 2), c(1, 2, 2), x = c(0, 0, -1), ...)
  expect_identical(expect_silent(logs(stored())), rbind(c(0, 0), c(-Inf, -1)))
  expect_identical(logs(stored(symmetric = TRUE)), rbind(c(0, 0), c(0, -1)))
  expect_identical(logs(stored(triangular = TRUE)), logs(stored()))
  full <- replace(matrix(0, 4, 4), c(2, 5, 11, 16), -(1:4))
  expect_message(logs(Matrix::Matrix(full)), "12 of its cells.*as.matrix")
  expect_identical(logs(as.matrix(Matrix::Matrix(full))), full)
  expect_silent(logs(methods::as(Matrix::Matrix(full), "TsparseMatrix")))
  for (x in list(replace(full, 1, -Inf), replace(full, 2, 0))) {
    expect_warned(logs(Matrix::Matrix(x)), "logs of 0")
  }
  expect_identical(expect_silent(logs(Matrix::Matrix(full, sparse = FALSE))), full)
})

test_that("an igraph graph may have unequal sides, and logs", {
  skip_if_not_installed("igraph")
  x <- rbind(a = c(x = 2, y = 0, z = 3), b = c(1, 5, 4))
  graph <- igraph::make_bipartite_graph(c(0, 0, 1, 1, 1), c(1, 3, 1, 5, 2, 3, 2, 4, 2, 5))
  graph <- igraph::set_vertex_attr(graph, "name", value = unlist(dimnames(x)))
  weighted <- function(weight) igraph::set_edge_attr(graph, "weight", value = weight)
  expect_identical(assignment_graph(weighted(c(2, 3, 1, 5, 4))), assignment_graph(x))
  logs <- assignment_graph(weighted(log(c(2, 3, 1, 5, 4))), log = TRUE)
  expect_identical(logs, assignment_graph(log(x), log = TRUE))
  expect_identical(permanent(graph), 4)
  expect_warned(assignment_graph(weighted(1:5 * 5e-324)), "integer64")
  expect_input_error(count_matchings(graph), "give it to assignment_graph")
})
