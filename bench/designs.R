# Truncated data in which the null holds. Each design makes one data set, as arguments of
# truncation_test(). `follow` is the length of follow-up after entry.

cohort <- function(rows, entry, time, follow = Inf, group = 0, formula = by_entry) {
  exit <- pmin(time, entry + follow)
  data <- data.frame(entry, exit, dead = time <= exit, group)
  list(formula, utils::head(data[entry < time, ], rows))
}

by_entry <- Surv(entry, exit, dead) ~ 1
by_group <- Surv(entry, exit, dead) ~ group
pool <- 4000
weibull <- function() rweibull(pool, 3, 5)
years <- function() 1 + rgeom(pool, 0.3)

# A share of the rows is followed briefly, and the rest to the end.
two_arms <- function(rows, share, brief = runif(pool), entry = runif(pool, 0, 5),
                     time = weibull()) {
  group <- runif(pool) < share
  cohort(rows, entry, time, ifelse(group, brief, 10), group, by_group)
}

whole_years <- function(rows, entry = sample(0:5, pool, TRUE), ...) {
  cohort(rows, entry, years(), ...)
}

# 80 rows. Before truncation, y depends on the lower limit with this slope.
windows <- function(kind, slope = 0) {
  lower <- runif(3000, -0.5, 1)
  y <- rnorm(3000, 0.5, 0.3) + slope * lower
  exit <- if (kind == "censored") lower + rexp(3000) else Inf
  upper <- if (kind %in% c("double", "tied")) lower + 0.7 else Inf
  data <- data.frame(y = pmin(y, exit), lower, upper, event = y <= exit)
  if (kind == "tied") data[1:3] <- round(4 * data[1:3])
  as.list(utils::head(data[data$lower <= data$y & data$y <= data$upper, ], 80))
}

designs <- list(
  "left truncation" = function() windows("left"),
  "left truncation, censored" = function() windows("censored"),
  "double truncation" = function() windows("double"),
  "double truncation, tied" = function() windows("tied"),
  "right truncation, tied" = function() {
    data <- data.frame(y = rpois(pool, 3), upper = sample(8, pool, TRUE))
    as.list(utils::head(data[data$y <= data$upper, ], 200))
  },
  "whole years" = function() cohort(Inf, sample(0:5, 600, TRUE), 1 + rgeom(600, 0.3)),
  "whole years, closed, late entrants followed for 2" = function() {
    entry <- sample(0:5, pool, TRUE)
    data <- whole_years(300, entry, follow = ifelse(entry > 2, 2, 10))
    data[[2]]$entry <- data[[2]]$entry + 1
    data
  },
  "whole years, followed for 1 to 3" = function() whole_years(250, follow = sample(3, pool, TRUE)),
  "whole years, 80% followed for 1" = function() {
    two_arms(300, 0.8, 1, sample(0:5, pool, TRUE), years())
  },
  "whole years, late entrants followed for 1" = function() {
    entry <- sample(0:5, pool, TRUE)
    whole_years(300, entry, follow = ifelse(entry > 2, 1, 10))
  },
  "90% followed briefly" = function() two_arms(300, 0.9),
  "50% followed briefly" = function() two_arms(300, 0.5),
  "10% followed briefly" = function() two_arms(300, 0.1),
  "90% followed briefly, 60 rows" = function() two_arms(60, 0.9),
  "90% followed briefly, 30 rows" = function() two_arms(30, 0.9),
  "97% followed briefly, 400 rows" = function() two_arms(400, 0.97),
  "one arm enters late and is followed briefly" = function() {
    group <- runif(pool) < 0.8
    entry <- runif(pool, 0, 3) + 2 * group
    cohort(200, entry, weibull(), rexp(pool, 0.1 + 2 * group), group, by_group)
  },
  "follow-up falls with a dose in five steps" = function() {
    dose <- sample(5, pool, TRUE, c(1, 1, 1, 3, 10))
    cohort(200, runif(pool, 0, 5), weibull(), rexp(pool, dose^2 / 10), dose, by_group)
  },
  "follow-up falls with a continuous dose" = function() {
    dose <- rnorm(pool)
    cohort(200, runif(pool, 0, 5), weibull(), rexp(pool, exp(1.5 * dose)), dose, by_group)
  },
  "follow-up ends two years after entry" = function() cohort(200, runif(pool, 0, 5), weibull(), 2)
)

# Data that break an assumption, and should be warned of.
misuses <- list(
  "whole years with a closed limit" = function() c(designs[["whole years"]](), closed = "both"),
  "rounded to whole years after truncation" = function() {
    data <- cohort(300, runif(pool, 0, 5), weibull())
    list(data[[1]], round(data[[2]]))
  },
  "two rows a subject" = function() {
    data <- cohort(150, runif(pool, 0, 5), weibull())
    rows <- data[[2]]
    cut <- runif(nrow(rows), rows$entry, rows$exit)
    list(data[[1]], rbind(transform(rows, exit = cut, dead = FALSE), transform(rows, entry = cut)))
  },
  "the user's statistic, 90% followed briefly" = function() c(two_arms(300, 0.9), statistic = cor),
  "the user's statistic, follow-up ends after two years" = function() {
    c(designs[["follow-up ends two years after entry"]](), statistic = cor, alternative = "greater")
  }
)

# Whether the 5% test rejects, and whether it warns.
outcome <- function(arguments, ...) {
  warned <- FALSE
  test <- withCallingHandlers(
    suppressMessages(do.call(truncation_test, c(arguments, ...))),
    permatch_warning = function(w) {
      warned <<- TRUE
      invokeRestart("muffleWarning")
    }
  )
  c(rejected = test$p.value <= 0.05, warned = warned)
}
