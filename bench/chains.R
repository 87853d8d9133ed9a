# How often the 95% intervals of the methods of polynomial cost cover a known answer.

source("bench/cover.R")
ring <- diag(30) + 1.05 * diag(30)[c(2:30, 1), ]
two_cliques <- 1e-3 + kronecker(diag(2), matrix(1, 11, 11))
cases <- list(
  "on_line(22)" = list(on_line(22)), "cold_costs(22)" = list(cold_costs(22)),
  "in_square(22)" = list(in_square(22)), "two cliques, joined weakly" = list(two_cliques),
  "weighted ring of 30" = list(ring), "regular(60, 3)" = list(regular(60, 3)),
  "(7,7) band, n = 200" = list(band_graph(200, 7)),
  "16 x 16 board" = list(lattice_graph(c(16, 16))), "aztec_diamond(10)" = list(aztec_diamond(10)),
  "10 x 10 torus" = list(lattice_graph(c(10, 10), TRUE)),
  "14 x 14 board, cut short" = list(lattice_graph(c(14, 14)), tolerance = 1e-4, time_limit = 0.05)
)

for (name in names(cases)) {
  case <- cases[[name]]
  do.call(cover_count, c(name, case[1], permanent(case[[1]], log = TRUE), case[-1]))
  do.call(cover_edges, c(name, case))
}
cover_count("32 x 32 board", lattice_graph(c(32, 32)), log_dimers(32, 32), tolerance = 0.3)
cover_count("aztec_diamond(12)", aztec_diamond(12), 78 * log(2), tolerance = 0.3)
# By symmetry, every edge of a torus has chance 1/4.
cover_edges("32 x 32 torus", lattice_graph(c(32, 32), TRUE), 0.03, truth = rep(0.25, 2048))
band <- band_graph(2000, 8)
cover_count("(8,8) band, n = 2000", band, permanent(band, log = TRUE), "particle", 0.2)
cover_count("derangements of 40", 1 - diag(40), lfactorial(40) - 1, "rejection", 0.05)
exchange <- exclusion_graph(300, rep(1:3, c(110, 100, 90)))
for (method in c("lookahead", "rejection")) {
  cover_count("300 people in three groups", exchange, permanent(exchange, log = TRUE), method)
}
hard <- hard_graphs()
for (name in names(hard)[1:2]) {
  case <- hard[[name]]
  cover_count(
    paste(name, "in 0.2 s"), case$graph, case$log_count, "auto", 0.01,
    time_limit = 0.2, truth_se = case$se
  )
}
cover_count(
  paste(names(hard)[1], "to 100%"), hard[[1]]$graph, hard[[1]]$log_count, "anneal", 1,
  truth_se = hard[[1]]$se
)
for (name in names(hard)[3:4]) {
  graph <- as_bigraph(hard[[name]]$graph)
  found <- over_seeds(100, function() {
    suppressWarnings(c(
      count_matchings(graph, tolerance = 0.5)$reliable,
      all(edge_probabilities(graph, tolerance = 0.05)$reliable)
    ))
  })
  record(paste0(name, ", auto, 100 seeds: flagged"), 100 * mean(!found), "%", at_most = 2)
}

frozen <- aztec_diamond(20)
truth <- edge_probabilities(frozen, "exact")$probability
found <- over_seeds(20, function() {
  found <- suppressWarnings(edge_probabilities(frozen, "worm", tolerance = 0.05, time_limit = 10))
  !all(found$reliable) || all(abs(found$probability - truth) < 5 * found$se)
})
record("aztec_diamond(20), 20 seeds: worm right or flagged", 100 * mean(found), "%", at_least = 100)
