# Confounded, truncated samples for the adjusted test, as its arguments.

# Each gives, for `n` rows, the covariates `z`, the tested `x`, and the `effect` of z on y.
confounders <- list(
  straight = function(n) {
    z <- rnorm(n)
    list(z = cbind(z), x = z + rnorm(n, sd = 0.5), effect = z)
  },
  curved = function(n) {
    z <- rnorm(n)
    list(z = cbind(z), x = z^2 + rnorm(n, sd = 0.7), effect = 0.6 * z^2 - 0.6)
  },
  wavy = function(n) {
    z <- rnorm(n)
    list(z = cbind(z), x = sin(2.5 * z) + rnorm(n, sd = 0.4), effect = sin(2.5 * z) + 0.3 * z)
  },
  several = function(n) {
    z <- cbind(rnorm(n), runif(n, -2, 2), rexp(n) - 1, rbinom(n, 1, 0.4), rnorm(n))
    shared <- z[, 1] + abs(z[, 2]) + 0.5 * z[, 3] + z[, 4] - 1.4
    list(z = z, x = shared + rnorm(n, sd = 0.7), effect = 0.6 * shared + 0.3 * z[, 5])
  },
  "several straight" = function(n) {
    z <- matrix(rnorm(4 * n), n)
    list(z = z, x = rowSums(z) / 2 + rnorm(n, sd = 0.5), effect = drop(z %*% c(0.7, 0.5, 0.3, 0)))
  },
  product = function(n) {
    z <- cbind(rnorm(n), rnorm(n))
    list(z = z, x = z[, 1] * z[, 2] + z[, 1] + rnorm(n), effect = 0.6 * z[, 1] * z[, 2])
  },
  "two groups" = function(n) {
    z <- rnorm(n)
    list(z = cbind(z), x = rbinom(n, 1, plogis(2 * z)), effect = z)
  },
  "a rare group" = function(n) {
    z <- rnorm(n)
    list(z = cbind(z), x = rbinom(n, 1, plogis(z - 3)), effect = z)
  },
  "four groups" = function(n) {
    z <- rnorm(n)
    list(z = cbind(z), x = letters[findInterval(z + rnorm(n), c(-1.5, 0, 0.7)) + 1], effect = z)
  },
  "uneven spread" = function(n) {
    z <- rnorm(n)
    list(z = cbind(z), x = z + rnorm(n) * exp(z / 2), effect = z + rnorm(n) * exp(z / 2))
  },
  skewed = function(n) {
    z <- exp(rnorm(n, sd = 0.7))
    list(z = cbind(z), x = z * exp(rnorm(n, sd = 0.7)), effect = log(z))
  }
)

# With `cox`, the hazard is proportional to exp(effect + slope x); otherwise y is normal about minus
# that. `limit` is "apart" from everything, "rises" with x and z, or rises with z and "is tested".
adjusted_sample <- function(confounder, kind, rows = 200, slope = 0, cox = FALSE, limit = "apart") {
  n <- 30 * rows
  drawn <- confounders[[confounder]](n)
  x <- if (is.character(drawn$x)) match(drawn$x, letters) - 2.5 else drawn$x
  risk <- drawn$effect + slope * x
  time <- if (cox) log(rexp(n)) - risk else rnorm(n) - risk
  tilt <- switch(limit, apart = 0, rises = 0.7 * drop(scale(x)), "is tested" = 0.7 * drawn$z[, 1])
  start <- rnorm(n, -1) + tilt
  lower <- if (kind == "right") -Inf else start
  upper <- switch(kind, right = start + 2, double = start + 2.5, Inf)
  exit <- if (kind == "censored") start + rexp(n, 0.5 * exp(pmin(x, 2) / 2)) else Inf
  data <- data.frame(y = pmin(time, exit), lower, upper, event = time <= exit, x = drawn$x)
  if (limit == "is tested") data$x <- NULL
  seen <- utils::head(which(lower <= time & time <= upper), rows)
  c(as.list(data[seen, ]), list(adjust = drawn$z[seen, , drop = FALSE]))
}

limit_kinds <- c("left", "censored", "right", "double")

# The design in which a scan has 57% power.
broad_u <- function(rows = 150, effect = function(x) 0.9 * abs(x - 0.5) - 0.7) {
  n <- 20 * rows
  data <- data.frame(x = rnorm(n) + rbinom(n, 1, 0.5), lower = rnorm(n, -0.7))
  data$y <- rnorm(n, effect(data$x))
  data$upper <- data$lower + 2.5
  as.list(utils::head(data[data$lower <= data$y & data$y <= data$upper, ], rows))
}
