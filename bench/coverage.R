# How often the 95% intervals of "auto" cover a known count, and how often bad weights are flagged.

options(permatch.threads = 2)
pattern <- function(n, density) pmax(matrix(rbinom(n^2, 1, density), n), diag(n))
windows <- function(n, width) {
  values <- runif(n)
  lower <- values - runif(n, 0, width)
  interval_graph(lower, lower + width, values)
}

# Each graph is solved exactly once. A small memory limit then keeps "auto"
# from doing the same.
graphs <- list(
  "dense 0/1, n = 32" = pattern(32, 0.5),
  "dense log-normal, n = 32" = matrix(exp(2 * rnorm(1024)), 32),
  "dense, entries 1e-8 to 1e8, n = 32" = matrix(10^runif(1024, -8, 8), 32),
  "nearly triangular, n = 32" = matrix(runif(1024), 32) * ifelse(
    upper.tri(diag(32), TRUE), 1, 0.01
  ),
  "sparse 0/1, n = 48" = pattern(48, 0.08),
  "sparse weighted, n = 44" = pattern(44, 0.1) * rexp(44^2),
  "band (11,11), n = 150" = band_graph(150, 11), "windows, n = 90" = windows(90, 0.26),
  "4 x 6 x 6 dimers" = lattice_graph(c(4, 6, 6)), "10 x 12 torus" = lattice_graph(c(10, 12), TRUE)
)
truths <- lapply(graphs, permanent, log = TRUE)
scales <- runif(150)
graphs[["derangements with scaled columns, n = 150"]] <- (1 - diag(150)) %*% diag(scales)
graphs[["20 x 20 torus, to 5%"]] <- lattice_graph(c(20, 20), TRUE)
truths[names(graphs)[-seq_along(truths)]] <- c(
  lfactorial(150) - 1 + sum(log(scales)), log_torus(20, 20)
)
later <- list(
  "weighted band (9,9), n = 250, to 2%" = thin_weights(250, 250, 9),
  "dense assignment, 29 x 32" = assignment_graph(matrix(rexp(29 * 32)^2, 29)),
  "sparse assignment, 40 x 44" = assignment_graph((pattern(44, 0.1) * rexp(44^2))[1:40, ])
)
graphs <- c(graphs, later)
truths <- c(truths, lapply(later, permanent, log = TRUE))

options(permatch.memory = 3e6)
for (name in names(graphs)) {
  graph <- as_bigraph(graphs[[name]])
  tolerance <- if (endsWith(name, "%")) as.numeric(sub(".* (.*)%", "\\1", name)) / 100 else 0.01
  found <- do.call(rbind, lapply(1:500, function(seed) {
    set.seed(seed)
    suppressWarnings(count_matchings(graph, tolerance = tolerance))
  }))
  stopifnot(!"exact" %in% found$method)
  covered <- found$log_lower <= truths[[name]] & truths[[name]] <= found$log_upper
  record(
    paste0(name, " (", toString(sort(unique(found$method))), ")"), 100 * mean(covered), "%",
    at_least = 92
  )
}
options(permatch.memory = NULL)

flagged <- function(graph, method, seeds) {
  100 * mean(replicate(seeds, !suppressWarnings(count_matchings(graph, method, 1000))$reliable))
}
band <- band_graph(200, 3, 2)
record(
  "flagged: uniform, 1000 draws, (3,2) band, n = 200", flagged(band, "uniform", 500), "%",
  at_least = 95
)
record(
  "flagged: the same on 32 x 32 dimers", flagged(lattice_graph(c(32, 32)), "uniform", 200), "%",
  at_least = 95
)
record("flagged: perron on that band", flagged(band, "perron", 500), "%", at_most = 0)
