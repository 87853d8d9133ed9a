# The estimate by the plain iteration of Efron and Petrosian, on the full window matrix.
plain_cdf <- function(data) {
  holds <- outer(data$lower, data$y, "<=") & outer(data$upper, data$y, ">=")
  mass <- rep(1, nrow(data))
  for (round in 1:1e5) {
    before <- mass
    mass <- prop.table(1 / drop(crossprod(holds, 1 / (holds %*% mass))))
    if (max(abs(mass / before - 1)) < 1e-12) break
  }
  unname(cumsum(rowsum(mass, data$y)[, 1]))
}

curve_of <- function(data, ..., draws = 0) {
  truncation_curve(data$y, data$lower, data$upper, event = data$event, ..., draws = draws)
}

expect_sound_limits <- function(curve) {
  expect_true(all(0 <= curve$lower & curve$lower <= curve$cdf))
  expect_true(all(curve$cdf <= curve$upper & curve$upper <= 1))
}

test_that("Efron and Petrosian's example has the published estimate", {
  curve <- truncation_curve(
    c(0.75, 1.25, 1.50, 1.05, 2.40, 2.50, 2.25), c(0.4, 0.8, 0.0, 0.3, 1.1, 2.3, 1.3),
    c(2.0, 1.8, 2.3, 1.4, 3.0, 3.4, 2.6),
    draws = 0
  )
  expect_named(curve, c("group", "value", "cdf", "lower", "upper"))
  expect_equal(curve$cdf[c(2, 4, 6, 7)], c(0.2276589, 0.4034893, 0.8176040, 1), tolerance = 1e-6)
  expect_identical(c(curve$lower, curve$upper), rep(NA_real_, 14))
  expect_identical(levels(curve$group), "all")
})

test_that("the estimate is the fixed point of the plain iteration, with ties and uneven windows", {
  set.seed(1)
  compared <- 0
  for (kind in some_of(rep(c("left", "right", "double", "tied"), 10), 3)) {
    data <- truncated_rows(kind, sample(c(5, 17, 33, 64), 1))
    if (kind == "double") data$upper <- data$y + rexp(nrow(data))^2
    curve <- tryCatch(curve_of(data), permatch_warning = function(w) NULL)
    if (!is.null(curve)) expect_equal(curve$cdf, plain_cdf(data), tolerance = 1e-8)
    compared <- compared + !is.null(curve)
  }
  expect_gt(compared, 6)
})

test_that("masses that span many orders of magnitude keep their digits", {
  # Each window holds the two values below its own and the one above.
  n <- 300
  low <- truncation_curve(1:n, 1:n - 2, 1:n + 1, draws = 0)$cdf
  high <- truncation_curve(1:n, 1:n - 1, 1:n + 2, draws = 0)$cdf
  tiny <- if (low[1] < high[1]) list(low, -2:1) else list(high, -1:2)
  expect_lt(tiny[[1]][1], 1e-40)
  mass <- diff(c(0, tiny[[1]]))
  holds <- matrix(outer(1:n, 1:n, function(i, j) j - i) %in% tiny[[2]], n)
  expect_equal(mass * drop(crossprod(holds, 1 / (holds %*% mass))), rep(1, n), tolerance = 1e-8)
  expect_limit_error(truncation_curve(1:2e4, 1:2e4 - 2, 1:2e4 + 1), "orders of magnitude")
})

test_that("with one limit it is the product-limit estimate, and has about Greenwood's error", {
  skip_if_not_installed("survival")
  set.seed(2)
  data <- data.frame(entry = sample(0:4, 900, TRUE), time = 1 + rgeom(900, 0.2), arm = 1:3)
  data <- subset(transform(data, exit = pmin(time, entry + sample(9, 900, TRUE))), entry < time)
  formula <- survival::Surv(entry, exit, exit == time) ~ arm
  curve <- truncation_curve(formula, data)
  fit <- survival::survfit(formula, data, conf.type = "logit")
  expect_equal(curve$value, fit$time)
  expect_equal(curve$cdf, 1 - fit$surv)
  expect_identical(as.vector(table(curve$group)), unname(fit$strata))
  busy <- fit$n.risk > 30
  expect_lt(max(abs(c(curve$lower + fit$upper, curve$upper + fit$lower) - 1)[busy]), 0.02)
  later <- truncation_curve(formula, data, from = 3, draws = 0)
  expect_equal(later$cdf, 1 - survival::survfit(formula, data, start.time = 3.5)$surv)
  plain <- survival::Surv(exit, exit == time) ~ 1
  expect_equal(truncation_curve(plain, data)$cdf, 1 - survival::survfit(plain, data)$surv)
})

