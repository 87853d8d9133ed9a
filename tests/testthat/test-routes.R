test_that("each family of graphs keeps its exact route", {
  verbs <- c(count = "count", sample = "sample", edges = "edges")
  routes <- t(sapply(family_graphs(), function(graph) sapply(verbs, planned_route, graph = graph)))
  expect_snapshot(print(routes, quote = FALSE), cran = TRUE)
})
