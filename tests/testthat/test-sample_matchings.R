expect_sampler <- function(graph, method, ..., draws = 3000) {
  a <- as.matrix(as_bigraph(graph))
  matchings <- all_matchings(a)
  found <- matching_probability(graph, matchings, method, ...)
  chance <- exp(found$log_probability)
  expect_equal(sum(chance), 1)
  expect_equal(exp(found$log_weight), products(a, matchings) / chance)
  drawn <- sample_matchings(graph, draws, method, ...)
  expect_equal(
    drawn$log_weight, found$log_weight[match(as_text(drawn$matching), as_text(matchings))]
  )
  expect_frequencies(drawn$matching, matchings, chance)
  if (method == "exact") expect_equal(chance, proportions(products(a, matchings)))
}

test_that("band samplers have their stated distributions, for all small n, s and t", {
  skip_on_cran()
  set.seed(1)
  bands <- rbind(
    expand.grid(n = c(1, 2, 5), s = c(0:2, 6), t = c(0:3, 6)), c(11, 1, 1), c(9, 2, 1), c(7, 3, 2)
  )
  for (k in some_of(seq_len(nrow(bands)), 7)) {
    for (method in c("uniform", "perron", "exact")) {
      expect_sampler(do.call(band_graph, bands[k, ]), method, draws = 1500)
    }
  }
})

test_that("all samplers have their stated distributions on random graphs, in every order", {
  skip_on_cran()
  set.seed(2)
  for (kind in some_of(graph_kinds, 2)) {
    graph <- random_graph(kind, 6)
    expect_sampler(graph, "exact")
    for (order in list("auto", "top-down", "greedy", "fewest", sample(6))) {
      for (method in c("uniform", "sinkhorn", "lookahead")) {
        expect_sampler(graph, method, order, draws = 1000)
      }
    }
    expect_sampler(graph, "custom", proposal = matrix(runif(36), 6))
  }
  expect_sampler(shuffle(band_matrix(7, 2, 1)), "perron")
  expect_sampler(lattice_graph(c(4, 6)), "lookahead")
  expect_sampler(
    1 - diag(4), "custom", proposal = function(row, columns) row + columns^2, draws = 500
  )
  expect_sampler(1 - diag(4), "custom", proposal = interval_graph(rep(1, 4), 4))
})

test_that("the probabilities are those of the paper's algorithm", {
  set.seed(3)
  order <- sample(6)
  rules <- list(
    "top-down" = function(rows, choices) 1, greedy = function(rows, choices) which.max(choices),
    fewest = function(rows, choices) which.min(choices),
    given = function(rows, choices) which.min(match(rows, order))
  )
  for (kind in c("pattern", "pattern", "intervals", "band", "staircase")) {
    graph <- random_graph(kind, 6)
    a <- as.matrix(graph)
    p <- sample_matchings(graph)$matching[1, ]
    table <- matrix(runif(36), 6)
    for (name in names(rules)) {
      turn <- if (name == "given") order else name
      even <- matching_probability(graph, p, "uniform", turn)$log_probability
      expect_equal(exp(even), sequential_probability(a, p, rules[[name]]))
      custom <- matching_probability(graph, p, "custom", turn, table)$log_probability
      expect_equal(exp(custom), sequential_probability(a, p, rules[[name]], table))
    }
  }
})

test_that("Sinkhorn's shares are the doubly stochastic scaling", {
  a <- b <- rbind(c(1, 2, 0, 1), c(3, 1, 1, 0), c(0, 1, 5, 1), c(1, 0, 1, 2))
  for (round in 1:500) b <- proportions(proportions(b, 1), 2)
  found <- matching_probability(a, c(2, 1, 4, 3), "sinkhorn", "top-down")$log_probability
  expect_equal(exp(found), sequential_probability(a, c(2, 1, 4, 3), function(...) 1, b))
})

test_that("exact draws on larger graphs use each edge as often as they should", {
  set.seed(4)
  graphs <- list(
    matrix(rexp(14^2), 14), band_graph(150, 2, 3), lattice_graph(c(6, 8)), random_intervals(30, 6),
    shuffle(band_matrix(80, 2, 2)), outer(rep(1:3, 5), rep(1:3, 5), "!=")
  )
  for (graph in graphs) {
    drawn <- sample_matchings(graph, 4000, "exact")
    expect_matchings(drawn$matching, as.matrix(graph))
    expect_equal(drawn$log_weight, rep(permanent(graph, log = TRUE), 4000))
    edges <- edge_probabilities(graph)
    used <- colSums(drawn$matching[, edges$row] == rep(edges$column, each = 4000))
    tail <- pmin(
      pbinom(used, 4000, edges$probability), pbinom(used - 1, 4000, edges$probability, FALSE)
    )
    expect_gt(min(tail), 1e-8)
  }
})

test_that("exact draws stay exact when memory cuts a band's tables short", {
  set.seed(5)
  graph <- band_graph(60, 6)
  expected <- subset(edge_probabilities(graph), row == 48)
  withr::local_options(permatch.memory = 9e5)
  drawn <- unlist(lapply(1:10, function(k) sample_matchings(graph, 2000, "exact")$matching[, 48]))
  expect_frequencies(cbind(drawn), cbind(expected$column), expected$probability)
})