test_that("groups are estimated apart, and values keep their class", {
  set.seed(3)
  data <- transform(truncated_rows("double", 240), a = c("y", "x"), b = rep(2:1, each = 120))
  curve <- truncation_curve(y ~ a + b, data, lower = lower, upper = upper, draws = 0)
  expect_identical(levels(curve$group), c("x, 1", "x, 2", "y, 1", "y, 2"))
  expect_equal(curve$cdf[curve$group == "y, 2"], plain_cdf(subset(data, a == "y" & b == 2)))
  expect_equal(curve_of(data, group = data[c("a", "b")]), curve, ignore_attr = TRUE)
  days <- as.Date("2020-01-01") + c(3, 1, 2, 2)
  dated <- truncation_curve(days, from = as.Date("2020-01-02"), draws = 9)
  expect_identical(dated$value, days[c(3, 1)])
  expect_equal(dated$cdf, 2:3 / 3)
  expect_message(truncation_curve(c(1, NA, 3)), "Dropped 1 row", class = "permatch_message")
  expect_warned(truncation_curve(1:4, group = c(1, 1, 2, 2), from = 2), "`from` in group \"1\"")
})

test_that("data that split are named with their gap, and the `from` that is offered works", {
  skip_if_not_installed("boot")
  men <- subset(boot::channing, entry < exit & sex == "Male")
  formula <- Surv(entry, exit, cens) ~ sex
  curve <- expect_warned(truncation_curve(formula, men), "\"Male\".*781 and 843.*`from = 781`")
  expect_identical(curve$cdf[1:3], c(0.5, 1, 1))
  expect_lt(max(curve$lower), 0.1)
  expect_silent(truncation_curve(formula, men, from = 781))
  # The two ends differ only in their ninth digit, and the first would round down.
  y <- c(1.000000014, 1.00000003, 2, 3)
  text <- tryCatch(truncation_curve(y, c(0, rep(1.00000002, 3))), warning = conditionMessage)
  from <- as.numeric(sub(".*`from = (.*)`.*", "\\1", text))
  expect_true(y[1] <= from && from < y[2])
})

test_that("limits are honest where data split", {
  set.seed(4)
  data <- truncated_rows("double", 60)
  outlier <- transform(data[1, ], y = 9, lower = 0, upper = 10)
  curve <- expect_warned(curve_of(rbind(data, outlier), draws = 99), "largest block, of 60 rows")
  expect_equal(curve$cdf, c(plain_cdf(data), 1))
  expect_sound_limits(curve)
  far <- transform(data[1:50, ], y = y - 9, lower = lower - 9, upper = upper - 9)
  halves <- expect_warned(curve_of(rbind(data, far), draws = 99), "50 rows below it and 60 above")
  expect_true(all(halves$lower == 0 & halves$upper == 1))
  # Nobody is at risk from 3 to 4, where any share of the survivors may have died.
  censored <- expect_warned(
    truncation_curve(c(1, 2, 3, 5, 6, 7, 8), rep(c(0, 4), 3:4), event = c(1, 0, 0, 1, 0, 0, 0))
  )
  expect_equal(censored$cdf, rep(c(1 / 3, 1 / 2), 3:4))
  expect_identical(censored$upper == 1, 1:7 > 3)
  for (kind in rep(truncation_kinds, 6)) {
    expect_sound_limits(quietly(curve_of(truncated_rows(kind, sample(6, 1)), draws = 20)))
  }
})

test_that("the seed decides the limits, whatever the threads or the cluster", {
  data <- with_seed(5, truncated_rows("double", 150))
  limits <- function(...) with_seed(6, curve_of(data, draws = 400, ...))
  expect_identical(limits(threads = 2), limits(threads = 1))
  expect_true(all(with(limits(level = 0.5), upper - lower) < with(limits(), upper - lower)))
  expect_warned(curve_of(data, draws = 1e8, time_limit = 0.05), "`time_limit`")
  skip_unless_studies()
  cluster <- parallel::makeCluster(2)
  on.exit(parallel::stopCluster(cluster))
  expect_identical(limits(cluster = cluster), limits())
  adjusted <- function(...) {
    with_seed(7, truncation_test(y ~ x, data, lower = lower, upper = upper, adjust = ~lower, ...))
  }
  expect_identical(adjusted(cluster = cluster), adjusted(threads = 1))
})

test_that("the limits cover the median", {
  skip_unless_studies()
  set.seed(8)
  covered <- replicate(200, {
    y <- runif(100)
    lower <- y - runif(100, 0, 0.6)
    curve <- quietly(truncation_curve(y, lower, lower + 0.6, draws = 40))
    with(curve[findInterval(0.5, curve$value), ], lower <= 0.5 && 0.5 <= upper)
  })
  expect_true(mean(covered) > 0.9 && mean(covered) < 0.99)
})

