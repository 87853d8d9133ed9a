# Graphs that trap a Markov chain: every call must be right or flagged. Right is within five
# standard errors, or six for the worst of a core's edges, of which there are up to 2000.

source("tests/testthat/helper-traps.R")

right_or_flagged <- function(name, run) {
  found <- over_seeds(50, function() suppressWarnings(suppressMessages(run())))
  what <- paste0(name, ", 50 seeds: ")
  record(paste0(what, "right or flagged"), 100 * mean(found[, 1] | found[, 2]), "%", at_least = 100)
  record(paste0(what, "flagged"), 100 * mean(found[, 2]), "%")
}

families <- trap_families()
for (name in names(families)) {
  core <- families[[name]]$core
  made_from <- function(core) {
    set.seed(1)
    families[[name]]$graph(core)
  }
  graph <- made_from(core)
  right_or_flagged(paste0(name, ", edges"), function() {
    found <- edge_probabilities(graph)
    c(core_error(found, core) < 6, !all(found$reliable))
  })
  right_or_flagged(paste0(name, ", 100 draws in 20 s"), function() {
    drawn <- sample_matchings(graph, 100, time_limit = 20)
    c(mode_error(drawn, core) < 5, any(drawn$unreliable))
  })
  dense <- count_matchings(made_from(diag(nrow(core))), tolerance = 0.003)
  truth <- dense$log_count + permanent(core, log = TRUE)
  right_or_flagged(paste0(name, ", count in 3 s"), function() {
    found <- count_matchings(graph, time_limit = 3)
    c(abs(found$log_count - truth) < 5 * sqrt(found$log_se^2 + dense$log_se^2), !found$reliable)
  })
}
