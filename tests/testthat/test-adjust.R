# `x` is close to the confounder `z`, and has no effect of its own unless it is given one.
confounded_rows <- function(kind, n = 200, shape = identity, effect = 0) {
  data <- data.frame(z = rnorm(20 * n), start = rnorm(20 * n, -1))
  data$x <- shape(data$z) + rnorm(20 * n, sd = 0.5)
  time <- shape(data$z) + effect * data$x + rnorm(20 * n)
  data$lower <- if (kind == "right") -Inf else data$start
  data$upper <- data$start + switch(kind, right = 2, double = 3, Inf)
  data$y <- pmin(time, if (kind == "censored") data$start + rexp(20 * n, exp(data$x) / 3) else Inf)
  data$event <- data$y == time
  head(data[data$lower <= time & time <= data$upper, ], n)
}

adjusted <- function(data, adjust = ~z, ..., formula = y ~ x, draws = 199) {
  truncation_test(
    formula, data,
    lower = data$lower, upper = data$upper, event = data$event, adjust = adjust, draws = draws, ...
  )
}

sums_at <- function(data, beta, features, varying = NULL) {
  columns <- as.list(data[c("y", "lower", "upper", "x", "event")])
  checked <- read_truncated(truncated_table(columns, names(columns)), NULL)
  model <- new_model(checked)
  index <- model$rows$index
  ws <- open_workspace(1)
  on.exit(close_workspace(ws))
  model <- with_features(model, features[index, ], varying[index])
  c(model_sums(ws, model, beta), list(score = model$score[order(index)]))
}

test_that("with one limit the likelihood and its derivatives are those of coxph()", {
  skip_on_cran()
  skip_if_not_installed("survival")
  set.seed(1)
  data <- confounded_rows("censored", 80)
  data[c("y", "lower")] <- list(ceiling(4 * data$y), floor(4 * data$lower) - 0.5)
  # coxph() also counts a risk set in which everybody has the event, though it tells nothing.
  data$event[data$y == max(data$y)] <- FALSE
  data$lower[which.max(data$y)] <- -99
  features <- with(data, cbind(x, z, z^2, x * z, sin(x)))
  beta <- c(0.3, -0.5, 0.1, 0, 0.2)
  fit <- survival::coxph(
    survival::Surv(lower, y, event) ~ features, data,
    ties = "breslow", init = beta, iter.max = 0
  )
  sums <- sums_at(data, beta, features)
  expect_equal(sums$information, solve(fit$var), ignore_attr = TRUE)
  expect_equal(sums$gradient, colSums(residuals(fit, "score")), ignore_attr = TRUE)
  expect_equal(
    sums$log_likelihood - sums_at(data, 0 * beta, features)$log_likelihood,
    fit$loglik[1] - update(fit, init = 0 * beta)$loglik[1]
  )
})

test_that("with two limits they are those of a logistic regression on the comparable pairs", {
  set.seed(2)
  data <- confounded_rows("double", 50)
  features <- cbind(data$x, data$z)
  score <- sums_at(data, c(0, 0), features)$score
  swaps <- with(data, outer(y, y, "<") & outer(upper, y, ">=") & outer(y, lower, ">="))
  low <- row(swaps)[swaps]
  high <- col(swaps)[swaps]
  apart <- (features[low, ] - features[high, ]) * (score[high] - score[low])
  design <- cbind(apart, apart[, 2] * (score[low] + score[high]) / 2)
  fit <- glm(rep(1, length(low)) ~ design - 1, binomial, epsilon = 1e-14)
  sums <- sums_at(data, unname(coef(fit)), features, data$z)
  expect_lt(max(abs(sums$gradient)), 1e-6)
  expect_equal(sums$log_likelihood, c(logLik(fit)))
  expect_equal(sums$information, solve(vcov(fit)), ignore_attr = TRUE, tolerance = 1e-6)
})

test_that("an effect is found with its sign, and a confounder's is not", {
  set.seed(3)
  for (kind in c("left", "censored", "right", "double")) {
    data <- confounded_rows(kind, 300)
    expect_lt(quietly(adjusted(data, NULL))$p.value, 0.01)
    expect_lt(abs(adjusted(data)$z), 3)
    falling <- confounded_rows(kind, 300, effect = -1)
    expect_lt(adjusted(falling, alternative = "less")$p.value, 0.01)
    expect_gt(adjusted(falling, alternative = "greater")$p.value, 0.99)
  }
})

test_that("the test keeps its size with a curved confounder", {
  skip_unless_studies()
  set.seed(4)
  z <- sapply(rep(c("censored", "right", "double"), 60), function(kind) {
    adjusted(confounded_rows(kind, 120, function(z) z^2 - 1), draws = 1)$z
  })
  expect_lt(abs(mean(z)), 0.25)
  expect_lt(abs(sd(z) - 1), 0.16)
})

