# The worm and rejection: their laws, their error bars, and "auto"'s use of them.

test_that("draws have the law that enumeration gives", {
  set.seed(1)
  for (kind in graph_kinds) {
    graph <- random_graph(kind, 6)
    a <- as.matrix(graph)
    all <- all_matchings(a)
    chance <- products(a, all) / sum(products(a, all))
    expect_frequencies(sample_matchings(graph, 3000, "rejection")$matching, all, chance)
    # Every eighth draw of a chain is as good as independent.
    drawn <- sample_matchings(graph, 24000, "worm")$matching
    expect_frequencies(drawn[8 * 1:3000, ], all, chance)
  }
})

test_that("both matchings of a ring are drawn, in the right ratio", {
  skip_on_cran()
  set.seed(2)
  both <- rbind(1:30, c(2:30, 1L))
  for (weight in c(1, 1.05)) {
    chance <- c(1, weight^30) / (1 + weight^30)
    drawn <- sample_matchings(ring(30, weight), 8000, "worm")
    expect_frequencies(drawn$matching[8 * 1:1000, ], both, chance)
    expect_gt(matching_mean(drawn, function(p) p[1])$ess, 4000)
  }
  expect_frequencies(sample_matchings(ring(30), 200, "rejection")$matching, both, c(0.5, 0.5))
})

test_that("the worm takes small entries as often as it should", {
  set.seed(3)
  a <- matrix(10^runif(144, -4, 0), 12)
  found <- edge_probabilities(a, "worm", tolerance = 0.001)
  truth <- edge_chances(a)[cbind(found$row, found$column)]
  expect_lt(max(abs(found$probability - truth) / found$se), 4.5)
  expect_lte(max(found$se), 0.001)
})

test_that("the worm needs no matrix for wide windows", {
  skip_on_cran()
  set.seed(4)
  lower <- sort(runif(1600))
  graph <- interval_graph(lower, Inf, lower + rexp(1600))
  withr::local_options(permatch.memory = 8e6)
  f <- function(p) c(cor(p, seq_along(p)), p[800])
  chain <- matching_mean(sample_matchings(graph, 64, "worm"), f)
  exact <- matching_mean(sample_matchings(graph, 200, "exact"), f)
  expect_lt(max(abs(chain$estimate - exact$estimate) / sqrt(chain$se^2 + exact$se^2)), 4.5)
})

test_that("the worm's error bars cover, with nearly separate blocks too", {
  skip_unless_studies()
  set.seed(5)
  for (a in list(noisy_line(14), exp(-35 * matrix(runif(196), 14)))) {
    truth <- edge_chances(a)
    z <- replicate(60, {
      found <- edge_probabilities(a, "worm", tolerance = 0.02)
      own <- truth[cbind(found$row, found$column)]
      ((found$probability - own) / found$se)[own > 0.01 & own < 0.99]
    })
    expect_gt(mean(abs(z) < 1.96), 0.92)
  }
})

test_that("errors come from between chains, through any verb on the draws", {
  set.seed(6)
  drawn <- sample_matchings(band_graph(30, 3), 640, "worm")
  expect_identical(unique(table(drawn$chain)), 16L)
  means <- tapply(drawn$matching[, 9], drawn$chain, mean)
  ninth <- function(p) p[9]
  expect_equal(matching_mean(drawn, ninth)$se, sd(means) / sqrt(40))
  expect_equal(matching_mean(rbind(drawn, drawn)[1280:1, ], ninth)$se, sd(means) / sqrt(40))
  expect_identical(matching_mean(subset(drawn, chain == 1), ninth)$se, NA_real_)
  expect_identical(expect_silent(matching_mean(drawn, function(p) 0.1))$se, 0)
  stuck <- drawn[16 * drawn$chain, ]
  expect_warned(matching_mean(stuck, ninth), "chains from different starts disagree")
})

test_that("a trapped hole is flagged", {
  skip_on_cran()
  set.seed(7)
  frozen <- aztec_diamond(24)
  drawn <- expect_warned(sample_matchings(frozen, 2, "worm", time_limit = 10), "trapped|disagree")
  expect_true(all(drawn$unreliable))
})

