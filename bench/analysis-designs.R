# Data for the analysis and validity suites, as arguments of truncation_test(). The null holds
# unless an effect is given.

registry <- function(rows, width) {
  y <- runif(rows)
  lower <- y - runif(rows, 0, width)
  list(y = y, lower = lower, upper = lower + width, x = rnorm(rows))
}

# The limits rise faster with x than y does, whose slope is 2.
stars <- function(rows, width = Inf, follow = Inf) {
  x <- runif(20 * rows)
  lower <- 3 * x - 1.2 + runif(20 * rows, -0.3, 0.3)
  time <- 2 * x + rnorm(20 * rows, sd = 0.5)
  data <- data.frame(y = pmin(time, lower + follow), lower, upper = lower + width, x)
  data$event <- data$y == time
  as.list(utils::head(data[lower <= time & time <= data$upper, ], rows))
}

# y is normal about `effect(x)`.
shaped <- function(effect, width = Inf, rows = 200) {
  data <- data.frame(x = runif(20 * rows, -1, 1), lower = runif(20 * rows, -3, 0.5))
  data$y <- effect(data$x) + rnorm(20 * rows)
  data$upper <- data$lower + width
  as.list(utils::head(data[data$lower <= data$y & data$y <= data$upper, ], rows))
}

# Men enter later, die sooner, get higher doses and are followed for less time.
confounded <- function(follow = Inf, covariate = "dose") {
  male <- runif(pool) < 0.4
  data <- data.frame(male, entry = runif(pool, 0, 4) + male)
  data$time <- weibull() * ifelse(male, 0.7, 1)
  data$dose <- rnorm(pool, male)
  data$arm <- c("a", "b", "c")[findInterval(data$dose, c(0, 1.2)) + 1]
  data$exit <- pmin(data$time, data$entry + follow * rexp(pool, exp(data$dose)))
  formula <- reformulate(c(covariate, "strata(male)"), quote(Surv(entry, exit, exit == time)))
  list(formula, utils::head(data[data$entry < data$time, ], 200))
}

# Groups of these shares, each followed for about so long.
arms <- function(rows, shares, follow, entry = runif(pool, 0, 5), time = weibull()) {
  arm <- sample(length(shares), pool, TRUE, shares)
  cohort(rows, entry, time, follow[arm], letters[arm], by_group)
}

in_groups <- function(data) c(data, list(x = sample(letters[1:4], length(data$y), TRUE, 4:1)))

ordered_designs <- c(
  designs[c(
    "left truncation", "double truncation", "double truncation, tied", "right truncation, tied",
    "whole years, late entrants followed for 1", "whole years, 80% followed for 1",
    "90% followed briefly", "90% followed briefly, 60 rows", "97% followed briefly, 400 rows",
    "follow-up falls with a continuous dose"
  )],
  list(strata = confounded, "strata, censored by dose" = function() confounded(2))
)

group_designs <- list(
  "left truncation" = function() in_groups(windows("left")),
  "right truncation, tied" = function() in_groups(designs[["right truncation, tied"]]()),
  "double truncation, tied" = function() in_groups(windows("tied")),
  "the largest group followed briefly" = function() arms(300, c(8, 1, 1), c(0.5, 10, 10)),
  "the same, 60 rows" = function() arms(60, c(8, 1, 1), c(0.5, 10, 10)),
  "the smallest groups followed briefly" = function() arms(200, c(8, 1, 1), c(10, 1, 0.5)),
  "whole years, six groups followed for 1 to 6" = function() {
    arms(300, 6:1, 1:6, sample(0:5, pool, TRUE), years())
  },
  "strata, censored by dose" = function() confounded(2, "arm")
)
