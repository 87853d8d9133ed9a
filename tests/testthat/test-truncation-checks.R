# The truncation test on data that break, or seem to break, what it assumes.

test <- function(...) suppressMessages(truncation_test(...))
warns <- function(...) inherits(tryCatch(test(...), permatch_warning = identity), "warning")

# `follow` is the length of follow-up after entry.
cohort <- function(entry, time, follow = Inf, group = 0) {
  exit <- pmin(time, entry + follow)
  data.frame(entry, exit, dead = time <= exit, group)[entry < time, ]
}
whole_years <- function(...) cohort(sample(0:5, 600, TRUE), 1 + rgeom(600, 0.3), ...)
two_arms <- function(n, share = 0.9) {
  group <- runif(n) < share
  cohort(runif(n, 0, 5), rweibull(n, 3, 5), ifelse(group, runif(n), 10), group)
}
by_entry <- Surv(entry, exit, dead) ~ 1
by_group <- Surv(entry, exit, dead) ~ group

test_that("with censoring, the exact p-value is that of the studentised S", {
  skip_on_cran()
  set.seed(1)
  for (k in 1:20) {
    lower <- if (k %% 2 == 0) runif(6) else sample(0:2, 6, TRUE)
    y <- lower + if (k %% 2 == 0) rexp(6) else sample(0:2, 6, TRUE)
    x <- sample(4, 6, TRUE)
    event <- c(0, rbinom(5, 1, 0.7))
    score <- function(p) abs(plain_studentised(y[p], lower, x, event[p]))
    null <- apply(all_matchings(outer(lower, y, "<=")), 1, score)
    found <- quietly(test(y, lower, x = x, event = event))
    expect_equal(found$p.value, mean(null >= score(1:6) - 1e-9))
    expect_equal(found$statistic[["S"]], plain_kendall(y, lower, rep(Inf, 6), x, event)[["S"]])
  }
})

test_that("the test keeps its size with ties and unequal follow-up", {
  skip_unless_studies()
  set.seed(2)
  size <- function(formula, data, alternative = "two.sided") {
    data <- substitute(data)
    p <- replicate(300, {
      quietly(test(formula, eval(data), draws = 39, alternative = alternative))$p.value
    })
    mean(p <= 0.05)
  }
  expect_lt(size(by_entry, whole_years()), 0.09)
  expect_lt(size(by_group, two_arms(370)), 0.09)
  expect_lt(size(by_group, two_arms(75), alternative = "less"), 0.09)
  expect_lt(size(by_group, two_arms(40)), 0.08)
  brief <- rep(c(TRUE, TRUE, TRUE, FALSE), 150)
  expect_lt(size(by_group, whole_years(ifelse(brief, 1, 10), brief)), 0.09)
})

test_that("Surv() has an open lower limit, unless a row leaves as it enters", {
  data <- data.frame(entry = c(0, 0, 2, 1), exit = c(2, 3, 4, 5), dead = TRUE)
  expect_equal(exp(test(by_entry, data)$log_count), 18)
  expect_equal(exp(test(by_entry, data, closed = "both")$log_count), 24)
  expect_equal(exp(test(exit ~ 1, data, lower = entry)$log_count), 24)
  data$entry[1] <- 2
  expect_message(found <- truncation_test(by_entry, data), "Exit equals entry in row 1")
  expect_identical(found$closed, "both")
})

test_that("too few or too many values on their own limit is a warning that names the cure", {
  set.seed(3)
  data <- whole_years()
  expect_warned(test(by_entry, data, closed = "both"), "0 values.*`closed = \"upper\"`")
  expect_warned(with(data, test(-exit, upper = -entry)), "upper limit.*`closed = \"lower\"`")
  double <- data.frame(y = rpois(900, 6), lower = sample(0:8, 900, TRUE))
  double <- subset(double, y > lower & y < lower + 5)
  expect_warned(with(double, test(y, lower, lower + 5, draws = 99)), "`closed = \"neither\"`")
  rounded <- round(cohort(runif(3000, 0, 5), rweibull(3000, 3, 5)))
  expect_warned(test(by_entry, rounded, draws = 99), "Rounding after truncation")
  lower <- sample(0:5, 600, TRUE)
  expect_warned(test(pmax(rgeom(600, 0.3), lower), lower, draws = 99), "recorded as that limit")
})

test_that("data that fit are seldom warned of", {
  skip_unless_studies()
  set.seed(4)
  alarms <- replicate(150, {
    closed <- subset(data.frame(y = rpois(200, 3), lower = sample(0:4, 200, TRUE)), y >= lower)
    even <- cohort(runif(100, 0, 5), rweibull(100, 3, 5), group = rbinom(100, 1, 0.5))
    even$dead <- runif(nrow(even)) < 0.7
    c(
      warns(y ~ 1, closed, lower, draws = 1), warns(by_entry, whole_years(), draws = 1),
      warns(by_group, even, statistic = function(x, y, event) cor(x, y), draws = 1)
    )
  })
  expect_lte(sum(alarms), 4)
})