test_that("large strata are dealt into parts with little change in the answer", {
  skip_unless_studies()
  data <- with_seed(5, confounded_rows("left", 5000, effect = 0.1))
  dealt <- adjusted(data)$z
  withr::defer(utils::assignInNamespace("most_compared", usual, "permatch"))
  usual <- most_compared
  utils::assignInNamespace("most_compared", c(all = 1e9, each = 0), "permatch")
  whole <- adjusted(data)$z
  expect_true(dealt != whole && abs(dealt - whole) < 0.3)
})

test_that("a formula, a data frame and a matrix agree, whatever the units and the rows' order", {
  set.seed(6)
  data <- transform(confounded_rows("censored"), site = c("a", "b", "c", "d"), u = runif(200))
  z_of <- function(...) adjusted(...)$z
  expected <- z_of(data, ~ z + site + u)
  expect_equal(z_of(data, data[c("z", "site", "u")]), expected)
  expect_equal(z_of(data, model.matrix(~ z + site + u, data)), expected, tolerance = 1e-4)
  expect_equal(z_of(data[200:1, ], ~ I(1e200 * z + 1) + site + I(u / 1e200)), expected)
  plain <- with(data, truncation_test(y, lower, x = x, event = event, adjust = ~ z + site + u))
  expect_equal(plain$z, expected)
  expect_equal(z_of(data, ~ poly(z, 2)), z_of(data, unclass(poly(data$z, 2))))
  data$u[2] <- NA
  expect_message(dropped <- z_of(data, ~ z + u, subset = -1), "Dropped 1 row")
  expect_equal(dropped, z_of(data[-(1:2), ], ~ z + u))
})

test_that("groups, strata, shapes and the limit itself can be tested", {
  set.seed(7)
  data <- transform(confounded_rows("left", 300), arm = c("a", "b", "c"), site = 1:2)
  data$y <- data$y + (data$arm == "b")
  groups <- adjusted(data, formula = y ~ arm + strata(site))
  expect_identical(c(groups$parameter, groups$p.value), c(df = 2, 1 / 200))
  expect_output(print(groups), "Approximate adjusted test of differences.*given z, within 2 strata")
  expect_identical(sign(groups$groups$z), c(-1, 1, -1))
  alone <- adjusted(data, formula = y ~ I(arm == "a") + strata(site))
  expect_equal(groups$groups$z[1], alone$z, tolerance = 0.15)
  expect_identical(as.data.frame(groups)$sampler, "signs")
  expect_draws_something(plot(groups))
  data$y <- data$y + 12 * (rank(data$start + data$x) / 300 - 0.5)^2
  valley <- adjusted(data, formula = y ~ I(start + x), statistic = "smooth")
  expect_true(valley$p.value < 0.01 && valley$components[["quadratic"]] > 3)
  expect_equal(sum(valley$components^2), unname(valley$statistic))
  expect_match(adjusted(data, formula = y ~ 1)$method, "quasi-independence")
  expect_true(is.finite(adjusted(data, ~site, formula = y ~ x + strata(site))$z))
})

test_that("bad input is refused with its cause", {
  data <- with_seed(8, transform(confounded_rows("left", 40), id = paste0("s", 1:40)))
  expect_input_error(
    adjusted(data, NULL, formula = y ~ x + z + log(start + 9)),
    "truncation_test.y ~ x, ..., adjust = ~ z \\+ log.start \\+ 9.."
  )
  expect_input_error(adjusted(data, y ~ z), "no left side")
  expect_input_error(truncation_test(y ~ x, data, adjust = z + start), "start it with `~`")
  flagged <- transform(data, event = seq_along(y) > 9)
  expect_input_error(adjusted(flagged, ~ z + event), "the event itself")
  expect_input_error(adjusted(data, ~1), "no covariate")
  expect_input_error(adjusted(data, "z"), "adjust = ~ z")
  expect_input_error(adjusted(data, ~age), "`age` cannot be found")
  expect_input_error(adjusted(data, ~ strata(z)), "main formula")
  expect_input_error(adjusted(data, data.frame(z = 1:3)), "`z` in `adjust` has length 3")
  expect_input_error(adjusted(data, ~ I(z / 0)), "infinite")
  expect_input_error(adjusted(data, ~ exp(y)), "same order as `y`")
  expect_input_error(adjusted(data, ~ I(x - z) + z), "`x` is fixed by `adjust`")
  expect_input_error(adjusted(data, ~id), "40 terms.*fewer covariates")
  expect_input_error(adjusted(data, statistic = "scan"), "\"smooth\"")
  expect_input_error(adjusted(data, statistic = cor), "cannot be a function")
  expect_input_error(adjusted(data, method = "worm"), "`method`")
  expect_warned(adjusted(data, matrix(rnorm(480), 40)), "13 terms")
})

test_that("strata that are cut from a close confounder bring a message", {
  data <- with_seed(9, confounded_rows("left"))
  coarse <- y ~ x + strata(cut(rank(z), 5))
  said <- capture_messages(adjusted(data, NULL, formula = coarse))
  expect_match(said, "as `adjust` instead", all = FALSE)
})
