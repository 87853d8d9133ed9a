# Lotteries and bottlenecks: their speed, and long studies of their answers.

oracles <- load_helpers("lottery", "bottlenecks")

time_draws <- function(what, chances, draws = 1, times = 3, ...) {
  force(chances)
  record(what, in_u(seconds(sample_lottery(chances, draws), times)), ...)
}

conference <- conference_graph(affinities(10000, 4000, 100), 0, 9)
capped <- lottery_chances(conference, 0.5)
time_draws("one draw, 10,000 papers with chances capped at 0.5", capped, times = 9, at_most = 1)
capped[c("row", "column")] <- lapply(capped[c("row", "column")], factor)
shuffled <- capped[sample(nrow(capped)), ]
time_draws("the same, shuffled and labelled by factors", shuffled, at_most = 1)
capped$probability <- 0.06 * runif(nrow(capped))
time_draws("one draw, the same million pairs with random chances", capped)
time_draws("one draw, 1000 x 1000 chances of 1/1000", matrix(1 / 1000, 1000, 1000))
time_draws("one draw, 1000 x 1000 random chances", matrix(runif(1e6), 1000))
time_draws(
  "one draw, a cycle of a million pairs",
  data.frame(row = 1:5e5, column = c(1:5e5, 2:5e5, 1), probability = rep(c(0.3, 0.7), each = 5e5))
)
time_draws("one draw, 333,333 rows with three random pairs", oracles$mixed_permutations(333333, 3))
time_draws("100,000 draws, 5 x 5 random chances", matrix(runif(25), 5), 1e5)

# Small matrices are rounded along cycles, and the last, whose cycles are long, by binary digits.
studies <- c(
  replicate(60, list(x = matrix(runif(48)^2, 6), draws = 2e5), FALSE),
  replicate(60, list(x = prop.table(matrix(rexp(35), 7), 1), draws = 2e5), FALSE),
  replicate(60, list(x = pmin(as.matrix(oracles$mixed_permutations(6, 5)), 1), draws = 2e5), FALSE),
  list(list(x = as.matrix(oracles$mixed_permutations(4000, 4)), draws = 3000))
)
studied <- lapply(studies, function(study) {
  x <- study$x
  drawn <- sample_lottery(x, study$draws)
  open <- which(study$draws * x * (1 - x) > 20)
  list(
    kept = oracles$keeps_loads(drawn, x, study$draws),
    errors = (oracles$cell_counts(drawn, x)[open] - study$draws * x[open]) /
      sqrt(study$draws * x[open] * (1 - x[open]))
  )
})
errors <- unlist(lapply(studied, `[[`, "errors"))
missed <- sum(!vapply(studied, `[[`, NA, "kept"))
record("lotteries, of 181, with a draw that missed a load", missed, "", at_most = 0)
record(
  "standard errors from a pair's chance: root mean square", sqrt(mean(errors^2)), "",
  at_most = 1.03, at_least = 0.97
)
record("standard errors from a pair's chance: largest", max(abs(errors)), "", at_most = 5)

time_groups <- function(what, graph) {
  force(graph)
  record(paste("bottlenecks,", what), in_u(seconds(bottlenecks(graph), 3)))
  refuse <- function() tryCatch(sample_matchings(graph), permatch_no_matching_error = identity)
  record(paste("the error,", what), in_u(seconds(refuse(), 3)))
}

n <- 1e6
family <- exclusion_graph(n, rep(c(1, NA), c(0.6, 0.4) * n), cbind(seq_len(n), sample(n)))
time_groups("a million people, 60% in one family", family)
time_groups("the same, three each", assignment_graph(family, row_takes = 3, column_takes = 3))
lower <- runif(n, 0, n)
time_groups("a million random windows", interval_graph(lower, lower + rexp(n, 1 / 1000)))
time_groups(
  "a million rows with three random pairs",
  as_bigraph(Matrix::sparseMatrix(rep(seq_len(n), 3), sample(n, 3 * n, TRUE), dims = c(n, n)))
)
time_groups("10,000 papers, 7 to 8 a reviewer", assignment_graph(
  ~ paper + reviewer, affinities(10000, 4000, 10),
  row_takes = 3, column_takes = 8, column_least = 7, optional = "columns"
))

right <- c(
  replicate(6000, oracles$has_right_bottlenecks(oracles$random_rules())),
  replicate(3000, oracles$has_right_bottlenecks(oracles$random_square_rules()))
)
record("bottlenecks that differ from brute force, of 9000 problems", sum(!right), "", at_most = 0)
