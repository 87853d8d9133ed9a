# Checks that the C code protects what it allocates from R's garbage collector. Every entry point
# runs under gctorture(), and must give what it gives without. The R code between the entry points
# is not tortured, since that would take many minutes.

library(permatch)
package <- asNamespace("permatch")
helpers <- new.env(parent = package)
sys.source("tests/testthat/helper-graphs.R", helpers)

state <- new.env()
watched <- new.env(parent = package)
watched$.Call <- function(routine, ...) { # nolint: object_name_linter.
  list(...)
  if (state$torture) state$reached <- union(state$reached, routine$name)
  before <- gctorture(state$torture)
  on.exit(gctorture(before))
  base::.Call(routine, ...)
}

# Byte code would go straight to base R's .Call(), so the functions that use it lose theirs.
invisible(compiler::enableJIT(0))
for (name in ls(package)) {
  f <- package[[name]]
  if (is.function(f) && ".Call" %in% all.names(body(f))) {
    f <- as.function(c(formals(f), body(f)), watched)
    utils::assignInNamespace(name, f, package)
  }
}

a <- matrix(c(1:8, 0), 3)
sharp <- -outer(1:30, 1:36, "-")^2 * 9
calls <- alist(
  count_matchings(a), count_matchings(a, "beam", 20, width = 1), enumerate_matchings(a),
  sample_matchings(a, 2, "custom", proposal = function(row, columns) columns),
  sample_matchings(a, 2, "switch"), matching_probability(a, 3:1),
  edge_probabilities(a, "uniform", 30), edge_probabilities(a, "worm", 30),
  band_transitions(2, 1), band_states(2, 1), band_path(band_graph(3, 1), 1:3),
  band_theta(5, 2, 1), sample_matchings(exclusion_graph(50, rep(1:25, 2))),
  edge_probabilities(assignment_graph(a[-1, ])), enumerate_matchings(assignment_graph(a[-1, ])),
  band_sample_size(5, 2, 1), genfun_poles(band_genfun(1, 1)), genfun_moments(band_genfun(1, 1)),
  truncation_test(c(3, 2, 5, 4), 0:3, method = "uniform", draws = 9),
  truncation_test(c(3, 2, 5, 4), 0:3, statistic = "scan", method = "worm", draws = 9),
  truncation_curve(1:5, 0:4, 2:6, draws = 3), sample_matchings(pairing_graph(5)),
  truncation_test(sin(1:9), x = 1:9 > 4, adjust = cos(1:9), draws = 9),
  truncation_test(c(3, 2, 5, 4), 0:3, statistic = "smooth", draws = 9),
  matching_test(a, function(p) p[1], 3:1), permanent(a + 1i), permanent(diag(1i, 19)),
  best_matchings(a, 3), lottery_chances(a, 0.5), bottlenecks(a * c(1, 0, 1)),
  sample_lottery(data.frame(row = 1, column = 1:2, probability = 0.5)),
  summary(lattice_graph(c(6, 6))), sample_matchings(exclusion_graph(5, one_loop = TRUE)),
  count_matchings(pairing_graph(dist(1:6)), "anneal", 20), best_matchings(pairing_graph(dist(1:6))),
  count_matchings(assignment_graph(sharp, optional = "both", log = TRUE)),
  permanent(Matrix::Matrix(a, sparse = TRUE)), watched$.Call(package$C_routes),
  count_matchings(assignment_graph(sin(sharp)^2), draws = 20),
  hasty_bounds(a), as.matrix(assignment_graph(row_takes = 2:1, column_takes = 1:2)),
  tryCatch(
    print(structure(list(format = 1, kind = 1), class = "bigraph")), error = conditionMessage
  )
)
run <- function(call, torture) {
  state$torture <- torture
  set.seed(4)
  helpers$quietly(eval(call, list(a = a, sharp = sharp), helpers))
}
for (call in calls) {
  if (!identical(run(call, TRUE), run(call, FALSE))) stop("gctorture() changes ", deparse1(call))
}
missed <- setdiff(names(getDLLRegisteredRoutines("permatch")$.Call), state$reached)
if (length(missed) > 0) stop("No call reaches the entry points ", toString(missed))
cat("OK:", length(state$reached), "entry points\n")
