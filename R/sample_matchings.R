#' Draw perfect matchings
#'
#' By default the draws count equally: they are uniform or, with weights, in proportion to the
#' product of their entries. Importance samplers, asked for by name, give draws with weights, which
#' [matching_mean()] and [resample_matchings()] use. Every draw is a perfect matching.
#'
#' @inheritParams count_matchings
#' @param draws The number of draws: a whole number.
#' @param method `"auto"`, `"exact"`, `"rejection"`, `"worm"`, `"uniform"`, `"perron"`,
#'   `"sinkhorn"`, `"lookahead"`, `"custom"` or `"switch"`; see [permatch-methods]. `"auto"` gives
#'   exact, independent draws if that is affordable. Otherwise they come from the worm's chains, and
#'   a message says so.
#' @param steps For `"switch"`: the moves tried for each draw, a whole number. The default is
#'   `4 * n^2 * log(n)`, and at least 1000, where `n` is the size of the larger side. No number is
#'   known to be enough for every graph.
#' @return A data frame of class [permatch_draws], with a row for each draw. In its integer matrix
#'   `matching`, row `i` of the graph takes column `matching[, i]`; an [assignment_graph()] has
#'   a column for each place of each row, and a [pairing_graph()] has each person's partner. The
#'   mean of `exp(log_weight)` is the count, or an estimate of it.
#' @examples
#' set.seed(1)
#' draws <- sample_matchings(band_graph(8, 2), 3)
#' draws$matching
#'
#' weighted <- sample_matchings(band_graph(100, 3, 2), 1000, method = "perron")
#' summary(weighted)
#' @export
sample_matchings <- function(graph, draws = 1, method = "auto", order = "auto", proposal = NULL,
                             steps = NULL, threads = NULL, cluster = NULL, time_limit = Inf) {
  check_given("graph")
  graph <- read_graph(graph)
  draws <- check_whole(draws, "draws", 0, .Machine$integer.max)
  check_cluster(cluster)
  seconds <- check_positive(time_limit, "time_limit")
  width <- matching_width(graph)
  check_stored(draws, width, copies = if (is.null(cluster) && seconds == Inf) 1 else 2)
  request <- read_request(
    graph, "sample", method, order, proposal, steps = steps, draws = draws, seconds = seconds
  )
  ws <- open_workspace(threads)
  on.exit(close_workspace(ws))
  request$key <- new_key()
  plan <- reduce_graph(ws, graph, request)
  require_matching(plan)
  made <- in_time(ws, plan, request, planned_draws, cluster, threads) %||%
    graph_draws(graph, numeric(), matrix(0L, 0, width))
  warn_if_short(ws, request, nrow(made))
  warn_if_overrun(ws, request)
  made
}

planned_draws <- function(ws, plan, request, cluster, threads) {
  graph <- plan$graph
  draws <- request$draws
  used <- plan_method(plan, request)
  unreliable <- announce_sampler(plan, request, used)
  sampler <- joint_sampler(plan)
  # A chain asked for by name says nothing of the count.
  uncounted <- any(method_has(request$named, "none"))
  unweighted <- any(method_has(sampler$method, "none") | method_has(sampler$method, "accepted"))
  counted <- if (unweighted && !uncounted && draws > 0) {
    count_beside(ws, plan, request)
  }
  join_cluster(ws, cluster, plan, threads)
  job <- new_job(sampler, c(request$key, 1L), "matchings", n = matching_width(graph))
  made <- collect_draws(ws, job, draws, deadline = ws$started + request$seconds)
  size <- length(made$log_weight)
  graph_draws(
    graph, made$log_weight + if (uncounted) NA else counted$log_count %||% 0, made$matching, used,
    unreliable = unreliable,
    chain = if (any(method_has(sampler$method, "spacing"))) chain_numbers(plan$samplers[[1]], size),
    log_weight_se = counted$log_se
  )
}

chain_numbers <- function(sampler, size) (seq_len(size) - 1L) %/% as.integer(sampler$lanes) + 1L

# Returns whether the draws come with a warning.
announce_sampler <- function(plan, request, used) {
  if (is.null(request$named) && method_has(used, "chain")) {
    inform(
      "Exact draws are out of reach, so these come from Markov chains (method \"", used, "\"). ",
      "They count equally, and are nearly independent."
    )
  }
  doubt <- if (method_has(used, "needs_intervals") && isTRUE(plan$samplers[1][[1]]$gapped > 0)) {
    paste("the", used, "chain is not known to reach every matching of this graph")
  } else if (length(plan$samplers) > 0) {
    doubt_chain(plan$samplers[[1]])
  }
  if (!is.null(doubt)) warn_unreliable("The draws may be far from uniform: ", doubt, ".")
  !is.null(doubt)
}