test_that("Perron weights stay bounded", {
  skip_on_cran()
  set.seed(6)
  for (n in c(100, 1e4)) {
    weight <- exp(
      sample_matchings(band_graph(n, 3, 2), 2000, "perron")$log_weight - band_moments(
        n, 3, 2
      )$log_count
    )
    expect_equal(c(mean(weight), var(weight)), c(1, 0.1409), tolerance = 0.05)
  }
  wide <- sample_matchings(band_graph(40, 9, 9), 500, "perron")
  expect_equal(
    wide$log_weight, matching_probability(band_graph(40, 9, 9), wide, "perron")$log_weight
  )
})

test_that("wide bands and large interval graphs need no table and no matrix", {
  set.seed(7)
  withr::local_options(permatch.memory = 5e7)
  graph <- band_graph(3000, 500)
  drawn <- sample_matchings(graph, 5, "uniform")
  expect_true(
    all(abs(t(drawn$matching) - 1:3000) <= 500) && !any(apply(drawn$matching, 1, anyDuplicated))
  )
  expect_equal(drawn$log_weight, matching_probability(graph, drawn)$log_weight)
  lower <- runif(4000)
  values <- lower + runif(4000)
  p <- sample_matchings(interval_graph(lower, lower + 1, values), 1, "lookahead")$matching
  expect_true(all(values[p] >= lower & values[p] <= lower + 1) && !anyDuplicated(c(p)))
})

test_that("auto says when its draws are from chains", {
  set.seed(8)
  a <- random_pattern(150, 0.05)
  expect_message(drawn <- sample_matchings(a, 300), "Markov chains", class = "permatch_message")
  expect_matchings(drawn$matching, a)
  weighted <- sample_matchings(a, 3, "lookahead")
  expect_equal(weighted$log_weight, matching_probability(a, weighted, "auto")$log_weight)
  expect_silent(sample_matchings(band_graph(90, 3)))
})

test_that("the switch chain counts refused moves, and knows its limits", {
  set.seed(9)
  for (a in list(band_matrix(5, 2, 1), matrix(1:9, 3))) {
    drawn <- sample_matchings(a, 3000, "switch", steps = 500)
    expect_frequencies(drawn$matching, all_matchings(a), proportions(products(a, all_matchings(a))))
  }
  expect_identical(unique(drawn$log_weight), NA_real_)
  graph <- random_intervals(7)
  expect_matchings(sample_matchings(graph, 20, "switch")$matching, as.matrix(graph))
  expect_identical(sample_matchings(diag(3), 1, "switch")$matching, rbind(1:3))
  ring <- expect_warned(sample_matchings(1 - diag(3), 9, "switch"), "not known to reach")
  expect_matchings(ring$matching, 1 - diag(3))
  expect_limit_error(sample_matchings(band_graph(1e6, 1), 1, "switch"), "`steps`")
  expect_input_error(sample_matchings(diag(2), steps = 5), "`steps`")
})

test_that("a graph without a matching names rows with too few columns", {
  set.seed(10)
  for (round in 1:40) {
    k <- sample(8, 8, TRUE)
    graph <- if (round %% 2 == 0) matrix(rbinom(64, 1, 0.2), 8) else interval_graph(k, k + 1)
    a <- as.matrix(graph)
    if (subset_permanent(a) > 0) next
    error <- expect_error(
      sample_matchings(graph), "rows? [0-9]", class = "permatch_no_matching_error"
    )
    expect_lt(sum(colSums(a[error$rows, , drop = FALSE]) > 0), length(error$rows))
  }
  expect_error(sample_matchings(rbind(ann = 0:1, bo = 0:1), 1, "switch"), "ann, bo")
})

test_that("results keep their shape at every size", {
  for (method in c("exact", "uniform", "perron", "lookahead", "switch")) {
    expect_identical(sample_matchings(band_graph(0, 1), 2, method)$matching, matrix(0L, 2, 0))
    expect_identical(sample_matchings(band_graph(4, 1), 0, method)$matching, matrix(0L, 0, 4))
    expect_identical(sample_matchings(matrix(1), 1, method)$matching, matrix(1L))
  }
  expect_limit_error(sample_matchings(band_graph(1e6, 1), 1e6), "TiB.*`draws`")
  expect_input_error(sample_matchings(diag(2), method = "beam"), "only counts")
})

test_that("a bad proposal is refused, not used with bias", {
  a <- 1 - diag(3)
  custom <- function(proposal) sample_matchings(a, 1, "custom", proposal = proposal)
  expect_input_error(custom(replace(a, 4, 0)), "row 1, column 2")
  expect_input_error(custom(function(row, columns) 1 * (columns == 2)), "row 1, column 3")
  expect_input_error(custom(function(row, columns) 1), "each of the 2 columns")
  expect_input_error(custom(function(columns) 1), "two arguments")
  expect_input_error(custom(diag(2)), "2 rows")
  expect_error(custom(function(row, columns) stop("mine")), "mine")
})

test_that("matching_probability() tells a wrong matching from a malformed one", {
  graph <- band_graph(3, 1)
  found <- matching_probability(graph, rbind(c(3, 2, 1), c(1, 1, 2), 1:3))
  expect_equal(found$log_probability, c(-Inf, -Inf, log(1 / 4)))
  expect_identical(matching_probability(matrix(0), 1)$log_probability, -Inf)
  for (p in list(1:2, c(1, 2, 4), c(1, NA, 2), c(1, 2, 2.5), "1")) {
    expect_input_error(matching_probability(graph, p), "`matching`")
  }
  expect_input_error(matching_probability(graph, 1:3, order = "random"), "random")
})
