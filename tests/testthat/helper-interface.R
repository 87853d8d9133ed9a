# An object of each class, and a result of each verb.
example_objects <- function() {
  set.seed(1)
  band <- band_graph(6, 2, 1)
  labelled <- rbind(a = c(x = 1, y = 2), b = c(3, 4))
  draws <- sample_matchings(band, 40, "perron")
  genfun <- band_genfun(2, 1)
  test <- truncation_test(c(3, 2, 5, 4), 0:3)
  optional <- assignment_graph(labelled, row_takes = 1:2, optional = "both")
  assigned <- with_seed(1, sample_matchings(optional, 5))
  bids <- data.frame(paper = rep(1:3, 2), reviewer = rep(c("x", "y"), each = 3), bid = 1:6)
  ruled <- assignment_graph(
    bid ~ paper + reviewer, bids,
    column_takes = 2, column_least = 1, include = cbind(1, "x")
  )
  pool <- pairing_graph(letters[1:5], group = c(1, 1, 2, 2, 3))
  list(
    band = band, interval = interval_graph(1:3, 3:5, c(3, 2, 4)), sparse = as_bigraph(labelled),
    graph_summary = summary(band), graph_edges = as.data.frame(band), exact = count_matchings(band),
    estimate = count_matchings(band, "uniform", 300),
    count_summary = summary(count_matchings(band)),
    draws = draws, listed = enumerate_matchings(band), resampled = resample_matchings(draws, 5),
    probability = matching_probability(band, 1:6), mean = matching_mean(draws, sum),
    edges = edge_probabilities(labelled), states = band_states(2, 1),
    transitions = band_transitions(2, 1), path = band_path(band, 1:6),
    asymptotics = band_asymptotics(2, 1), moments = band_moments(6, 2, 1),
    theta = band_theta(6, 2, 1), genfun = genfun, poles = genfun_poles(genfun),
    genfun_moments = genfun_moments(genfun), sample_size = band_sample_size(6:7, 2, 1),
    crossover = switch_crossover(2, 1), test = test, test_table = as.data.frame(test),
    exclusion = exclusion_graph(c("a", "b", "c", "d"), c(1, 1, NA, NA), cbind("c", "a")),
    lattice = lattice_graph(2:3), assignment = optional, assigned = assigned,
    pairs = matching_pairs(assigned, optional), assignment_edges = edge_probabilities(optional),
    slope = quietly(truncation_slope(c(3, 2, 5, 4), 0:3)),
    scan = truncation_test(c(3, 2, 5, 4), 0:3, statistic = "scan"),
    graph_test = matching_test(band, function(p) p[1] - 2, alternative = "less"),
    bounds = hasty_bounds(band), chained = quietly(sample_matchings(band, 70, "worm")),
    tiling = sample_matchings(lattice_graph(c(4, 4))), ruled = ruled,
    best = best_matchings(ruled, 2), best_pairs = matching_pairs(best_matchings(ruled)),
    ruled_edges = edge_probabilities(ruled), bottlenecks = bottlenecks(rbind(1:0, 1:0)),
    chances = lottery_chances(ruled, 0.8), lottery = sample_lottery(lottery_chances(ruled, 0.8)),
    pool = pool, pairing = pairing_graph(1 + outer(1:4, 1:4), alone = 2),
    paired = sample_matchings(pool, 3), pool_edges = edge_probabilities(pool),
    loop = exclusion_graph(5, one_loop = TRUE),
    curve = truncation_curve(c(3, 2, 5, 4), 0:3 / 2, group = c(1, 1, 2, 2), draws = 9),
    adjusted = truncation_test(sin(1:20), x = 1:20, adjust = cos(1:20), draws = 19),
    board_edges = edge_probabilities(lattice_graph(2:3)),
    margins = assignment_graph(row_takes = rep(2, 4), column_takes = rep(2, 4))
  )
}
