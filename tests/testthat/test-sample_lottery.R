# Lotteries keep each pair's chance and, in every draw, the loads.

test_that("small lotteries keep their chances, and their loads in every draw", {
  skip_if_not_installed("Matrix")
  set.seed(1)
  for (round in some_of(1:40, 9)) {
    shape <- sample(6, 2, TRUE)
    x <- switch(round %% 4 + 1,
      matrix(runif(prod(shape)), shape[1]),
      matrix(sample(0:7, prod(shape), TRUE) / 7, shape[1]),
      prop.table(matrix(rexp(prod(shape))^3, shape[1]), 1),
      pmin(as.matrix(mixed_permutations(shape[1], 3)), 1)
    )
    drawn <- sample_lottery(x, 4000)
    expect_true(keeps_loads(drawn, x, 4000))
    expect_gt(min(cell_p_values(drawn, x, 4000)), 1e-6)
  }
})

test_that("rounding by digits keeps the chances and the loads", {
  skip_if_not_installed("Matrix")
  set.seed(2)
  # The first block's cycles are long, so the small blocks after it are rounded by digits too.
  small <- matrix(c(runif(6), 1 / 3, 0.5, 0.99), 3)
  copies <- Matrix::kronecker(Matrix::Diagonal(1000), small)
  draws <- if (long_run) 20 else 2
  for (scale in c(1, 0.8)) {
    x <- Matrix::bdiag(scale * mixed_permutations(6000, 4), copies)
    drawn <- sample_lottery(x, draws)
    expect_true(keeps_loads(drawn, x, draws))
    expect_true(all(x[cbind(drawn$row, drawn$column)] > 0))
    within <- (drawn[drawn$row > 6000, c("row", "column")] - 1) %% 3 + 1
    expect_gt(min(cell_p_values(within, small, 1000 * draws)), 1e-5)
  }
})

test_that("totals that are whole but for rounding are always met", {
  skip_if_not_installed("Matrix")
  set.seed(3)
  n <- 2e4
  chain <- Matrix::sparseMatrix(c(1:n, 1:n), c(1:n, 2:n, 1), x = rep(c(0.1 + 9e-9, 0.9), each = n))
  cases <- list(matrix(1 / 3, 3, 3), matrix(0.1, 10, 10), matrix(1 / 7, 7, 7000), chain)
  for (x in cases) expect_true(keeps_loads(sample_lottery(x, 5), x, 5))
  edge <- rbind(c(1 + 1e-12, -1e-12), c(1e-17, 1 - 1e-16))
  expect_identical(sample_lottery(edge, 3)$column, rep(1:2, 3))
  # With a coarse tolerance, draws that would miss a total are common enough to be seen.
  pairs <- matrix_chances(matrix(0.33, 3, 3))
  expect_true(any(draw_lottery(pairs, 1000) == 0))
  drawn <- draw_lottery(pairs, 1000, tolerance = 0.02)
  expect_true(all(drawn > 0) && all(pairs$row[drawn] == 1:3))
  expect_true(all(colSums(matrix(2^pairs$column[drawn], 3)) == 14))
})

test_that("the seed decides the draws, whatever the threads or the form of the chances", {
  skip_if_not_installed("Matrix")
  x <- with_seed(4, matrix(runif(30) * (runif(30) < 0.7), 5))
  draw <- function(x, threads = 1) {
    withr::with_options(list(permatch.threads = threads), with_seed(1, sample_lottery(x, 3000)))
  }
  drawn <- draw(x)
  expect_identical(draw(x, 2), drawn)
  for (sparse in c(TRUE, FALSE)) expect_identical(draw(Matrix::Matrix(x, sparse = sparse)), drawn)
  lines <- data.frame(row = rep(1:5, each = 6), column = 1:6, probability = c(t(x)))
  expect_identical(draw(lines), drawn)
  expect_false(identical(with_seed(2, sample_lottery(x, 3000)), drawn))
})

test_that("labels keep their types, and `line` comes last", {
  set.seed(5)
  kinds <- list(
    c("b", "a"), factor(c("b", "a"), c("z", "b", "a")), c(7L, -3L), c(1.5, 1), c(2, 1), c(1e11, 0),
    as.Date("2024-03-01") + 0:1, ordered(2:1)
  )
  for (labels in kinds) {
    chances <- data.frame(
      line = 14:11, row = rep(labels, 2), column = rep(labels, each = 2), probability = 0.5
    )
    drawn <- sample_lottery(chances, 20)
    expect_named(drawn, c("draw", "row", "column", "line"))
    expect_identical(drawn$draw, rep(1:20, each = 2))
    expect_identical(as.list(drawn[2:3]), as.list(chances[15 - drawn$line, 2:3]))
    expect_false(anyDuplicated(drawn[1:2]) || anyDuplicated(drawn[c(1, 3)]))
    expect_identical(sample_lottery(chances, 0), drawn[0, ])
    expect_identical(sample_lottery(chances[0, ], 2), drawn[0, ])
  }
  named <- sample_lottery(rbind(bo = c(0, 1), al = 0))
  expect_identical(named, data.frame(draw = 1L, row = factor("bo", c("bo", "al")), column = 2L))
  none <- data.frame(draw = integer(), row = integer(), column = integer())
  for (x in list(matrix(0, 0, 0), matrix(0, 0, 3), matrix(0, 2, 2))) {
    expect_identical(sample_lottery(x, 5), none)
  }
})

