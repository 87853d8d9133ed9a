#' The chance that each pair is used
#'
#' For each allowed pair, gives the chance that a random matching uses it. These are the link
#' probabilities of record linkage, the association probabilities of tracking, and the marginals of
#' a dimer model. The matching is drawn as by [sample_matchings()]: uniformly or, with weights, in
#' proportion to the product of its pairs' weights. The chances are exact when that is affordable,
#' and otherwise have standard errors.
#'
#' The chances add up to 1 along every row and every column, or in an assignment to its number of
#' places. Estimates do so to within their errors.
#'
#' @inheritParams count_matchings
#' @param method `"auto"`, `"exact"`, `"worm"`, `"uniform"`, `"perron"`, `"sinkhorn"` or
#'   `"lookahead"`; see [permatch-methods].
#' @param draws The number of draws for an estimate, a whole number; the worm rounds it up to whole
#'   chains. With `NULL`, it runs until `tolerance` is met.
#' @param tolerance The largest standard error that any chance may have: a positive number. It also
#'   applies to the expected number of empty places of a row or column with up to five places. With
#'   more places, that error may be larger in proportion: twice `tolerance` for ten places.
#' @return A data frame with a line for each allowed pair, sorted by row and then by column:
#' * `row`, `column`: the pair, as in [as.data.frame.bigraph()].
#' * `probability`: its chance.
#' * `se`: the standard error of that, which is 0 if it is exact.
#' * `reliable`: `FALSE`, with a warning, if `se` cannot be trusted; see [permatch-remedies].
#' * `line`: only for a graph made from a table of pairs, the pair's row in that table.
#'
#' An optional side of an [assignment_graph()] adds a line for each of its rows or columns, with
#' `NA` for the partner. Its `probability` is the expected number of empty places, which for a
#' single place is the chance of staying unmatched. A [pairing_graph()] lists each pair once, and
#' adds such lines if somebody may be alone.
#'
#' `plot()` draws a heat map. Strips named "unmatched" show the share of each row's and each
#' column's places that stays empty: for a tracker, the missed tracks and the clutter. On a
#' two-dimensional [lattice_graph()] it draws the board, with a bar for each domino.
#' @section Very small chances:
#' The chance is 0 only for a pair that no matching uses, so the log of any other is finite. One
#' that is too small for a double is given as `.Machine$double.xmin`.
#'
#' `"auto"` may drop pairs of negligible weight, as [permatch-exact] describes. A proven bound on
#' the effect of that is added to `se`, unless it is under 1e-9. So a chance that is far under its
#' `se`, or one from `"auto"` that is under 1e-9, says only that the pair is rare. `"exact"` gives
#' its true size.
#' @references
#' Gelfand, A. E. and Smith, A. F. M. (1990). Sampling-based approaches to calculating marginal
#' densities. *Journal of the American Statistical Association* 85, 398-409.
#'
#' Jerrum, M. and Sinclair, A. (1989). Approximating the permanent. *SIAM Journal on Computing* 18,
#' 1149-1178.
#'
#' Sandvik, A. W. and Moessner, R. (2006). Correlations and confinement in nonplanar two-dimensional
#' dimer models. *Physical Review B* 73, 144504.
#' @examples
#' # Which detection belongs to which track? A track may be missed, and a detection may be clutter.
#' likelihood <- rbind(car = c(d1 = 9, d2 = 3, d3 = 0), van = c(4, 5, 1))
#' scan <- assignment_graph(likelihood, optional = "both", row_alone = 2, column_alone = 0.5)
#' chances <- edge_probabilities(scan)
#' chances
#' plot(chances)
#'
#' # Where do the dominoes of a random tiling lie?
#' plot(edge_probabilities(lattice_graph(c(6, 8))))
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
