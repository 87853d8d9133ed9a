# Pairings and rules on loops: speed, small problems against enumeration, and coverage.

source("bench/cover.R")
helpers <- load_helpers("pairings", "loops", "graphs")

groups_of_up_to <- function(most, n) utils::head(rep(seq_len(n), sample(most, n, TRUE)), n)
dense_pool <- function(n) helpers$symmetric(matrix(stats::runif(n^2), n))

for (n in c(30, 36)) {
  x <- dense_pool(n)
  record(
    paste("hafnian of a dense real matrix of", n), in_u(seconds(count_matchings(pairing_graph(x)))),
    at_most = if (n == 30) 1.5 else 27
  )
}
teams <- groups_of_up_to(10, 1000)
time <- seconds(stopifnot(!is.na(count_matchings(pairing_graph(1000, group = teams))$exact)))
record("all digits, 1000 people in teams of up to ten", in_u(time), at_most = 2)
teams <- groups_of_up_to(10, 1e5)
time <- seconds(sample_matchings(pairing_graph(1e5, group = teams)))
record("one pairing of 100,000 people in such teams", in_u(time), at_most = 5)
peak <- peak_mb(sample_matchings(
  pairing_graph(1e5, group = utils::head(rep(1:1e5, sample(10, 1e5, TRUE)), 1e5))
))
record("the same: peak memory of R", peak, "MB", at_most = 200)
homes <- groups_of_up_to(5, 1e4)
time <- seconds(sample_matchings(exclusion_graph(1e4, homes, one_loop = TRUE)))
record("one loop through 10,000 people in households of up to five", in_u(time), at_most = 10)
students <- exclusion_graph(120, rep(1:30, 4), mutual = FALSE)
reviews <- assignment_graph(students, row_takes = 5, column_takes = 5)
time <- seconds(stopifnot(!any(sample_matchings(reviews, 100)$unreliable)))
record("120 students in teams of four, five reviews, none mutual: 100 draws", in_u(time), "U", 10)
scores <- pairing_graph(log(dense_pool(1000)), log = TRUE)
record("best pairing of a dense pool of 1000", in_u(seconds(best_matchings(scores))))
record("the 10 best", in_u(seconds(best_matchings(scores, 10), 1)))

# `make()` gives a solved case, and `lines(case, edges)` the true value of each line.
against_enumeration <- function(name, make, lines) {
  small <- over_seeds(3000, function() {
    case <- make()
    edges <- edge_probabilities(case$graph)
    chained <- suppressWarnings(sample_matchings(case$graph, 6400, "worm", time_limit = 2))
    sound <- nrow(chained) == 6400 && !chained$unreliable[1]
    c(
      count = abs(count_matchings(case$graph)$count / sum(case$weight) - 1),
      edges = max(abs(edges$probability - lines(case, edges))),
      exact = fit_of(sample_matchings(case$graph, 2000)$matching, case),
      worm = if (sound) fit_of(chained$matching[seq(1, 6400, 8), , drop = FALSE], case) else NA,
      flagged = !sound
    )
  })
  name <- paste("3000 small", name)
  record(paste0(name, ": largest error of a count"), max(small[, "count"]), "", at_most = 1e-9)
  record(paste0(name, ": largest error of a chance"), max(small[, "edges"]), "", at_most = 1e-9)
  for (way in c("exact", "worm")) {
    rejected <- 100 * mean(small[, way] < 0.05, na.rm = TRUE)
    record(paste0(name, ": law of ", way, " draws rejected at 5%"), rejected, "%", at_most = 6.5)
  }
  record(paste0(name, ": worm flagged or late"), 100 * mean(small[, "flagged"]), "%")
}
against_enumeration("pools", helpers$pool_case, helpers$true_lines)
against_enumeration("loop problems", helpers$loop_case, helpers$true_loop_lines)

pools <- helpers$hard_pools()
for (name in names(pools)) {
  truth <- permanent(pools[[name]], log = TRUE)
  cover_count(name, pools[[name]], truth, "lookahead", 0.05, seeds = 2000)
  cover_count(name, pools[[name]], truth, "anneal", seeds = 1000)
  cover_edges(name, pools[[name]], 0.03)
}

random_clusters <- function() {
  size <- sample(3:8, sample(3:12, 1), TRUE, rep(c(3, 1), 3))
  id <- rep(seq_along(size), size)
  spread <- function(count, mean) exp(stats::rnorm(count, mean, sample(c(0, 1, 3), 1)))
  x <- outer(id, id, "==") * (stats::runif(length(id)^2) < 0.9) * spread(length(id)^2, 0)
  ring <- cbind(seq_along(size), c(seq_along(size)[-1], 1))
  linked <- rbind(ring, helpers$some_pairs(length(size), sample(length(size), 1)))
  ends <- cumsum(size)[linked] - floor(size[linked] * stats::runif(length(linked)))
  dim(ends) <- dim(linked)
  x[rbind(ends, ends[, 2:1])] <- spread(nrow(ends), sample(c(0, -2, -5, -10, 4), 1))
  graph <- pairing_graph(helpers$symmetric(x))
  if (summary(graph)$has_matching) graph else random_clusters()
}
for (method in c("lookahead", "anneal")) {
  cover(paste("random clusters,", method), most_flagged = NA, function() {
    graph <- random_clusters()
    truth <- permanent(graph, log = TRUE)
    found <- count_matchings(graph, method, tolerance = 0.05, time_limit = 1)
    c(found$log_lower <= truth + 1e-9 && truth - 1e-9 <= found$log_upper, found$reliable)
  })
}

# The last count is that of the regular tournaments on 11 players, from OEIS A007079.
set.seed(1)
sparse <- which(matrix(stats::runif(400) < 0.6, 20), arr.ind = TRUE)
loops <- list(
  "one loop, 20 in households" = exclusion_graph(20, rep(1:5, 4), one_loop = TRUE),
  "one loop, 20 with 40% of the pairs" = exclusion_graph(20, exclude = sparse, one_loop = TRUE),
  "none mutual, the same" = exclusion_graph(20, exclude = sparse, mutual = FALSE)
)
for (name in names(loops)) {
  cover_count(name, loops[[name]], permanent(loops[[name]], log = TRUE), "lookahead", 0.05)
  cover_edges(name, loops[[name]], 0.03)
}
tournaments <- assignment_graph(exclusion_graph(11, mutual = FALSE), NULL, 5, 5)
cover_count("11 players, five wins each", tournaments, log(48251508480), "lookahead", 0.05)
