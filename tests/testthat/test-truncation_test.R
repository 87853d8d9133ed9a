# Efron and Petrosian (1999), the seven-point example.
toy <- data.frame(
  y = c(0.75, 1.25, 1.5, 1.05, 2.4, 2.5, 2.25), u = c(0.4, 0.8, 0, 0.3, 1.1, 2.3, 1.3),
  v = c(2, 1.8, 2.3, 1.4, 3, 3.4, 2.6), row = 1:7
)
test <- function(...) suppressMessages(truncation_test(...))

test_that("the toy data have their published null", {
  found <- test(y ~ row, toy, lower = u, upper = v, alternative = "greater")
  expect_equal(
    unlist(found[c("statistic", "p.value", "p_se", "log_count")], use.names = FALSE),
    c(3, 15 / 78, 0, log(78))
  )
  expect_equal(
    c(tapply(78 * found$null$probability, sign(found$null$statistic - 3), sum)),
    c("-1" = 63, "0" = 8, "1" = 7)
  )
  expect_equal(with(toy, test(y, u, v, row, alternative = "l"))$p.value, 71 / 78)
})

test_that("S, tau and exact p-values follow the definition", {
  skip_on_cran()
  set.seed(1)
  for (kind in rep(truncation_kinds, 4)) {
    data <- truncated_rows(kind, 6)
    score <- function(p) with(data, plain_kendall(y[p], lower, upper, x, event[p]))
    null <- apply(
      all_matchings(with(data, outer(lower, y, "<=") & outer(upper, y, ">="))), 1, score
    )
    if (all(data$event == 1)) {
      expect_equal(do.call(test, data)$p.value, mean(abs(null["S", ]) >= abs(score(1:6)[["S"]])))
    }
    data <- truncated_rows(kind, 70)
    if (kind != "double") data$y <- ceiling(data$y * 8) / 8
    data$upper <- pmax(data$upper, data$y)
    data$x <- round(data$x * 2)
    found <- quietly(do.call(test, c(data, draws = 1)))
    expect_equal(
      unname(c(found$statistic, found$estimate)), unname(score(1:70)[1] / c(1, score(1:70)[2]))
    )
  }
})

test_that("Channing House has its reference values, however it is called", {
  skip_on_cran()
  skip_if_not_installed("boot")
  homes <- subset(boot::channing, entry < exit)
  found <- with_seed(1, with(homes, test(exit, entry, event = cens)))
  expect_equal(
    unname(c(found$statistic, found$estimate, found$log_count)), c(1830, 0.084966, 2141.113362042),
    tolerance = 1e-8
  )
  expect_lt(abs(found$p.value - 0.083), 0.015)
  same <- function(other) expect_identical(as.data.frame(other), as.data.frame(found))
  same(with_seed(1, test(exit ~ entry, homes, lower = entry, event = cens)))
  same(with_seed(1, test(Surv(entry, exit, cens) ~ 1, homes, closed = "both")))
  figures <- function(x) unname(c(x$statistic, x$estimate, x$log_count))
  men <- subset(homes, sex == "Male")
  expect_message(
    found <- truncation_test(Surv(entry, exit, cens) ~ 1, men, closed = "both"), "2 separate blocks"
  )
  expect_equal(figures(found), c(225, 0.196678, 295.2349003027), tolerance = 1e-8)
  expect_equal(figures(test(Surv(entry, exit, cens) ~ 1, men))[-2], c(215, 294.2510436728))

  found <- with_seed(1, test(Surv(entry, exit, cens) ~ 1, boot::channing, subset = entry < exit))
  expect_equal(figures(found), c(1652, 0.077341, 2137.306152718), tolerance = 1e-8)
  same(with_seed(1, test(exit ~ entry, homes, lower = entry, event = cens, closed = "upper")))
  same(with_seed(1, test(Surv(entry, exit, event = cens + 1) ~ 1, homes[457:1, ])))
  expect_input_error(
    test(Surv(entry, exit, cens) ~ 1, boot::channing, subset = sex == "Female"), "row 434\\."
  )
  expect_input_error(with(boot::channing, test(exit, entry)), "row 434\\.")
  skip_if_not_installed("survival")
  homes$time <- with(homes, survival::Surv(entry, exit, cens))
  same(with_seed(1, test(time ~ 1, homes)))
  same(with_seed(1, test(homes$time)))
  expect_identical(test(homes$time, draws = 1)$data.name, "homes$time and entry time")
  expect_input_error(test(homes$time, lower = 0), "twice")
  expect_input_error(test(survival::Surv(1:3, c(1, 0, 1), type = "left")), "right censoring")
})