test_that("the empty places of edge_probabilities() are not pairs", {
  set.seed(6)
  x <- rbind(c(6, 1, 0), c(4, 3, 2), c(0, 0, 5))
  chances <- edge_probabilities(assignment_graph(x, column_takes = 3, optional = "both"))
  pairs <- as.data.frame(chances)[!is.na(chances$row + chances$column), 1:3]
  drawn <- with_seed(1, sample_lottery(pairs, 50))
  for (form in list(chances, chances[-nrow(chances), ], as.data.frame(chances)[1:3])) {
    expect_identical(with_seed(1, sample_lottery(form, 50)), drawn)
  }
})

test_that("bad chances are errors that name the pair or the row", {
  skip_if_not_installed("Matrix")
  x <- rbind(ann = c(u = 0.5, v = 0.5), bo = 0.5)
  lines <- data.frame(row = c("ann", "bo", "bo"), column = c("u", "u", "v"), probability = 0.5)
  change <- function(name, value) `[<-`(lines, 2, name, value)
  for (value in c(1.001, -0.001, NA, NaN, Inf)) {
    cause <- if (is.na(value)) "a missing chance" else "outside 0 to 1"
    bad <- replace(x, 2, value)
    for (form in list(bad, Matrix::Matrix(bad, sparse = TRUE))) {
      expect_input_error(sample_lottery(form), paste0(cause, ".*row bo, column u"))
    }
    expect_input_error(
      sample_lottery(change("probability", value)), paste0(cause, ".*row 2.*\"bo\" and \"u\"")
    )
  }
  expect_input_error(sample_lottery(change("column", "v")), "\"bo\" and \"v\" more .* rows 2, 3")
  expect_input_error(sample_lottery(change("row", NA)), "`chances\\$row` has no label in row 2")
  expect_input_error(sample_lottery(change("row", NA)[2, ]), "no label in row 1")
  expect_input_error(sample_lottery(change("column", " ")), "column` has no label in row 2")
  expect_input_error(sample_lottery(change("probability", "half")), "row 2 is \"half\"")
  expect_input_error(sample_lottery(`rownames<-`(x, c("ann", NA))), "no label for row 2")
  expect_input_error(sample_lottery(lines[1:2]), "without the column `probability`")
  expect_input_error(sample_lottery(`$<-`(lines, "row", list(1, 2, 3))), "must be a vector")
  expect_input_error(sample_lottery(matrix("a")), "text")
  expect_input_error(sample_lottery(matrix(1i)), "matrix of numbers")
  expect_input_error(sample_lottery(c(0.5, 0.5)), "must be a matrix")
  expect_input_error(sample_lottery(as_bigraph(x)), "weights are not chances")
  expect_input_error(sample_lottery(), "`chances` is missing")
  for (draws in list(-1, 1.5, NA, 1:2)) expect_input_error(sample_lottery(x, draws), "`draws`")
  expect_limit_error(sample_lottery(x, 1e9), "fewer `draws`")
  expect_limit_error(sample_lottery(matrix(1e-6, 100, 100), 1e7), "would take.*fewer `draws`")
})

test_that("chances that look rounded, and labels that look alike, are warned of", {
  set.seed(1)
  expect_warned(sample_lottery(matrix(0.33, 3, 3)), "row \"1\" add up to 0.99.* 1% of the draws")
  expect_warned(sample_lottery(rbind(c(0.67, 0.33))[c(1, 1, 1), ]), "column \"1\" add up to 2.01")
  for (x in list(matrix(1 / 3, 3, 3), matrix(0.3, 3, 3), matrix(0.1, 10, 10), matrix(0, 2, 2))) {
    expect_silent(sample_lottery(x))
  }
  twice <- data.frame(row = c("Ann", "Ann "), column = 1:2, probability = 0.5)
  drawn <- expect_warned(sample_lottery(twice), "differ only in case or spaces")
  expect_input_error(matching_pairs(drawn), "pairs already")
})