test_that("several rows for one subject are a warning", {
  set.seed(5)
  data <- cohort(runif(100, 0, 5), rweibull(100, 3, 5))
  cut <- runif(nrow(data), data$entry, data$exit)
  split <- rbind(transform(data, exit = cut, dead = FALSE), transform(data, entry = cut))
  expect_warned(test(by_entry, split, draws = 99), "one row a subject")
  expect_false(warns(by_entry, data, draws = 99))
})

test_that("a statistic of the user's gets logical events, and is told of its risks", {
  set.seed(6)
  gap <- function(x, y, event) mean(y[event & x]) - mean(y[event & !x])
  data <- two_arms(370, 0.5)
  found <- expect_warned(test(by_group, data, statistic = gap, draws = 99), "depends on `group`")
  expect_equal(found$statistic[["S"]], with(data, gap(group, exit, dead)))
  data <- cohort(runif(400, 0, 5), rweibull(400, 3, 5), 1)
  expect_warned(test(by_entry, data, statistic = cor, draws = 99), "depends on `entry`")
  lower <- runif(50)
  y <- lower + rexp(50)
  expect_message(truncation_test(y, lower, statistic = function(x, y) sum(x * y)), "not centred")
  expect_silent(truncation_test(y + 1, lower, statistic = cor, draws = 999))
})

test_that("formulas are read by their terms", {
  data <- data.frame(y = c(3, 5, 4, 8, 6, 7), u = 0:5, a = c(2, 1, 4, 3, 6, 5), b = 6:1, g = 1:2)
  for (term in c("cluster(g)", "offset(a)", "survival::cluster(g)", "a + frailty(g)")) {
    expect_input_error(test(reformulate(term, "y"), data, u), "term is not supported")
  }
  for (term in c("(a + b)", "a:b", "a * b", "-a", "a^2", "a - 1", ".")) {
    expect_input_error(test(reformulate(term, "y"), data, u), "one covariate")
  }
  plain <- test(y ~ a, data, u)$statistic
  for (formula in c(y ~ (a), y ~ 1 + a, y ~ I(a^2), y ~ log(a))) {
    expect_identical(test(formula, data, u)$statistic, plain)
  }
  expect_identical(test(y ~ ., data[c("y", "a")], data$u)$statistic, plain)
})

test_that("subset and na.action are those of model.frame()", {
  data <- data.frame(y = c(3, 5, 4, 8, 6, NA), u = 0:5, a = c(2, 1, 4, 3, 6, 5))
  formula <- local({
    most <- 4
    y ~ a
  })
  most <- 2
  expect_identical(
    truncation_test(formula, data, u, subset = a <= most)$n,
    nrow(model.frame(formula, data, subset = a <= most))
  )
  unknown <- test(y ~ a, data, u, subset = c(NA, TRUE, TRUE, TRUE, FALSE, FALSE))
  expect_identical(unknown[c("n", "dropped")], list(n = 3L, dropped = 1L))
  withr::local_options(na.action = "na.fail")
  expect_input_error(test(y ~ a, data, u), "row 6")
  expect_identical(test(y ~ a, data, u, na.action = na.exclude)$dropped, 1L)
})

test_that("a subject's rows are noticed among ties, and sorted rows are not taken for them", {
  skip_if_not_installed("survival")
  test <- function(data) truncation_test(Surv(start, stop, event) ~ 1, data, draws = 19)
  expect_warned(test(survival::heart), "69 exit times")
  set.seed(21)
  for (n in c(40, 100, 400)) {
    start <- sample(0:15, n, TRUE)
    data <- data.frame(start, stop = start + 1 + rgeom(n, 0.4), event = runif(n) < 0.3)
    for (sorted in list(order(data$start, data$stop), order(data$stop, -data$start, -data$event))) {
      rows <- with(data[sorted, ], data.frame(lower = start, y = stop, event))
      expect_equal(resumed_rows(rows), 0)
    }
  }
})

test_that("the commonest slips with limits are named", {
  data <- data.frame(entry = 1:20, exit = 1:20 + 2.5, dead = 1)
  expect_input_error(truncation_test(Surv(exit, entry, dead) ~ 1, data), "swapped")
  expect_input_error(truncation_test(Surv(entry, exit) ~ 1, data), "With two times")
  expect_input_error(truncation_test(exit ~ 1, data, lower = "entry"), "leave out the quotes")
  expect_input_error(truncation_curve(exit ~ 1, data, start.time = 3), "takes `from`")
  expect_output(print(truncation_test(exit ~ entry, data, draws = 9)), "taken as not truncated")
})
