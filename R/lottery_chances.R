#' The best chances for a lottery
#'
#' Use this when you want a good assignment that nobody can predict. It gives each pair a chance of
#' being chosen, so that the expected score is as great as it can be while no chance is above
#' `most`. The score is the `log_score` of [best_matchings()], so give scores as
#' `assignment_graph(score, log = TRUE)`. With a cap of 0.5, nobody can count on getting any one
#' partner, which guards a conference against authors who try to steer a paper to a friend. Draw
#' from the chances with [sample_lottery()].
#'
#' The weights of a graph are not chances: they say how good each pair is. If you already have the
#' chances, give them straight to [sample_lottery()]. A [pairing_graph()] and a graph with a rule on
#' loops are refused, since chances that add up for each person need not be those of any draw.
#'
#' @inheritParams count_matchings
#' @param most The greatest chance that a pair may have, from 0 to 1. It is one number for all, or
#'   one for each pair:
#'   * a vector in the order of `as.data.frame(graph)`, which is by row and then column. That need
#'     not be the order of the table that the graph was made from, and a message says if it is not;
#'   * a data frame of three columns, such as `bids[c("paper", "reviewer", "cap")]`: a row's label,
#'     a column's label and their cap, in any order of pairs. Columns that are named as in the
#'     graph's formula go by name. A pair that it lacks has the cap 1;
#'   * a matrix of the graph's shape. Any row and column names are matched to the labels.
#' @return A data frame with a row for each allowed pair, by row and then column: `row` and `column`
#'   (as in [as.data.frame.bigraph()]) and `probability`, which is 0 for most. For a graph made from
#'   a table of pairs, the last column is `line`, the pair's row in that table.
#'
#'   The chances of each row and each column add up to a load that the graph allows, to within
#'   rounding. An included pair has chance 1, whatever `most` is. If `most` is too low to fill the
#'   places, the error names the rows or columns that fall short.
#' @details
#' The chances are a minimum-cost flow in which `most` is the capacity of a pair, and are exact.
#' With `most = 1` they are the 0 and 1 of a best assignment. Where several sets of chances are
#' equally good, one is picked in the same way on every run, so pairs of equal weight need not get
#' equal chances. A lower cap spreads them more evenly.
#' @references
#' Jecmen, S., Zhang, H., Liu, R., Shah, N. B., Conitzer, V. and Fang, F. (2020). Mitigating
#' manipulation in peer review via randomized reviewer assignments. *Advances in Neural Information
#' Processing Systems* 33.
#' @examples
#' # Two papers each need one of three reviewers, and no pair may be more likely than 0.6.
#' affinity <- rbind(p1 = c(Ann = 0.9, Bo = 0.6, Cy = 0.1), p2 = c(0.8, 0.3, 0.5))
#' chances <- lottery_chances(assignment_graph(affinity, log = TRUE), most = 0.6)
#' chances
#' set.seed(1)
#' sample_lottery(chances)
#' @export
lottery_chances <- function(graph, most = 1) {
  check_given("graph")
  graph <- read_graph(graph)
  if (is_pairing(graph) || has_loop_rule(graph)) {
    stop_input(
      "`graph` is ", graph_noun(graph), ", for which there is no lottery: chances that add up for ",
      "each person need not be those of any draw. Use sample_matchings() or best_matchings()."
    )
  }
  check_room(chance_bytes * check_bigraph(graph), "A table of the chances", "use a smaller graph")
  pairs <- list_edges(graph)
  if (!lists_edges(graph)) pairs <- lapply(pairs, `[`, order(pairs$row, pairs$column))
  most <- read_caps(most, graph, pairs)
  ws <- open_workspace(1)
  on.exit(close_workspace(ws))
  found <- .Call(C_best_chances, ws$handle, with_listed_edges(graph, pairs), most)
  if (length(found$crowded) > 0) {
    require_assignment(graph)
    stop_low_caps(graph, pairs, most, found$crowded)
  }
  pairs$probability <- found$probability
  pairs$line <- graph[["line"]]
  new_table(with_labels(pairs, graph))
}

# What each pair takes, in R and in the core.
chance_bytes <- 64

with_listed_edges <- function(graph, pairs) {
  if (lists_edges(graph) || is_table(graph)) {
    return(list_table(graph))
  }
  sparse_graph(graph$n, pairs$row, pairs$column)
}
