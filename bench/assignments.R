# Unequal sides, optional places and several partners.

source("bench/cover.R")

link_time <- function(n, times, ...) {
  graph <- candidates(n, ...)
  time <- seconds(found <- edge_probabilities(graph), times)
  stopifnot(all(found$reliable), max(found$se) <= 0.005)
  time
}
what <- "10,000 x 12,000 records, edges to 0.005"
large <- link_time(1e4, 3)
record(paste0(what, ", weights 0 to 1"), in_u(large), at_most = 300)
record("the same: over a tenth of the rows", large / link_time(1e3, 5), "times")
record("the same: memory", peak_mb(edge_probabilities(candidates(1e4))), "MB", at_most = 500)
heavy <- link_time(1e4, 1, function(n) runif(n, 1, 100))
record(paste0(what, ", weights 1 to 100"), in_u(heavy), at_most = 300)

tracks <- assignment_graph(matrix(runif(15 * 30), 15), optional = "both")
stopifnot(all(edge_probabilities(tracks)$se == 0))
time <- seconds(edge_probabilities(tracks))
record("15 tracks, 30 detections: exact edges", in_u(time), at_most = 2)
stopifnot(count_matchings(finches())$exact == "67149106137567626")
record("finches: exact count", in_u(seconds(count_matchings(finches()))), at_most = 5)

if (has_peer("vegan")) {
  utils::data("sipoo", package = "vegan")
  birds <- 1 * (as.matrix(sipoo) > 0)
  null <- assignment_graph(1 + 0 * birds, row_takes = rowSums(birds), column_takes = colSums(birds))
  curveball <- function(n) stats::simulate(vegan::nullmodel(birds, "curveball"), n, thin = 100)
  ours <- seconds(sample_matchings(null, 2000), 11)
  record("sipoo: 2000 tables", in_u(ours))
  theirs <- seconds(curveball(2000), 11)
  record("sipoo: rate over vegan's curveball", theirs / ours, "times", at_least = 2)
  # `cells` has a column for each table.
  correlation <- function(cells) {
    cells <- cells[abs(rowMeans(cells) - 0.5) < 0.48, ]
    max(apply(cells, 1, function(cell) stats::cor(cell[-1], cell[-length(cell)])))
  }
  pairs <- matching_pairs(suppressMessages(sample_matchings(null, 2e4)), null)
  cells <- matrix(table(pairs[c("row", "column", "draw")]), length(birds))
  record("sipoo: a cell's largest autocorrelation", correlation(cells), "")
  record("sipoo: the same for vegan", correlation(matrix(curveball(2e4), length(birds))), "")
}

cases <- list(
  "300 x 360 records" = assignment_graph(thin_weights(300, 360, 2.5, 2), optional = "both"),
  "100 x 100, seldom alone" = assignment_graph(
    thin_weights(100, 100, 2),
    optional = "both", row_alone = 1e-3, column_alone = 1e-3
  ),
  "14 x 40 logs, sd 10" = assignment_graph(matrix(rnorm(560, -5000, 10), 14), log = TRUE),
  "40 cases, 3 controls each" = assignment_graph(thin_weights(40, 150, 6), row_takes = 3),
  "90 papers, 40 reviewers" = assignment_graph(
    thin_weights(90, 40, 1.6),
    row_takes = 2, column_takes = 5
  ),
  finches = finches(),
  "finches, forbidden cells" = finches(replace(matrix(1, 13, 17), cbind(c(6, 8, 12), 3:5), 0))
)
for (name in names(cases)) {
  graph <- cases[[name]]
  truth <- permanent(graph, log = TRUE)
  cover_edges(name, graph)
  cover_count(name, graph, truth, tolerance = 0.02, time_limit = 0.2)
  if (nrow(graph) < 50) cover_count(name, graph, truth, "lookahead", 0.02)
}
set.seed(2)
liking <- matrix(exp(rnorm(450)), 150)
for (places in list(c(50, 50, 50), c(53, 53, 53), c(10, 30, 110))) {
  graph <- assignment_graph(liking, column_takes = places)
  name <- paste("150 people in classes of", toString(places))
  cover_count(name, graph, permanent(graph, log = TRUE), "lookahead", 0.02)
}
