# Assignments with sharp weights, whose negligible pairs are dropped. The times include the graph's
# construction.

tracker <- function(logs, side) {
  clutter <- log((ncol(logs) - nrow(logs)) / side^2)
  assignment_graph(logs, NULL, 1, 1, "both", log(0.1), clutter, log = TRUE)
}
for (size in list(c(20, 25, 80), c(30, 40, 60))) {
  logs <- scan_logs(size[1], size[2], size[3])
  stopifnot(all(edge_probabilities(tracker(logs, size[3]))$se == 0))
  time <- seconds(for (k in 1:10) edge_probabilities(tracker(logs, size[3]))) / 10
  what <- sprintf("%d tracks, %d detections, no gate: exact edges", size[1], size[2])
  record(what, in_u(time), at_most = 0.1)
}

pairs <- postcodes(550)
time <- seconds(found <- edge_probabilities(linkage_graph(pairs)), 3)
stopifnot(max(found$se) <= 0.0005, min(found$probability) > 0)
record("550 postcodes, a million pairs: edges", in_u(time), at_most = 30)
memory <- peak_mb(edge_probabilities(linkage_graph(postcodes(550))))
record("the same: memory", memory, "MB", at_most = 600)
record("the same: count", in_u(seconds(count_matchings(linkage_graph(pairs)), 3)))

# The study that the tests run in short, with their helpers.
helpers <- load_helpers("graphs", "negligible")
for (optional in c("none", "rows", "columns", "both")) {
  errors <- over_seeds(1200, function() {
    graph <- helpers$sharp_problem(optional)
    if (!is.null(graph$weight) && permanent(graph, log = TRUE) > -Inf) {
      apply(helpers$pruning_errors(graph), 1, max)
    }
  })
  stopifnot(errors[, c("lost", "gained")] == 0, errors[, "target"] <= 1)
  what <- paste0("small sharp problems, optional = ", optional)
  record(what, nrow(errors), "graphs")
  worst <- max(errors[, c("count", "edges")])
  record(paste0(what, ": largest error over its bound"), worst, "", at_most = 1)
}
