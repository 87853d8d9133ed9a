# best_matchings() where the core has no ranking: under a rule on loops, and for a pool that is too
# large to list. Few matchings are listed and sorted. Of many that all tie, any will do, so they are
# drawn on a fixed stream, which leaves the user's random numbers alone.

# The most pairs of a pool that are listed for a ranking, if its pairings tie and if they do not.
most_ranked_pairs <- c(tied = 1e6, other = 2e7)
# The most matchings that are sorted by weight.
most_sorted <- 1e5
# With this many times the wanted number of ties, few draws repeat; and so many rounds are plenty.
tie_surplus <- 4
most_tie_rounds <- 20

pairings_tie <- function(graph) {
  alone <- if (graph$log) graph[["alone"]] else log(graph[["alone"]] %||% 0)
  is.null(graph[["weight"]]) && all(alone %in% c(-Inf, 0))
}

is_rankable_pool <- function(graph) {
  lists_edges(graph) || check_bigraph(graph) <= most_ranked_pairs[[2 - pairings_tie(graph)]]
}

find_unranked <- function(graph, k) {
  require_assignment(graph)
  tied <- (if (is_pairing(graph)) pairings_tie else all_tie)(graph)
  most <- if (tied) tie_surplus * k else most_sorted
  count <- count_pattern(graph, most)$count
  if (isTRUE(count <= most)) {
    matching <- list_matchings(graph, count)$matching
  } else if (tied) {
    matching <- draw_ties(graph, k)
  } else {
    stop_limit(
      "The best cannot be found: the matchings of `graph` differ in weight through those who stay ",
      "alone, and ",
      if (is_pairing(graph)) {
        paste("it has more than", format_whole(most_ranked_pairs[["other"]]), "pairs to compare")
      } else {
        paste("under a rule on loops only", format_whole(most), "can be compared")
      },
      ". Give every empty place a weight of 1, or allow fewer pairs."
    )
  }
  score <- log_products(graph, matching)
  best <- utils::head(order(-score), k)
  list(matching = matching[best, , drop = FALSE], log_score = score[best])
}

# They need only be valid and different, so a chain's doubts do not matter.
draw_ties <- function(graph, k) {
  ws <- open_workspace(1)
  on.exit(close_workspace(ws))
  graph <- without_weights(graph)
  request <- read_request(graph, "sample", "auto", draws = k, key = integer(4), seconds = 10)
  sampler <- joint_sampler(make_plan(ws, graph, request))
  found <- NULL
  for (round in seq_len(most_tie_rounds)) {
    job <- new_job(sampler, round, "matchings", n = matching_width(graph))
    found <- rbind(found, collect_draws(ws, job, k)$matching)
    if (k > 1) found <- unique(found)
    if (nrow(found) >= k) {
      return(found)
    }
  }
  stop_limit(
    "The search gave up after it found ", count_of(nrow(found), "matching"), ", and there may be ",
    "more. Lower `k`."
  )
}
