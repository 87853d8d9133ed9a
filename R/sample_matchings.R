#' Draw perfect matchings at random
#'
#' Draws random ways to meet the rules of a graph: matchings, assignments or pairings. Every valid
#' way is equally likely or, if the pairs have weights, is drawn in proportion to the product of its
#' pairs' weights. [matching_pairs()] shows a draw by name, and [matching_mean()] averages over
#' many.
#'
#' If you name an importance sampler as `method`, the draws follow another distribution, and each
#' has an importance weight that corrects for that. [matching_mean()] and [resample_matchings()] use
#' those weights.
#'
#' @inheritParams count_matchings
#' @param draws The number of draws: a whole number.
#' @param method `"auto"`, `"exact"`, `"rejection"`, `"worm"`, `"uniform"`, `"perron"`,
#'   `"sinkhorn"`, `"lookahead"`, `"custom"` or `"switch"`; see [permatch-methods]. `"auto"` gives
#'   exact, independent draws if that is affordable. Otherwise they come from the Markov chains of
#'   `"worm"`, and a message says so.
#' @param steps For `"switch"`: the moves tried for each draw, a whole number. The default is
#'   `4 * n^2 * log(n)`, and at least 1000, where `n` is the size of the larger side. No number is
#'   known to be enough for every graph.
#' @return A data frame of class [permatch_draws], with a row for each draw. Its two main columns
#'   are:
#' * `matching`, an integer matrix, in which row `i` of the graph takes column `matching[, i]`. An
#'   [assignment_graph()] has a column for each place of each row, and a [pairing_graph()] has each
#'   person's partner.
#' * `log_weight`, the log of the draw's importance weight. It is not the draw's score, and does not
#'   say how good or how likely the matching is. The mean of `exp(log_weight)` is the count of the
#'   graph, or an estimate of it, so by default it is the same for every draw.
#' @references
#' Huber, M. and Law, J. (2008). Fast approximation of the permanent for very dense problems.
#' *Proceedings of the 19th ACM-SIAM Symposium on Discrete Algorithms*, 681-689.
#'
#' Jerrum, M. and Sinclair, A. (1989). Approximating the permanent. *SIAM Journal on Computing* 18,
#' 1149-1178.
#'
#' Sandvik, A. W. and Moessner, R. (2006). Correlations and confinement in nonplanar two-dimensional
#' dimer models. *Physical Review B* 73, 144504.
#'
#' Tsao, A. *Theoretical Analysis of Sequential Importance Sampling Algorithms for a Class of
#' Perfect Matching Problems*. Preprint.
#' @examples
#' set.seed(1)
#' # A random rota, in which everybody works on a day when they are free.
#' free <- rbind(Ann = c(Mon = 1, Tue = 1, Wed = 0), Bo = c(1, 1, 1), Cy = c(0, 1, 1))
#' matching_pairs(sample_matchings(free))
#'
#' # Three permutations that move no item by more than two positions.
#' sample_matchings(band_graph(8, 2), 3)$matching
#'
#' # Draws with importance weights.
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
      "They are close to exact, nearly independent, and count equally."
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
