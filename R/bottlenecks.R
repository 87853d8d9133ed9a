#' Find out why the rules cannot be met
#'
#' Use this when a graph has no perfect matching or assignment. It lists each *group* of rows, or of
#' columns, that needs more partners than it can get, as when three people can work only on two
#' days. It lists the partners too, and by how much they fall short, so that you can mend everything
#' at once.
#'
#' @param graph A graph, or anything that [as_bigraph()] takes. Its weights do not matter.
#'
#' @details
#' A *place* is room for one partner. A row or column *must fill* all its places unless its side is
#' optional, and then it must fill its least load (see [assignment_graph()]). If its `row_alone` or
#' `column_alone` gives an empty place a weight of 0, it must fill all its places in either case.
#'
#' Suppose that as many as possible of the places that the rows must fill are filled, with the
#' included pairs kept and no column over its places. The *members* of the groups of rows are the
#' rows that can then be left short. Members are in one group if they compete, directly or through
#' other members, for a column that has too few places for them. A group's *partners* are all the
#' columns that its members may take, so a column that has room for every member that may take it
#' can be a partner of several groups. Groups of columns are defined in the same way. This is the
#' decomposition of Dulmage and Mendelsohn, and it does not depend on the order of the rows or
#' columns. No smaller set of a group's members lacks as many places as the group does.
#'
#' The shortfalls, taken once for each group, add up to the least number of places that must be
#' filled and yet stay empty. If the two sides have equally many places and must fill them all, as
#' in a square graph, every empty place of a row leaves one of a column empty too. That is one
#' shortage, and only the groups of rows are listed; for a matrix, `bottlenecks(t(x))` shows it from
#' the other side. Otherwise both sides' groups are listed, the rows' first: a paper that nobody can
#' review, say, and a reviewer who cannot reach the least load.
#'
#' Interval graphs, exclusion graphs and large tables are searched without listing their pairs. A
#' rule on loops (see [exclusion_graph()]) is no shortage of places, so it gives no lines; if it is
#' all that cannot be met, a warning says so.
#' @section Pairings:
#' In a [pairing_graph()], a group's members fall into *odd sets*. An odd set is an odd number of
#' people, perhaps one, who must all have a partner, and may pair only with each other and with the
#' group's partners. So each set needs a partner of its own, and the group has more sets than
#' partners. This is the decomposition of Gallai and Edmonds.
#'
#' Members have the `side` `"row"`, and partners `"column"`. The members come set by set: the first
#' of each set has 1 in `places`, and the others 0. The shortfalls add up to the fewest people who
#' must have a partner and yet are left out. If one of an odd number of people sits out anyway, that
#' person counts too, and there are lines only if more than one would be left out.
#' @return A data frame, with no lines if the rules can be met. A group has a line for each of its
#'   members, and then one for each of its partners, so its first line shows which side is short.
#' * `group`: the group's number, from 1.
#' * `side`: `"row"` or `"column"`.
#' * `label`: the label of the row or column, or else its number, as text.
#' * `places`: for a member, the places that it must fill. For a partner, the most that it can give
#'   to this group. That is fewer than its own places if included pairs hold some for others, or if
#'   too few members may take it, since it can give each member only one.
#' * `shortfall`: the members' `places` less the partners', which is the number of places that the
#'   group lacks. It is the same on all lines of the group.
#' @references
#' Dulmage, A. L. and Mendelsohn, N. S. (1958). Coverings of bipartite graphs. *Canadian Journal of
#' Mathematics* 10, 517-534.
#'
#' Lovasz, L. and Plummer, M. D. (1986). *Matching Theory*. North-Holland.
#' @examples
#' # Three people can work only on Monday and Tuesday.
#' free <- rbind(
#'   Ann = c(Mon = 1, Tue = 1, Wed = 0, Thu = 0), Bo = c(1, 1, 0, 0), Cy = c(0, 1, 0, 0), Di = 1
#' )
#' bottlenecks(free)
#'
#' # Each paper needs two reviewers, and each reviewer must take two or three papers.
#' bids <- data.frame(
#'   paper = c("A", "B", "B", "C", "C", "C"), reviewer = c("Ed", "Ed", "Flo", "Ed", "Flo", "Gus")
#' )
#' found <- bottlenecks(assignment_graph(
#'   ~ paper + reviewer, bids,
#'   row_takes = 2, column_takes = 3, column_least = 2, optional = "columns"
#' ))
#' found
#' sum(found$shortfall[!duplicated(found$group)])
#' @export
bottlenecks <- function(graph) {
  check_given("graph")
  graph <- read_graph(graph)
  found <- find_bottlenecks(graph)
  if (length(found$group) == 0 && has_loop_rule(graph)) warn_if_rule_unmet(graph)
  is_column <- found$vertex > graph$n
  label <- character(length(is_column))
  label[!is_column] <- labels_of(graph, "row", found$vertex[!is_column])
  label[is_column] <- labels_of(graph, "column", found$vertex[is_column] - graph$n)
  new_table(list(
    group = found$group, side = c("row", "column")[is_column + 1L], label = label,
    places = found$places, shortfall = found$shortfall
  ))
}

# The lines of bottlenecks(), with a `vertex` that numbers the rows and then the columns.
find_bottlenecks <- function(graph) {
  ws <- open_workspace(1)
  on.exit(close_workspace(ws))
  graph <- without_weights(graph)
  rows <- .Call(C_bottlenecks, ws$handle, graph, TRUE)
  if (!has_column_demands(graph)) {
    return(rows)
  }
  columns <- .Call(C_bottlenecks, ws$handle, graph, FALSE)
  columns$group <- columns$group + max(rows$group, 0L)
  Map(c, rows, columns)
}

# Whether the columns can have a shortage of their own, which is not the rows' shortage seen from
# the other side.
has_column_demands <- function(graph) {
  if (!is_assignment(graph)) {
    return(FALSE)
  }
  least <- must_fill(graph)
  columns <- graph$n + seq_len(graph$columns)
  balanced <- all(least == graph$takes) && sum(least[columns]) == matching_width(graph)
  !balanced && any(least[columns] > 0)
}
