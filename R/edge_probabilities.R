#' The chance that a perfect matching uses each edge
#'
#' The matching is uniform or, with weights, in proportion to the product of its entries. The
#' probabilities sum to 1 along every row and every column, or in an assignment to its number of
#' places. Estimates do so to within their errors.
#'
#' @inheritParams count_matchings
#' @param method `"auto"`, `"exact"`, `"worm"`, `"uniform"`, `"perron"`, `"sinkhorn"` or
#'   `"lookahead"`; see [permatch-methods].
#' @param draws The number of draws for an estimate, a whole number; the worm rounds it up to whole
#'   chains. With `NULL`, it runs until `tolerance` is met.
#' @param tolerance The largest standard error to leave: a positive number. The expected number of
#'   empty places of a row or column with `k` places may have `max(1, k / 5)` times this error.
#' @return A data frame with a row for each edge, by row and then column: `row` and `column` (as in
#'   [as.data.frame.bigraph()]), `probability`, its standard error `se`, which is 0 if it is exact,
#'   and `reliable`, which is `FALSE`, with a warning, if `se` cannot be trusted. An optional side
#'   of an [assignment_graph()] adds a line for each row or column, with `NA` for its partner and
#'   its expected number of empty places. A [pairing_graph()] lists each pair once and, if somebody
#'   may be alone, adds such a line with each person's chance of that. For a graph made from a table
#'   of pairs, the last column is `line`, the pair's row in that table, or `NA` for an empty place.
#'   `plot()` draws a heat map of the edges.
#'
#'   The probability is 0 only for an edge that no matching uses, so the log of any other is finite.
#'   One that is too small for a double is given as `.Machine$double.xmin`. `"auto"` may drop pairs
#'   of negligible weight, as [permatch-methods] describes. A proven bound on the effect of that is
#'   added to `se`, unless it is under 1e-9. So a probability that is far under its `se`, or one
#'   from `"auto"` that is under 1e-9, says only that the edge is rare. `"exact"` gives its true
#'   size.
#' @examples
#' chances <- edge_probabilities(band_graph(12, 3, 2))
#' head(chances)
#' plot(chances)
#' @export
edge_probabilities <- function(graph, method = "auto", draws = NULL, threads = NULL,
                               tolerance = 0.005, time_limit = 60, cluster = NULL) {
  check_given("graph")
  graph <- read_graph(graph)
  if (!is.null(draws)) draws <- check_whole(draws, "draws", 1, 1e15)
  check_cluster(cluster)
  # A number of draws is kept to, unless the user sets a limit too.
  if (missing(time_limit) && !is.null(draws)) time_limit <- Inf
  request <- read_request(
    graph, "edges", method,
    draws = draws, tolerance = check_positive(tolerance, "tolerance"),
    seconds = check_positive(time_limit, "time_limit")
  )
  ws <- open_workspace(threads)
  on.exit(close_workspace(ws))
  edges <- list_edges(graph)
  request$key <- new_key()
  plan <- reduce_graph(ws, graph, request)
  require_matching(plan)
  request$tolerance <- request$tolerance * if (dropped_weight(plan) > 0) 1 - tolerance_share else 1
  columns <- in_time(ws, plan, request, planned_edges, cluster, threads) %||%
    unknown_edges(ws, plan, request)
  if (!is.null(plan[["pruning"]])) columns <- restore_dropped(graph, plan$pruning, columns)
  columns$line <- graph[["line"]] # the entries for empty places lie past its end, and so get NA
  if (!is_plain_square(graph)) {
    lines <- kept_entries(graph, edges)
    edges <- lines$edges
    columns <- lapply(columns, `[`, lines$kept)
  }
  found <- edge_table(graph, edges, columns, class = "permatch_edges")
  if (is_pairing(graph)) attr(found, "pairing") <- TRUE
  attr(found, "lattice") <- graph[["lattice"]]
  warn_if_overrun(ws, request)
  found
}

# The core's entries that the result shows, in its order, as assignment_lines() gives them.
kept_entries <- function(graph, edges) {
  if (has_gaps(graph)) {
    return((if (is_pairing(graph)) pairing_lines else assignment_lines)(graph, edges))
  }
  list(kept = match_pairs(edges, list_edges(for_core(graph)), graph$n), edges = edges)
}

planned_edges <- function(ws, plan, request, cluster, threads) {
  found <- .Call(C_exact_edges, ws$handle, seq_along(plan$blocks$n) %in% plan$exact)
  size <- length(found$block)
  columns <- list(probability = found$probability, se = numeric(size), reliable = rep(TRUE, size))
  if (length(plan$samplers) > 0) {
    own <- found$block %in% plan$samplers[[1]]$blocks
    # Empty places are tallied as a share of those that their row or column has in its block.
    plan$scale <- own * c(rep(1, size - length(found$places)), found$places)
    estimate <- with_fallback(ws, plan, request, function(plan, patience) {
      join_cluster(ws, cluster, plan, threads)
      on.exit(keep_going(ws))
      estimate_edges(ws, plan, request, patience)
    })
    announce_edges(ws, estimate, request, length(found$places))
    columns$probability[own] <- found$probability[own] + estimate$probability[own]
    columns$se[own] <- estimate$se[own]
    columns$reliable[own] <- length(estimate$doubts) == 0
  }
  columns$probability[found$block > 0 & columns$probability < least_chance] <- least_chance
  columns
}

# A chance that is too small for a double is raised to this, so that 0 means impossible.
least_chance <- .Machine$double.xmin

unknown_edges <- function(ws, plan, request) {
  found <- .Call(C_exact_edges, ws$handle, logical(length(plan$blocks$n)))
  open <- found$block > 0
  warn_late(ws, request, 0, "so only probabilities of 0 and 1 are known. Raise it for the rest.")
  list(
    probability = replace(found$probability, open, NA),
    se = replace(numeric(length(open)), open, NA), reliable = !open
  )
}

# The last `vertices` entries of the estimate are for empty places.
announce_edges <- function(ws, estimate, request, vertices) {
  if (estimate$late) {
    is_pair <- seq_along(estimate$se) <= length(estimate$se) - vertices
    most <- c(pairs = max(estimate$se[is_pair]), empty = max(estimate$se[!is_pair], 0))
    shown <- vapply(most, format, "", digits = 2)
    warn_late(
      ws, request, estimate$draws, "with standard errors of up to ", shown[["pairs"]],
      if (most[["empty"]] > 0) {
        paste(" for the pairs, and", shown[["empty"]], "for the numbers of empty places")
      },
      if (most[["pairs"]] <= request$tolerance && most[["empty"]] > request$tolerance) {
        ". Every pair is within `tolerance`, so raise `time_limit` only for the empty places."
      } else {
        ". Raise it for closer estimates."
      }
    )
  }
  if (length(estimate$doubts) > 0) {
    warn_unreliable("The standard errors are not reliable: ", estimate$doubts[1], ".")
  }
}
