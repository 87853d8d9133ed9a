#' Pair people within one pool
#'
#' A *pairing* splits one set of people into pairs, as for coffee chats, a round of a tournament or
#' the double bonds of a molecule. Pairs have no direction, and the graph need not be bipartite. A
#' pairing's weight is the product of its pairs' weights, times `alone` for each person who has no
#' partner. [sample_matchings()] draws a pairing in proportion to its weight, [best_matchings()]
#' finds the heaviest, and [count_matchings()] gives the total weight of them all.
#'
#' If nobody is alone, that total is the *hafnian* of the matrix of weights. If `alone` is the
#' matrix's diagonal, it is the loop hafnian. The hafnian of a matrix of odd size is 0, which
#' `alone = 0` gives, whereas by default one person sits out.
#'
#' @param x One of:
#' * the people's names, none repeated or missing, or their number. Anybody may then pair with
#'   anybody, and only what is forbidden is stored, so a million people are no problem;
#' * a symmetric matrix of weights, dense or sparse, with 0 where a pair is not allowed; a data
#'   frame that holds one (see [as_bigraph()]); or a [stats::dist] object. The diagonal is ignored.
#'   A larger entry makes a pair more likely, so to favour short distances `d`, give `-d` and
#'   `log = TRUE`;
#' * an undirected igraph graph, with any edge attribute `weight`. Loops are ignored;
#' * a formula `weight ~ a + b`, or `~ a + b`, which lists the allowed pairs. The people are all
#'   those in `a` or `b`: the levels of factors, unused ones too, and then text in order of first
#'   appearance; or numbers in rising order. A pair may be listed twice, either way round, if it
#'   has the same weight. A line that pairs somebody with themselves only adds that person.
#' @param data For a formula: a data frame or list of its variables. [matching_pairs()] and
#'   [edge_probabilities()] then have a column `line`, the first row of `data` that has the pair.
#' @param group A group for each person, such as a team: a vector of any type, in which `NA` is
#'   none. Members of one group are kept apart. If it has names and the people have too, they are
#'   matched.
#' @param include,exclude Pairs that every pairing has, and pairs that none has, either way round.
#'   Each is a data frame or matrix of two columns, or any table with the columns `row` and
#'   `column`, so earlier results of [matching_pairs()] can be given as they are. People go by name,
#'   or by position if they have no names.
#' @param alone `NULL`, for nobody to be left out or, if the people are an odd number, exactly one.
#'   Otherwise any number may stay alone, and this is the weight of that: one number for all, or one
#'   for each person, matched by any names. Somebody whose weight is 0 must have a partner; with
#'   `log = TRUE` that is `-Inf`. A tiny weight leaves as few people alone as the rules allow, and
#'   that may be more than one.
#' @param log Whether the weights in `x` and `alone` are logs, as in [assignment_graph()]: `TRUE` or
#'   `FALSE`.
#' @inheritParams assignment_graph
#'
#' @details
#' In a draw `p`, `p[i]` is the partner of person `i`, or `NA` if they are alone. [matching_pairs()]
#' and [edge_probabilities()] list each pair once, with the earlier person as `row`.
#'
#' [count_matchings()], [sample_matchings()], [enumerate_matchings()], [edge_probabilities()],
#' [matching_probability()], [matching_test()], [best_matchings()] and [bottlenecks()] all take a
#' pairing graph. Answers are exact for any pool of up to about 40 people, and for larger ones that
#' are narrow, bipartite or nearly full; see [permatch-kinds]. There is no lottery for pairings,
#' since chances that add up to 1 for each person need not be those of any lottery.
#' @inheritSection assignment_graph Weights are not chances
#' @return A graph, of class [bigraph], whose rows and columns are both the people. If there is no
#'   pairing its count is 0, and drawing from it is an error that names the people who cannot all be
#'   served; [bottlenecks()] lists them all.
#' @references
#' Edmonds, J. (1965). Paths, trees, and flowers. *Canadian Journal of Mathematics* 17, 449-467.
#'
#' Jerrum, M. and Sinclair, A. (1989). Approximating the permanent. *SIAM Journal on Computing* 18,
#' 1149-1178.
#' @family graphs
#' @examples
#' count_matchings(pairing_graph(8))
#'
#' # Seven colleagues meet in pairs from different teams, so one of them sits out.
#' staff <- c("Ann", "Bo", "Cy", "Di", "Ed", "Flo", "Gus")
#' team <- c(1, 1, 1, 2, 2, 3, 3)
#' set.seed(1)
#' may <- sample_matchings(pairing_graph(staff, group = team))
#' may
#' june <- sample_matchings(pairing_graph(staff, group = team, exclude = matching_pairs(may)))
#' matching_pairs(june)
#'
#' # The two ways to place the double bonds of benzene.
#' ring <- data.frame(a = 1:6, b = c(2:6, 1))
#' enumerate_matchings(pairing_graph(~ a + b, ring))
#'
#' # The pairs that are closest in all.
#' height <- c(Ann = 160, Bo = 181, Cy = 163, Di = 175)
#' matching_pairs(best_matchings(pairing_graph(-dist(height), log = TRUE)))
#'
#' # A round of a Swiss tournament pairs close scores. Ed has had a bye, and gets no second one.
#' score <- c(Ann = 3, Bo = 2, Cy = 2, Di = 1, Ed = 0)
#' bye <- ifelse(names(score) == "Ed", -Inf, -1000)
#' best_matchings(pairing_graph(-dist(score)^2, alone = bye, log = TRUE))
#' @export
pairing_graph <- function(x, data = NULL, group = NULL, include = NULL, exclude = NULL,
                          alone = NULL, log = FALSE, unknown = "error") {
  check_given("x")
  given <- list(group = substitute(group), alone = substitute(alone))
  warn_of_absent_columns(given, parent.frame())
  log <- check_flag(log, "log")
  unknown <- read_unknown(unknown)
  pool <- read_pool(x, data, log)
  people <- list(
    size = pool$size, labels = pool$labels, noun = "person", source = "`x`", among = "`x`"
  )
  group <- number_groups(read_groups(group, pool$size, pool$labels, "`x`"), pool$size, self = TRUE)
  sides <- lapply(1:2, function(k) c(people, list(variable = pool$fields$variables[k])))
  excluded <- fold_pairs(read_pairs(exclude, "exclude", sides, unknown))
  included <- fold_pairs(read_pairs(include, "include", sides, unknown))
  check_included_in_pool(included, excluded, group, pool$fields, people)
  fields <- c(
    if (is.null(pool$fields)) pool_bars(group, excluded) else pool_edges(pool, group, excluded),
    included_fields(included), list(log = log)
  )
  fields$alone <- read_alone(alone, people, log)
  kind <- if (is.null(pool$fields)) "pool" else "pairing"
  new_bigraph(kind, pool$size, fields, pool$labels, pool$labels)
}

