test <- function(...) suppressMessages(truncation_test(...))

test_that("with strata, S and the log count are sums, however the strata are given", {
  skip_on_cran()
  set.seed(1)
  for (kind in truncation_kinds) {
    data <- truncated_rows(kind, 30)
    data$a <- sample(c("f", "m"), 30, TRUE)
    data$b <- runif(30) < 0.5
    run <- function(...) {
      with_seed(2, quietly(test(..., lower = lower, upper = upper, event = event)))
    }
    found <- run(y ~ x + strata(a, b), data)
    apart <- lapply(split(data, data[c("a", "b")], drop = TRUE), function(own) run(y ~ x, own))
    expect_equal(found$statistic[["S"]], sum(vapply(apart, `[[`, 0, "statistic")))
    expect_equal(found$log_count, sum(vapply(apart, `[[`, 0, "log_count")))
    same <- function(other) expect_identical(as.data.frame(other), as.data.frame(found))
    same(run(y ~ survival::strata(a) + x + strata(b), data[30:1, ]))
    same(run(y ~ x, data, strata = strata(a, b)))
    same(run(y ~ x, data, strata = paste(a, b)))
    same(with_seed(2, quietly(with(data, test(y, lower, upper, x, event, strata = data[6:7])))))
  }
  data$a[3] <- NA
  expect_equal(run(y ~ strata(a), data)[c("dropped", "strata")], list(dropped = 1, strata = 2))
  expect_identical(run(y ~ strata(a, na.group = TRUE), data)$strata, 3L)
  expect_input_error(run(y ~ x, data, strata = "a"), "`strata` has length 1")
  expect_input_error(run(y ~ strata(a), data, strata = b), "twice")
  expect_warned(test(data$y, data$lower, strata = rep(c("f", "F "), 15)), "differ only in case")
})

test_that("values move only within strata", {
  data <- data.frame(y = c(1, 4, 2, 6, 3, 5), x = c(1, 2, 3, 1, 2, 3), s = rep(1:2, each = 3))
  orders <- all_matchings(matrix(1, 3, 3))
  sums <- function(y) apply(orders, 1, function(p) 3 * cor(1:3, y[p], method = "k"))
  null <- outer(sums(data$y[1:3]), sums(data$y[4:6]), "+")
  found <- test(y ~ x + strata(s), data, alternative = "greater")
  expect_equal(c(found$draws, found$p.value), c(36, mean(null >= found$statistic - 1e-9)))
  expect_message(truncation_test(y ~ x + strata(y), data), "strata allow only one")
  expect_message(truncation_test(y ~ s + strata(s), data), "`s` does not vary in any stratum")
})

test_that("the logrank statistic is the score test of Cox's model", {
  skip_on_cran()
  skip_if_not_installed("survival")
  set.seed(3)
  strata <- survival::strata
  for (round in 1:6) {
    data <- data.frame(entry = sample(0:4, 300, TRUE), s = sample(3, 300, TRUE), x = rnorm(300))
    data$exit <- data$entry + if (round %% 2 == 0) 1 + rgeom(300, 0.3) else rexp(300)
    data$dead <- runif(300) < 0.7
    data$g <- paste0("g", sample(c(2, 5, 60)[round %% 3 + 1], 300, TRUE))
    data$far <- replace(1e6 + data$x, 1, 2e6)
    for (right in c("x", "g", "far", "x + strata(s)", "g + strata(s)")) {
      formula <- reformulate(right, quote(survival::Surv(entry, exit, dead)))
      cox <- survival::coxph(formula, data, ties = "breslow", iter.max = 0)
      found <- quietly(test(formula, data, statistic = "logrank", draws = 1))
      expect_equal(found$statistic[["Chisq"]], cox$score, tolerance = 1e-7)
    }
  }
  # Under right truncation time runs backward. "greater" still means that y rises with x.
  data <- transform(truncated_rows("right", 80), x = x + 3 * y, s = 1:2)
  cox <- survival::coxph(survival::Surv(-upper, -y, event) ~ x + strata(s), data, ties = "breslow")
  found <- test(y ~ x + strata(s), data, upper = upper, statistic = "logrank", alternative = "g")
  expect_equal(found$statistic[["Chisq"]], cox$score)
  expect_lt(found$p.value, 0.01)
  expect_lt(test(-y ~ x, data, -upper, statistic = "logrank", alternative = "less")$p.value, 0.01)
})

test_that("k-sample and scan statistics follow their definitions", {
  skip_on_cran()
  set.seed(4)
  for (kind in rep(truncation_kinds, 2)) {
    data <- truncated_rows(kind, 150)
    data$x <- sample(7, 150, TRUE)
    plain <- plain_group_scores(data, data$x)
    run <- function(formula, ...) {
      quietly(test(formula, data, lower, upper, event = event, draws = 1, ...))
    }
    found <- run(y ~ letters[x])
    expected <- sum(plain$score[-1] * solve(plain$covariance[-1, -1], plain$score[-1]))
    expect_equal(c(found$statistic, found$parameter), c(Chisq = expected, df = 6))
    runs <- subset(expand.grid(from = 0:5, to = 1:6), from < to)
    inside <- outer(runs$from, 1:7, "<") & outer(runs$to, 1:7, ">=")
    variance <- rowSums((inside %*% plain$covariance) * inside)
    size <- (inside %*% plain$score)^2 / variance - 2 * (runs$from > 0)
    size[variance <= 0.3 * max(variance)] <- 0
    found <- run(y ~ x, statistic = "scan")
    trend <- sum(1:7 * plain$score)^2 / sum(outer(1:7, 1:7) * plain$covariance)
    expect_equal(found$statistic[[1]], max(size, trend + 5))
    expect_equal(found$split, setdiff(unlist(runs[which.max(size), ]), 0))
  }
  # Without truncation, it agrees with Kruskal and Wallis.
  y <- rnorm(300) + 0.2 * (1:3)
  found <- test(y, x = rep(c("a", "b", "c"), 100))
  expect_lt(abs(found$p.value - kruskal.test(y, rep(1:3, 100))$p.value), 0.02)
})

