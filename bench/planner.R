# Open windows, padded squares, many small blocks, and whether calls keep to their time limits.

source("bench/families.R")

x <- 1:2000
either_end <- interval_graph(ifelse(x %% 2, 1, x), ifelse(x %% 2, x, 2000))
time_windows <- function(job, time, ...) {
  record(paste("2000 windows open at either end:", job), in_u(time), ...)
}
time_windows("log count", seconds(permanent(either_end, log = TRUE)), at_most = 1)
time_windows("all digits", seconds(count_matchings(either_end)), at_most = 1)
time_windows("100 draws", seconds(sample_matchings(either_end, 100)))
time_windows("edge probabilities", seconds(edge_probabilities(either_end), 1))
either_end <- as_bigraph(shuffled(either_end))
time_windows("log count, shuffled", seconds(permanent(either_end, log = TRUE)), at_most = 1)
record("derangements of 101 without a row", in_u(seconds(permanent((1 - diag(101))[-1, ]))))
small <- lapply(c(2000, 20000), \(n) as_bigraph(separate_blocks(n, \() matrix(runif(16), 4))))
times <- vapply(small, \(graph) seconds(count_matchings(graph)), 0)
record("20,000 blocks of 4 x 4: count", in_u(times[2]))
record("the same: time over that of 2000 blocks", times[2] / times[1], "times", at_most = 15)

graphs <- c(
  lapply(names(families), \(name) family_graph(name, max(families[[name]]$sizes))),
  list(
    as_bigraph(separate_blocks(20, \() matrix(runif(29^2), 29))),
    as_bigraph(separate_blocks(2000, \() matrix(runif(18^2), 18))),
    assignment_graph(separate_blocks(3000, \() matrix(runif(12 * 14), 12)), optional = "both"),
    as_bigraph(matrix(runif(31^2), 31)), as_bigraph(regular(1e5, 3)), candidates(1e5),
    lattice_graph(c(300, 300))
  )
)
first_two <- function(p) sum(p[1:2], na.rm = TRUE)
verbs <- list(
  count = \(graph, limit) count_matchings(graph, tolerance = 1e-4, time_limit = limit),
  edges = \(graph, limit) edge_probabilities(graph, tolerance = 1e-4, time_limit = limit),
  sample = \(graph, limit) sample_matchings(graph, 1, time_limit = limit),
  test = \(graph, limit) matching_test(graph, first_two, observed, time_limit = limit)
)
limit <- 2
runs <- NULL
for (graph in graphs) {
  observed <- suppressWarnings(sample_matchings(graph, 1, "worm"))$matching[1, ]
  for (verb in names(verbs)) {
    warned <- FALSE
    note <- function(w) warned <<- warned || grepl("time_limit", conditionMessage(w))
    time <- seconds(withCallingHandlers(verbs[[verb]](graph, limit), permatch_warning = note), 1)
    runs <- rbind(runs, data.frame(verb, n = graph$n, share = time / limit, warned))
  }
}
print(runs[runs$share > 1.15, ], digits = 2, row.names = FALSE)
record("calls with `time_limit = 2`", nrow(runs), "calls")
late <- runs$share > 1.3
record("those that were late, with a warning", sum(late & runs$warned), "calls")
record("those that were late, with none", sum(late & !runs$warned), "calls", at_most = 0)
record("the longest, over the limit", max(runs$share), "times")
