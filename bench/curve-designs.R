# Truncated samples from known distributions. Each design has the `quartiles` of its distribution,
# and `make(rows)`, which gives the arguments of truncation_curve().

curve_design <- function(quantile, lower = \(n) -Inf, upper = \(lower, n) Inf, follow = \(n) Inf) {
  make <- function(rows = 200) {
    n <- 30 * rows
    data <- data.frame(time = quantile(stats::runif(n)), lower = lower(n))
    data$upper <- upper(data$lower, n)
    data$y <- pmin(data$time, pmax(data$lower, -1e3) + follow(n))
    data$event <- data$y == data$time
    as.list(utils::head(data[data$lower <= data$time & data$time <= data$upper, -1], rows))
  }
  list(quartiles = quantile(1:3 / 4), make = make)
}

of_width <- function(width) function(lower, n) lower + width
lifetime <- function(p) stats::qweibull(p, 3, 5)

curve_designs <- list(
  "left, Weibull" = curve_design(lifetime, \(n) runif(n, 0, 5)),
  "left, Weibull, half censored" = curve_design(
    lifetime, \(n) runif(n, 0, 5), follow = \(n) rexp(n, 0.3)
  ),
  "left, normal" = curve_design(qnorm, \(n) rnorm(n, -0.5)),
  "left, exponential with entry from 0" = curve_design(qexp, \(n) runif(n, 0, 2)),
  "right, gamma" = curve_design(\(p) qgamma(p, 3), upper = \(lower, n) runif(n, 0, 12)),
  "double, uniform, windows of 25%" = curve_design(qunif, \(n) runif(n, -0.25, 1), of_width(0.25)),
  "double, uniform, windows of 75%" = curve_design(qunif, \(n) runif(n, -0.75, 1), of_width(0.75)),
  "double, normal" = curve_design(qnorm, \(n) rnorm(n, -1.25), of_width(2.5)),
  "double, normal, windows off centre" = curve_design(qnorm, \(n) rnorm(n, -0.7), of_width(2.5)),
  "double, uniform, ends seldom seen" = curve_design(
    qunif, \(n) runif(n, 0, 0.5), \(lower, n) runif(n, 0.5, 1)
  ),
  "double, gamma, registry" = curve_design(
    \(p) qgamma(p, 25, 1.25), \(n) runif(n, 0, 35), of_width(5)
  )
)
