# The rules of an exchange, and the matrix that they stand for.
random_exchange <- function(n, groups = sample(n, 1), pairs = sample(0:n, 1),
                            self = runif(1) < 0.3) {
  group <- sample(c(NA, seq_len(groups)), n, TRUE)
  exclude <- matrix(sample(n, 2 * pairs, TRUE), ncol = 2)
  a <- 1 - matrix(outer(group, group, "==") %in% TRUE, n)
  a[exclude] <- 0
  if (!self) diag(a) <- 0
  list(graph = exclusion_graph(n, group, exclude, self), matrix = a)
}

# Rectangles of any shape, with some lines left out of all.
random_rectangles <- function(n, groups) {
  shuffle(1 * outer(sample(groups, n, TRUE), sample(groups, n, TRUE) + 1, "!="))
}

by_rows <- function(chances, a) t(chances)[t(a) != 0]
menage_matrix <- function(n) 1 - ring(n)
household_matrix <- function(sizes) {
  group <- rep(seq_along(sizes), sizes)
  1 * outer(group, group, "!=")
}

test_that("rooks and groups agree with the sum over subsets", {
  skip_on_cran()
  set.seed(1)
  done <- c(rooks = 0, groups = 0)
  for (k in seq_len(if (long_run) 300 else 60)) {
    n <- sample(5:9, 1)
    a <- if (k %% 2 == 0) random_exchange(n)$matrix else random_rectangles(n, sample(3:6, 1))
    truth <- subset_permanent(a)
    chances <- if (truth > 0 && k <= 100) by_rows(edge_chances(a), a)
    for (route in if (truth > 0) names(done)) {
      found <- count_by(a, route)
      if (is.null(found)) next
      done[route] <- done[route] + 1
      expect_equal(found$value, truth)
      if (!is.null(chances)) expect_relative(edges_by(a, route), chances)
    }
  }
  expect_gt(min(done), k / 5)
})

test_that("rooks agree with the dense kernel, in every digit and on every edge", {
  skip_on_cran()
  set.seed(2)
  done <- 0
  for (k in seq_len(if (long_run) 150 else 12)) {
    n <- sample(12:18, 1)
    a <- if (k %% 2 == 0) random_exchange(n)$matrix else random_pattern(n, runif(1, 0.7, 0.95))
    found <- count_by(a, "rooks", digits = TRUE)
    dense <- count_by(a, "dense", digits = TRUE)
    if (is.null(found) || is.null(dense) || found$value == 0) next
    done <- done + 1
    expect_equal(found$digits, dense$digits)
    expect_relative(edges_by(a, "rooks"), edges_by(a, "dense"), 1e-10)
  }
  expect_gt(done, 2 * k / 3)
})

test_that("a sum that is cut short agrees with the whole, and with the groups' recursion", {
  set.seed(3)
  shapes <- list(c(90, rep(1, 110)), c(45, 30, 20, 5), rep(1:6, 20), rep(12, 15), c(60, 59, 2))
  for (sizes in shapes) {
    a <- shuffle(household_matrix(sizes))
    whole <- count_by(a, "rooks", digits = TRUE)$log
    expect_lt(abs(count_by(a, "rooks")$log - whole), 1e-11)
    expect_lt(abs(count_by(a, "groups")$log - whole), 1e-11)
    expect_relative(edges_by(a, "rooks"), edges_by(a, "groups"))
  }
  # Rows with few columns make the matchings far rarer than the number of cells suggests.
  a <- 1 - diag(300)
  a[1:12, -(13:26)] <- 0
  expect_lt(abs(count_by(a, "rooks")$log - count_by(a, "rooks", digits = TRUE)$log), 1e-11)
  a <- random_exchange(150, groups = 60, pairs = 25)$matrix
  chances <- edges_by(a, "rooks")
  for (k in sample(sum(a), 10)) {
    at <- which(t(a) != 0, arr.ind = TRUE)[k, ]
    minor <- count_by(a[-at[2], -at[1]], "rooks", digits = TRUE)$log
    expect_relative(chances[k], exp(minor - count_by(a, "rooks", digits = TRUE)$log))
  }
})

