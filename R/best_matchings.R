#' Find the best assignment, or the k best
#'
#' Finds the matching or assignment of greatest weight, or the `k` best in order. Its weight is the
#' product of its pairs' weights and of the weights of its empty places, so with logs as weights it
#' is a sum that is maximised. Use `assignment_graph(score, log = TRUE)` for the greatest total
#' score, and `assignment_graph(-cost, log = TRUE)` for the least total cost. Every rule of the
#' graph is kept: places, optional sides, least loads, and included and excluded pairs.
#'
#' @inheritParams count_matchings
#' @param k How many to find: a whole number, or `Inf` for all. A graph with fewer gives all that it
#'   has. A result that would not fit in `options(permatch.memory)` is refused.
#' @return A [table of matchings][permatch_draws], all different and the best first, with one more
#'   column: `log_score`, the log of each one's weight. [matching_pairs()] gives the pairs by name.
#'   The table is not a sample, so its `log_weight` is `NA`, its `method` is `"best"`, and
#'   [matching_mean()] and [resample_matchings()] refuse it. A graph with no assignment is an error
#'   that names the rows or columns that cannot be served.
#'
#' @details
#' The result is exact but for the rounding of sums of log weights. No random numbers are used, and
#' ties are broken in the same way on every run. That way is arbitrary, and may favour some rows;
#' to choose fairly among ties, use [sample_matchings()] or [lottery_chances()].
#'
#' The best assignment is a minimum-cost flow, and is found by shortest augmenting paths. If the
#' paths grow long, the auction algorithm first finds an assignment that is nearly best. Every other
#' assignment differs from the best by alternating cycles, which add and drop pairs in turn. The
#' next best are found by backtracking over the cycles that lose the least weight or, where that is
#' slow, by splitting the assignments into ever smaller sets and finding the second best of each.
#'
#' In a band, an interval graph, an exclusion graph, or a table without `x`, all assignments usually
#' tie. Any `k` of them are then the best, and they are found without listing the allowed pairs. A
#' table whose assignments differ in weight, through `row_alone` or `column_alone`, has its pairs
#' listed, and may have up to 100 million of them.
#'
#' The best pairings of a [pairing_graph()] are found by Edmonds' method with blossoms, which needs
#' the pairs listed: up to 20 million of them, unless all pairings tie. Under a rule on loops (see
#' [exclusion_graph()]) all matchings usually tie. If empty places make them differ, they must be
#' few enough to list, which is 100,000.
#' @references
#' Bertsekas, D. P. (1988). The auction algorithm: a distributed relaxation method for the
#' assignment problem. *Annals of Operations Research* 14, 105-123.
#'
#' Edmonds, J. (1965). Maximum matching and a polyhedron with 0,1-vertices. *Journal of Research of
#' the National Bureau of Standards B* 69, 125-130.
#'
#' Hamacher, H. W. and Queyranne, M. (1985). K best solutions to combinatorial optimization
#' problems. *Annals of Operations Research* 4, 123-143.
#'
#' Jonker, R. and Volgenant, A. (1987). A shortest augmenting path algorithm for dense and sparse
#' linear assignment problems. *Computing* 38, 325-340.
#'
#' Murty, K. G. (1968). An algorithm for ranking all the assignments in order of increasing cost.
#' *Operations Research* 16, 682-687.
#' @seealso [lottery_chances()] for the best chances under a cap.
#' @examples
#' # Give each worker one job, at the least total cost.
#' cost <- rbind(Ann = c(1, 4, 6), Bo = c(3, 2, 8), Cy = c(5, 9, 4))
#' colnames(cost) <- c("cook", "wash", "shop")
#' jobs <- assignment_graph(-cost, log = TRUE)
#' matching_pairs(best_matchings(jobs))
#'
#' # The costs of the four best plans.
#' -best_matchings(jobs, 4)$log_score
#' @export
best_matchings <- function(graph, k = 1) {
  check_given("graph")
  graph <- read_graph(graph)
  k <- storable_count(graph, check_whole(k, "k", infinite = TRUE))
  ranked <- if (is_pairing(graph)) is_rankable_pool(graph) else !has_loop_rule(graph)
  found <- if (!ranked) {
    find_unranked(graph, max(k, 1))
  } else if (!is_pairing(graph) && all_tie(graph)) {
    find_among_ties(graph, k)
  } else {
    find_best(graph, k)
  }
  if (k == 0) found <- list(matching = found$matching[0, , drop = FALSE], log_score = numeric())
  found <- best_first(found)
  out <- graph_draws(graph, rep(NA_real_, length(found$log_score)), found$matching, best_method)
  new_table(c(out, found["log_score"]), "permatch_draws")
}

