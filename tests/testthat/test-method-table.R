# These tests walk the table, so a new row is tested as soon as it is added.

graph <- band_graph(7, 2, 1)
proposal_for <- function(method) if (method_has(method, "proposal")) matrix(1:49, 7)
verbs <- list(
  count = function(method) count_matchings(graph, method, 2000, proposal = proposal_for(method)),
  sample = function(method) sample_matchings(graph, 2000, method, proposal = proposal_for(method)),
  probability = function(method) {
    matching_probability(graph, 1:7, method, proposal = proposal_for(method))
  },
  edges = function(method) edge_probabilities(graph, method, 2000),
  test = function(method) truncation_test(c(3, 2, 5, 4), 0:3, draws = 99, method = method)
)

test_that("each verb takes the methods that the table gives it, and names them otherwise", {
  set.seed(1)
  for (verb in names(verbs)) {
    for (method in rownames(method_table())) {
      if (method_has(method, verb)) {
        expect_type(verbs[[verb]](method), "list")
      } else {
        expect_input_error(verbs[[verb]](method), toString(quoted(methods_with(verb))))
      }
    }
  }
})

test_that("each method's weights are of the kind that the table says", {
  set.seed(2)
  truth <- subset_permanent(as.matrix(graph))
  kinds <- c("equal", "bounded", "unbounded", "none", "accepted")
  expect_true(all(rowSums(method_table()[, kinds]) == 1))
  for (method in methods_with("count")) expect_estimate(verbs$count(method), log(truth))
  for (method in methods_with("sample")) {
    drawn <- verbs$sample(method)
    expect_matchings(drawn$matching, as.matrix(graph))
    expect_identical(anyNA(drawn$log_weight), method_has(method, "none"))
    equal <- method_has(method, "equal") || method_has(method, "accepted")
    expect_identical(isTRUE(sd(drawn$log_weight) == 0), equal)
  }
})

test_that("a setting is refused by the methods that do not have it", {
  for (method in setdiff(methods_with("count"), methods_with("width"))) {
    expect_input_error(
      count_matchings(graph, method, proposal = proposal_for(method), width = 2), "`width`.*beam"
    )
  }
  expect_input_error(count_matchings(graph, "beam", order = "random"), "cannot follow")
  expect_input_error(sample_matchings(graph, 1, "switch", order = 7:1), "cannot follow")
})

test_that("a method for the whole graph spends its steps on all rows", {
  set.seed(3)
  # One step swaps rows 1 and 2 only if it picks just those, of 4 x 4 pairs.
  a <- diag(4)
  a[1:2, 1:2] <- 1
  drawn <- sample_matchings(a, 4000, "switch", steps = 1)$matching
  start <- sample_matchings(a, 1, "switch", steps = 0)$matching
  expect_frequencies(drawn, rbind(start, start[c(2, 1, 3, 4)]), c(7, 1) / 8)
})
