# truncation_test() with `adjust`: speed, size, and power beside Cox's model.

source("bench/adjust-designs.R")

for (kind in c("left", "double")) {
  data <- adjusted_sample("several", kind, 1000)
  time <- seconds(do.call(truncation_test, c(data, draws = 999)))
  record(paste("1000 rows, five covariates, 999 draws:", kind), in_u(time), at_most = 10)
}

rejects <- function(data, ...) outcome(data, draws = 999, ...)[["rejected"]]
size_of <- function(what, ..., statistic = "kendall") {
  found <- over_seeds(2000, function() rejects(adjusted_sample(...), statistic = statistic))
  record(paste("size:", what), 100 * mean(found), "%", at_most = 6.5)
}

if (has_peer("survival")) {
  for (confounder in c("straight", "several straight", "two groups")) {
    for (kind in c("left", "censored")) {
      power <- 100 * colMeans(over_seeds(2000, function() {
        data <- adjusted_sample(confounder, kind, slope = 0.5, cox = TRUE)
        fit <- survival::coxph(survival::Surv(lower, y, event) ~ x + adjust, data, timefix = FALSE)
        c(rejects(data), stats::coef(summary(fit))["x", "Pr(>|z|)"] <= 0.05)
      }))
      record(paste0("power: ", confounder, ", ", kind), power[1], "%", at_least = power[2] - 8)
      record("the same: coxph()", power[2], "%")
    }
  }
}

for (confounder in c("straight", "curved", "several")) {
  for (kind in limit_kinds) size_of(paste0(confounder, ", ", kind), confounder, kind)
}
for (kind in c("censored", "double")) {
  for (confounder in setdiff(names(confounders)[-(1:2)], c("several", "several straight"))) {
    size_of(paste0(confounder, ", ", kind), confounder, kind)
  }
  size_of(paste0("limits that rise with x, ", kind), "straight", kind, limit = "rises")
  size_of(paste0("the limit is tested, ", kind), "straight", kind, limit = "is tested")
  size_of(paste0("curved, 60 rows, ", kind), "curved", kind, 60)
  size_of(paste0("curved, smooth statistic, ", kind), "curved", kind, statistic = "smooth")
}
size_of("uneven spread, left", "uneven spread", "left")
size_of("limits that rise with x, double, 500 rows", "straight", "double", 500, limit = "rises")
