# The methods side by side: the time that each would take to reach a 1% error.

graphs <- list(
  "band (3,2), n = 100" = band_graph(100, 3, 2), "band (8,8), n = 60" = band_graph(60, 8),
  "monotone, n = 80" = local({
    values <- sort(runif(80))
    lower <- sort(values - runif(80, 0, 0.12))
    interval_graph(lower, lower + 0.15, values)
  }),
  "12 x 12 dimers" = lattice_graph(c(12, 12))
)

for (name in names(graphs)) {
  graph <- graphs[[name]]
  methods <- c("uniform", "sinkhorn", "perron", "lookahead", "particle", "beam", "anneal", "exact")
  for (method in setdiff(methods, if (graph$kind != "band") "perron")) {
    time <- seconds(found <- count_matchings(graph, method, time_limit = 3), 3)
    short <- max(found$rel_se / 0.01, 1)^2
    record(paste0(name, ": ", method), in_u(time * short), if (found$reliable) "U" else "U?")
  }
  # The chain has no count. It is timed to the steps at which no edge's frequency is visibly off.
  edges <- edge_probabilities(graph)
  likely <- edges[edges$probability > 0.05 & edges$probability < 0.95, ]
  for (steps in 1000 * 2^(0:12)) {
    time <- seconds(drawn <- sample_matchings(graph, 1000, "switch", steps = steps), 1)
    seen <- colMeans(drawn$matching[, likely$row] == rep(likely$column, each = 1000))
    error <- sqrt(likely$probability * (1 - likely$probability) / 1000)
    if (all(abs(seen - likely$probability) < 4.5 * error)) break
  }
  record(paste0(name, ": 1000 switch draws"), in_u(time), if (steps < 4e6) "U" else "U?")
  for (method in c("worm", "exact")) {
    time <- seconds(sample_matchings(graph, 1000, method), 3)
    record(paste0(name, ": 1000 ", method, " draws"), in_u(time))
  }
}
