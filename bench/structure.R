# Planar and nearly full graphs by "auto", each given as a shuffled sparse matrix.

time_count <- function(name, graph, truth, at_most, digits = FALSE) {
  x <- shuffled(graph)
  time <- seconds(found <- count_matchings(x))
  stopifnot(found$method == "exact", abs(found$log_count - truth) < 1e-9)
  stopifnot(!digits || !is.na(found$exact))
  record(paste0(name, if (digits) ": all digits" else ": log count"), in_u(time), at_most = at_most)
}

log_hexagon <- function(side) sum(log1p(side / (outer(1:side, 1:side, "+") - 1)))
board <- lattice_graph(c(64, 64))

time_count("256 x 256 board", lattice_graph(c(256, 256)), log_dimers(256, 256), 10)
time_count("aztec_diamond(100)", aztec_diamond(100), 5050 * log(2), 100)
time_count("64 x 64 board", board, log_dimers(64, 64), 20, digits = TRUE)
time_count("aztec_diamond(50)", aztec_diamond(50), 1275 * log(2), 20, digits = TRUE)
time_count("hexagon(30)", hexagon(30), log_hexagon(30), 20, digits = TRUE)

x <- shuffled(board)
time <- seconds(found <- edge_probabilities(x))
stopifnot(found$se == 0)
record("64 x 64 board: edge probabilities", in_u(time), at_most = 30)
time <- seconds(drawn <- sample_matchings(x))
stopifnot(drawn$method == "exact")
record("64 x 64 board: a draw", in_u(time), at_most = 10)

time_count("derangements of 1000", 1 - diag(1000), lfactorial(1000) - 1, 1, digits = TRUE)
# Touchard's formula, whose terms fall fast.
k <- 0:40
terms <- 2000 / (2000 - k) * exp(lchoose(2000 - k, k) + lfactorial(1000 - k) - lfactorial(1000))
time_count(
  "menage of 1000", exclusion_graph(1000, exclude = cbind(1:1000, c(2:1000, 1))),
  lfactorial(1000) + log(sum((-1)^k * terms)), 1,
  digits = TRUE
)

deck <- shuffled(exclusion_graph(52, rep(1:13, 4)))
time <- seconds(found <- count_matchings(deck), 21)
stopifnot(abs(exp(found$log_count - lfactorial(52)) - 0.0162327) < 1e-7)
record("a deck in which no card keeps its rank: all digits", in_u(time), at_most = 0.1)
time <- seconds(drawn <- sample_matchings(deck, 1e4))
stopifnot(drawn$method == "exact")
record("the same: 10,000 draws", in_u(time), at_most = 1)

homes <- households(1e6)
time <- seconds(drawn <- sample_matchings(exclusion_graph(1e6, homes)))
stopifnot(drawn$method == "exact", homes[drawn$matching] != homes)
record("a million people in households of up to six: a draw", in_u(time), at_most = 10)
memory <- peak_mb(sample_matchings(exclusion_graph(1e6, households(1e6))))
record("the same: the whole R process", memory, "MB", at_most = 200)

# A survey that is told to take the sweep looks for nothing else.
time_survey <- function(graph, route) {
  seconds(times = 15, for (k in 1:5) {
    ws <- permatch:::open_workspace(1)
    request <- permatch:::read_request(graph, "count", "auto", route = route)
    permatch:::make_plan(ws, graph, replace(request, "estimators", list(character())))
    permatch:::close_workspace(ws)
  }) / 5
}
neither <- list(
  "dense 0/1, n = 100" = matrix(runif(1e4) < 0.7, 100), "regular(60, 3)" = regular(60, 3),
  "regular(1000, 3)" = regular(1000, 3), "10 x 10 torus" = lattice_graph(c(10, 10), TRUE)
)
for (name in names(neither)) {
  graph <- as_bigraph(neither[[name]])
  looking <- max(time_survey(graph, "any") - time_survey(graph, "sweep"), 0)
  share <- looking / (seconds(count_matchings(graph, tolerance = 0.05)) - looking)
  record(paste0(name, ": looking for these adds to its count"), 100 * share, "%", at_most = 10)
}
