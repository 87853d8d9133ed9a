# Size, power and coverage for strata, groups, the logrank and scan statistics, and chains.

source("bench/analysis-designs.R")

rejected <- function(make, ...) {
  found <- over_seeds(2000, function() outcome(make(), draws = 199, ...))
  100 * mean(found[, "rejected"])
}

size_of <- function(cases, what, statistic) {
  if (statistic == "logrank") cases <- cases[!startsWith(names(cases), "double")]
  for (name in names(cases)) {
    size <- rejected(cases[[name]], statistic = statistic)
    record(paste0(what, ": ", name), size, "%", at_most = 6.5)
  }
}
size_of(ordered_designs[startsWith(names(ordered_designs), "strata")], "kendall", "kendall")
size_of(ordered_designs, "logrank", "logrank")
size_of(ordered_designs, "scan", "scan")
size_of(group_designs, "k-sample kendall", "kendall")
size_of(group_designs, "k-sample logrank", "logrank")
record("kendall: the design with strata, without them", rejected(function() {
  replace(confounded(), 1, list(Surv(entry, exit, exit == time) ~ dose))
}), "%")

shapes <- list(U = function(x) 1.2 * x^2, line = function(x) 0.4 * x, step = \(x) (x > 0) / 2)
for (width in c(Inf, 3)) {
  for (shape in names(shapes)) {
    # Two limits leave less to go on, so there the effects are half as large again.
    make <- function() shaped(function(x) shapes[[shape]](x) * if (width < Inf) 1.5 else 1, width)
    power <- c(rejected(make), rejected(make, statistic = "scan"))
    what <- paste0("power, ", shape, if (width < Inf) ", doubly truncated", ": ")
    record(paste0(what, "kendall"), power[1], "%", at_most = if (shape == "U") 20 else NA)
    record(paste0(what, "scan"), power[2], "%", at_least = if (shape == "U") 80 else power[1] - 20)
  }
}

# A worm stays in one stretch of a long band, so the draws stay near the observed matching.
slow <- band_graph(200, 1, 2)
found <- over_seeds(2000, function() {
  own <- sample_matchings(slow)$matching
  trend <- function(p) sum(p * seq_along(p))
  test <- suppressWarnings(matching_test(slow, trend, own, "less", 199, method = "worm", steps = 1))
  c(test$p.value <= 0.05, test$statistic, sum(test$null$statistic * test$null$probability))
})
record("matching_test(), chains of one worm a draw", 100 * mean(found[, 1]), "%", at_most = 6.5)
pull <- cor(found[, 2], found[, 3])
record("the same: correlation of the draws' mean with the observed value", pull, "")

for (statistic in c("kendall", "scan")) {
  size <- rejected(function() registry(300, 0.3)[1:3], statistic = statistic, method = "worm")
  record(paste0(statistic, ": double truncation, 300 rows, by chains"), size, "%", at_most = 6.5)
}