test_that("derangements, menage numbers and the deck have their known values", {
  skip_if_not_installed("gmp")
  set.seed(4)
  for (n in c(41, 400)) {
    deranged <- as.character(Reduce(function(d, k) k * d + (-1)^k, 1:n, gmp::as.bigz(1)))
    expect_equal(count_matchings(shuffle(1 - diag(n)))$exact, deranged)
    expect_equal(count_matchings(exclusion_graph(n))$exact, deranged)
  }
  # Lucas's recurrence, which owes nothing to rooks.
  seated <- list(NA, gmp::as.bigz(0), gmp::as.bigz(1))
  for (n in 4:300) {
    seated[[n]] <- n * seated[[n - 1]] + (n * seated[[n - 2]] - 4 * (-1)^n) %/% (n - 2)
  }
  for (n in c(10, 45, 300)) {
    expect_equal(count_matchings(shuffle(menage_matrix(n)))$exact, as.character(seated[[n]]))
  }
  # Even and Gillis: the integral of exp(-x) times the 13th power of 4! times Laguerre's L_4.
  power <- gmp::as.bigz(1)
  for (k in 1:13) {
    power <- Reduce(`+`, Map(function(coefficient, shift) {
      c(gmp::as.bigz(rep(0, shift)), coefficient * power, gmp::as.bigz(rep(0, 4 - shift)))
    }, c(24, -96, 72, -16, 1), 0:4))
  }
  deck <- as.character(sum(power * gmp::factorialZ(0:52)))
  expect_equal(count_matchings(shuffle(household_matrix(rep(4, 13))))$exact, deck)
  expect_equal(count_matchings(exclusion_graph(52, rep(1:13, 4)))$exact, deck)
  expect_lt(abs(permanent(exclusion_graph(2e5), log = TRUE) - lfactorial(2e5) + 1), 1e-8)
})

test_that("draws by groups and by rejection have the law that enumeration gives", {
  skip_on_cran()
  set.seed(5)
  for (route in c("groups", "rejection")) {
    tried <- 0
    wanted <- if (long_run) 12 else 4
    for (attempt in 1:200) {
      if (tried == wanted) break
      a <- if (tried %% 2 == 0) random_exchange(7)$matrix else random_rectangles(7, 4)
      all <- all_matchings(a)
      found <- if (nrow(all) > 1) draws_by(a, route, 20000)
      if (is.null(found)) next
      expect_frequencies(found$matching, all, rep(1 / nrow(all), nrow(all)))
      expect_equal(found$log_weight, rep(log(nrow(all)), 20000))
      tried <- tried + 1
    }
    expect_identical(tried, wanted)
  }
})

# Each row, with the class of the column that it takes, against the exact probabilities.
expect_class_frequencies <- function(draws, graph, class, worth = nrow(draws)) {
  edges <- edge_probabilities(graph, "exact")
  chance <- tapply(edges$probability, list(class[edges$row], class[edges$column]), sum, default = 0)
  levels <- sort(unique(class))
  seen <- table(factor(class[col(draws)], levels), factor(class[draws], levels)) / nrow(draws)
  testthat::expect_lt(max(abs(seen - chance) / sqrt((chance + 1e-9) / worth)), 5.5)
}