test_that("a scan finds a step or a U, and says where", {
  set.seed(5)
  data <- data.frame(x = runif(600), lower = runif(600, -3, 0), noise = rnorm(600))
  data$day <- as.Date("2020-01-01") + round(100 * data$x)
  step <- test(noise + 2 * (x > 0.3) ~ day, data, lower, Inf, lower < noise, statistic = "scan")
  expect_lt(abs(step$split - as.Date("2020-01-31")), 6)
  expect_output(print(step), "rows with day <= 2020-0")
  bowl <- test(noise + 2 * (abs(x - 0.5) > 0.25) ~ x, data, statistic = "scan", draws = 199)
  expect_lt(max(abs(as.data.frame(bowl)[c("split", "second_split")] - c(0.25, 0.75))), 0.07)
  expect_identical(bowl$p.value, 1 / 200)
  expect_draws_something(plot(bowl))
  flat <- test(data$noise, x = rep(1, 600), event = data$x < 0.5, statistic = "scan", draws = 9)
  expect_identical(flat$p.value, 1)
})

test_that("groups may be text or a factor, but not numbers gone wrong", {
  set.seed(6)
  data <- truncated_rows("left", 30)
  run <- function(x, ...) with_seed(1, test(data$y, data$lower, x = x, draws = 99, ...))
  ages <- rep(c("18-30", "31-64", "65+"), 10)
  expect_identical(run(ages)$parameter, c(df = 2))
  expect_identical(run(factor(rep(1:3, 10)))$p.value, run(ages)$p.value)
  expect_identical(run(factor(ages, c("none", unique(ages))))$p.value, run(ages)$p.value)
  expect_identical(run(rep(c("f", "m"), 15))$statistic, run(rep(0:1, 15))$statistic)
  for (x in list(rep(c("1", "2", "3"), 10), factor(rep(c("1", "2", "?"), 10)), paste(1:30, "kg"))) {
    expect_input_error(run(x), "not numbers")
  }
  expect_warned(run(rep(c("a", "b", ""), 10)), "blank")
  expect_input_error(run(ages, alternative = "less"), "no direction")
  expect_input_error(run(ages, statistic = "scan"), "no order")
  expect_input_error(run(data$x, statistic = "logrank", upper = data$y + 0.1), "lower and upper")
  expect_input_error(run(c(Inf, 2:30), statistic = "logrank"), "infinite in row 1")
})

test_that("the new statistics keep their size, and are the same on threads and clusters", {
  skip_on_cran()
  set.seed(7)
  cluster <- parallel::makeCluster(2)
  withr::defer(parallel::stopCluster(cluster))
  cases <- list(
    list("censored", y ~ x + strata(g), statistic = "logrank"), list("tied", y ~ g),
    list("double", y ~ x, statistic = "scan", method = "worm"),
    list("right", y ~ g, statistic = "logrank")
  )
  for (case in cases) {
    run <- function(data, ...) {
      data$g <- rep_len(c("a", "b", "c", "c"), nrow(data))
      limits <- alist(lower = lower, upper = upper, event = event)
      quietly(do.call(test, c(case[-1], list(data = data, ...), limits)))
    }
    if (long_run) {
      p <- replicate(150, run(truncated_rows(case[[1]], 24), draws = 19)$p.value)
      expect_lt(mean(p <= 0.1), 0.18)
    }
    data <- truncated_rows(case[[1]], 80)
    alone <- with_seed(1, run(data, threads = 1))
    expect_identical(with_seed(1, run(data, threads = 2)), alone)
    expect_identical(with_seed(1, run(data, cluster = cluster)), alone)
  }
})

test_that("S in wide windows is the sum over pairs, whatever the ties", {
  skip_on_cran()
  set.seed(8)
  n <- 2100
  xs <- list(rnorm(n), rbinom(n, 1, 0.3), pmax(round(rnorm(n), 2), 0))
  for (k in some_of(seq_along(xs), 2)) {
    y <- round(runif(n), c(9, 2, 3)[k])
    lower <- y - runif(n, 0, 0.5)
    upper <- y + rexp(n, 3)
    inside <- outer(lower, y, "<=") & outer(upper, y, ">=")
    comparable <- inside & t(inside) & upper.tri(inside)
    sum <- sum((sign(outer(xs[[k]], xs[[k]], "-")) * sign(outer(y, y, "-")))[comparable])
    found <- quietly(test(y, lower, upper, xs[[k]], draws = 1, method = "worm"))
    expect_equal(c(found$statistic, found$estimate), c(S = sum, tau = sum / sum(comparable)))
  }
})
