# "auto" on graphs where importance sampling collapses.

hard <- hard_graphs()
targets <- rbind(count = c(50, 30, 200, 25), edges = c(15, 10, 50, 50), draws = c(10, 5, 20, 15))

for (k in seq_along(hard)) {
  graph <- hard[[k]]$graph
  name <- names(hard)[k]
  time <- seconds(found <- count_matchings(graph, tolerance = 0.05), 3)
  stopifnot(found$reliable, found$rel_se <= 0.05)
  what <- paste0(name, ": count to 5%, by ", found$method)
  record(what, in_u(time), at_most = targets["count", k])
  gap <- (found$log_count - hard[[k]]$log_count) / sqrt(found$log_se^2 + hard[[k]]$se^2)
  record(paste0(name, ": its distance from the reference"), abs(gap), "se", at_most = 3)

  time <- seconds(found <- edge_probabilities(graph), 3)
  stopifnot(found$reliable, found$se <= 0.005)
  record(paste0(name, ": edge probabilities to 0.005"), in_u(time), at_most = targets["edges", k])

  time <- seconds(drawn <- sample_matchings(graph, 1000), 3)
  stopifnot(!drawn$unreliable)
  record(paste0(name, ": 1000 draws"), in_u(time), at_most = targets["draws", k])
  # The slowest of some sums over all rows, which change more slowly than single rows do.
  a <- as.matrix(graph)
  sums <- function(p) {
    entries <- a[cbind(seq_along(p), p)]
    c(sum(log(entries)), sum(p * seq_along(p)), sum(p %% 2 == seq_along(p) %% 2))
  }
  worth <- min(matching_mean(drawn, sums)$ess)
  record(paste0(name, ": their worth"), worth, "draws", at_least = 500)
}

graph <- regular(1e4, 3)
time <- seconds(found <- count_matchings(graph, tolerance = sqrt(expm1(1))), 5)
stopifnot(found$reliable, found$log_se <= 1)
record("regular(1e4, 3): count to a log_se of 1", in_u(time), at_most = 100)
memory <- sapply(c(1e3, 1e4), function(n) {
  least_memory(count_matchings, regular(n, 3), "anneal", draws = 1, tolerance = 100)
})
record("the same: memory over regular(1000, 3)'s", memory[2] / memory[1], "times", at_most = 11)

time <- seconds(found <- count_matchings(band_graph(1e4, 50), tolerance = 0.05), 3)
stopifnot(found$reliable, found$rel_se <= 0.05)
record(paste("(50,50) band, n = 10,000: count to 5%, by", found$method), in_u(time), at_most = 50)

dense <- random_pattern(100, 0.5)
time <- seconds(drawn <- sample_matchings(dense, 100))
stopifnot(drawn$method == "rejection")
record("dense 100 x 100: 100 exact draws", in_u(time), at_most = 2)
