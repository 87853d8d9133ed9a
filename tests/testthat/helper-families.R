# A graph of each family that the planner tells apart.
family_graphs <- function() {
  set.seed(1)
  lower <- runif(120)
  list(
    staircase = random_graph("staircase", 60),
    band = band_graph(300, 3, 2),
    shuffled_band = shuffle(band_matrix(60, 2, 3)),
    wide_band = band_graph(90, 14),
    windows = random_intervals(200, 6),
    wide_windows = interval_graph(lower, lower + 0.3, lower + runif(120, 0, 0.3)),
    open_windows = interval_graph(ifelse(1:80 %% 2, 1, 1:80), ifelse(1:80 %% 2, 1:80, 80)),
    dense = matrix(runif(16^2), 16),
    dense_whole = matrix(rpois(15^2, 2), 15),
    large_dense = random_pattern(60, 0.5),
    sparse = random_pattern(36, 0.08),
    large_sparse = regular_graph(150, 3),
    board = lattice_graph(c(8, 8)),
    large_board = lattice_graph(c(30, 30)),
    torus = lattice_graph(c(6, 8), TRUE),
    derangements = 1 - diag(80),
    deck = exclusion_graph(52, rep(1:13, 4)),
    households = exclusion_graph(400, rep(1:100, 4)),
    menage = exclusion_graph(200, exclude = cbind(1:200, c(2:200, 1))),
    blocks = kronecker(diag(5), matrix(1, 12, 12)) * runif(60^2),
    oblong = assignment_graph(matrix(runif(8 * 40), 8)),
    nearly_square = assignment_graph(matrix(runif(19 * 21), 19)),
    linkage = assignment_graph(random_pattern(14, 0.4) * runif(196), optional = "both"),
    large_linkage = assignment_graph(random_pattern(90, 0.1) * runif(8100), optional = "both"),
    table = finch_graph(),
    reviews = assignment_graph(matrix(runif(40 * 30), 40), NULL, 2, 3, "columns"),
    dense_pool = pairing_graph(symmetric(matrix(runif(24^2), 24))),
    large_pool = pairing_graph(symmetric(matrix(runif(60^2), 60))),
    narrow_pool = pairing_graph(adjacency(82, petersen_pairs(41, 2))),
    small_teams = pairing_graph(2001, group = rep(1:667, 3)),
    couples = pairing_graph(200, group = rep(1:100, 2), alone = 1),
    large_teams = pairing_graph(90, group = rep(1:3, 30)),
    old_pairs = pairing_graph(120, exclude = cbind(1:120, c(2:120, 1))),
    one_loop = exclusion_graph(14, rep(1:7, 2), one_loop = TRUE),
    large_loop = exclusion_graph(60, rep(1:30, 2), one_loop = TRUE),
    no_mutual = assignment_graph(exclusion_graph(6, mutual = FALSE), NULL, 2, 2)
  )
}

# The exact route of a graph's largest block, or "-" if "auto" would not solve it exactly.
planned_route <- function(graph, verb) {
  graph <- as_bigraph(graph)
  ws <- open_workspace(1)
  on.exit(close_workspace(ws))
  request <- read_request(graph, verb, "auto", draws = if (verb == "sample") 100)
  plan <- make_plan(ws, graph, replace(request, "estimators", list(character())))
  largest <- which.max(plan$blocks$n)
  if (largest %in% plan$exact) plan$cost$route[largest] else "-"
}
