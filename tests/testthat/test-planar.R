random_weights <- function(a, kind) {
  a * switch(kind,
    none = 1,
    whole = sample(5, length(a), TRUE),
    real = rexp(length(a)),
    wild = 10^runif(length(a), -300, 300)
  )
}

random_plane_graph <- function(k) {
  a <- if (k %% 2 == 0) random_planar(sample(5:60, 1)) else random_region(sample(3:9, 1), 8)
  random_weights(a, c("none", "whole", "real", "wild")[k %/% 2 %% 4 + 1])
}

test_that("planar counts, digits and edge probabilities are the sweep's", {
  skip_on_cran()
  set.seed(1)
  gaps <- NULL
  for (k in seq_len(if (long_run) 4000 else 200)) {
    a <- random_plane_graph(k)
    # An edge across the graph may or may not leave it planar.
    if (k %% 3 == 0) a[sample(length(a), 1)] <- 2
    graph <- as_bigraph(a)
    found <- count_by(graph, "plane")
    if (is.null(found)) next
    chances <- edges_by(graph, "sweep")
    whole <- all(a == round(a)) && max(a) < 10
    digits <- function(route) count_by(graph, route, TRUE)$digits
    gaps <- rbind(gaps, c(
      count = abs(found$log - count_by(graph, "sweep")$log) / max(1, abs(found$log) / 100),
      edges = max(abs(edges_by(graph, "plane") - chances) / pmax(chances, 1e-290)),
      digits = whole && digits("plane") != digits("sweep")
    ))
  }
  expect_gt(nrow(gaps), 0.6 * k)
  expect_lt(max(gaps), 1e-11)
})

test_that("the test of planarity is Kuratowski's", {
  skip_on_cran()
  is_planar <- function(a) !is.null(count_by(a, "plane"))
  # An edge becomes a path of three, which changes neither planarity nor the count.
  lengthen <- function(a) {
    at <- which(a != 0, arr.ind = TRUE)[sample(sum(a != 0), 1), ]
    n <- nrow(a) + 1
    a <- rbind(cbind(a, 0), 0)
    a[cbind(c(at[1], at[1], n, n), c(at[2], n, n, at[2]))] <- c(0, 1, 1, 1)
    a
  }
  set.seed(2)
  cube <- 1 - diag(4)
  for (k in 1:100) {
    crossed <- list(matrix(1, 3, 3), cube + diag(c(1, 0, 0, 0)))[[k %% 2 + 1]]
    flat <- cube
    for (step in seq_len(sample(6:30, 1))) {
      crossed <- lengthen(crossed)
      flat <- lengthen(flat)
    }
    expect_false(is_planar(shuffle(crossed)))
    expect_true(is_planar(shuffle(flat)))
  }
  expect_true(is_planar(lattice_graph(c(30, 20), c(TRUE, FALSE))))
  expect_false(is_planar(lattice_graph(c(30, 20), TRUE)))
})

test_that("planar draws have the law that enumeration gives", {
  skip_on_cran()
  set.seed(3)
  tried <- 0
  for (attempt in 1:200) {
    if (tried == 24) break
    a <- if (tried %% 2 == 0) random_planar(sample(10:30, 1)) else random_region(5, 6)
    a <- random_weights(a, c("none", "whole", "real")[tried %% 3 + 1])
    found <- draws_by(a, "plane", 20000)
    if (is.null(found)) next
    all <- enumerate_matchings(a)$matching
    expect_frequencies(found$matching, all, products(a, all) / sum(products(a, all)))
    expect_equal(found$log_weight, rep(log(sum(products(a, all))), 20000))
    tried <- tried + 1
  }
  expect_identical(tried, 24)
})

test_that("boards, Aztec diamonds and hexagons have their closed forms", {
  skip_on_cran()
  for (sides in list(c(64, 64), c(31, 50), c(20, 400))) {
    found <- count_matchings(lattice_graph(sides))
    expect_equal(found$method, "exact")
    expect_lt(abs(found$log_count - log_dimers(sides[1], sides[2])), 1e-10)
  }
  expect_lt(abs(permanent(lattice_graph(aztec_mask(70)), log = TRUE) - 2485 * log(2)), 1e-10)
  skip_if_not_installed("gmp")
  expect_equal(
    count_matchings(shuffle(aztec_diamond(25)))$exact, as.character(gmp::as.bigz(2)^325)
  )
  for (s in list(c(12, 12, 12), c(25, 9, 14))) {
    # MacMahon's formula.
    sums <- gmp::as.bigz(outer(seq_len(s[1]), seq_len(s[2]), "+")[TRUE] - 1)
    expect_equal(
      count_matchings(hexagon_graph(s[1], s[2], s[3]))$exact,
      as.character(prod(sums + s[3]) %/% prod(sums))
    )
  }
})

test_that("a long tube takes moves in proportion to its length", {
  tube <- lattice_graph(c(8, 3000), c(TRUE, FALSE))
  # A draw keeps every move: 2e5 of them, or 3e7 if faces had to travel the whole tube.
  withr::local_options(permatch.memory = 1e8)
  expect_equal(draws_by(tube, "plane", 1)$log_weight, count_by(tube, "sweep")$log)
})