# What the core holds for each assignment that it ranks, besides the result.
ranking_bytes <- 250

# `k` if so many assignments fit in memory, and else the number that the graph has if those do.
storable_count <- function(graph, k) {
  bytes <- 4 * matching_width(graph) + draw_bytes + ranking_bytes
  most <- min(floor(memory_budget() / bytes), 2^29)
  if (k <= most) {
    return(k)
  }
  count <- if (k > 1) count_pattern(graph, most)$count else 1
  if (!isTRUE(count <= most)) {
    stop_limit(
      "`k` is ", format_whole(k), ", but there is room to rank only ", format_whole(most), " of ",
      "the matchings of `graph`, which has more. Each takes ", format_bytes(bytes), " of memory, ",
      "and the limit is ", format_bytes(memory_budget()), ". Lower `k`, or raise ",
      "options(permatch.memory).",
      bytes = min(k, count, na.rm = TRUE) * bytes
    )
  }
  max(most, 1)
}

# `spare` is as in pm_r_best() of src/bridge/best.c.
find_best <- function(graph, k, spare = Inf) {
  if (is_table(graph) && spare == Inf) check_weighable(graph)
  ws <- open_workspace(1)
  on.exit(close_workspace(ws))
  found <- .Call(C_best, ws$handle, graph, max(k, 1), spare)
  if (is.null(found)) require_assignment(graph)
  found
}

require_assignment <- function(graph) {
  ws <- open_workspace(1)
  on.exit(close_workspace(ws))
  require_matching(make_plan(ws, graph))
}

# The most pairs of a table that are listed to weigh its assignments against each other.
most_weighed_pairs <- 1e8

# Where all assignments tie, an excerpt of the graph (src/best/excerpt.h) grows until it has enough.
find_among_ties <- function(graph, k) {
  spare <- if (k > 1) 2 else 0
  count <- NULL
  repeat {
    found <- find_best(graph, k, spare)
    size <- length(found$log_score)
    if (size >= k || found$complete) break
    # Before a large excerpt is taken, it is worth asking whether there are any more.
    if (is.null(count) && spare * graph$n > 1e5) count <- count_pattern(graph, size)$count
    if (isTRUE(count <= size)) break
    spare <- 4 * spare
  }
  found
}

# Whether all assignments plainly have the same weight. They do in a table if each side has one
# weight for its empty places, and the number of pairs is fixed or does not matter.
all_tie <- function(graph) {
  if (!is_table(graph)) {
    return(!is_assignment(graph) && is.null(graph[["weight"]]))
  }
  alone <- if (graph$log) graph$alone else log(graph$alone)
  varies <- alone > -Inf & graph$takes > (graph[["least"]] %||% 0)
  weights <- lapply(split(alone[varies], which(varies) > graph$n), unique)
  all(lengths(weights) == 1) && (length(weights) < 2 || sum(unlist(weights)) == 0)
}

check_weighable <- function(graph) {
  pairs <- check_bigraph(graph)
  if (pairs > most_weighed_pairs) {
    stop_limit(
      "`graph` allows ", format_whole(pairs), " pairs, and its assignments differ in weight ",
      "through their empty places. To compare them it may have at most ",
      format_whole(most_weighed_pairs), ". Leave out `row_alone` and `column_alone`, or give ",
      "assignment_graph() a table of fewer pairs as `x`."
    )
  }
}

# Rounding can leave a score above the one before it. In the last digits the two are made equal,
# which keeps the order of ties.
best_first <- function(found) {
  score <- found$log_score
  found$log_score <- cummin(score)
  if (any(score - found$log_score > 1e-14 * pmax(abs(score), 1))) {
    sorted <- order(score, decreasing = TRUE)
    found <- list(matching = found$matching[sorted, , drop = FALSE], log_score = score[sorted])
  }
  found
}
