as_cells <- function(edges, name = "probability") {
  n <- max(as.integer(edges$row))
  replace(matrix(0, n, n), cbind(edges$row, edges$column), edges[[name]])
}

test_that("exact probabilities are ratios of permanents", {
  set.seed(1)
  graphs <- c(
    lapply(rep(graph_kinds, 2), random_graph, 8), list(outer(rep(1:3, 3), rep(1:3, 3), "!="))
  )
  for (graph in graphs) {
    edges <- edge_probabilities(graph, "exact")
    expect_equal(as_cells(edges), edge_chances(1 * as.matrix(graph)))
    expect_identical(as.list(edges[1:2]), as.list(as.data.frame(as_bigraph(graph))[1:2]))
    expect_true(all(edges$se == 0))
  }
})

test_that("they sum to 1 along every row and column", {
  set.seed(2)
  dense <- matrix(rexp(17^2), 17)
  staircase <- interval_graph(1:200 %/% 2, Inf)
  for (graph in list(dense, band_graph(500, 4, 2), lattice_graph(c(10, 12)), staircase)) {
    cells <- as_cells(edge_probabilities(graph))
    expect_equal(c(rowSums(cells), colSums(cells)), rep(1, 2 * nrow(cells)))
  }
  cell <- as_cells(edge_probabilities(dense))[2, 5]
  expect_equal(cell, dense[2, 5] * permanent(dense[-2, -5]) / permanent(dense))
})

test_that("estimated probabilities lie within their error bars", {
  set.seed(3)
  graphs <- list(
    uniform = random_pattern(12, 0.4), sinkhorn = random_graph("weighted", 12),
    perron = band_graph(30, 2), lookahead = lattice_graph(c(8, 8))
  )
  for (method in names(graphs)) {
    truth <- edge_probabilities(graphs[[method]])$probability
    found <- edge_probabilities(graphs[[method]], method)
    misses <- (abs(found$probability - truth) / found$se)[found$se > 0]
    expect_true(max(misses) < 5 && mean(misses < 1.96) > 0.85 && mean(misses) > 0.4)
    expect_identical(found$probability[found$se == 0], truth[found$se == 0])
  }
  large <- edge_probabilities(random_pattern(70, 0.3), draws = 2000)
  expect_equal(colSums(as_cells(large)), rep(1, 70))
  expect_warned(edge_probabilities(band_graph(300, 3, 2), "uniform", 200), "not reliable")
})

test_that("labels reach the table and the plot", {
  a <- rbind(ann = c(mon = 1, tue = 1), bo = c(0, 1))
  edges <- edge_probabilities(a)
  expect_identical(
    paste(edges$row, edges$column, edges$probability), c("ann mon 1", "ann tue 0", "bo tue 1")
  )
  drawn <- expect_draws_something(plot(edges))
  text <- unlist(lapply(drawn, function(call) Filter(is.character, as.list(call[[2]]))))
  expect_true(all(c("ann", "tue") %in% text))
})

test_that("impossible requests are refused", {
  set.seed(4)
  expect_error(edge_probabilities(matrix(0)), class = "permatch_no_matching_error")
  expect_limit_error(edge_probabilities(random_pattern(50, 0.5), "exact"), "out of reach")
  expect_input_error(edge_probabilities(diag(2), "beam"), "`method`")
  expect_identical(nrow(edge_probabilities(matrix(0, 0, 0))), 0L)
})

test_that("a plot shows every long name, and leaves the margins as they were", {
  people <- paste("Alexandra Papadopoulos", 1:6)
  grDevices::pdf(file <- withr::local_tempfile(), compress = FALSE, useKerning = FALSE)
  margins <- graphics::par("mar")
  plot(edge_probabilities(exclusion_graph(people)))
  expect_identical(graphics::par("mar"), margins)
  grDevices::dev.off()
  shown <- grep("Alexandra", readLines(file, warn = FALSE), value = TRUE, useBytes = TRUE)
  expect_length(shown, 12)
  left <- as.numeric(vapply(strsplit(shown, " "), `[`, "", 8))
  expect_true(all(left > 0))
})