test_that("every method gives the same law and count when no edge is listed", {
  skip_on_cran()
  set.seed(6)
  group <- sample(c(rep(1:3, c(40, 25, 10)), rep(4:28, 3), rep(NA, 30)))
  exclude <- cbind(which(is.na(group))[1], which(group == 1)[1:30])
  exclude <- rbind(exclude, matrix(sample(180, 8), 4))
  graph <- exclusion_graph(180, group, exclude)
  a <- as.matrix(graph)
  class <- replace(pmin(group, 4, na.rm = TRUE), exclude[1, 1], 5)
  truth <- permanent(a, log = TRUE)
  for (method in c("exact", "rejection", "worm")) {
    draws <- sample_matchings(graph, 2048, method)$matching
    expect_matchings(draws, a)
    expect_class_frequencies(draws, graph, class, if (method == "worm") 1024 else 2048)
  }
  for (method in c("uniform", "sinkhorn", "lookahead", "particle", "anneal", "rejection", "beam")) {
    found <- quietly(count_matchings(graph, method, tolerance = 0.1, time_limit = 2))
    if (found$reliable) expect_estimate(found, truth)
    expect_true(found$log_min <= truth && truth <= found$log_max)
  }
  closest <- if (long_run) 0.002 else 0.01
  expect_estimate(count_matchings(graph, "lookahead", tolerance = closest), truth)
  exact <- edge_probabilities(a)
  expect_equal(edge_probabilities(graph), exact)
  found <- edge_probabilities(graph, "lookahead")
  expect_lt(max(abs(found$probability - exact$probability) / found$se), 8)
  expect_equal(matching_probability(graph, draws[1, ], "exact")$log_probability, -truth)
  expect_matchings(quietly(sample_matchings(graph, 2, "switch", steps = 1e4))$matching, a)
})

test_that("an exclusion graph is its matrix, in blocks and in what cannot be served", {
  skip_on_cran()
  set.seed(7)
  for (k in seq_len(if (long_run) 300 else 80)) {
    n <- sample(10, 1)
    both <- random_exchange(n, sample(4, 1), sample(0:(4 * n), 1))
    expect_identical(as.matrix(both$graph), both$matrix)
    expect_equal(count_matchings(both$graph)$count, subset_permanent(both$matrix))
    found <- tryCatch(edge_probabilities(both$graph), permatch_no_matching_error = identity)
    if (is.data.frame(found)) {
      expect_equal(found, edge_probabilities(both$matrix))
      if (n <= 6) expect_equal(enumerate_matchings(both$graph)$matching, all_matchings(both$matrix))
    } else {
      offered <- colSums(both$matrix[found$rows, , drop = FALSE]) > 0
      expect_equal(sum(offered), length(found$rows) - 1)
    }
  }
})

test_that("large exchanges are split, drawn and refused without a matrix", {
  skip_on_cran()
  withr::local_options(permatch.memory = 1e8)
  set.seed(8)
  n <- 1e5
  halves <- exclusion_graph(n, sample(rep(1:2, n / 2)), cbind(1:3, 4:6))
  expect_equal(summary(halves)$blocks, 2)
  expect_lt(abs(permanent(halves, log = TRUE) - 2 * lfactorial(n / 2)), 1e-3)
  home <- sample(n / 3, n, TRUE)
  last_year <- sample_matchings(exclusion_graph(n, home))
  expect_equal(last_year$method, "exact")
  drawn <- sample_matchings(exclusion_graph(n, home, cbind(1:n, last_year$matching[1, ])))
  expect_equal(drawn$method, "rejection")
  p <- drawn$matching[1, ]
  expect_true(!anyDuplicated(p) && all(home[p] != home & p != last_year$matching[1, ]))
  # One more cell in each row costs a factor of e.
  expect_lt(abs(drawn$log_weight - last_year$log_weight + 1), 0.1)
  family <- rep(c(1, NA), c(n / 2 + 1, n / 2 - 1))
  graph <- exclusion_graph(n, family)
  error <- expect_error(sample_matchings(graph), class = "permatch_no_matching_error")
  expect_true(all(family[error$rows] == 1))
  expect_limit_error(sample_matchings(exclusion_graph(n), method = "uniform"))
  expect_limit_error(edge_probabilities(exclusion_graph(n)))
})

