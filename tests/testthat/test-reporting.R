# What a reader takes from a test or a slope.

printed <- function(x) gsub("\\s+", " ", paste(capture.output(print(x)), collapse = " "))

arms <- with_seed(1, {
  data <- truncated_rows("censored", 150)
  transform(data, arm = c("new", "old"), site = c("a", "b", "c"), y = y + c(0.3, 0))
})
test_arms <- function(formula, ..., draws = 99) {
  truncation_test(formula, arms, lower = arms$lower, event = arms$event, ..., draws = draws)
}

test_that("the title says what was tested", {
  title <- function(formula) quietly(test_arms(formula, draws = 1))$method
  expect_match(c(title(y ~ 1), title(y ~ lower)), "quasi-independence under left truncation")
  expect_match(title(y ~ arm), "a difference between two groups")
  expect_match(title(y ~ site), "differences among 3 groups")
  expect_match(title(y ~ x), "association with a covariate")
  expect_identical(
    truncation_test(mpg ~ wt, mtcars, draws = 9)$method,
    "Permutation test of association with a covariate (conditional Kendall)"
  )
})

test_that("a one-sided logrank test prints a signed z, and says which way it points", {
  test <- test_arms(y ~ arm, statistic = "logrank", alternative = "less")
  expect_equal(test$z, -sqrt(unname(test$statistic)))
  expect_match(printed(test), "z = -[0-9.]+, p.*smaller where arm is \"old\" than .*\"new\"")
  expect_no_match(printed(test), "Chisq")
  rising <- truncation_test(1:9, upper = 10, x = 1:9, statistic = "logrank", draws = 9)
  expect_match(printed(rising), "tends to rise")
})

test_that("each group has its observed and expected score", {
  groups <- test_arms(y ~ site)$groups
  expect_equal(groups$expected - groups$observed, plain_group_scores(arms, arms$site)$score)
  expect_match(printed(test_arms(y ~ site)), "group n observed expected a 50")
  skip_if_not_installed("survival")
  formula <- survival::Surv(time, status) ~ celltype
  fit <- survival::survdiff(formula, survival::veteran)
  test <- truncation_test(formula, survival::veteran, statistic = "logrank", draws = 9)
  expect_equal(c(test$groups$observed, test$groups$expected), c(fit$obs, fit$exp))
})

test_that("a scan prints its split by name, with the plain chi-square of that split", {
  arms$grade <- cut(arms$x, c(-Inf, -0.5, 0.5, Inf), c("low", "mid", "high"), ordered_result = TRUE)
  arms$y <- arms$y + (arms$grade == "high")
  test <- truncation_test(y ~ grade, arms, lower = lower, event = event, statistic = "scan")
  plain <- plain_group_scores(arms, arms$grade == "high")
  expect_equal(test$chi_square, plain$score[1]^2 / plain$covariance[1])
  expect_match(printed(test), paste0("best split = ", signif(test$chi_square, 5), ".*grade <= mid"))
  expect_match(printed(test), "their values are smaller")
  expect_silent(as.data.frame(test_arms(y ~ arm, statistic = "scan")))
})

test_that("the smooth statistic is the quadratic form of the rank and its square", {
  set.seed(2)
  for (kind in truncation_kinds) {
    data <- transform(truncated_rows(kind, 60), x = sample(7, 60, TRUE))
    test <- quietly(with(data, truncation_test(y, lower, upper, x, event, "smooth", draws = 9)))
    plain <- plain_group_scores(data, data$x)
    rank <- tapply(rank(data$x), data$x, mean)
    powers <- cbind(rank, rank^2)
    score <- crossprod(powers, plain$score) * if (kind == "right") -1 else 1
    components <- forwardsolve(t(chol(crossprod(powers, plain$covariance %*% powers))), score)
    expect_equal(unname(test$components), drop(components))
    expect_equal(unname(test$statistic), sum(components^2))
  }
  expect_identical(test_arms(y ~ arm, statistic = "smooth")$parameter, c(df = 1))
  expect_input_error(test_arms(y ~ site, statistic = "smooth"), "has no order")
  expect_input_error(test_arms(y ~ x, statistic = "smooth", alternative = "less"), "no direction")
  x <- seq(-2, 2, length.out = 80)
  valley <- truncation_test(x^2 + rnorm(80), x = x, statistic = "smooth", draws = 199)
  expect_true(valley$p.value < 0.01 && valley$components[["quadratic"]] > 4)
})

