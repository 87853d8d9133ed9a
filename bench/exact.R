# Exact permanents.

for (dense in read_matrices("dense30")) {
  real <- dense * runif(900)
  ours <- seconds(value <- permanent(real), 3)
  record("dense30, real weights", in_u(ours), at_most = 22)
  whole <- seconds(found <- count_matchings(dense, "exact"), 3)
  stopifnot(found$exact == "406536293760452108155712")
  record("dense30, all digits", in_u(whole), at_most = 80)
  gain <- replicate(3, seconds(permanent(real), 1) / seconds(permanent(real, threads = 2), 1))
  record("dense30, real weights, two threads", median(gain), "times", at_least = 1.8)
  if (has_peer("BosonSampling")) {
    theirs <- seconds(BosonSampling::rePerm(real), 1)
    record(
      "dense30, real weights: speed over BosonSampling::rePerm()", theirs / ours, "times",
      at_least = 4
    )
  }
  if (nzchar(Sys.which("gp"))) {
    corner <- dense[1:24, 1:24]
    text <- paste0("print(matpermanent([", paste(apply(corner, 1, toString), collapse = ";"), "]))")
    theirs <- seconds(answer <- system2("gp", c("-q", "-f"), input = text, stdout = TRUE), 1)
    ours <- seconds(found <- count_matchings(corner, "exact"))
    stopifnot(found$exact == answer)
    record("its 24 x 24 corner, all digits: speed over PARI's matpermanent", theirs / ours, "times")
  }
}

known <- c(
  ibm32 = "2398815", bcspwr01 = "376417000", cage5 = "2127657557770722",
  will57 = "1070536592880585216"
)
matrices <- read_matrices(names(known))
for (name in names(matrices)) {
  record(name, in_u(seconds(found <- count_matchings(matrices[[name]], "exact"))), at_most = 6)
  stopifnot(found$exact == known[[name]])
}
time <- seconds(count_matchings(lattice_graph(c(16, 16)), "exact"))
record("16 x 16 dimers", in_u(time), at_most = 2)
record("20 x 20 dimers", in_u(seconds(count_matchings(lattice_graph(c(20, 20)), "exact"), 3)))

shuffled_band <- function(n) {
  edges <- as.data.frame(band_graph(n, 3, 2))
  edge_graph(sample(n)[edges$row], sample(n)[edges$column])
}

graphs <- lapply(c(2000, 20000), shuffled_band)
times <- vapply(graphs, function(graph) seconds(permanent(graph, log = TRUE), 21), 0)
record("shuffled (3,2) band, n = 2000, log count", in_u(times[1]))
record("the same at n = 20,000: time", times[2] / times[1], "times")
memory <- vapply(graphs, function(graph) least_memory(permanent, graph, log = TRUE), 0)
record("the same at n = 20,000: memory", memory[2] / memory[1], "times")