test_that("a large graph is planar unless it has a crossing, near its first row or far from it", {
  edges <- as.data.frame(lattice_graph(c(70, 70)))
  expect_false(is.null(count_by(edge_graph(edges$row, edges$column), "plane")))
  for (row in c(37, 2300)) {
    expect_null(count_by(edge_graph(c(edges$row, row), c(edges$column, row + 105)), "plane"))
  }
})

test_that("a frozen corner's tiny probabilities keep their digits", {
  for (m in c(20, 60)) {
    found <- edge_probabilities(lattice_graph(aztec_mask(m)))
    expect_equal(max(found$se), 0)
    # A corner's two cells are apart in one tiling of 2^m.
    expect_relative(sort(found$probability)[1:8], rep(2^-m, 8))
    expect_relative(rowsum(found$probability, found$column)[TRUE], rep(1, m * (m + 1)))
  }
})

test_that("large planar draws use each edge as often as they should", {
  set.seed(4)
  a <- random_weights(random_region(30, 30), "real")
  chances <- edge_probabilities(a)
  draws <- draws_by(a, "plane", 4000)$matching
  expect_matchings(draws[1:20, ], a)
  seen <- colSums(draws[, chances$row] == rep(chances$column, each = 4000))
  p <- chances$probability
  tail <- pmin(pbinom(seen, 4000, p), pbinom(seen - 1, 4000, p, FALSE))
  expect_gt(min(tail), 1e-9)
})

test_that("a planar draw does not depend on the draws made with it", {
  board <- lattice_graph(c(40, 40))
  many <- with_seed(5, sample_matchings(board, 150, threads = 2))
  expect_equal(many$method[1], "exact")
  expect_equal(with_seed(5, sample_matchings(board, 3, threads = 1))$matching, many$matching[1:3, ])
})

test_that("a planar graph with a negative entry is not taken for one with weights", {
  set.seed(6)
  a <- as.matrix(lattice_graph(c(6, 6)))
  a <- a * sample(c(-2, 1, 3), length(a), TRUE)
  expect_equal(permanent(a), subset_permanent(a))
})

test_that("a mask gives the graph of its region", {
  expect_equal(lattice_graph(matrix(TRUE, 5, 4)), lattice_graph(c(5, 4)))
  expect_equal(lattice_graph(array(TRUE, c(2, 3, 4))), lattice_graph(2:4))
  set.seed(7)
  for (k in 1:20) {
    mask <- array(runif(60) < 0.8, list(c(6, 10), c(5, 12), 3:5)[[k %% 3 + 1]])
    cells <- which(mask, arr.ind = TRUE)
    first <- rowSums(cells - 1) %% 2 == 0
    near <- 1 * (unname(as.matrix(dist(cells)))[first, !first] == 1)
    padded <- matrix(0, max(dim(near)), max(dim(near)))
    padded[seq_len(nrow(near)), seq_len(ncol(near))] <- near
    expect_equal(as.matrix(lattice_graph(mask)), padded)
  }
  mutilated <- replace(matrix(TRUE, 8, 8), c(1, 64), FALSE)
  expect_equal(count_matchings(lattice_graph(mutilated))$count, 0)
  expect_equal(count_matchings(lattice_graph(matrix(FALSE, 3, 3)))$count, 1)
  expect_input_error(lattice_graph(replace(mutilated, 10, NA)), "missing entry at \\[2, 2\\]")
  expect_input_error(lattice_graph(1 * mutilated), "dims == 1")
})

test_that("plot() of a draw covers a lattice's region with dominoes", {
  covered <- function(draws, dims) {
    calls <- lapply(expect_draws_something(plot(draws), least = 2), `[[`, 2)
    sides <- Find(function(call) identical(call[[1]]$name, "C_rect"), calls)[2:5]
    cells <- matrix(0, dims[1], dims[2])
    for (k in seq_along(sides[[1]])) {
      at <- list((sides[[2]][k] + 1):sides[[4]][k], (sides[[1]][k] + 1):sides[[3]][k])
      cells[at[[1]], at[[2]]] <- cells[at[[1]], at[[2]]] + 1
    }
    cells
  }
  set.seed(8)
  mask <- rbind(FALSE, aztec_mask(5))
  draws <- sample_matchings(lattice_graph(mask), 3)
  expect_equal(covered(draws, dim(mask)), 1 * mask)
  expect_equal(covered(resample_matchings(rbind(draws, draws)[-1, ]), dim(mask)), 1 * mask)
  expect_equal(covered(sample_matchings(lattice_graph(c(6, 4), TRUE)), c(6, 4)), matrix(1, 6, 4))
  expect_equal(covered(enumerate_matchings(lattice_graph(2:3))[3, ], 2:3), matrix(1, 2, 3))
})

test_that("plot() of any other draw shows the matching, unless the weights differ", {
  routines <- function(...) {
    vapply(expect_draws_something(plot(...)), function(call) toString(call[[2]][[1]]$name), "")
  }
  set.seed(9)
  expect_true("C_arrows" %in% routines(sample_matchings(exclusion_graph(letters), 5)))
  expect_true("C_segments" %in% routines(sample_matchings(band_graph(9, 2), 5, "worm")))
  expect_false("C_rect" %in% routines(sample_matchings(lattice_graph(c(4, 4, 4)))))
  weighted <- sample_matchings(band_graph(9, 2), 50, "uniform")
  expect_true("C_rect" %in% routines(weighted))
  expect_true("C_segments" %in% routines(weighted, which = c("weights", "matching")))
})
