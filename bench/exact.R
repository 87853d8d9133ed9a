# Exact permanents.

# Additions and multiplications a second, on one core with its widest vectors.
peak_rate <- function() {
  library <- tempfile(fileext = .Platform$dynlib.ext)
  flags <- c("-O2", "-march=native", "-ffp-contract=off", "-shared", "-fPIC")
  stopifnot(system2("cc", c(flags, "-o", library, "bench/peak.c")) == 0)
  dyn.load(library)
  time <- seconds(done <- .C("peak_arithmetic", operations = 1e10, result = 0), 9)
  done$operations / time
}

has_avx512 <- file.exists("/proc/cpuinfo") && any(grepl("avx512f", readLines("/proc/cpuinfo")))
what <- paste0("dense 30 x 30", if (has_avx512) " with AVX-512" else " without AVX-512")
dense <- random_pattern(30, 0.5)
real <- dense * runif(900)
ours <- seconds(permanent(real))
record(paste0(what, ", real weights"), in_u(ours), at_most = if (has_avx512) 5 else 22)
# Glynn's formula has 2^29 terms, each of 30 additions and 30 multiplications.
record("the same: share of the processor's peak", 100 * 60 * 2^29 / ours / peak_rate(), "%")
gain <- replicate(3, seconds(permanent(real), 1) / seconds(permanent(real, threads = 2), 1))
record("the same: speed with two threads", median(gain), "times", at_least = 1.8)
if (has_peer("BosonSampling")) {
  theirs <- seconds(BosonSampling::rePerm(real), 1)
  record("the same: speed over BosonSampling::rePerm()", theirs / ours, "times", at_least = 4)
}
whole <- seconds(found <- count_matchings(dense, "exact"))
stopifnot(abs(as.numeric(found$exact) * 0.3^30 / permanent(0.3 * dense + 1e-30) - 1) < 1e-9)
record("all digits of its pattern: time over real weights'", whole / ours, "times", at_most = 2)
if (nzchar(Sys.which("gp"))) {
  corner <- dense[1:24, 1:24]
  text <- paste0("print(matpermanent([", paste(apply(corner, 1, toString), collapse = ";"), "]))")
  theirs <- seconds(answer <- system2("gp", c("-q", "-f"), input = text, stdout = TRUE), 1)
  ours <- seconds(found <- count_matchings(corner, "exact"))
  stopifnot(found$exact == answer)
  record("its 24 x 24 corner, all digits: speed over PARI's matpermanent", theirs / ours, "times")
}

waves <- matrix(complex(real = rnorm(24^2), imaginary = rnorm(24^2)), 24)
ours <- seconds(value <- permanent(waves), 11)
record("complex 24 x 24", in_u(ours))
if (has_peer("BosonSampling")) {
  theirs <- seconds(answer <- BosonSampling::cxPerm(waves))
  stopifnot(abs(answer / value - 1) < 1e-8)
  record("the same: speed over BosonSampling::cxPerm()", theirs / ours, "times", at_least = 10)
}

sparse <- random_pattern(40, 0.1)
time <- seconds(count_matchings(sparse, "exact"), 11)
record("sparse 40 x 40, all digits", in_u(time), at_most = 0.5)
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
