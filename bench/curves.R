# truncation_curve(): speed, agreement with its peers, and the coverage of its limits.

source("bench/analysis-designs.R")
source("bench/curve-designs.R")
curve_of <- function(data, ...) do.call(truncation_curve, c(data, ...))

for (width in c(0.02, 0.3)) {
  what <- paste0(" rows, windows of ", 100 * width, "%")
  data <- registry(4000, width)[1:3]
  ours <- seconds(curve_of(data, draws = 0))
  record(paste0("4000", what), in_u(ours), at_most = 0.5)
  vast <- registry(1e5, width)[1:3]
  record(paste0("100,000", what), in_u(seconds(curve_of(vast, draws = 0))), at_most = 20)
}
dtda_cdf <- function(data, ...) {
  utils::capture.output(
    fit <- DTDA::efron.petrosian(data$y, data$lower, data$upper, boot = FALSE, ...)
  )
  fit$cumulative.df
}
if (has_peer("DTDA")) {
  record("4000 rows: speed over DTDA", seconds(dtda_cdf(data), 1) / ours, "times", at_least = 100)
}
memory <- peak_mb(with(list(y = runif(1e5)), {
  truncation_curve(y, y - runif(1e5, 0, 0.3), y + runif(1e5, 0, 0.3), draws = 20)
}))
record("100,000 rows, uneven windows: memory", memory, "MB", at_most = 300)
data <- curve_designs[["double, normal"]]$make(300)
record("300 doubly truncated rows, 999 draws", in_u(seconds(curve_of(data))), at_most = 10)

# The largest difference from `peer(data)`, on the designs whose names start with `kind`.
difference <- function(kind, peer) {
  own <- curve_designs[startsWith(names(curve_designs), kind)]
  max(over_seeds(2000, function() {
    data <- sample(own, 1)[[1]]$make(60)
    curve <- tryCatch(curve_of(data, draws = 0), permatch_warning = function(w) NULL)
    if (is.null(curve)) 0 else max(abs(curve$cdf - peer(data)))
  }))
}
if (has_peer("survival")) {
  found <- difference("left", function(data) {
    1 - survival::survfit(survival::Surv(lower, y, event) ~ 1, data, timefix = FALSE)$surv
  })
  record("largest difference from survfit()", found, "", at_most = 1e-9)
}
if (has_peer("DTDA")) {
  # DTDA rounds its answer to five places.
  found <- difference("double", function(data) dtda_cdf(data, error = 1e-10, nmaxit = 1e5))
  record("largest difference from DTDA", found, "", at_most = 1e-4)
}

for (name in names(curve_designs)) {
  design <- curve_designs[[name]]
  covered <- over_seeds(2000, function() {
    curve <- suppressWarnings(curve_of(design$make(), draws = 199))
    at <- pmax(findInterval(design$quartiles, curve$value), 1)
    curve$lower[at] <= 1:3 / 4 & 1:3 / 4 <= curve$upper[at]
  })
  record(paste("covered:", name), 100 * min(colMeans(covered)), "%", at_least = 92)
}