test_that("weighted draws agree with exact ones", {
  set.seed(2)
  data <- truncated_rows("double", 25)
  exact <- do.call(test, c(data, method = "exact", draws = 4e4))
  for (method in c("lookahead", "sinkhorn", "uniform")) {
    found <- quietly(do.call(test, c(data, method = method, draws = 2e4)))
    expect_lt(abs(found$p.value - exact$p.value), 4.5 * sqrt(found$p_se^2 + exact$p_se^2))
    expect_equal(found$log_count, exact$log_count, tolerance = 0.005)
  }
})

test_that("the test keeps its size with few draws, and has power", {
  skip_unless_studies()
  set.seed(3)
  for (kind in c("left", "censored", "tied")) {
    p <- replicate(300, do.call(test, c(truncated_rows(kind, 20), draws = 19))$p.value)
    expect_lt(mean(p <= 0.1), 0.15)
  }
  p <- replicate(300, {
    quietly(do.call(test, c(truncated_rows("double", 30), draws = 19, method = "uniform")))$p.value
  })
  expect_lt(mean(p <= 0.1), 0.15)
  data <- truncated_rows("double", 80)
  data$x <- data$y + rnorm(80, sd = 0.2)
  expect_lt(do.call(test, c(data, draws = 999))$p.value, 0.01)
})

test_that("the order of the rows changes nothing", {
  set.seed(4)
  for (kind in truncation_kinds) {
    data <- truncated_rows(kind, 50)
    one <- with_seed(5, do.call(test, c(data, draws = 199)))
    other <- with_seed(5, do.call(test, c(data[50:1, ], draws = 199)))
    expect_identical(
      other[c("statistic", "estimate", "p.value")], one[c("statistic", "estimate", "p.value")]
    )
  }
})

test_that("narrow windows keep their effective sample size, and poor weights warn", {
  skip_on_cran()
  set.seed(6)
  y <- runif(1000)
  lower <- y - runif(1000, 0, 0.03)
  expect_gt(test(y, lower, lower + 0.03, draws = 499)$ess, 50)
  expect_warned(
    test(y, lower, lower + 0.03, draws = 99, method = "uniform"), "effective sample size"
  )
})

test_that("ties with the observed value count, and one matching gives p = 1", {
  expect_message(found <- truncation_test(c(1, 3, 5, 7), c(0, 2, 4, 6)), "only one matching")
  expect_identical(found$p.value, 1)
  expect_identical(test(c(1, 3, 5, 9, 10), c(0, 2, 4, 6, 8))$p.value, 1)
  expect_identical(test(rep(1, 30), runif(30), draws = 99)$p.value, 1)
  expect_output(print(test(c(1, 5, 6), c(0, 2, 2))), "1 row cannot take another value")
})

test_that("limits may be open, met by rounding, dates or time differences", {
  expect_equal(test(c(0.1 + 0.2, 0.2), 0, 0.3, x = 1:2)$log_count, log(2))
  expect_equal(test(2:4, 1:3)$log_count, log(4))
  expect_equal(test(2:4, 1:3, closed = "upper")$log_count, 0)
  expect_input_error(test(1:3, 1:3, closed = "neither"), "open limit in rows 1, 2, 3")
  expected <- with(toy, test(y, u, v, row))$p.value
  day <- as.Date("2001-02-03")
  expect_identical(
    with(toy, test(day + 100 * y, day + 100 * u, day + 100 * v, day + row))$p.value, expected
  )
  time <- function(x) as.POSIXlt(as.POSIXct("2001-02-03", "UTC") + 1000 * x)
  expect_identical(with(toy, test(time(y), time(u), time(v), row))$p.value, expected)
  days <- function(x) as.difftime(x, units = "days")
  expect_identical(
    with(toy, test(days(y), as.difftime(24 * u, units = "hours"), v, ordered(row)))$p.value,
    expected
  )
  group <- toy$row > 3
  expect_identical(
    test(y ~ factor(group), toy, u, v)$statistic, test(y ~ group, toy, u, v)$statistic
  )
  expect_identical(test(y ~ 1, toy, upper = v)$statistic, test(y ~ v, toy, upper = v)$statistic)
})

