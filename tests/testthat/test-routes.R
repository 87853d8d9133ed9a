test_that("each family of graphs keeps its exact route", {
  verbs <- c(count = "count", sample = "sample", edges = "edges")
  routes <- t(sapply(family_graphs(), function(graph) sapply(verbs, planned_route, graph = graph)))
  expect_snapshot(print(routes, quote = FALSE), cran = TRUE)
})

# The most bytes that a route held at once, over those that the planner allowed it; NULL if the
# graph does not allow the route, or it would take long.
share_of_claim <- function(graph, route, verb) {
  ws <- open_workspace(1)
  on.exit(close_workspace(ws))
  request <- read_request(
    graph, verb, "exact",
    draws = if (verb == "sample") 1, route = route, insist = FALSE, exact_work = 1e8
  )
  plan <- price_routes(ws, find_blocks(ws, graph, request), request)
  if (!all(plan$cost$possible) || sum(plan$cost$work) > 3e7) {
    return(NULL)
  }
  plan$exact <- seq_along(plan$cost$work)
  before <- .Call(C_usage, ws$handle)[["bytes"]]
  switch(verb,
    count = exact_total(ws, plan),
    sample = build_sampler(ws, new_sampler(plan$exact, "exact", request)),
    edges = .Call(C_exact_edges, ws$handle, rep(TRUE, length(plan$exact)))
  )
  allowed <- exact_bytes(plan$cost$bytes, request$goal) + run_bytes(plan, request$goal)
  (.Call(C_usage, ws$handle)[["peak"]] - before) / allowed
}

test_that("every route in the table has cases, and keeps to the memory that it claims", {
  skip_on_cran()
  graphs <- lapply(c(family_graphs(), list(band_graph(60, 7), band_graph(900, 5))), as_bigraph)
  for (route in .Call(C_routes)) {
    shares <- unlist(lapply(c("count", "sample", "edges"), function(verb) {
      lapply(graphs, share_of_claim, route, verb)
    }))
    expect_gte(length(shares), 3, label = paste("the cases of", route))
    expect_lt(max(shares), 1, label = paste("the memory of", route))
  }
})