test_that("names go in and come out", {
  who <- c("Ann", "Bo", "Cy", "Di")
  group <- c(Di = "x", Ann = "x", Bo = NA, Cy = NA)
  graph <- exclusion_graph(who, group, data.frame("Bo", factor("Ann")))
  allowed <- rbind(Ann = c(0, 1, 1, 0), Bo = c(0, 0, 1, 1), Cy = c(1, 1, 0, 1), Di = c(0, 1, 1, 0))
  colnames(allowed) <- who
  expect_equal(as.matrix(graph), allowed)
  expect_output(print(sample_matchings(graph)), "Bo -> Di, Cy -> Ann")
  expect_output(print(graph), "4 x 4 exclusion graph with 9 edges")
  numbered <- exclusion_graph(c(1e5, 7), exclude = cbind("100000", 7))
  expect_equal(rownames(as.matrix(numbered)), c("100000", "7"))
  expect_equal(permanent(exclusion_graph(5, self = TRUE)), 120)
  expect_equal(permanent(exclusion_graph(4, c(1, 1, NA, NA), self = TRUE)), 4)
  expect_equal(permanent(exclusion_graph(character())), 1)
  expect_draws_something(plot(exclusion_graph(5000, rep(1:5, 1000), cbind(1, 2))))
  no_way <- function(pattern, ...) {
    graph <- exclusion_graph(...)
    expect_error(sample_matchings(graph), pattern, class = "permatch_no_matching_error")
  }
  no_way(
    "rows Ann, Bo, Cy have only 1 column .*column Di., since none may take columns Ann, Bo, Cy",
    who, c(1, 1, 1, 2)
  )
  no_way("none may take column Di", who, exclude = cbind(who, "Di"))
  no_way("row Ann has no column", "Ann")
})

test_that("a name that is wrong is an error that shows it", {
  who <- c("Ann", "Bo Li", "Cy")
  expect_input_error(exclusion_graph(c(who, "Ann")), "\"Ann\" more than once, at positions 1, 4")
  expect_input_error(exclusion_graph(c(who, NA, " ")), "no name in rows 4, 5")
  for (typed in c("bo li", "Bo Li ", "BoLi", "Bo\u00a0Li")) {
    expect_input_error(exclusion_graph(who, exclude = cbind("Ann", typed)), "mean \"Bo Li\"")
  }
  expect_input_error(exclusion_graph(who, exclude = cbind(c("Zed", "Yo"), "Cy")), "\"Zed\".*\"Yo\"")
  expect_input_error(exclusion_graph(who, exclude = cbind(1, 2)), "\"1\", which is not in `who`")
  expect_input_error(exclusion_graph(3, exclude = cbind(1, 2.5)), "\"2.5\"")
  expect_input_error(exclusion_graph(who, exclude = cbind("Ann", NA)), "missing in row 1")
  expect_input_error(exclusion_graph(who, exclude = c("Ann", "Cy")), "two columns")
  expect_input_error(exclusion_graph(who, 1:2), "one entry for each of 3")
  expect_input_error(exclusion_graph(who, c(Ann = 1, cy = 1, "Bo Li" = 2)), "Did you mean \"Cy\"")
  expect_input_error(exclusion_graph(who, c("a", "", "")), "blank")
  expect_warned(exclusion_graph(who, c("Smith", "smith ", NA)), "only in case or spaces")
  expect_warned(exclusion_graph(c(who, "ann")), "only in case or spaces")
  expect_warned(exclusion_graph(who, c("M\u00fcller", "Mu\u0308ller", NA)), "in accents")
  expect_silent(exclusion_graph(who, c("M\u00fcller", "M\u00f6ller", NA)))
})

test_that("large groups with many pairs are counted by look-ahead, without a matrix", {
  set.seed(11)
  n <- 6000
  graph <- exclusion_graph(n, rep(1:3, n / 3), cbind(1:n, sample(n)))
  withr::local_options(permatch.memory = 5e7)
  found <- count_matchings(graph, tolerance = 0.1)
  expect_equal(found$method, "lookahead")
  other <- count_matchings(graph, "rejection", tolerance = 0.2)
  expect_lt(abs(found$log_count - other$log_count), 4 * sqrt(found$log_se^2 + other$log_se^2))
  expect_error(count_matchings(graph, "anneal", time_limit = 1), class = "permatch_limit_error")
})
