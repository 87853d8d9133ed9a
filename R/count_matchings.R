#' Count perfect matchings
#'
#' Says in how many ways every row of a graph can be given a column of its own, or in how many ways
#' the rules of an assignment or a pairing can be met. If the pairs have weights, each way counts as
#' the product of its weights, and the total is the *permanent*. The answer is exact when that is
#' affordable. Otherwise it is an estimate, with an error bar and proven bounds.
#'
#' A matrix has two sides, even if it is symmetric: `1 - diag(4)` has 9 perfect matchings, the ways
#' in which four people can each take another. To count the 3 ways to split them into pairs, give
#' the matrix to [pairing_graph()].
#'
#' @param graph A graph from one of the functions in [permatch-package], or a square matrix with 0
#'   where a pair is not allowed, or anything else that [as_bigraph()] takes.
#' @param method `"auto"`, which chooses for you, or one of `"exact"`, `"uniform"`, `"perron"`,
#'   `"sinkhorn"`, `"lookahead"`, `"beam"`, `"particle"`, `"anneal"`, `"rejection"` or `"custom"`;
#'   see [permatch-methods].
#' @param draws The number of draws for an estimate, a whole number. With `NULL`, it runs until
#'   `tolerance` is met.
#' @param tolerance The relative standard error at which an estimate stops: a positive number, such
#'   as 0.01 for 1%.
#' @param order For a sequential sampler, the order in which rows pick their columns: `"auto"`,
#'   `"top-down"`, `"random"`, `"greedy"` (next is the row with the most choices left), `"fewest"`
#'   (the row with the fewest), or a permutation of the rows.
#' @param proposal For `"custom"`: a matrix of edge weights, or a `function(row, columns)` that
#'   gives a positive number for each column. The row chooses in proportion to these. It is an
#'   error if the function gives other numbers on a worker of `cluster`.
#' @param level The coverage of the interval: a number between 0 and 1.
#' @param time_limit Seconds after which the call returns what it has, with a warning. Methods
#'   are planned to suit it. See "Time limits" in [permatch-limits].
#' @param threads The number of threads, a whole number. The default is the option
#'   [`permatch.threads`][permatch-package], which is 2 unless set; and 1 on each worker of a
#'   cluster. It does nothing if the package was built without OpenMP.
#' @param cluster A cluster from [parallel::makeCluster()] or `mirai::make_cluster()`, whose workers
#'   have this version of permatch. They make the draws; exact work stays on this machine.
#' @param width For `"beam"` and `"particle"`: the number of partial matchings that are kept, a
#'   whole number. With `NULL`, a short trial chooses it.
#' @return A data frame of class [permatch_count], with one row:
#' * `n`: the number of rows of the graph.
#' * `method`: the method used; if blocks differ, that of the largest estimated one. It is
#'   `"bounds"` if the time ran out before any draw; `log_count` is then only midway between
#'   `log_min` and `log_max`. It is `"pruned"` if the count is exact but for some pairs of
#'   negligible weight, which were dropped. The true log count is then proven to be at most `log_se`
#'   above `log_count`.
#' * `log_count`, `count`: the natural log of the count, and the count (`Inf` if too large).
#' * `exact`: all the digits, as text that `gmp::as.bigz()` reads. It is `NA` for an estimate, for
#'   weights that are not whole, and when the digits would take far longer than the log.
#' * `rel_se`: the standard error over the count; 0 if exact.
#' * `log_lower`, `log_upper`: the interval for `log_count`.
#' * `draws`, `ess`: the draws made (or runs or tries), and their effective sample size, which is
#'   the number of equally weighted draws that they are worth.
#' * `reliable`: `FALSE`, with a warning, if the error bar cannot be trusted; see
#'   [permatch-remedies].
#' * `level`: the coverage of the interval.
#' * `log_se`: the standard error of `log_count`. Read it in place of `rel_se` when that is large.
#' * `log_min`, `log_max`: proven bounds on the log count, which owe nothing to the draws. Both are
#'   `log_count` if that is exact.
#' @seealso [permanent()] for one exact number; [permatch-exact] for the graphs that get exact
#'   counts.
#' @references
#' Tsao, A. *Theoretical Analysis of Sequential Importance Sampling Algorithms for a Class of
#' Perfect Matching Problems*. Preprint.
#'
#' Valiant, L. G. (1979). The complexity of computing the permanent. *Theoretical Computer Science*
#' 8, 189-201.
#' @examples
#' # In how many ways can these three people each work on a different day?
#' free <- rbind(Ann = c(Mon = 1, Tue = 1, Wed = 0), Bo = c(1, 1, 1), Cy = c(0, 1, 1))
#' count_matchings(free)
#'
#' # All the digits of a large count.
#' count_matchings(band_graph(100, 2))$exact
#'
#' # This graph is too large for an exact count, and has no structure.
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
  ws <- open_workspace(threads)
  on.exit(close_workspace(ws))
  request$key <- new_key()
  plan <- reduce_graph(ws, graph, request)
  request$tolerance <- request$tolerance - dropped_weight(plan)
  found <- in_time(ws, plan, request, planned_count, level, cluster, threads) %||%
    bounded_count(ws, plan, request, level)
  warn_if_overrun(ws, request)
  with_dropped_weight(found, dropped_weight(plan))
}

