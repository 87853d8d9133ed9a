#' Draw perfect matchings
#'
#' Exact draws are uniform or, with weights, in proportion to the product of their entries. Other
#' methods give draws with importance weights, which [matching_mean()] and [resample_matchings()]
#' use. Every draw is a perfect matching.
#'
#' @inheritParams count_matchings
#' @param draws The number of draws: a whole number.
#' @param method `"auto"`, `"exact"`, `"uniform"`, `"perron"`, `"sinkhorn"`, `"lookahead"`,
#'   `"custom"` or `"switch"`; see [permatch-methods]. `"auto"` is exact if that is affordable, and
#'   says so in a message if it is not.
#' @param steps For `"switch"`: the moves tried for each draw, a whole number. The default is
#'   `4 * n^2 * log(n)`, and at least 1000. No number is known to be enough for every graph.
#' @return A data frame of class [permatch_draws], with a row for each draw. In its integer matrix
#'   `matching`, row `i` of the graph takes column `matching[, i]`. The mean of `exp(log_weight)` is
#'   unbiased for the count.
#' @examples
#' set.seed(1)
#' draws <- sample_matchings(band_graph(8, 2), 3)
#' draws$matching
#'
#' weighted <- sample_matchings(band_graph(100, 3, 2), 1000, method = "perron")
#' summary(weighted)
#' @export
sample_matchings <- function(graph, draws = 1, method = "auto", order = "auto", proposal = NULL,
                             steps = NULL, threads = NULL, cluster = NULL) {
  check_given("graph")
  graph <- read_graph(graph)
  draws <- check_whole(draws, "draws", 0, .Machine$integer.max)
  check_cluster(cluster)
  check_stored(draws, graph$n, copies = if (is.null(cluster)) 1 else 2)
  request <- read_request(graph, "sample", method, order, proposal, steps = steps, draws = draws)
  ws <- open_workspace(threads)
  on.exit(close_workspace(ws))
  request$key <- new_key()
  plan <- make_plan(ws, graph, request)
  require_matching(plan)
  used <- plan_method(plan, request)
  unreliable <- announce_sampler(plan, request, used)
  join_cluster(ws, cluster, plan, threads)
  job <- new_job(joint_sampler(plan), c(request$key, 1L), "matchings", n = graph$n)
  made <- collect_draws(ws, job, draws)
  if (method_has(used, "none")) made$log_weight[] <- NA
  new_draws(
    made$log_weight, made$matching, used,
    unreliable = unreliable, graph_labels = pack_labels(graph)
  )
}

# Returns whether the draws come with a warning.
announce_sampler <- function(plan, request, used) {
  if (is.null(request$named) && !method_has(used, "equal")) {
    inform(
      "Exact draws are out of reach, so these are weighted (method \"", used, "\"). ",
      "Use matching_mean() or resample_matchings() on them."
    )
  }
  unreliable <- method_has(used, "needs_intervals") && !all(plan$blocks$contiguous)
  if (unreliable) {
    warn_unreliable(
      "The ", used, " chain is not known to reach every matching of this graph, so the draws may ",
      "be far from uniform. Use `method = \"auto\"`."
    )
  }
  unreliable
}
