# Time to a 1% relative standard error, set-up included.

graphs <- c(read_matrices("dense100", "sparse40", "sparse100"), list(
  "16 x 16 dimers" = lattice_graph(c(16, 16)),
  "(3,2) band as a matrix" = as.matrix(band_graph(200, 3, 2)),
  "32 x 32 dimers" = lattice_graph(c(32, 32))
))
targets <- c(0.24, 1.4, 10, 2, 0.8, 400)
names(targets) <- c("dense100", "sparse40", "sparse100", utils::tail(names(graphs), 3))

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
  record(
    paste0(name, ": auto, which takes ", auto$method), auto$u, at_most = signif(2 * own$u + 0.4, 3)
  )
}
