slope <- function(...) suppressMessages(truncation_slope(...))

stars <- function(n, width = Inf) {
  x <- runif(20 * n)
  data <- data.frame(x, y = 2 * x + rnorm(20 * n, sd = 0.5))
  data$lower <- 3 * x - 1.2 + runif(20 * n, -0.3, 0.3)
  data$upper <- data$lower + width
  head(data[data$lower <= data$y & data$y <= data$upper, ], n)
}

test_that("without truncation it is the slope of Theil and Sen", {
  set.seed(1)
  x <- rexp(31) * 1000
  y <- 5 - 0.003 * x + rt(31, 3)
  slopes <- sort((outer(y, y, "-") / outer(x, x, "-"))[upper.tri(diag(31))])
  found <- slope(y, x = x, draws = 9999)
  expect_equal(found$estimate, median(slopes), tolerance = 1e-6)
  rank <- (465 + c(-1, 1) * qnorm(0.975) * sqrt(31 * 30 * 67 / 18)) / 2
  expect_lt(max(abs(findInterval(c(found$lower, found$upper), slopes) - rank)), 5)
  # For two groups, it is the shift of Hodges and Lehmann.
  group <- rep(c("a", "b"), c(15, 16))
  shift <- median(outer(y[16:31], y[1:15], "-"))
  expect_equal(slope(y, x = group)$estimate, shift, tolerance = 1e-5)
})

test_that("S changes sign at the estimate, and the test starts to reject at the ends", {
  skip_on_cran()
  set.seed(2)
  for (width in some_of(c(Inf, 1.5), 2)) {
    data <- stars(200, width)
    found <- with_seed(3, slope(y ~ x, data, lower, upper))
    at <- function(b) {
      quietly(with(data, truncation_test(y - b * x, lower - b * x, upper - b * x, x, draws = 3999)))
    }
    expect_gte(at(found$estimate - 1e-6)$statistic, 0)
    expect_lte(at(found$estimate + 1e-6)$statistic, 0)
    for (end in c(found$lower, found$upper)) expect_lt(abs(at(end)$p.value - 0.05), 0.025)
    expect_lt(abs(found$estimate - 2), found$upper - found$lower)
    other <- with_seed(3, with(data[200:1, ], slope(y, lower, upper, x, 0.95, 999)))
    expect_identical(other, found)
    narrow <- with_seed(3, slope(y ~ x, data, lower, upper, level = 0.5))
    expect_true(found$lower < narrow$lower && narrow$upper < found$upper)
  }
})

test_that("strata, censoring and the logrank statistic work", {
  skip_on_cran()
  set.seed(4)
  data <- data.frame(s = rep(0:1, 200), entry = runif(400, -2, 1))
  data$x <- data$s + runif(400)
  data$time <- 1.5 * data$x - 2 * data$s + rnorm(400, sd = 0.5)
  data$exit <- pmin(data$time, data$entry + rexp(400, 0.2))
  data <- subset(data, entry < time)
  for (statistic in c("kendall", "logrank")) {
    found <- slope(Surv(entry, exit, exit == time) ~ x + strata(s), data, statistic = statistic)
    expect_lt(abs(found$estimate - 1.5), 0.4)
    expect_true(found$lower < found$estimate && found$estimate < found$upper)
  }
})

test_that("with tied data, a slope of 0 is found as 0", {
  set.seed(6)
  found <- slope(rpois(200, 2), x = rbinom(200, 1, 0.5))
  expect_identical(found$estimate, 0)
  expect_true(found$lower <= 0 && found$upper >= 0)
})

test_that("rounded values give the slope of the unrounded ones", {
  skip_unless_studies()
  set.seed(8)
  x <- rnorm(1500)
  exact <- 5 + 0.3 * x + rnorm(1500, 0, 1.5)
  entry <- sample(5, 1500, TRUE)
  data <- subset(data.frame(x, exact, y = round(exact), entry), y >= entry)
  fine <- slope(exact ~ x, data, entry - 0.5)
  expect_message(found <- with_seed(1, truncation_slope(y ~ x, data, entry - 0.5)), "step of 1")
  expect_lt(max(abs(unlist(found[1:3]) - unlist(fine[1:3]))), 0.05)
  # These limits hold the same whole numbers, and neither the rows' order nor the unit matters.
  expect_equal(with_seed(1, slope(y ~ x, data[rev(seq_along(data$x)), ], entry))[1:3], found[1:3])
  expect_equal(with_seed(1, slope(y ~ x, data, entry - 1, closed = "upper"))[1:3], found[1:3])
  tenths <- slope(I(y / 10) ~ x, data, entry / 10)
  expect_equal(10 * tenths$estimate, found$estimate, tolerance = 0.02)
  groups <- slope(y ~ I(x > 0), data, entry)
  expect_lt(abs(groups$estimate - slope(exact ~ I(x > 0), data, entry - 0.5)$estimate), 0.1)
})

test_that("intervals cover on rounded values", {
  skip_unless_studies()
  set.seed(9)
  covered <- replicate(30, {
    x <- rnorm(200)
    data <- data.frame(x, y = round(5 + 0.3 * x + rnorm(200, 0, 1.5)), e = sample(5, 200, TRUE))
    found <- slope(y ~ x, data, e - 0.5, subset = y >= e, draws = 99)
    found$lower <= 0.3 && 0.3 <= found$upper
  })
  expect_gte(sum(covered), 25)
})

