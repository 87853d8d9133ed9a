# The truncation test: speed and power.

homes <- subset(boot::channing, entry < exit)
ours <- seconds(truncation_test(Surv(entry, exit, cens) ~ 1, homes))
record("Channing House, 9999 draws", in_u(ours), at_most = 3)
if (has_peer("permDep")) {
  theirs <- seconds(
    with(homes, permDep::permDep(entry, exit, 100, cens, kendallOnly = TRUE, nc = 1)), 1
  )
  record(
    "Channing House: draws a second over permDep's", (9999 / ours) / (100 / theirs), "times",
    at_least = 1000
  )
}
if (has_peer("tranSurv")) {
  theirs <- seconds(with(homes, tranSurv::cKendall(entry, exit, cens)))
  record("Channing House: tranSurv::cKendall(), which is asymptotic", in_u(theirs))
}

y <- runif(210)
lower <- y - runif(210, 0, 0.4)
upper <- y + runif(210, 0, 0.4)
ours <- seconds(truncation_test(y, lower, upper))
record("uneven windows (40%), n = 210, 9999 draws", in_u(ours), at_most = 8)
if (has_peer("SurvTrunc")) {
  theirs <- seconds(capture.output(SurvTrunc::indeptestDT(y, lower, upper)), 1)
  record("the same: speed over SurvTrunc::indeptestDT()", theirs / ours, "times", at_least = 5)
}

lower <- runif(1e5)
time <- seconds(truncation_test(lower + rexp(1e5), lower, draws = 999), 1)
record("one-sided, n = 100,000, 999 draws", in_u(time), at_most = 300)
memory <- peak_mb(with(list(u = runif(1e5)), truncation_test(u + rexp(1e5), u, draws = 999)))
record("the same, memory", memory, "MB", at_most = 500)

y <- runif(1000)
lower <- y - runif(1000, 0, 0.03)
time <- seconds(narrow <- truncation_test(y, lower, lower + 0.03), 1)
record("narrow windows (3%), n = 1000, 9999 draws", in_u(time))
record("the same, effective share of the draws", 100 * narrow$ess / 9999, "%", at_least = 10)

for (kind in c("left", "censored", "double", "tied")) {
  found <- over_seeds(200, function() outcome(windows(kind, slope = 0.5), draws = 999))
  record(paste("power at slope 0.5, 200 data sets:", kind), 100 * mean(found[, "rejected"]), "%")
}
