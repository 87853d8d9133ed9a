#' Gift exchanges: everybody may take anybody, except some
#'
#' Describes a gift exchange, a round of peer review or a shuffle, in which each person *takes* one
#' other and is taken by one. You say only who may not take whom. [sample_matchings()] then draws an
#' exchange, with every valid one equally likely, and [matching_pairs()] shows it, with the giver as
#' `row` and the receiver as `column`.
#'
#' Only what is forbidden is stored, so a million people are no problem. For several partners each,
#' give the graph to [assignment_graph()]. For pairs without a direction, use [pairing_graph()].
#'
#' @param who The people's names, none repeated or missing; or their number.
#' @param group A group for each person, such as a household: a vector of any type, in which `NA`
#'   is none. Nobody may take a member of their own group, themselves included. If it has names and
#'   `who` has too, they are matched.
#' @param exclude A data frame or matrix of two columns: the person in the first may not take the
#'   one in the second. A table with the columns `row` and `column` will do too, whatever others it
#'   has, so last year's [matching_pairs()] can be given as it is. List a pair both ways round to
#'   keep two people apart. People go by name, or by position if `who` is a number.
#' @param self Whether people without a group may take themselves: `TRUE` or `FALSE`.
#' @param include A table like `exclude`, of pairs that every matching has: the first person takes
#'   the second. It is an error if a pair is forbidden, or if somebody takes, or is taken by, two
#'   people. The other pairs that would share a row or a column with one are then not edges. If the
#'   graph is given to [assignment_graph()] for several partners each, an included pair fills one
#'   place at each end, and leaves the other places free.
#' @param mutual Whether two people may take each other: `TRUE` or `FALSE`. The rule carries over if
#'   the graph is given to [assignment_graph()] for several partners each.
#' @param one_loop Whether following each person's partner must lead through everybody, in a single
#'   cycle: `TRUE` or `FALSE`.
#' @inheritParams assignment_graph
#' @section Rules on loops:
#' Following each person to the one they take leads round a *loop*. `mutual = FALSE` forbids loops
#' of two, and `one_loop = TRUE` allows only a loop through everybody. Every function then keeps to
#' the matchings that obey the rule, and draws are uniform among those. They are exact, by
#' rejection, where that is affordable, and otherwise come from a Markov chain that is checked for
#' mixing. Counts and edge probabilities are exact for up to about 20 people with one partner each,
#' and wherever the matchings are few enough to go through. Other counts are estimated, or refused
#' if some places are optional. See [permatch-kinds].
#'
#' No quick way is known to decide whether either rule can be met. So if no matching is found, the
#' error says whether none exists (class `permatch_no_matching_error`), or the search gave up after
#' some seconds (class `permatch_limit_error`).
#' @return A graph, of class [bigraph]. If the rules cannot all be met its count is 0, and drawing
#'   from it is an error that names the people who cannot all be served; [bottlenecks()] lists
#'   them all. Every matching is equally likely, but the pairs need not be. To give each pair a
#'   chance of your own choosing, see [sample_lottery()] and [lottery_chances()].
#' @references
#' Kaplansky, I. and Riordan, J. (1946). The problem of the rooks and its applications. *Duke
#' Mathematical Journal* 13, 259-268.
#' @family graphs
#' @examples
#' family <- exclusion_graph(
#'   c("Ann", "Bo", "Cy", "Di", "Ed", "Flo"),
#'   group = c(1, 1, 2, 2, NA, NA),
#'   exclude = data.frame(giver = "Ed", receiver = "Ann")
#' )
#' count_matchings(family)$exact
#' set.seed(1)
#' drawn <- sample_matchings(family)
#' plot(drawn)
#' last_year <- matching_pairs(drawn)
#' last_year
#'
#' # This year Flo has left, Gus has joined and takes Ann, and nobody has last year's partner.
#' again <- exclusion_graph(
#'   c("Ann", "Bo", "Cy", "Di", "Ed", "Gus"),
#'   exclude = last_year, include = cbind("Gus", "Ann"), unknown = "ignore"
#' )
#' matching_pairs(sample_matchings(again))
#'
#' # The gifts go round in one loop.
#' sample_matchings(exclusion_graph(c("Ann", "Bo", "Cy", "Di", "Ed"), one_loop = TRUE))
#'
#' # Five students each review two others, and no two review each other.
#' reviews <- assignment_graph(exclusion_graph(5, mutual = FALSE), row_takes = 2, column_takes = 2)
#' count_matchings(reviews)
#'
#' # The shuffles of a deck in which no card keeps its rank.
#' count_matchings(exclusion_graph(52, group = rep(1:13, 4)))$exact
#' @export
exclusion_graph <- function(who, group = NULL, exclude = NULL, self = FALSE, include = NULL,
                            mutual = TRUE, one_loop = FALSE, unknown = "error") {
  check_given("who")
  warn_of_absent_columns(list(group = substitute(group)), parent.frame())
  self <- check_flag(self, "self")
  unknown <- read_unknown(unknown)
  rule <- loop_rule_fields(check_flag(mutual, "mutual"), check_flag(one_loop, "one_loop"))
  people <- c(read_people(who, "who"), list(among = "`who`", takes = 1, way_out = one_partner))
  n <- people$size
  labels <- people$labels
  group <- number_groups(read_groups(group, n, labels), n, self)
  size <- tabulate(group, n)
  last <- cumsum(size)[group] - 1L
  fields <- list(first = last - size[group] + 1L, last = last, column = order(group) - 1L)
  fields$first[is.na(group)] <- 0L
  fields$last[is.na(group)] <- -1L
  sides <- list(people, people)
  excluded <- read_pairs(in_released_order(exclude), "exclude", sides, unknown)
  included <- read_pairs(include, "include", sides, unknown)
  if (length(included$row) > 0) {
    apart <- group[included$row] != group[included$column]
    check_included(included, excluded, sides, apart | is.na(apart), function(row, column) {
      group_obstacle(row == column, !self && size[group[row]] == 1)
    })
  }
  new_exclusion(fields, excluded, included, labels, labels, rule)
}

