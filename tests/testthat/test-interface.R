test_that("the exports, their arguments and their results' columns stay as they are", {
  local_reproducible_output(width = 200)
  generics <- c("truncation_test", "truncation_slope", "truncation_curve")
  methods <- outer(generics, c(".default", ".formula"), paste0)
  names <- sort(c(getNamespaceExports("permatch"), methods), method = "radix")
  usage <- vapply(names, function(name) {
    sub("^function (.*[)]) +NULL$", "\\1", gsub(" +", " ", deparse1(args(get(name)))))
  }, "")
  shapes <- vapply(example_objects(), function(x) {
    types <- vapply(unclass(x), function(column) class(column)[1], "")
    paste0(class(x)[1], ": ", toString(paste0(names(types), " <", types, ">")))
  }, "")
  expect_snapshot(
    writeLines(c(paste0(names, usage), paste(names(shapes), "=", shapes))), cran = TRUE
  )
})

test_that("objects saved by every release still open", {
  files <- list.files(test_path("fixtures"), "[.]rds$", full.names = TRUE)
  expect_gt(length(files), 0)
  for (saved in lapply(files, readRDS)) {
    for (object in saved) expect_output(print(object))
    expect_identical(
      vapply(saved[c("band", "interval", "sparse")], permanent, 0),
      c(band = 24, interval = 3, sparse = 10)
    )
    expect_identical(as.matrix(saved$sparse), rbind(a = c(x = 1, y = 2), b = c(3, 4)))
    expect_output(print(saved$exact), "24 (exact)", fixed = TRUE)
    expect_output(print(summary(saved$estimate)), "draws: +300")
    for (draws in saved[c("draws", "listed", "resampled")]) {
      expect_equal(matching_mean(draws, sum)$estimate, 21)
    }
    expect_equal(
      matching_probability(saved$band, saved$draws, "perron")$log_weight, saved$draws$log_weight
    )
    expect_equal(genfun_moments(saved$genfun), saved$genfun_moments)
    expect_equal(genfun_poles(saved$genfun), saved$poles)
    expect_equal(as.data.frame(saved$test)[names(saved$test_table)], saved$test_table)
    for (name in c("band", "estimate", "draws", "edges", "theta", "sample_size", "test")) {
      expect_draws_something(plot(saved[[name]]))
    }
  }
})

test_that("the kinds of object that 0.2.0 added still open", {
  saved <- readRDS(test_path("fixtures", "0.2.0.rds"))
  # a and b take c and d, in either order; then c must take b.
  expect_identical(permanent(saved$exclusion), 2)
  expect_identical(permanent(saved$lattice), 3)
  expect_equal(edge_probabilities(saved$assignment), saved$assignment_edges)
  expect_identical(matching_pairs(saved$assigned, saved$assignment), saved$pairs)
  expect_equal(matching_mean(saved$chained, sum)$estimate, 21)
  expect_output(print(saved$bounds), "proven bounds")
  for (name in c("tiling", "assignment_edges", "slope", "scan", "graph_test")) {
    expect_draws_something(plot(saved[[name]]), least = 4)
  }
})

test_that("the kinds of object that 0.3.0 added still open", {
  saved <- readRDS(test_path("fixtures", "0.3.0.rds"))
  # The 4! loops through five people, and the 4 x 4 tables with all margins 2.
  expect_identical(vapply(saved[c("loop", "margins")], permanent, 0), c(loop = 24, margins = 90))
  # One of five sits out: any of the first four leaves two pairings, and so does the fifth.
  expect_identical(permanent(saved$pool), 10)
  expect_equal(permanent(saved$pairing), permanent(pairing_graph(1 + outer(1:4, 1:4), alone = 2)))
  expect_equal(edge_probabilities(saved$ruled), saved$ruled_edges)
  expect_equal(best_matchings(saved$ruled, 2)$log_score, saved$best$log_score)
  expect_identical(matching_pairs(saved$best[1, ]), saved$best_pairs)
  expect_identical(matching_pairs(saved$paired), matching_pairs(saved$paired, saved$pool))
  expect_identical(sort(sample_lottery(saved$chances)$row), sort(saved$lottery$row))
  expect_input_error(sample_lottery(saved$pool_edges), "pairing")
  expect_equal(predict(saved$curve, 9)$cdf, c(1, 1))
  expect_identical(as.data.frame(saved$adjusted)$p.value, saved$adjusted$p.value)
  for (name in c("best", "paired", "pool_edges", "board_edges", "curve", "adjusted")) {
    expect_draws_something(plot(saved[[name]]), least = 4)
  }
})
