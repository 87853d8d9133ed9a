# Objects and arguments are spoiled at random. Each call must end in a result or a classed error.

junk <- list(
  NULL, NA, NA_integer_, NaN, -1L, 0, 1L, 3L, 7L, 2.5, 1e18, -Inf, "band", "interval", "", TRUE, 1i,
  as.raw(1), list(), list(1), integer(), character(), mean, quote(x), factor(1), matrix(1:4, 2),
  -.Machine$integer.max, Sys.Date(), data.frame(a = 1)
)

pick <- function(x) x[[sample.int(length(x), 1)]]

spoil_value <- function(x) {
  if (!is.atomic(x) || length(x) == 0) {
    return(pick(junk))
  }
  shape <- attributes(x)
  x <- unclass(x)
  switch(sample(6, 1),
    pick(junk),
    rev(x),
    x[-1],
    c(x, x),
    as.vector(x, pick(c("double", "character", "list"))),
    {
      x[sample.int(length(x), 1)] <- pick(list(NA, -1L, 0L, 1L, 2L, 5L, 99L, 5000L))
      `attributes<-`(x, shape)
    }
  )
}

spoil <- function(object) {
  shape <- attributes(object)
  object <- unclass(object)
  if (runif(1) < 0.1) {
    name <- pick(setdiff(names(shape), c("class", "row.names")))
    shape[name] <- list(if (name != "names") spoil_value(shape[[name]]))
  } else {
    k <- sample.int(length(object), 1)
    object[k] <- list(suppressWarnings(spoil_value(object[[k]])))
  }
  `attributes<-`(object, shape)
}

# "result", "classed", or the message of any other error.
outcome <- function(code) {
  tryCatch(
    {
      quietly(utils::capture.output(code))
      "result"
    },
    permatch_error = function(e) "classed",
    error = function(e) paste(deparse(conditionCall(e))[1], conditionMessage(e))
  )
}

rounds <- as.integer(Sys.getenv("PERMATCH_DAMAGE_ROUNDS", 40))
grDevices::pdf(NULL)
withr::defer(grDevices::dev.off(), teardown_env())

test_that("a graph edited by hand is refused, unless it is still a graph", {
  skip_on_cran()
  set.seed(1)
  weighted <- `rownames<-`(random_graph("weighted", 5), letters[1:5])
  graphs <- list(
    band_graph(5, 2, 1), random_intervals(5), as_bigraph(weighted), lattice_graph(c(2, 5)),
    exclusion_graph(5, c(1, 2, 1, NA, NA), cbind(c(1, 4), c(2, 3))),
    assignment_graph(weighted[, -1], row_takes = c(2, 1, 0, 2, 1), optional = "both"),
    assignment_graph(log(weighted + 1 - diag(5)), row_takes = 2, column_takes = 2, log = TRUE),
    lattice_graph(rbind(TRUE, TRUE, c(FALSE, TRUE, TRUE, FALSE)))
  )
  table <- assignment_graph(graphs[[5]], row_takes = 2, column_takes = 2, optional = "both")
  pairs <- as.data.frame(as_bigraph(weighted + 1))
  graphs <- c(graphs, list(
    table, never_listed(table), exclusion_graph(5, c(1, 2, 1, NA, NA), include = cbind(1:2, 4:5)),
    assignment_graph(weight ~ row + column, pairs, include = pairs[2, ]),
    assignment_graph(~ row + column, pairs, 1, 2, column_least = 1, include = pairs[c(2, 8), ]),
    never_listed(
      assignment_graph(graphs[[5]], NULL, 1, 2, column_least = 1, include = cbind(2, 1))
    ),
    pairing_graph(5, group = c(1, 2, 1, NA, NA), include = cbind(1, 2), exclude = cbind(4, 3)),
    pairing_graph(symmetric(matrix(1:25, 5)), alone = c(0, 1, 0, 2, 1), include = cbind(2, 4)),
    exclusion_graph(5, one_loop = TRUE, include = cbind(1, 3)),
    assignment_graph(exclusion_graph(5, mutual = FALSE), NULL, 1, 2, "columns")
  ))
  verbs <- list(
    as_bigraph, print, summary, dim, as.matrix, as.data.frame, plot, count_matchings, permanent,
    sample_matchings, enumerate_matchings, edge_probabilities, best_matchings, bottlenecks,
    function(x) count_matchings(x, "beam", 20), function(x) plot(sample_matchings(x)),
    function(x) sample_matchings(x, 2, "switch", steps = 9),
    function(x) matching_probability(x, 1:5, "lookahead"), function(x) band_path(x, 1:5),
    function(x) band_matching(x, rep(1, 5)), function(x) matching_pairs(1:5, x), assignment_graph,
    function(x) sample_matchings(x, 2, "worm"), function(x) count_matchings(x, "lookahead", 20),
    function(x) sample_matchings(1 - diag(5), 1, "custom", proposal = x),
    function(x) matching_test(x, function(p) p[1], draws = 9), lottery_chances, pairing_graph,
    function(x) plot(edge_probabilities(x))
  )
  withr::local_options(permatch.memory = 1e7)
  found <- replicate(2 * rounds, {
    graph <- spoil(pick(graphs))
    vapply(verbs, function(verb) outcome(verb(graph)), "")
  })
  expect_identical(sort(unique(c(found))), c("classed", "result"))
  graph <- graphs[[3]]
  graph$column[1] <- 9L
  expect_input_error(count_matchings(graph), "damaged.*`column`")
  for (field in c("line", "set_aside")) {
    expect_input_error(print(`[[<-`(graphs[[12]], field, 1L)), "damaged")
  }
  expect_input_error(print(`[[<-`(graphs[[11]], "included_column", 3:2 - 1L)), "included_column")
  graph$format <- 3L
  expect_input_error(count_matchings(graph), "later permatch")
  expect_input_error(count_matchings(structure(1, class = "bigraph")), "damaged")
})