is_pairing <- function(graph) isTRUE(graph[["kind"]] %in% c("pairing", "pool"))

# Each pair once, with its earlier person as the row.
fold_pairs <- function(pairs) {
  sorted_pairs(pmin(pairs$row, pairs$column), pmax(pairs$row, pairs$column))
}

in_one_group <- function(pairs, group) {
  same <- group[pairs$row] == group[pairs$column]
  same & !is.na(same)
}

pool_bars <- function(group, excluded) {
  barred <- lapply(excluded, `[`, excluded$row != excluded$column & !in_one_group(excluded, group))
  list(
    group = replace(group, is.na(group), 0L), start = row_starts(barred$row, length(group)),
    excluded = barred$column - 1L
  )
}

pool_edges <- function(pool, group, excluded) {
  edges <- listed_pairs(pool$fields)
  barred <- in_one_group(edges, group) | !is.na(match_pairs(edges, excluded, pool$size))
  if (any(barred)) keep_edges(pool$fields, !barred) else pool$fields
}

read_alone <- function(alone, people, log) {
  if (is.null(alone)) {
    return(NULL)
  }
  alone <- read_column(alone, "`alone`")
  if (!is.numeric(alone)) {
    stop_argument("alone", "NULL, or the weight of staying alone, such as 1", alone)
  }
  check_pool_weights(alone, "alone", log, function(k) paste("position", k))
  line_up(as.double(alone), names(alone), people, "alone")
}

# `fields` are those of the allowed pairs, if `x` lists them.
check_included_in_pool <- function(included, excluded, group, fields, people) {
  if (length(included$row) == 0) {
    return(invisible())
  }
  faults <- list(
    "nobody can pair with themselves" = included$row == included$column,
    "`exclude` has it too" = !is.na(match_pairs(included, excluded, people$size)),
    "they are in the same `group`" = in_one_group(included, group),
    "`x` does not list it, or gives it a weight of 0" = if (!is.null(fields)) {
      is.na(match_pairs(included, listed_pairs(fields), people$size))
    }
  )
  for (cause in names(Filter(any, faults))) {
    own <- lapply(included, `[`, faults[[cause]])
    text <- paste0(
      "The pair of ", name_ends(people, own$row[1]), " and ", name_ends(people, own$column[1]),
      " is included, but ", cause, ". Change that, or remove the pair from `include`."
    )
    stop_classed("permatch_input_error", text, rows = own$row, columns = own$column)
  }
  ends <- c(included$row, included$column)
  twice <- ends[anyDuplicated(ends)]
  if (length(twice) > 0) {
    partners <- sort(c(included$column, included$row)[ends == twice])
    text <- paste0(
      "`include` pairs ", name_ends(people, twice), " with each of ",
      name_list(name_ends(people, partners), 5), ", but a person has one partner. Keep one of ",
      "these pairs."
    )
    stop_classed("permatch_input_error", text, rows = twice, columns = partners)
  }
}
