# Strata, groups, the logrank and scan statistics, slopes, and tests under a graph.

source("bench/analysis-designs.R")
homes <- subset(boot::channing, entry < exit)
homes$wing <- rep_len(c("east", "north", "west"), nrow(homes))
runs <- list(
  logrank = list(Surv(entry, exit, cens) ~ 1, statistic = "logrank"),
  scan = list(Surv(entry, exit, cens) ~ 1, statistic = "scan"),
  "three groups" = list(Surv(entry, exit, cens) ~ wing),
  "by sex" = list(Surv(entry, exit, cens) ~ strata(sex))
)
for (name in names(runs)) {
  time <- seconds(do.call(truncation_test, c(runs[[name]], list(data = homes))))
  record(paste("Channing House, 9999 draws:", name), in_u(time), at_most = 5)
}

for (width in c(0.05, 0.3, 0.7)) {
  data <- registry(2e4, width)
  time <- seconds(found <- do.call(truncation_test, c(data, draws = 999)), 1)
  what <- paste0("20,000 rows, windows of ", 100 * width, "%, 999 draws")
  record(what, in_u(time), at_most = 200)
  record("the same: their worth", found$ess, "draws", at_least = 500)
}
memory <- peak_mb({
  source("bench/analysis-designs.R")
  do.call(truncation_test, c(registry(2e4, 0.3), draws = 999))
})
record("20,000 rows, windows of 30%: memory", memory, "MB", at_most = 500)

data <- stars(300, 1.5)
time <- seconds(do.call(truncation_slope, data))
record("slope, 300 doubly truncated rows", in_u(time), at_most = 50)
graph <- on_line(500)
time <- seconds(found <- matching_test(graph, function(p) cor(p, 1:500)))
record("matching_test() on on_line(500), 999 draws", in_u(time), at_most = 30)
record("the same: their worth", found$ess, "draws")