test_that("a note appears once, and one S is printed", {
  y <- c(1, 2, 2, 2, 3, 3, 4, NA)
  said <- evaluate_promise(print(
    truncation_test(y, c(0, 0, 0, 1, 1, 0, 1, 0), x = 8:1, event = c(1, 1, 0, 0, 1, 0, 1, 1))
  ))
  expect_match(said$messages, "Dropped 1 row", all = FALSE)
  expect_no_match(said$output, "Dropped|this one to")
  expect_match(said$output, "1 more left out.*kept in")
  expect_match(said$result$notes, "Dropped 1 row", all = FALSE)
})

test_that("the effect size is the distance from the null's mean in standard deviations", {
  # The fixed points of a random permutation have mean 1 and variance 1.
  test <- matching_test(matrix(1, 6, 6), function(p) sum(p == 1:6), alternative = "greater")
  expect_equal(c(test$null_mean, test$null_sd, as.data.frame(test)$effect_size), c(1, 1, 5))
  set.seed(3)
  far <- matching_test(matrix(1, 50, 50), function(p) sum(p == 1:50), NULL, "greater", 399)
  expect_equal(far$effect_size, 49, tolerance = 0.15)
  kendall <- truncation_test(1:7, x = c(2, 1, 3:7))
  expect_equal(kendall$effect_size, 19 / sqrt(7 * 6 * 19 / 18))
  expect_identical(quietly(matching_test(diag(2), sum))$effect_size, NA_real_)
  saved <- readRDS(test_path("fixtures", "0.2.0.rds"))$test
  expect_equal(as.data.frame(saved)$effect_size, truncation_test(c(3, 2, 5, 4), 0:3)$effect_size)
})

test_that("`as = \"matrix\"` gives the statistic a table of 0 and 1", {
  seen <- rbind(a = c(x = 1, y = 1, z = 0), b = c(0, 1, 1), c = c(0, 0, 1))
  graph <- assignment_graph(1 + 0 * seen, row_takes = rowSums(seen), column_takes = colSums(seen))
  tables <- list()
  corner <- function(x) {
    tables <<- c(tables, list(x))
    x["a", "x"]
  }
  test <- matching_test(graph, corner, seen, "greater", as = "matrix")
  expect_identical(tables[[1]], seen)
  expect_length(unique(tables), 5)
  expect_equal(test$p.value, 2 / 5)
  shuffled <- matching_test(graph, corner, seen[c(2, 1, 3), 3:1], "greater", as = "matrix")
  expect_identical(shuffled$statistic, c(T = 1))
  expect_input_error(matching_test(graph, corner, 2 * seen), "table of 0 and 1.*other entries")
  lopsided <- function(x) sum(x != t(x)) + sum(x)
  paired <- matching_test(pairing_graph(5), lopsided, c(2, 1, NA, 5, 4), "less", as = "matrix")
  expect_identical(paired$null$statistic, 4)
  expect_input_error(matching_test(diag(2), sum, as = "table"), "`as`")
  expect_limit_error(matching_test(band_graph(1e6, 1), sum, as = "matrix"), "as = \"matching\"")
})

test_that("a slope names its variables, and has coef() and confint()", {
  set.seed(4)
  slope <- truncation_slope(y ~ arm, arms, lower = lower, event = event, draws = 99, level = 0.9)
  expect_match(printed(slope), "Shift in y for arm = old, against new: -0.2")
  expect_identical(coef(slope), c(armold = slope$estimate))
  ends <- rbind(armold = c("5 %" = slope$lower, "95 %" = slope$upper))
  expect_identical(confint(slope), ends)
  expect_identical(confint(slope, "armold", 0.9), ends)
  expect_input_error(confint(slope, level = 0.95), "`level = 0.95`")
  expect_input_error(confint(slope, 2), "`parm`")
  saved <- readRDS(test_path("fixtures", "0.2.0.rds"))$slope
  expect_equal(c(coef(saved), confint(saved)), unlist(saved[1:3]), ignore_attr = TRUE)
})

test_that("plots name their groups and strata, and draw few marks for many rows", {
  labels <- function(test) {
    drawn <- expect_draws_something(plot(test, "data"))
    unlist(lapply(drawn, function(call) Filter(is.character, as.list(call[[2]]))))
  }
  by_site <- quietly(test_arms(y ~ arm + strata(site)))
  expect_true(all(c("new", "old", "a", "c") %in% labels(by_site)))
  many <- with_seed(5, truncation_test(rnorm(8000), x = runif(8000), statistic = "scan", draws = 1))
  drawn <- expect_draws_something(plot(many, "data"))
  expect_lt(max(rapply(lapply(drawn, function(call) as.list(call[[2]])), length)), 3001)
})
