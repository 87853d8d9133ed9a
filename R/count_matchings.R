#' Count perfect matchings
#'
#' The number of perfect matchings of a graph or, with weights, its permanent: exact when that is
#' affordable, and otherwise an unbiased estimate with an error bar.
#'
#' @param graph A graph, or anything that [as_bigraph()] takes.
#' @param method `"auto"`, `"exact"`, `"uniform"`, `"perron"`, `"sinkhorn"`, `"lookahead"`, `"beam"`
#'   or `"custom"`; see [permatch-methods].
#' @param draws The number of draws for an estimate, a whole number. With `NULL`, it runs until
#'   `tolerance` is met.
#' @param tolerance The relative standard error to reach: a positive number.
#' @param order The order in which rows choose: `"auto"`, `"top-down"`, `"random"`, `"greedy"` (the
#'   first row with the most choices left), `"fewest"`, or a permutation of the rows.
#' @param proposal For `"custom"`: a matrix of edge weights, or a `function(row, columns)` that
#'   gives a positive number for each column. The row chooses in proportion to these. It is an
#'   error if the function gives other numbers on a worker of `cluster`.
#' @param level The coverage of the interval: a number between 0 and 1.
#' @param time_limit Seconds after which an estimate returns what it has, with a warning. Its
#'   preparation and its first few draws always finish.
#' @param threads The number of threads, a whole number. The default is
#'   `getOption("permatch.threads", 2)`, and 1 on each worker of a cluster.
#' @param cluster A cluster from [parallel::makeCluster()] or `mirai::make_cluster()`, whose workers
#'   have this version of permatch. They make the draws; exact work stays on this machine.
#' @param width For `"beam"`: the most states kept, a whole number. With `NULL`, a pilot chooses.
#' @return A data frame of class [permatch_count], with one row:
#' * `n`: the number of rows of the graph.
#' * `method`: the method used; if blocks differ, that of the largest estimated one.
#' * `log_count`, `count`: the natural log of the count, and the count (`Inf` if too large).
#' * `exact`: all the digits, as text that `gmp::as.bigz()` reads. It is `NA` for an estimate, for
#'   weights that are not whole, and when the digits would take far longer than the log.
#' * `rel_se`: the standard error over the count; 0 if exact.
#' * `log_lower`, `log_upper`: the interval for `log_count`.
#' * `draws`, `ess`: the draws made (for `"beam"`, the sweeps), and their effective number.
#' * `reliable`: `FALSE`, with a warning, if the error bar cannot be trusted; see
#'   [permatch-remedies].
#' * `level`: the coverage of the interval.
#' @examples
#' count_matchings(band_graph(100, 2))
#' count_matchings(lattice_graph(c(8, 8)))$exact
#'
#' set.seed(1)
#' dense <- matrix(rbinom(60^2, 1, 0.5), 60)
#' count_matchings(dense)
#' @export
count_matchings <- function(graph, method = "auto", draws = NULL, tolerance = 0.01, order = "auto",
                            proposal = NULL, level = 0.95, time_limit = 60, threads = NULL,
                            cluster = NULL, width = NULL) {
  check_given("graph")
  graph <- read_graph(graph)
  if (!is.null(draws)) draws <- check_whole(draws, "draws", 1, 1e15)
  level <- check_positive(level, "level", below = 1)
  check_cluster(cluster)
  request <- read_request(
    graph, "count", method, order, proposal, width,
    draws = draws, tolerance = check_positive(tolerance, "tolerance"),
    seconds = check_positive(time_limit, "time_limit")
  )
  request$budget <- min(request$budget, 1e9 * max(request$seconds, 1))
  ws <- open_workspace(threads)
  on.exit(close_workspace(ws))
  request$key <- new_key()
  plan <- make_plan(ws, graph, request)
  if (length(plan$samplers) > 0) {
    join_cluster(ws, cluster, plan, threads)
    return(estimate_count(ws, plan, request, level))
  }
  total <- exact_total(ws, plan, if (request$insist) generous_allowance(plan) else 3e9)
  new_count(
    graph$n, methods_with("solver")[1], total$log, total$value, total$digits,
    level = level, reliable = total$error <= 1e-9
  )
}

estimate_count <- function(ws, plan, request, level) {
  log_exact <- exact_total(ws, plan)$log
  deadline <- ws$started + request$seconds
  run <- run_estimate(ws, plan, request$key, request$draws, request$tolerance, deadline)
  found <- summarise_estimate(run$tallies)
  if (run$late) {
    warn(
      "`time_limit` (", format(request$seconds), " seconds) came after ",
      count_of(found$draws, "draw"), ", with a relative standard error of ",
      format_percent(found$rel_se), ". Raise it for a closer estimate."
    )
  }
  if (length(found$doubts) > 0) {
    warn_unreliable("The error bar is not reliable: ", found$doubts[1], ".")
  }
  log_count <- log_exact + found$log_count
  new_count(
    plan$graph$n, plan_method(plan, request), log_count,
    rel_se = found$rel_se, freedom = found$freedom, draws = found$draws, ess = found$ess,
    reliable = length(found$doubts) == 0, level = level, run = run_record(run$tallies, log_count)
  )
}

# What plot() shows: the run of the sampler with the largest error, times the others' estimates.
run_record <- function(tallies, log_count) {
  tally <- tallies[[which.max(vapply(tallies, tally_variance, 0) / draws_made(tallies))]]
  trace <- unique(rbind(tally$trace, trace_rows(tally$sums)))
  others <- if (log_count > -Inf) log_count - log_mean(tally$sums) else 0
  trace[, "log_mean"] <- trace[, "log_mean"] + others
  list(trace = trace, log_weight = tally$kept + others)
}

new_count <- function(n, method, log_count, count = exp(log_count), exact = NA_character_,
                      rel_se = 0, freedom = Inf, draws = 0, ess = NA_real_, reliable = TRUE,
                      level = 0.95, run = NULL) {
  # Equal weights still carry rounding error.
  estimated <- !method_has(method, "solver") && log_count > -Inf
  rounding <- if (estimated) 1e-13 * (n + abs(log_count)) else 0
  margin <- stats::qt((1 + level) / 2, freedom) * rel_se + rounding
  columns <- list(
    n = as.integer(n), method = method, log_count = log_count, count = count, exact = exact,
    rel_se = rel_se, log_lower = log_count - margin,
    log_upper = if (margin == Inf) Inf else log_count + margin, draws = draws, ess = ess,
    reliable = reliable, level = level
  )
  new_table(columns, "permatch_count", runs = if (!is.null(run)) list(run))
}
