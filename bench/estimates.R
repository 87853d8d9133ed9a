# Time to a 1% relative standard error, set-up included.

graphs <- list(
  "dense 100 x 100" = random_pattern(100, 0.5), "sparse 100 x 100" = random_pattern(100, 0.1),
  "sparse 40 x 40" = random_pattern(40, 0.1), "16 x 16 dimers" = lattice_graph(c(16, 16)),
  "(3,2) band as a matrix" = as.matrix(band_graph(200, 3, 2)),
  "32 x 32 dimers" = lattice_graph(c(32, 32))
)
targets <- stats::setNames(c(0.035, 0.35, 1.4, 2, 0.8, 400), names(graphs))

for (name in names(graphs)) {
  best <- if (grepl("dimers", name)) "beam" else "lookahead"
  time_of <- function(method) {
    time <- seconds(
      found <- count_matchings(graphs[[name]], method, time_limit = 300),
      if (targets[[name]] > 20) 3 else 9
    )
    stopifnot(found$rel_se <= 0.01, found$reliable)
    list(u = in_u(time), method = found$method)
  }
  own <- time_of(best)
  auto <- time_of("auto")
  record(paste0(name, ": ", best), own$u, at_most = targets[[name]])
  most <- min(signif(2 * own$u + 0.4, 3), targets[[name]])
  record(paste0(name, ": auto, which takes ", auto$method), auto$u, at_most = most)
}