# The user's graph has a log count that is larger than its pruned graph's by at most `dropped`.
with_dropped_weight <- function(count, dropped) {
  if (dropped == 0) {
    return(count)
  }
  if (method_has(count$method, "solver")) {
    count$method <- "pruned"
    count$log_min <- count$log_lower <- widen_bounds(count$log_count, count$n)[1]
    count$log_max <- count$log_upper <- widen_bounds(count$log_count, count$n)[2]
  }
  for (name in c("rel_se", "log_se", "log_upper", "log_max")) {
    count[[name]] <- count[[name]] + dropped
  }
  count
}

planned_count <- function(ws, plan, request, level, cluster, threads) {
  if (length(plan$samplers) > 0) {
    return(estimate_count(ws, plan, request, level, cluster, threads))
  }
  # Even a slight dropped weight would change the digits.
  total <- exact_total(ws, plan, if (is.null(plan[["pruning"]])) plan$digits_work else 0)
  new_count(
    plan$graph$n, methods_with("solver")[1], total$log, total$value, total$digits,
    level = level, reliable = total$error <= most_rounding
  )
}

# The work that scalings may take once the time is up.
hasty_work <- 5e7

bounded_count <- function(ws, plan, request, level) {
  bounds <- .Call(C_bounds, ws$handle, seq_along(plan$blocks$n), hasty_work)
  bounds <- exact_total(ws, plan)$log + widen_bounds(bounds, plan$graph$n)
  warn_late(ws, request, 0, "so there are only proven bounds. Raise it for an estimate.")
  found <- list(
    rel_se = Inf, log_se = Inf, reach = bounds - mean(bounds), draws = 0, ess = 0, bounds = bounds
  )
  new_count(plan$graph$n, "bounds", mean(bounds), reliable = FALSE, level = level, found = found)
}

estimate_count <- function(ws, plan, request, level, cluster, threads) {
  log_exact <- exact_total(ws, plan)$log
  found <- with_fallback(ws, plan, request, function(plan, patience) {
    join_cluster(ws, cluster, plan, threads)
    deadline <- ws$started + request$seconds
    run <- run_estimate(ws, plan, request$key, request$draws, request$tolerance, deadline, patience)
    keep_going(ws)
    found <- summarise_estimate(run$tallies, level)
    bounds <- proven_bounds(ws, joint_sampler(plan), found$log_count, plan$graph$n)
    c(within_bounds(found, bounds), run, list(bounds = bounds))
  })
  if (found$late) {
    error <- if (found$rel_se < 1) {
      paste("a relative standard error of", format_percent(found$rel_se))
    } else {
      paste("a standard error of", format(found$log_se, digits = 2), "in the log count")
    }
    warn_late(ws, request, found$draws, "with ", error, ". Raise it for a closer estimate.")
  }
  if (length(found$doubts) > 0) {
    warn_unreliable("The error bar is not reliable: ", found$doubts[1], ".")
  }
  log_count <- log_exact + found$log_count
  # Equal weights still carry rounding error.
  rounding <- if (log_count > -Inf) 1e-13 * (plan$graph$n + abs(log_count)) else 0
  found$reach <- found$reach + c(-rounding, rounding)
  found$bounds <- log_exact + found$bounds
  new_count(
    plan$graph$n, plan_method(found$plan, request), log_count,
    reliable = length(found$doubts) == 0, level = level, found = found
  )
}

# What plot() shows: the run of the sampler with the largest error, times the others' estimates.
run_record <- function(tallies, log_count) {
  tally <- tallies[[which.max(vapply(tallies, tally_variance, 0) / draws_made(tallies))]]
  trace <- rbind(tally$trace, trace_rows(tally$sums))
  trace <- trace[!duplicated(trace[, "draws"], fromLast = TRUE), , drop = FALSE]
  others <- if (log_count > -Inf) log_count - log_mean(tally$sums) else 0
  trace[, "log_mean"] <- trace[, "log_mean"] + others
  list(trace = trace, log_weight = tally$kept + others)
}

# `found` describes an estimate.
new_count <- function(n, method, log_count, count = exp(log_count), exact = NA_character_,
                      reliable = TRUE, level = 0.95, found = NULL) {
  runs <- if (!is.null(found$tallies)) list(run_record(found$tallies, log_count))
  found <- found %||% list(
    rel_se = 0, log_se = 0, reach = c(0, 0), draws = 0, ess = NA_real_, bounds = rep(log_count, 2)
  )
  columns <- list(
    n = as.integer(n), method = method, log_count = log_count, count = count, exact = exact,
    rel_se = found$rel_se, log_lower = log_count + found$reach[1],
    log_upper = if (found$reach[2] == Inf) Inf else log_count + found$reach[2], draws = found$draws,
    ess = found$ess, reliable = reliable, level = level, log_se = found$log_se,
    log_min = found$bounds[1], log_max = found$bounds[2]
  )
  new_table(columns, "permatch_count", runs = runs)
}
