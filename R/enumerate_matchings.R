#' List all perfect matchings
#'
#' Lists every way to meet the rules of a small graph, once each. Use it to see all the
#' possibilities, or with [matching_mean()] for an exact average. The number grows very fast, so
#' [count_matchings()] is worth a call first.
#'
#' @inheritParams count_matchings
#' @param limit The most matchings to list: a whole number. A graph with more is refused.
#' @return A data frame like that of [sample_matchings()], in lexicographic order, and with no rows
#'   if there is no matching. `log_weight` is an importance weight here too: `exp(log_weight)` is
#'   the product of the matching's entries times the number of matchings, so its mean is the count.
#' @references
#' Fukuda, K. and Matsui, T. (1994). Finding all the perfect matchings in bipartite graphs. *Applied
#' Mathematics Letters* 7, 15-18.
#' @examples
#' free <- rbind(Ann = c(Mon = 1, Tue = 1, Wed = 0), Bo = c(1, 1, 1), Cy = c(0, 1, 1))
#' enumerate_matchings(free)
#' enumerate_matchings(band_graph(4, 1))$matching
#' @export
enumerate_matchings <- function(graph, limit = 1e6) {
  check_given("graph")
  graph <- read_graph(graph)
  limit <- check_whole(limit, "limit", infinite = TRUE)
  width <- matching_width(graph)
  storable <- min(.Machine$integer.max - 1, floor(memory_budget() / (4 * width + draw_bytes)))
  most <- min(limit, storable)
  size <- count_pattern(graph, most)
  if (is.na(size$count)) {
    stop_limit(
      "The search for all matchings with ", quote_loop_rule(graph), " gave up, since `graph` has ",
      "too many pairs or dead ends. Use sample_matchings()."
    )
  }
  if (size$count > most) {
    if (size$count <= limit) check_stored(size$count, width, "limit")
    stop_limit(
      "`graph` has ", size$text, " matchings, and `limit` is ", format_whole(limit),
      if (size$count <= storable) ". Raise `limit`, or" else ". They would not fit in memory, so",
      " use sample_matchings()."
    )
  }
  list_matchings(graph, size$count)
}

# The work that a count may take before a search would do as well.
listing_work <- 2e8

# The number of matchings, whatever their weights, or any number past `most` if there are more. It
# is NA if a search under a rule on loops gave up.
count_pattern <- function(graph, most) {
  graph <- without_weights(graph)
  ws <- open_workspace()
  on.exit(close_workspace(ws))
  request <- read_request(graph, "count", "exact", insist = FALSE, exact_work = listing_work)
  request$named <- NULL # so a large table is not listed for this
  plan <- make_plan(ws, graph, request)
  total <- exact_total(ws, plan, allowance = 1e8)
  if (length(plan$exact) == length(plan$blocks$n)) {
    return(list(count = round(total$value), text = format_exp(total$log)))
  }
  count <- total$value * fewest_matchings(ws, plan)
  if (count <= most && is_table(plan$graph) && !has_loop_rule(graph)) {
    return(count_pattern(list_table(graph), most))
  }
  if (count <= most) count <- .Call(C_enumerate, ws$handle, most + 1, FALSE)$count
  list(count = if (count < 0) NA else count, text = paste("more than", format_whole(most)))
}

# Of the blocks that are not solved. A square block has at least edges - 2n + 2 matchings (Lovasz
# and Plummer), and any other has 2 if all its edges are usable.
fewest_matchings <- function(ws, plan) {
  blocks <- plan$blocks
  rest <- setdiff(seq_along(blocks$n), plan$exact)
  square <- !blocks$assignment & !blocks$pool
  fewest <- pmax(square * (blocks$edges - 2 * blocks$n + 2), 2 - blocks$unsifted)
  bounded <- rest[(blocks$table | blocks$pool)[rest]]
  bound <- exp(.Call(C_bounds, ws$handle, bounded, Inf)[["lower"]])
  prod(fewest[setdiff(rest, bounded)]) * max(bound * (1 - most_rounding), prod(fewest[bounded]))
}

list_matchings <- function(graph, count) {
  if (count == 0) {
    return(graph_draws(graph, numeric(), matrix(0L, 0, matching_width(graph)), "enumeration"))
  }
  ws <- open_workspace()
  on.exit(close_workspace(ws))
  make_plan(ws, list_table(graph))
  found <- .Call(C_enumerate, ws$handle, count, TRUE)
  if (has_loop_rule(graph) && count > 1) {
    sorted <- order_rows(found$matching)
    found$matching <- found$matching[sorted, , drop = FALSE]
    found$log_product <- found$log_product[sorted]
  }
  graph_draws(
    graph, log(count) + found$log_product, found$matching, "enumeration",
    enumeration_size = count
  )
}