test_that("the user's statistic gets the rows in the user's order", {
  set.seed(7)
  null <- apply(
    all_matchings(with(toy, outer(u, y, "<=") & outer(v, y, ">="))), 1,
    function(p) sum(toy$y[p] * 1:7)
  )
  own <- function(x, y) sum(y * 1:7)
  found <- test(y ~ 1, toy, u, v, statistic = own, alternative = "greater")
  expect_equal(found$p.value, mean(null >= own(0, toy$y) - 1e-9))
  drawn <- test(y ~ 1, toy, u, v, statistic = own, alternative = "greater", method = "lookahead")
  expect_lt(abs(drawn$p.value - found$p.value), 4.5 * drawn$p_se)
  flagged <- test(
    toy$y, toy$u, x = factor(letters[1:7]), event = toy$y > 2,
    statistic = function(x, y, event) sum(y * event)
  )
  expect_identical(c(flagged$p.value, as.data.frame(flagged)$estimate), c(1, NA))
  expect_input_error(test(toy$y, toy$u, statistic = function(x, y) NA), "`statistic` must return")
  expect_input_error(test(toy$y, toy$u, statistic = function(x) 1), "two arguments")
})

test_that("missing rows are dropped and counted", {
  holes <- toy
  holes$u[2] <- holes$y[5] <- NA
  expect_message(found <- truncation_test(y ~ row, holes, u, v), "Dropped 2 rows.*2, 5")
  expect_identical(found[c("n", "dropped")], list(n = 5L, dropped = 2L))
  expect_identical(found$p.value, test(y ~ row, toy, u, v, subset = -c(2, 5))$p.value)
  expect_identical(with(holes, test(y, u, v, row))$dropped, 2L)
  expect_input_error(test(y ~ row, holes, u, v, na.action = na.fail), "rows 2, 5")
  expect_input_error(test(NA_real_, 0), "no complete rows")
})

test_that("numbers that arrive as text are an error that shows the cell", {
  text <- transform(toy, v = factor(replace(v, 3, "2,3")), row = replace(row, 4, "4 kg"))
  expect_input_error(test(y ~ 1, text, u, v), "`v` holds a factor.*row 3 is \"2,3\"")
  expect_input_error(test(y ~ row, text, u), "`row` holds text.*row 4 is \"4 kg\"")
  expect_input_error(test(factor(toy$y), toy$u), "factor")
  expect_input_error(test(toy$y, x = factor(toy$row)), "factor")
  expect_input_error(test(toy$y, x = factor(letters[1:7])), "no order")
})

test_that("other bad input is named", {
  bad <- list(
    lower = 1:2, x = 1, event = 2, statistic = "rho", alternative = "up", draws = 0,
    method = "beam", closed = NA, drawz = 5
  )
  for (name in names(bad)) {
    expect_input_error(
      do.call(test, utils::modifyList(list(y = toy$y, lower = toy$u), bad[name])), name
    )
  }
  expect_input_error(test(toy$y), "nothing to test")
  expect_input_error(test(c(1, Inf), 0), "infinite")
  expect_input_error(with(toy, test(y, u, v, event = y > 1)), "left truncation only")
  expect_input_error(test(y ~ u + v, toy), "one covariate")
  expect_input_error(test(~u, toy), "left side")
  expect_input_error(test(y ~ nowhere, toy), "`nowhere`.*has columns \"y\", \"u\"")
  expect_input_error(test(y ~ 1, toy, x = 1:7), "right side")
  expect_input_error(test(y ~ u, 3), "`data`")
  expect_input_error(test(y ~ u, toy, subset = 99), "`subset`")
  expect_input_error(test(Surv(u, y, type = "interval2") ~ 1, toy), "right censoring")
})

test_that("results print, tabulate and plot", {
  set.seed(8)
  exact <- test(y ~ row, toy, u, v)
  drawn <- do.call(test, c(truncated_rows("censored", 60), draws = 999))
  expect_output(print(exact), "S = 3.*all 78 reassignments")
  expect_output(print(drawn), "999 exactly uniform draws.*standard error")
  expect_output(print(test(y ~ row, toy, u, v, method = "lookahead")), "weighted draws")
  expect_identical(lapply(as.data.frame(exact), class), lapply(as.data.frame(drawn), class))
  calls <- expect_draws_something(plot(exact))
  text <- unlist(lapply(calls, function(x) Filter(is.character, x[[2]])))
  expect_true(all(c("y", "rows by row", "Kendall's S") %in% text))
  expect_draws_something(plot(drawn))
  skip_if_not_installed("broom")
  expect_identical(broom::tidy(drawn)$p_se, drawn$p_se)
})
