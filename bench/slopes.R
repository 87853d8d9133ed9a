# How often the 95% interval of truncation_slope() covers the true slope.

source("bench/analysis-designs.R")

# Values about 5 + 0.3 x, rounded to whole numbers and then truncated.
rounded <- function(rows, x = rnorm(pool), sd = 1.5, width = Inf, follow = Inf) {
  time <- round(5 + 0.3 * x + rnorm(pool, sd = sd))
  lower <- sample(5, pool, TRUE)
  data <- data.frame(y = pmin(time, lower + follow), lower, upper = lower + width, x)
  data$event <- data$y == time
  as.list(utils::head(data[lower <= time & time <= data$upper, ], rows))
}

# Each design has its true slope, and a function that makes a data set.
slopes <- list(
  "left truncation" = list(2, function() stars(100)),
  "double truncation" = list(2, function() stars(100, 1.5)),
  censored = list(2, function() stars(100, follow = 1)),
  "a falling hazard" = list(1, function() {
    data <- data.frame(x = runif(pool), lower = 1 + runif(pool))
    data$y <- data$x + rlnorm(pool, 0, 1.5)
    as.list(utils::head(data[data$lower <= data$y, ], 300))
  }),
  "a constant hazard" = list(1, function() {
    x <- log(runif(2e4, 0.1, 3))
    y <- x + rexp(2e4, 0.8) - 4
    as.list(utils::head(data.frame(x, y, lower = 2 * x)[y > 2 * x, ], 150))
  }),
  counts = list(2, function() {
    data <- data.frame(x = sample(0:3, pool, TRUE))
    data$y <- 2 * data$x + rpois(pool, 4)
    data$lower <- data$x + sample(0:6, pool, TRUE)
    as.list(utils::head(data[data$lower <= data$y, ], 100))
  }),
  "rounded, 500 rows" = list(0.3, function() rounded(500)),
  "rounded, two groups" = list(0.3, function() rounded(300, rbinom(pool, 1, 0.5))),
  "rounded, scatter of 0.7 steps" = list(0.3, function() rounded(300, sd = 0.7)),
  "rounded, double truncation" = list(0.3, function() rounded(100, width = 5)),
  "rounded, censored" = list(0.3, function() rounded(300, follow = sample(1:5, pool, TRUE))),
  "half of the values rounded" = list(0.3, function() {
    data <- data.frame(x = rnorm(pool), lower = runif(pool, 1, 5))
    data$y <- 5 + 0.3 * data$x + rnorm(pool, sd = 1.5)
    data$y <- ifelse(runif(pool) < 0.5, round(data$y), data$y)
    as.list(utils::head(data[data$lower <= data$y, ], 300))
  }),
  "logs of rounded values" = list(0.1, function() {
    x <- rnorm(300)
    list(y = log(round(exp(2 + 0.1 * x + rnorm(300, sd = 0.4)))), x = x)
  })
)
for (name in names(slopes)) {
  truth <- slopes[[name]][[1]]
  found <- over_seeds(1000, function() {
    data <- c(slopes[[name]][[2]](), draws = 199)
    fit <- suppressMessages(suppressWarnings(do.call(truncation_slope, data)))
    c(
      fit$lower <= truth && truth <= fit$upper, is.finite(fit$upper - fit$lower),
      grepl("estimate and its interval may be wrong", fit$note)
    )
  })
  record(paste0(name, ": covered"), 100 * mean(found[, 1]), "%", at_least = 93)
  record(paste0(name, ": bounded"), 100 * mean(found[, 2]), "%")
  if (any(found[, 3])) record(paste0(name, ": warned of ties"), 100 * mean(found[, 3]), "%")
}