# The `size` and any `labels` of the people whom the argument `name` gives by name or by number.
read_people <- function(who, name) {
  who <- read_column(who, backticked(name), labels = TRUE)
  labels <- if (!is.numeric(who) || length(who) != 1) read_names(who, name)
  size <- if (is.null(labels)) check_whole(who, name, 0, most_rows) else length(labels)
  check_room(48 * size, "A graph of this many people", paste("lower", backticked(name)))
  list(size = size, labels = labels)
}

# `groups` has the fields `first`, `last` and `column`. The labels must be tidy already.
new_exclusion <- function(groups, excluded, included, row_labels, column_labels, rule = NULL) {
  n <- length(groups$column)
  fields <- c(groups, list_exclusions(excluded, groups), included_fields(included), rule)
  graph <- new_bigraph("exclusion", n, fields)
  if (n > 0) graph[c("row_labels", "column_labels")] <- list(row_labels, column_labels)
  graph
}

one_partner <- paste(
  "Keep one of these pairs. For several partners each, give `include` to assignment_graph()",
  "instead."
)

group_obstacle <- function(same_person, lone) {
  paste0(
    if (lone) {
      "nobody may take themselves. Give `self = TRUE` and no `group` for that person"
    } else if (same_person) {
      "nobody in a group may take themselves. Change `group`"
    } else {
      "they are in the same group. Change `group`"
    },
    ", or remove the pair from `include`."
  )
}

# Earlier releases read two columns by position whatever their names, and a script may rely on that
# to exclude some pairs the other way round.
in_released_order <- function(exclude) {
  if ((is.data.frame(exclude) || is.matrix(exclude)) &&
        identical(colnames(exclude), c("column", "row"))) {
    warn(
      "`exclude` has only the columns `column` and `row`, in that order, and is read by position: ",
      "the person in `column` may not take the one in `row`. If that is meant, rename them. If ",
      "not, swap them."
    )
    colnames(exclude) <- c("row", "column")
  }
  exclude
}

read_groups <- function(group, n, labels, whose = "`who`") {
  if (is.null(group)) {
    return(NULL)
  }
  group <- read_column(group, "`group`", labels = TRUE)
  if (!is.atomic(group) || length(group) != n || NCOL(group) != 1) {
    wanted <- paste("a vector with one entry for each of", count_of(n, "person"))
    stop_argument("group", wanted, group)
  }
  if (!is.null(names(group)) && !is.null(labels)) {
    given <- read_names(names(group), "names(group)")
    group <- group[order(match_names(given, labels, "`names(group)`", whose))]
  }
  if (is.factor(group)) group <- as.character(group)
  if (is.character(group)) check_group_names(unique(group[!is.na(group)]))
  as.vector(group)
}

# A blank cell of a file reads as "", which would put all who have no group into one.
check_group_names <- function(groups) {
  if (any(is_blank(groups))) {
    stop_input("`group` has a blank entry. Use NA for none, as `na.strings = \"\"` does in a file.")
  }
  warn_of_lookalikes(groups, "`group`")
}

# From 1, or NA. Someone who may not take themselves is a group of one.
number_groups <- function(group, n, self) {
  number <- rep(NA_integer_, n)
  if (!is.null(group)) number <- match(group, group)
  alone <- if (is.null(group)) seq_len(n) else which(is.na(group))
  number[alone] <- if (self) NA else alone
  number
}

# The pairs that no group covers, by row, with their columns' places.
list_exclusions <- function(pairs, fields) {
  place <- if (length(pairs$row) > 0) order(fields$column)[pairs$column] - 1L else integer()
  outside <- place < fields$first[pairs$row] | place > fields$last[pairs$row]
  listed <- sorted_pairs(pairs$row[outside], place[outside])
  list(start = row_starts(listed$row, length(fields$column)), excluded = listed$column)
}

# Whether each row may take each column, for pairs of them.
exclusion_allows <- function(graph, row, column) {
  place <- order(graph$column)[column] - 1
  listed <- listing_rows(graph) * as.double(graph$n) + graph$excluded
  outside <- place < graph$first[row] | place > graph$last[row]
  rival <- is_rival(list(row = row, column = column), included_pairs(graph), graph$n)
  outside & !rival & !(row * as.double(graph$n) + place) %in% listed
}