test_that("a result edited by hand never does worse than an error", {
  skip_on_cran()
  set.seed(2)
  graph <- band_graph(6, 2)
  oblong <- assignment_graph(rbind(a = 1:4, b = 4:1), row_takes = 2, optional = "both")
  results <- list(
    count_matchings(graph), count_matchings(graph, "uniform", 300), edge_probabilities(graph),
    sample_matchings(graph, 30, "perron"), band_genfun(2, 2), band_theta(9, 2, 1), summary(graph),
    band_sample_size(5:6, 2, 1), truncation_test(c(3, 2, 5, 4), 0:3),
    sample_matchings(lattice_graph(3:4)), sample_matchings(oblong, 5), edge_probabilities(oblong),
    quietly(truncation_slope(c(3, 2, 5, 4), 0:3)), quietly(matching_test(graph, sum)),
    hasty_bounds(graph), sample_matchings(edge_graph(c(1, 1, 2, 2), c(1, 2, 1, 2)), 3),
    best_matchings(oblong, 3), lottery_chances(oblong, 0.8),
    truncation_curve(1:6, group = rep(1:2, 3), draws = 5),
    truncation_test(1:6, x = c("a", "b", "c")[c(1:3, 1:3)], strata = rep(1:2, each = 3)),
    sample_matchings(pairing_graph(5), 3), edge_probabilities(pairing_graph(5)),
    sample_matchings(exclusion_graph(6, one_loop = TRUE)), edge_probabilities(lattice_graph(3:4)),
    bottlenecks(rbind(1:0, 1:0)), sample_lottery(matrix(0.5, 2, 2)),
    truncation_test(sin(1:20), x = 1:20, adjust = cos(1:20), draws = 19)
  )
  shown <- list(print, summary, plot, as.data.frame, stats::quantile, stats::confint)
  verbs <- list(
    function(x) matching_mean(x, sum), function(x) resample_matchings(x, 2), genfun_poles,
    function(x) matching_probability(graph, x), function(x) genfun_moments(x, c(5, Inf)),
    as_bigraph, function(x) matching_pairs(x, oblong), matching_pairs, sample_lottery,
    function(x) exclusion_graph(6, exclude = x, unknown = "ignore")
  )
  found <- replicate(4 * rounds, {
    result <- suppressWarnings(spoil(pick(results)))
    for (method in shown) outcome(method(result))
    vapply(verbs, function(verb) outcome(verb(result)), "")
  })
  expect_identical(sort(unique(c(found))), c("classed", "result"))
})

test_that("every argument of every export is checked", {
  skip_on_cran()
  set.seed(3)
  graph <- band_graph(4, 1)
  draws <- sample_matchings(graph, 5)
  band <- list(s = 2, t = 1)
  calls <- list(
    as_bigraph = list(x = diag(2)), band_graph = c(n = 4, band), lattice_graph = list(dims = 2:3),
    interval_graph = list(lower = 1:2, upper = 2:3), edge_graph = list(from = 1:2, to = 2:1),
    exclusion_graph = list(who = c("a", "b", "c")), assignment_graph = list(x = matrix(1:6, 2)),
    matching_pairs = list(draws = draws, graph = graph),
    count_matchings = list(graph = graph), sample_matchings = list(graph = graph),
    matching_probability = list(graph = graph, matching = 1:4), permanent = list(x = graph),
    matching_mean = list(draws = draws, f = sum), resample_matchings = list(draws = draws),
    enumerate_matchings = list(graph = graph), edge_probabilities = list(graph = graph),
    band_states = band, band_transitions = band, band_asymptotics = band, band_genfun = band,
    switch_crossover = band, band_moments = c(n = 4, band), band_theta = c(n = 4, band),
    band_sample_size = c(n = 4, band), band_path = list(graph = graph, matching = 1:4),
    band_matching = list(graph = graph, choices = rep(1, 4)),
    genfun_poles = list(genfun = band_genfun(1, 1)),
    genfun_moments = list(genfun = band_genfun(1, 1)),
    truncation_test = list(y = c(3, 2, 5, 4), lower = 0:3),
    truncation_curve = list(y = c(3, 2, 5, 4), lower = 0:3 / 2, draws = 5),
    pairing_graph = list(x = c("a", "b", "c")),
    truncation_slope = list(y = c(3, 2, 5, 4), lower = 0:3, draws = 19),
    matching_test = list(graph = graph, statistic = function(p) p[1] - p[2]),
    best_matchings = list(graph = graph), bottlenecks = list(graph = graph),
    lottery_chances = list(graph = graph), sample_lottery = list(chances = matrix(0.5, 2, 2))
  )
  expect_setequal(names(calls), getNamespaceExports("permatch"))
  for (name in names(calls)) {
    verb <- get0(paste0(name, ".default"), ifnotfound = get(name))
    found <- replicate(rounds, {
      arguments <- calls[[name]]
      arguments[pick(setdiff(names(formals(verb)), "..."))] <- list(pick(junk))
      outcome(do.call(name, arguments, quote = TRUE))
    })
    # An error from inside a function of the user's is passed on as it is.
    found <- found[!startsWith(found, "mean.default(x, y")]
    expect_identical(setdiff(found, "result"), "classed", label = name)
  }
})
