#' Make a graph from a list of the allowed pairs
#'
#' Use this when you have a line for each allowed pair, or *edge*, and not a matrix. The two sides
#' must have equally many members, each of whom gets exactly one partner. For any other list of
#' pairs, use [assignment_graph()].
#'
#' @param from,to The row and the column of each edge. Numbers are positions, from 1, and the
#'   largest gives the size; skipping one gives a warning. Text is a label. Each side numbers
#'   its own labels in order of first appearance, so row 1 and column 1 need not have the same
#'   label. A factor is numbered by its levels, unused ones too. No edge may be listed twice.
#' @param weight A non-negative number for each edge, or one for all. An edge of weight 0 is absent.
#' @inheritSection assignment_graph Weights are not chances
#' @return A graph, of class [bigraph]. The results of [edge_probabilities()] and [matching_pairs()]
#'   then have a column `line`, the position of each pair in `from` and `to`.
#' @family graphs
#' @examples
#' rota <- edge_graph(c("ann", "ann", "bo", "bo"), c("mon", "tue", "mon", "tue"), c(3, 1, 1, 1))
#' edge_probabilities(rota)
#' @export
edge_graph <- function(from, to, weight = 1) {
  check_given("from", "to")
  rows <- read_ends(from, "from")
  columns <- read_ends(to, "to")
  if (length(from) != length(to)) {
    stop_input("`from` has length ", length(from), " and `to` has length ", length(to), ".")
  }
  weight <- read_column(weight, "`weight`")
  if (!is.atomic(weight) || !length(weight) %in% c(1, length(from))) {
    stop_argument("weight", "one number, or one for each edge", weight)
  }
  n <- max(rows$size, columns$size)
  if (length(rows$labels %||% seq_len(n)) != n || length(columns$labels %||% seq_len(n)) != n) {
    stop_input(
      "`from` names ", count_of(rows$size, "row"), " and `to` names ",
      count_of(columns$size, "column"), ", but a graph must be square. ",
      "For a row or column without edges, use a factor with a level for it. For sides that are ",
      "meant to differ, use `assignment_graph(~ from + to)`."
    )
  }
  check_room(16 * n, "A graph with these numbers in `from` and `to`", "give them as text labels")
  weight <- rep(weight, length.out = length(from))
  check_edges(
    rows$place, columns$place, weight, c("weight", "from` with `to"),
    function(weight, locate) check_entries(weight, "weight", FALSE, locate)
  )
  warn_of_gaps(rows, columns, n)
  fields <- sparse_fields(n, rows$place, columns$place, weight, line = seq_along(rows$place))
  new_bigraph("sparse", n, fields, rows$labels, columns$labels)
}

read_ends <- function(x, name) {
  x <- read_column(x, backticked(name), labels = TRUE)
  if (!is.character(x) && !is.factor(x)) {
    if (is.numeric(x) && any(is.finite(x) & x > most_rows)) {
      stop_limit(
        "Numbers in `", name, "` are positions, and the limit is ", format_whole(most_rows),
        ". If they are labels, give `factor(", name, ")`."
      )
    }
    place <- check_wholes(x, name, 1, most_rows)
    return(list(place = place, size = max(place, 0)))
  }
  check_rows(is.na(x), paste0("`", name, "` is missing"), "Remove those edges.")
  labels <- if (is.factor(x)) levels(x) else unique(as.vector(x))
  list(place = match(x, labels), size = length(labels), labels = labels)
}

# A factor's unused levels are meant. Numbers that were skipped seldom are.
warn_of_gaps <- function(rows, columns, n) {
  gaps <- function(ends, noun, name) {
    bare <- if (is.null(ends$labels)) which(tabulate(ends$place, n) == 0)
    if (length(bare) > 0) paste0("`", name, "` has no edge for ", name_items(noun, bare, 5))
  }
  found <- c(gaps(rows, "row", "from"), gaps(columns, "column", "to"))
  if (length(found) > 0) {
    warn(
      "Numbers are positions, so the graph is ", format_whole(n), " x ", format_whole(n),
      ", and has no perfect matching: ", paste(found, collapse = ", and "),
      ". If they are labels or vertex numbers, give them as factors."
    )
  }
}

# `names` are those of the arguments that gave the weights and the ends.
# `check_weight(weight, locate)` refuses the values that are no weights.
check_edges <- function(row, column, weight, names, check_weight) {
  check_numeric_column(weight, backticked(names[1]))
  check_weight(weight, function(k) paste("edge", k))
  repeated <- first_repeat(row, column)
  if (!is.na(repeated)) {
    stop_input(
      "`", names[2], "` repeats an earlier edge at edge ", repeated,
      ". Remove the repeats, or add up their weights."
    )
  }
}