test_that("auto's draws count equally, and carry an estimate of the count", {
  set.seed(8)
  # Derangements, with factors on the columns so that they are not counted exactly.
  drawn <- expect_silent(sample_matchings((1 - diag(45)) * rep(1:45 / 45, each = 45), 50))
  expect_identical(unique(drawn$method), "rejection")
  expect_length(unique(drawn$log_weight), 1)
  truth <- 2 * lfactorial(45) - 1 - 45 * log(45)
  expect_lt(abs(drawn$log_weight[1] - truth), 4.5 * drawn$log_weight_se[1])
  # Beside the torus are a block that is solved exactly and a fixed row, all with row factors.
  a <- diag(2, 131)
  a[1:128, 1:128] <- 2 * as.matrix(lattice_graph(c(16, 16), TRUE))
  a[129:130, 129:130] <- 2
  withr::local_options(permatch.memory = 3e6)
  expect_message(drawn <- sample_matchings(a, 100), "Markov chains")
  expect_matchings(drawn$matching, a)
  expect_length(unique(drawn$log_weight), 1)
  truth <- log_torus(16, 16) + 132 * log(2)
  expect_lt(abs(drawn$log_weight[1] - truth), 4.5 * drawn$log_weight_se[1])
  expect_match(names(summary(drawn)), "standard error of its log", all = FALSE)
})

test_that("rejection's interval is Clopper and Pearson's, and a hopeless job is refused", {
  set.seed(9)
  a <- random_pattern(12, 0.6)
  found <- count_matchings(a, "rejection", 500, level = 0.9)
  exact <- binom.test(round(found$ess), 500, conf.level = 0.9)
  ends <- exp(c(found$log_lower, found$log_upper))
  expect_equal(ends / found$count, c(exact$conf.int / exact$estimate))
  expect_estimate(count_matchings(a, "rejection"), log(subset_permanent(a)))
  sparse <- regular_graph(300, 3)
  expect_limit_error(sample_matchings(sparse, 1, "rejection"), "Rejection is out of reach")
  expect_limit_error(count_matchings(sparse, "rejection"), "Rejection is out of reach")
})

test_that("graphs with no choice, or none but small ones, are no trouble", {
  set.seed(13)
  for (a in list(matrix(0, 0, 0), matrix(2), diag(3), matrix(1, 2, 2), matrix(1, 12, 12))) {
    truth <- log(subset_permanent(a))
    for (method in c("worm", "rejection")) {
      expect_identical(dim(sample_matchings(a, 3, method)$matching), c(3L, nrow(a)))
    }
    for (method in c("anneal", "particle", "rejection")) {
      expect_equal(expect_silent(count_matchings(a, method))$log_count, truth)
    }
  }
})

test_that("threads and clusters change nothing", {
  skip_on_cran()
  a <- with_seed(10, regular_graph(150, 3))
  dense <- 1 - diag(20)
  run <- function(...) {
    with_seed(11, list(
      sample_matchings(a, 999, "worm", ...), edge_probabilities(a, "worm", tolerance = 0.02, ...),
      sample_matchings(dense, 99, "rejection", ...), count_matchings(a, "anneal", 40, 0.1, ...),
      count_matchings(band_graph(200, 9), "particle", 40, 0.1, ...)
    ))
  }
  alone <- run(threads = 1)
  expect_identical(run(threads = 2), alone)
  cluster <- parallel::makeCluster(2)
  on.exit(parallel::stopCluster(cluster))
  expect_identical(run(cluster = cluster), alone)
})

test_that("at its time limit a verb returns what it has", {
  set.seed(12)
  a <- regular_graph(200, 3)
  drawn <- expect_warned(sample_matchings(a, 1e5, "worm", time_limit = 1e-3), "`time_limit`")
  expect_matchings(drawn$matching, a)
  expect_true(nrow(drawn) > 0 && nrow(drawn) < 1e5)
  found <- expect_warned(
    edge_probabilities(a, "worm", tolerance = 1e-5, time_limit = 1e-3), "`time_limit`"
  )
  expect_equal(as.vector(rowsum(found$probability, found$row)), rep(1, 200))
  lower <- runif(2000)
  test <- expect_warned(
    truncation_test(lower + rexp(2000), lower, draws = 1e6, time_limit = 1e-3), "`time_limit`"
  )
  expect_lt(test$draws, 1e6)
  expect_input_error(edge_probabilities(a, tolerance = 0), "`tolerance`")
  expect_input_error(sample_matchings(a, time_limit = NA), "`time_limit`")
})