test_that("bad input is refused with its cause", {
  expect_input_error(truncation_curve(), "`y` is missing")
  expect_input_error(truncation_curve(1:3, 2), "outside its own window")
  expect_input_error(truncation_curve(1:3, 0, 5, event = c(1, 0, 1)), "left truncation only")
  expect_input_error(truncation_curve(1:3, from = 3), "`from` is not below")
  expect_input_error(truncation_curve(1:3, from = 1:2), "`from` must be one value")
  expect_input_error(truncation_curve(1:3, from = Sys.Date()), "one class")
  expect_input_error(truncation_curve(1:3, group = 1:2), "`group` has length 2")
  expect_input_error(truncation_curve(1:3, draws = 1), "`draws`")
  expect_input_error(truncation_curve(1:3, level = 95), "`level`")
  expect_input_error(truncation_curve(1:3, strata = 1:3), "`strata` is no argument")
  expect_input_error(truncation_curve(mpg ~ am * vs, mtcars), "joined by")
  expect_input_error(truncation_curve(mpg ~ am, mtcars, group = vs), "given twice")
})

test_that("a curve is plotted as a distribution or as survival", {
  curve <- with_seed(9, truncation_curve(mpg ~ cyl, mtcars, draws = 20))
  expect_draws_something(plot(curve))
  expect_draws_something(plot(curve[2:9, ], "survival", limits = FALSE, xlab = "miles"))
  expect_draws_something(plot(truncation_curve(Sys.Date() + 1:3, draws = 0)))
  expect_silent(expect_draws_something({
    plot(curve, "survival", log = "y", lty = 1:3)
    lines(curve, "survival", col = "black")
  }))
  expect_input_error(plot(curve, col = "dull"), "`col`")
  expect_input_error(plot(curve, "hazard"), "`type`")
  expect_input_error(plot(curve[-3]), "`x` must be a result")
})

test_that("without truncation the quantiles are the sample's, inside their limits", {
  curve <- with_seed(10, truncation_curve(Sepal.Length ~ Species, iris, draws = 99))
  found <- quantile(curve)
  plain <- lapply(split(iris$Sepal.Length, iris$Species), quantile, 1:3 / 4, type = 1)
  expect_equal(found$value, unname(unlist(plain)))
  expect_true(all(found$lower <= found$value & found$value <= found$upper))
  censored <- truncation_curve(1:3, event = c(1, 0, 0), draws = 0)
  expect_identical(quantile(censored, c(0.2, 0.5))$value, c(1, NA))
  expect_input_error(quantile(curve, 50), "`probs`")
  skip_if_not_installed("generics")
  expect_identical(generics::tidy(curve)$conf.high, curve$upper)
})

test_that("predict() reads each group's steps, and a quantile's limit passes over a wide start", {
  curve <- truncation_curve(c(1, 2, 4, 5, 3, 6), group = c(1, 1, 1, 1, 2, 2), draws = 9)
  found <- predict(curve, c(4.5, 0, 2))
  expect_equal(found$cdf, c(3 / 4, 0, 1 / 2, 1 / 2, 0, 0))
  expect_identical(found$upper[1:3], curve$upper[c(3, 1, 2)])
  days <- as.Date("2020-01-01") + 1:4
  expect_equal(predict(truncation_curve(days, draws = 0), days[3] + 0.5)$cdf, 3 / 4)
  expect_input_error(predict(curve, days), "one class")
  expect_input_error(predict(curve, c(1, NA)), "`values` is missing")
  expect_identical(predict(curve[3:4, ], c(2, 4))$cdf, c(NA, curve$cdf[3]))
  curve <- curve[1:4, ]
  curve$upper <- c(0.9, 0.6, 0.95, 1)
  expect_identical(quantile(curve, c(0.2, 0.7))$lower, c(1, 4))
  expect_warned(truncation_curve(1:50, group = 50:1, draws = 0), "most have just one row")
})

test_that("the limits of a quantile cover it", {
  skip_unless_studies()
  set.seed(31)
  covered <- replicate(400, {
    seen <- subset(data.frame(y = rweibull(200, 2), lower = runif(200, -0.2, 1)), lower < y)
    found <- quantile(quietly(truncation_curve(y ~ 1, seen, lower, draws = 99)), c(0.25, 0.5))
    found$lower <= qweibull(c(0.25, 0.5), 2) & qweibull(c(0.25, 0.5), 2) <= found$upper
  })
  expect_gt(min(rowMeans(covered)), 0.91)
})
