# How often 95% intervals cover a known answer. Results that are flagged are left out of that share.
# Draws are checked against a known law too.

cover <- function(name, run, seeds = 500, most_flagged = 2) {
  found <- over_seeds(seeds, function() suppressWarnings(run()))
  reliable <- found[, 2] == 1
  record(paste0(name, ": covered"), 100 * mean(found[reliable, 1]), "%", at_least = 93)
  record(paste0(name, ": flagged"), 100 * mean(!reliable), "%", at_most = most_flagged)
}

# `truth_se` is the reference's own standard error, which adds to that of each end.
cover_count <- function(name, graph, truth, method = "anneal", tolerance = 0.1, ..., truth_se = 0,
                        seeds = 500) {
  graph <- as_bigraph(graph)
  cover(paste0(name, ", ", method), seeds = seeds, function() {
    found <- count_matchings(graph, method, tolerance = tolerance, ...)
    end <- if (truth < found$log_count) found$log_lower else found$log_upper
    reach <- sqrt((end - found$log_count)^2 + (qnorm(0.975) * truth_se)^2)
    c(abs(truth - found$log_count) <= reach, found$reliable)
  })
}

# The share of the edges that are covered, among those whose chance is from 0.1% to 99.9%.
cover_edges <- function(name, graph, tolerance = 0.02, ...,
                        truth = edge_probabilities(graph, "exact")$probability) {
  graph <- as_bigraph(graph)
  open <- truth > 0.001 & truth < 0.999
  cover(paste0(name, ", worm"), function() {
    found <- edge_probabilities(graph, "worm", tolerance = tolerance, ...)
    c(mean((abs(found$probability - truth) <= qnorm(0.975) * found$se)[open]), all(found$reliable))
  })
}

# The p-value of Pearson's test that draws have the law of enumeration. Rare assignments are pooled.
fit_of <- function(drawn, truth) {
  key <- function(matching) do.call(paste, as.data.frame(matching))
  cell <- match(key(drawn), key(truth$matching))
  stopifnot(!anyNA(cell))
  expected <- nrow(drawn) * truth$chance
  pool <- ifelse(expected < 10, which.max(expected), seq_along(expected))
  expected <- rowsum(expected, pool)
  misfit <- sum((rowsum(tabulate(cell, length(pool)), pool) - expected)^2 / expected)
  if (length(expected) > 1) stats::pchisq(misfit, length(expected) - 1, lower.tail = FALSE) else NA
}
