# A column with a class gives what its plain values give, wherever it goes in.

# Each takes a function that gives numbers a class, and returns a result that rests on them.
uses <- list(
  group = function(as) permanent(exclusion_graph(6, as(c(-7, -7, NA, NA, NA, 9)))),
  who = function(as) exclusion_graph(as(c(1e5, 2e5, -3)), exclude = cbind(1e5, -3)),
  exclude = function(as) {
    exclusion_graph(c(1e5, 2, 3), exclude = list2DF(list(a = as(1e5), b = as(3))))
  },
  size = function(as) band_graph(as(5), as(1)),
  ends = function(as) edge_graph(as(c(1, 2, 2)), as(c(1, 1, 2)), as(c(2, 3, 5))),
  pairs = function(as) {
    pairs <- list(a = as(c(1e5, -1, -1)), b = as(c(7, 7, 8)), w = as(c(2, 3, 5)))
    assignment_graph(w ~ a + b, pairs, as(2), optional = "rows", row_alone = as(3))
  },
  frame = function(as) as_bigraph(list2DF(list(a = as(1:2), b = as(3:4)))),
  windows = function(as) interval_graph(as(c(-2, 0, 1)), as(c(1, 4, 9)), as(c(-1, 1, 3))),
  mean = function(as) matching_mean(enumerate_matchings(band_graph(4, 1)), \(p) as(-p[1] * 1)),
  statistic = function(as) matching_test(band_graph(4, 1), \(p) as(p[1] - 1.0 * p[4]), as(1:4)),
  order = function(as) sample_matchings(band_graph(4, 1), 3, "uniform", as(c(2, 4, 1, 3))),
  truncated = function(as) {
    data <- list2DF(lapply(
      list(
        entry = c(-3, 0, 1, 1, 0, 2, 1, 0), exit = c(4, 3, NA, 6, 9, 5, 7, 2),
        dead = c(1, 0, 1, 1, 1, NA, 1, 1), dose = c(5, -1, 2, 8, 3, 1, NA, 4),
        centre = c(-1, -1, -1, -2, -2, -2, -2, NA)
      ), as
    ))
    as.data.frame(truncation_test(Surv(entry, exit, dead) ~ dose + strata(centre), data))
  }
)

expect_like_plain <- function(as) {
  for (name in names(uses)) {
    run <- function(as) with_seed(1, suppressMessages(uses[[name]](as)))
    testthat::expect_equal(run(as), run(identity), label = name)
  }
}

test_that("integer64 is read by its values", {
  skip_if_not_installed("bit64")
  expect_like_plain(bit64::as.integer64)
  # These two are one double.
  ids <- bit64::as.integer64(c("9007199254740993", "9007199254740992"))
  expect_identical(permanent(exclusion_graph(6, ids[c(1, 1, NA, NA, NA, 2)])), 168)
  expect_identical(exclusion_graph(ids)$row_labels, as.character(ids))
  graph <- assignment_graph(~ a + b, list(a = ids, b = 1:2))
  expect_identical(graph$row_labels, rev(as.character(ids)))
  test <- quietly(truncation_test(1:4, x = c(1, 2, 4, 3), strata = ids[c(1, 1, 2, 2)]))
  expect_identical(test$strata, 2L)
  expect_input_error(truncation_test(ids, x = 1:2), "9007199254740992.*Subtract")
  expect_identical(permanent(structure(bit64::as.integer64(1:4), dim = c(2, 2))), 10)
})

test_that("haven's missing codes are missing, and its labelled numbers are numbers", {
  skip_if_not_installed("haven")
  expect_like_plain(function(x) haven::labelled(x, c(one = 1)))
  expect_like_plain(function(x) {
    haven::labelled_spss(replace(as.double(x), is.na(x), 99), c(refused = 99), na_values = 99)
  })
  homes <- haven::labelled_spss(c("a", "a", "?", "?"), c(unknown = "?"), na_values = "?")
  expect_identical(exclusion_graph(4, homes), exclusion_graph(4, c("a", "a", NA, NA)))
})

test_that("any other class is asked for its values too", {
  expect_like_plain(I)
  registerS3method("as.double", "halved", function(x, ...) 2 * as.vector(unclass(x)))
  registerS3method("as.character", "halved", function(x, ...) as.character(as.double(x)))
  expect_like_plain(function(x) structure(x / 2, class = "halved"))
})

test_that("text in any encoding may name groups", {
  file <- withr::local_tempfile()
  towns <- rep(c("Z\u00fcrich", "\u00c5re", "Bern"), 4)
  y <- c(3, 9, 1, 4, 12, 7, 2, 8, 11, 5, 6, 10)
  run <- function(town) {
    with_seed(1, c(
      truncation_test(y, x = town)$statistic, truncation_test(y, x = 1:12, strata = town)$statistic,
      permanent(exclusion_graph(12, town)),
      permanent(assignment_graph(~ town + y, column_takes = 1, row_takes = 4))
    ))
  }
  truth <- run(rep(c("a", "b", "c"), 4))
  for (encoding in c("UTF-8", "latin1")) {
    writeLines(iconv(c("town", towns), "UTF-8", encoding), file, useBytes = TRUE)
    expect_equal(run(utils::read.csv(file)$town), truth)
    expect_equal(run(utils::read.csv(file, encoding = encoding)$town), truth)
    withr::with_locale(c(LC_CTYPE = "C"), expect_equal(run(utils::read.csv(file)$town), truth))
  }
})

test_that("a factor of numbered centres is groups, however many", {
  set.seed(1)
  y <- rnorm(63)
  for (centre in list(rep(1:21, 3), rep(1:40, length.out = 63), rep(c(0.5, 1, 2), 21))) {
    found <- with_seed(1, truncation_test(y, x = factor(centre), draws = 9))
    expect_identical(found$parameter, c(df = length(unique(centre)) - 1))
  }
})

test_that("Surv() may have an origin", {
  skip_if_not_installed("survival")
  data <- data.frame(entry = c(3, 4, 2, 6, 5), exit = c(9, 7, 8, 12, 6), born = c(1, 0, 2, 3, 1))
  data$dead <- c(1, 1, 0, 1, 1)
  run <- function(formula) as.data.frame(quietly(truncation_test(formula, data)))
  expect_identical(run(Surv(entry, exit, dead, origin = 0) ~ 1), run(Surv(entry, exit, dead) ~ 1))
  data$made <- with(data, survival::Surv(entry, exit, dead, origin = born))
  expect_identical(run(Surv(entry, exit, dead, origin = born) ~ 1), run(made ~ 1))
})
