#' The chance that a perfect matching uses each edge
#'
#' The matching is uniform or, with weights, in proportion to the product of its entries. The
#' probabilities sum to 1 along every row and every column.
#'
#' @inheritParams count_matchings
#' @param method `"auto"`, `"exact"`, `"uniform"`, `"perron"`, `"sinkhorn"` or `"lookahead"`; see
#'   [permatch-methods].
#' @param draws The number of draws for an estimate, a whole number. With `NULL`, it runs until
#'   their effective number is 10,000, or for a minute.
#' @return A data frame with a row for each edge, by row and then column: `row` and `column` (as in
#'   [as.data.frame.bigraph()]), `probability`, its standard error `se`, which is 0 if it is exact,
#'   and `reliable`, which is `FALSE`, with a warning, if `se` cannot be trusted. An edge that no
#'   matching uses has probability 0. `plot()` draws a heat map.
#' @examples
#' chances <- edge_probabilities(band_graph(12, 3, 2))
#' head(chances)
#' plot(chances)
#' @export
edge_probabilities <- function(graph, method = "auto", draws = NULL, threads = NULL) {
  check_given("graph")
  graph <- read_graph(graph)
  if (!is.null(draws)) draws <- check_whole(draws, "draws", 1, 1e15)
  request <- read_request(graph, "edges", method, draws = draws)
  edges <- list_edges(graph)
  ws <- open_workspace(threads)
  on.exit(close_workspace(ws))
  request$key <- new_key()
  plan <- make_plan(ws, graph, request)
  require_matching(plan)
  found <- .Call(C_exact_edges, ws$handle, seq_along(plan$blocks$n) %in% plan$exact)
  size <- length(found$block)
  columns <- list(probability = found$probability, se = numeric(size), reliable = rep(TRUE, size))
  for (k in seq_along(plan$samplers)) {
    own <- found$block %in% plan$samplers[[k]]$blocks
    estimate <- estimate_edges(ws, plan, k, request)
    for (name in names(columns)) columns[[name]][own] <- estimate[[name]][own]
  }
  edge_table(graph, edges, columns, class = "permatch_edges")
}

estimate_edges <- function(ws, plan, k, request) {
  sampler <- plan$samplers[[k]]
  job <- new_job(sampler, c(request$key, k), "partial", reduce_edges, plan$graph$n)
  deadline <- if (is.null(request$draws)) ws$started + request$seconds else Inf
  total <- list(sums = no_weights, sum = 0, squares = 0)
  wanted <- request$draws %||% edge_draws
  while (total$sums$draws < wanted && (total$sums$draws == 0 || clock() < deadline)) {
    total <- run_job(ws, job, total$sums$draws, wanted, total, add_edges, deadline)
    short <- edge_draws / effective_size(total$sums)
    if (is.null(request$draws) && short > 1.02) wanted <- ceiling(total$sums$draws * min(short, 8))
  }
  sums <- total$sums
  doubt <- doubt_tally(c(sampler, list(sums = sums, known = NA)))
  if (!is.null(doubt)) warn_unreliable("The standard errors are not reliable: ", doubt, ".")
  weight <- sums$mean * sums$draws
  probability <- pmin(total$sum / weight, 1)
  ess <- effective_size(sums)
  variance <- total$squares / weight^2 * (1 - 2 * probability) + probability^2 / ess
  # An edge that no draw took may still have about one draw's share.
  se <- sqrt(pmax(variance, 1 / ess^2))
  list(probability = probability, se = se, reliable = rep(is.null(doubt), length(se)))
}

reduce_edges <- function(draws, first, ws) {
  sums <- sum_weights(draws$log_weight)
  weight <- exp(draws$log_weight - sums$shift)
  c(list(sums = sums), .Call(C_tally_edges, ws$handle, draws$matching, weight))
}

add_edges <- function(total, chunk) {
  sums <- merge_weights(total$sums, chunk$sums)
  unit <- exp(c(total$sums$shift, chunk$sums$shift) - sums$shift)
  list(
    sums = sums, sum = unit[1] * total$sum + unit[2] * chunk$sum,
    squares = unit[1]^2 * total$squares + unit[2]^2 * chunk$squares
  )
}

#' @rdname edge_probabilities
#' @param x A result of `edge_probabilities()`.
#' @param ... Arguments of [graphics::image()].
#' @export
plot.permatch_edges <- function(x, ...) {
  check_result(x, list(row = is_position, column = is_position, probability = is_chance))
  row <- as.integer(x$row)
  column <- as.integer(x$column)
  n <- max(row, column, nlevels(x$row), nlevels(x$column))
  cells <- shade_cells(n, row, column, x$probability)
  draw_cells(cells, n, levels(x$row), levels(x$column), "probability", ...)
  invisible(x)
}

is_position <- function(x) {
  (is.factor(x) || is.numeric(x)) && isTRUE(all(unclass(x) >= 1 & unclass(x) <= most_rows))
}

is_chance <- function(x) is.numeric(x) && isTRUE(all(x >= 0 & x <= 1 + 1e-9))
