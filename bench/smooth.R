# The size and power of the smooth test.

source("bench/analysis-designs.R")
source("bench/adjust-designs.R")

rejected <- function(make, statistic, draws = 999) {
  found <- over_seeds(2000, function() outcome(make(), statistic = statistic, draws = draws))
  100 * mean(found[, "rejected"])
}
record("power on a broad U: smooth", rejected(broad_u, "smooth"), "%", at_least = 85)
record("the same: scan", rejected(broad_u, "scan"), "%")
trend <- function() broad_u(effect = function(x) 0.35 * (x - 0.5))
power <- rejected(trend, "kendall")
record("power on a trend: smooth", rejected(trend, "smooth"), "%", at_least = power - 20)
record("the same: kendall", power, "%")

cases <- c(designs, ordered_designs[startsWith(names(ordered_designs), "strata")])
for (name in names(cases)) {
  record(paste("size:", name), rejected(cases[[name]], "smooth", 199), "%", at_most = 6.5)
}
