# The size of the truncation test, and how often it warns.

alarms <- numeric()
for (name in names(designs)) {
  found <- 100 * colMeans(over_seeds(2000, function() {
    data <- designs[[name]]()
    ways <- c("two.sided", "greater", "less")
    unlist(lapply(ways, function(way) outcome(data, draws = 199, alternative = way)))
  }))
  record(paste0(name, ": two-sided"), found[[1]], "%", at_most = 6.5)
  record(paste0(name, ": the larger one-sided"), max(found[c(3, 5)]), "%", at_most = 6.5)
  alarms[name] <- found[[2]]
}
record("warnings, in the design that has most", max(alarms), "%", at_most = 1)

for (name in names(misuses)) {
  found <- over_seeds(500, function() outcome(misuses[[name]](), draws = 199))
  record(paste0(name, ": rejected"), 100 * mean(found[, "rejected"]), "%")
  record(paste0(name, ": warned"), 100 * mean(found[, "warned"]), "%")
}
