#' The chance that a sampler draws a matching
#'
#' Gives the exact chance that a method of [sample_matchings()] produces each of some matchings. Use
#' it to study a sampler: over all the matchings of a small graph, it gives the sampler's whole
#' distribution. With `method = "exact"` it gives the matching's true probability, which is its
#' weight over the count. The default, `"uniform"`, is the sequential sampler of that name, whose
#' draws are not uniform.
#'
#' @inheritParams count_matchings
#' @param matching A vector of the column that each row takes; a matrix with one such vector in each
#'   row; or a result of [sample_matchings()] or [enumerate_matchings()], which is matched to the
#'   graph by label.
#' @param method `"uniform"`, `"perron"`, `"sinkhorn"`, `"lookahead"`, `"custom"`, `"exact"` or
#'   `"auto"`, which is `"exact"` if that is affordable and else `"lookahead"`. For an
#'   [assignment_graph()], a [pairing_graph()] or a rule on loops, the default and `"auto"` are
#'   `"exact"`; [permatch-kinds] says when they take the others.
#' @param order As in [sample_matchings()], but not `"random"`.
#' @return A data frame with a row for each matching: `log_probability`, and `log_weight`, the log
#'   of the importance weight that [sample_matchings()] would give it. Both are `-Inf` if it is no
#'   perfect matching of the graph.
#' @references
#' Tsao, A. *Theoretical Analysis of Sequential Importance Sampling Algorithms for a Class of
#' Perfect Matching Problems*. Preprint.
#' @examples
#' graph <- band_graph(4, 1)
#' all <- enumerate_matchings(graph)
#' exp(matching_probability(graph, all, "uniform")$log_probability)
#' exp(matching_probability(graph, all, "exact")$log_probability)
#' @export
matching_probability <- function(graph, matching, method = "uniform", order = "auto",
                                 proposal = NULL) {
  check_given("graph", "matching")
  graph <- read_graph(graph)
  matching <- read_draws_of(graph, matching, "matching")
  if (!is_plain_square(graph) && (missing(method) || identical(method, "auto"))) method <- "exact"
  way_out <- "A matching's chance is its weight over the count, which count_matchings() estimates."
  request <- read_request(graph, "probability", method, order, proposal, way_out = way_out)
  if (request$settings$order_rule == "random") {
    stop_input(
      "With `order = \"random\"`, the chance of a matching depends on the order that was drawn. ",
      "Use a fixed or greedy order."
    )
  }
  ws <- open_workspace()
  on.exit(close_workspace(ws))
  plan <- make_plan(ws, graph, request)
  log_probability <- log_weight <- rep(-Inf, nrow(matching))
  if (length(plan$crowded) == 0) {
    drawn <- joint_sampler(plan)$blocks
    plan$exact <- setdiff(plan$exact, drawn)
    found <- .Call(C_weigh, ws$handle, drawn, matching, FALSE)
    log_weight <- found$log_weight + exact_total(ws, plan)$log
    allowed <- log_weight > -Inf
    log_probability[allowed] <- pmin(found$log_product - log_weight, 0)[allowed]
  }
  new_table(list(log_probability = log_probability, log_weight = log_weight))
}

# An integer matrix of n columns, with entries from 1 to `most`, and NA too if there may be `gaps`.
read_matchings <- function(matching, n, name = "matching", most = n, gaps = FALSE) {
  if (is.data.frame(matching)) matching <- matching[["matching"]] %||% matching
  matching <- read_column(matching, backticked(name))
  all_gaps <- gaps && is.logical(matching) && all(is.na(matching))
  if (!(is.numeric(matching) || all_gaps) || length(dim(matching)) > 2) {
    stop_argument(name, "a vector or a matrix of column numbers", matching)
  }
  if (!is.matrix(matching)) matching <- matrix(matching, 1)
  if (ncol(matching) != n) {
    stop_input(
      "`", name, "` gives a column for ", count_of(ncol(matching), if (gaps) "place" else "row"),
      ", but the graph has ", format_whole(n), "."
    )
  }
  check_columns(if (gaps) matching[!is.na(matching)] else matching, most, name)
  if (!is.integer(matching)) storage.mode(matching) <- "integer"
  matching
}

check_columns <- function(x, most, name) {
  fine <- !anyNA(x) && min(x, 1) >= 1 && max(x, 0) <= most && (is.integer(x) || all(x == floor(x)))
  if (!fine) {
    wanted <- paste("made of whole numbers from 1 to", format_whole(most))
    stop_argument(name, wanted, x[!x %in% seq_len(most)][1])
  }
}