test_that("ties that rounding does not explain are warned of", {
  skip_on_cran()
  set.seed(10)
  x <- rnorm(300)
  y <- 0.3 * x + rnorm(300)
  expect_match(expect_warned(slope(pmax(y, 0), x = x, draws = 99), "pile up")$note, "pile up")
  expect_warned(slope(1 * (y > 0), x = x, draws = 99), "coarse")
  expect_warned(slope(pmin(round(2 * y), -1), x = x, draws = 99), "pile up")
  for (edge in 1:2) expect_warned(slope(y * (abs(y) > edge), x = x, draws = 99), "jumps")
  expect_warned(slope(rep(3, 30), x = 1:30, draws = 99), "pile up")
})

test_that("strays, strata and exact censoring times do not hide the grid", {
  skip_on_cran()
  set.seed(1)
  x <- runif(600, 0, 4)
  y <- round(10 + 0.15 * x + rnorm(600))
  fit <- function(y, ...) {
    expect_silent(slope(y, x = x, draws = 99, ...))$estimate
  }
  plain <- fit(y)
  for (strays in list(10.25, mean(y), 1e7, rep(10.1, 12))) {
    expect_lt(abs(fit(replace(y, seq_along(strays), strays)) - plain), 0.02)
  }
  two <- rep(1:2, 300)
  for (shift in c(0.25, 100)) {
    expect_lt(abs(fit(y + shift * two, strata = two) - fit(y, strata = two)), 1e-3)
  }
  expect_lt(abs(fit(y, strata = rep(1:100, 6)) - plain), 0.05)
  end <- runif(600, 9, 14)
  expect_equal(fit(pmin(y, end), event = y <= end), fit(pmin(y, floor(end)), event = y <= end))
})

test_that("where two slopes are true, the interval holds both", {
  skip_unless_studies()
  set.seed(7)
  # Without memory, the time after entry is independent of entry too, so 0 and 1 are both true.
  covered <- replicate(5, {
    data <- data.frame(entry = sample(0:5, 600, TRUE), exit = 1 + rgeom(600, 0.3))
    found <- slope(Surv(entry, exit, exit > 0) ~ 1, data, subset = entry < exit, level = 0.99)
    found$lower <= 0 && found$upper >= 1
  })
  expect_gte(sum(covered), 4)
})

test_that("separate stretches of slopes are named, and agree with the test", {
  skip_unless_studies()
  set.seed(4)
  # A survey with a flux limit, whose luminosities follow a power law.
  x <- log(runif(2e4, 0.1, 3))
  y <- x + rexp(2e4, 0.8) - 4
  data <- head(data.frame(x, y, lower = 2 * x)[y > 2 * x, ], 150)
  p_at <- function(b) quietly(with(data, truncation_test(y - b * x, lower - b * x, x = x)))$p.value
  for (seed in 1:2) {
    found <- with_seed(seed, slope(y ~ x, data, lower))
    expect_identical(c(found$lower, found$upper), c(-Inf, Inf))
    expect_match(found$note, "2 stretches: -Inf to -[0-9.]+; 0[.][0-9]+ to Inf")
    gap <- attr(found, "runs")$stretches[c(3, 2)]
    for (end in gap) expect_lt(abs(p_at(end) - 0.05), 0.025)
    expect_lt(p_at(mean(gap)), 0.04)
  }
  expect_draws_something(plot(found))
})

test_that("an unbounded interval is infinite, with a note", {
  expect_message(found <- truncation_slope(c(1, 3, 2), x = 1:3), "unbounded below and above")
  expect_equal(unlist(found[1:3]), c(estimate = 0.5, lower = -Inf, upper = Inf))
  expect_output(print(found), "-Inf to Inf.*unbounded")
  expect_draws_something(plot(found))
  found <- slope(c(1, 5), c(0.5, 4.5), c(1.5, 5.5), x = 1:2)
  expect_identical(c(found$lower, found$upper), c(-Inf, Inf))
})

test_that("slopes print, tidy and plot, and bad input is named", {
  set.seed(5)
  data <- stars(60)
  found <- slope(y ~ x, data, lower)
  expect_output(print(found), "^slope [0-9.]+ .95% interval")
  expect_output(print(rbind(found, found)), "estimate")
  expect_draws_something(plot(found))
  expect_input_error(plot(rbind(found, found)), "one result")
  expect_input_error(slope(y ~ x, data, level = 95), "`level`")
  expect_input_error(slope(y ~ x, data, draws = 9), "Raise `draws` to 19")
  expect_input_error(slope(y ~ x, data, statistic = "scan"), "`statistic`")
  expect_input_error(slope(data$y, x = rep(1, 60)), "does not vary")
  expect_input_error(slope(data$y, x = gl(3, 20, labels = letters[1:3])), "no slope")
  skip_if_not_installed("broom")
  expect_identical(broom::tidy(found)$conf.low, found$lower)
  expect_identical(broom::tidy(found, conf.level = 0.95), broom::tidy(found))
  expect_input_error(broom::tidy(found, conf.level = 0.5), "`level = 0.5`")
})

test_that("where the hazard falls, the slope is found though the statistic rises through it", {
  skip_on_cran()
  set.seed(2)
  x <- runif(4000)
  y <- x + rlnorm(4000, 0, 1.5)
  entry <- 1 + runif(4000)
  seen <- y > entry
  said <- evaluate_promise(truncation_slope(y[seen], entry[seen], x = x[seen], draws = 39))
  expect_lt(abs(said$result$estimate - 1), 1)
  expect_match(said$messages, "rises with the slope", all = FALSE)
  skip_if_not_installed("survival")
  hearts <- subset(survival::jasa, transplant == 1 & wait.time < futime)
  formula <- Surv(wait.time, futime, fustat) ~ surgery
  said <- evaluate_promise(truncation_slope(formula, hearts, draws = 39))
  expect_match(said$warnings, "slope is negative, but.*rises", all = FALSE)
})
