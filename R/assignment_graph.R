#' Assign with unequal sides, optional places or several partners
#'
#' Describes a problem in which the two sides need not pair off one to one: reviewers for papers,
#' pupils for classes, controls for cases, or links between two files. Give the result to
#' [sample_matchings()] for a random assignment, to [best_matchings()] for the best one, or to
#' [count_matchings()] or [edge_probabilities()]. `vignette("assignments")` works through examples.
#'
#' Each row and each column has some *places*, and a place is room for one partner. An *assignment*
#' is a set of allowed pairs, with no pair twice, that fills all the places. On an *optional* side,
#' places may also stay empty. The number of partners that a row or column gets is its *load*.
#'
#' An assignment's *weight* is the product of its pairs' weights, times `row_alone` or
#' `column_alone` for each place that stays empty. Assignments are drawn in proportion to their
#' weights, so with the default weights of 1 they are all equally likely.
#'
#' @param x One of:
#' * a numeric or logical matrix of any shape, dense or sparse, with 0 where a pair is not allowed;
#' * a formula `weight ~ from + to`, or `~ from + to`, which lists the allowed pairs. `from` and
#'   `to` are labels: text in order of first appearance, numbers in rising order, or a factor's
#'   levels, unused ones too;
#' * a bipartite igraph graph, whose sides may differ in size;
#' * a square graph, such as an [exclusion_graph()], or anything else that [as_bigraph()] makes one
#'   of. An exclusion graph's `mutual = FALSE` carries over;
#' * `NULL`, which allows every pair. There is then a row for each number in `row_takes`, and a
#'   column for each in `column_takes`.
#' @param data For a formula: a data frame or list of its variables. [matching_pairs()],
#'   [edge_probabilities()] and [lottery_chances()] then have a column `line`, the row of `data`
#'   that each pair came from.
#' @param row_takes,column_takes The number of places of each row and each column: whole numbers, 0
#'   or more.
#' @param optional Which sides may have empty places: `"none"`, `"rows"`, `"columns"`, `"both"`, or
#'   `"auto"` for the side with more places and any side with least loads. If `"auto"` turns places
#'   that you gave without least loads into upper limits, a message says so.
#' @param row_alone,column_alone The weight of an empty place, for an optional side: numbers, 0 or
#'   more. A weight of 0 means that the places must be filled after all.
#' @param log Whether the weights in `x`, `row_alone` and `column_alone` are logs: `TRUE` or
#'   `FALSE`. If so, `-Inf` stands for 0, as does a cell that a sparse matrix does not store; and an
#'   empty place has log weight 0 unless you give one. [Matrix::Matrix()] does not store a log of 0,
#'   so a sparse matrix that may have lost some gives a message, or a warning if that is likely. One
#'   in triplet form (a `TsparseMatrix`) is taken at its word.
#' @param row_least,column_least The least load of each row and column, which is the fewest partners
#'   that it may have: whole numbers, from 0 up to its places. See "Least loads".
#' @param include,exclude Pairs that every assignment has, and pairs that none has. Each is a data
#'   frame or matrix of two columns, a pair's row and then its column; or any table with the columns
#'   `row` and `column`, such as a result of [matching_pairs()]; or any with the formula's `from`
#'   and `to` as its columns' names, in either order. See "Included and excluded pairs".
#' @param unknown What to do with a pair in `include` or `exclude` that has a label which the graph
#'   lacks: `"error"`, or `"ignore"` to skip the pair. Skipping gives a warning if the label differs
#'   from a known one only in case, spaces, accents or the way a number is written; if numbers are
#'   given for names; or if the two columns seem to be the wrong way round.
#'
#' @details
#' Each argument that ends in `_takes`, `_least` or `_alone` is one number for the whole side, or
#' one for each row or column. If it has names they are matched to the labels, in any order; a side
#' without labels takes those names. Without names it follows the order of the graph's rows or
#' columns, which is described under `x`, so give names if the numbers come from another table.
#'
#' A draw's `matching` has `sum(row_takes)` columns: row 1's partners in rising order, then row 2's,
#' with `NA` for an empty place. [matching_pairs()] gives them by name. [permatch-kinds] describes
#' the methods that take assignments.
#'
#' @section Weights are not chances:
#' A matching is drawn in proportion to the product of its pairs' weights, so a pair's chance
#' depends on all the other weights too. With the weights `rbind(c(0.75, 0.25), c(0.25, 0.75))`, row
#' 1 takes column 1 with chance 0.9, as [edge_probabilities()] shows. If your numbers are the
#' chances that the pairs must have, draw with [sample_lottery()]. To find the chances with the best
#' expected score when no pair may be too likely, use [lottery_chances()].
#'
#' @section Least loads:
#' Least loads rule out the assignments that break them, and leave the weights of the others as they
#' are. A side with least loads may leave places empty, so `optional = "auto"` makes it optional,
#' and it is an error if `optional` says otherwise. Neither happens if the least loads are all 0, or
#' all equal to the places.
#'
#' @section Included and excluded pairs:
#' In `include` and `exclude`, give rows and columns by their labels, which may be numbers. On a
#' side without labels, give their positions. A pair may be listed twice, and it does no harm to
#' exclude one that `x` does not allow.
#'
#' An included pair keeps its weight, fills a place at each end, counts towards their least loads,
#' and appears in every result. It is an error if `x` does not allow it, if it is excluded too, or
#' if a row or column has more included pairs than places. The included pairs of a graph that is
#' given as `x` stay included, and each fills only one of the places that you now give.
#'
#' If a row or column has one place, including a pair rules out its other pairs.
#' [edge_probabilities()] lists those with a chance of 0. The exception is a plain square graph,
#' with single places, none optional, and no logs, which leaves them out.
#'
#' @section Large tables:
#' With no `x`, or with an [exclusion_graph()], an assignment is a table of 0 and 1 with given
#' margins (row and column sums), and the graph stores only those margins and the rules. Counts,
#' draws and tests then take memory in proportion to the places, however many cells there are. Draws
#' are exact where `"rejection"` is affordable, which needs small margins (up to about 5) and no
#' optional places, and otherwise come from `"worm"`. Counts are estimated by `"lookahead"`. A small
#' table gets just what a matrix of ones would. [edge_probabilities()], [as.matrix()] and
#' [as.data.frame()] have an entry for each pair, and so need memory for them all.
#' @return A graph, of class [bigraph]. If there is no assignment its count is 0, and drawing from
#'   it is an error that names the rows or columns that cannot be served; [bottlenecks()] lists them
#'   all.
#' @references
#' Chen, Y., Diaconis, P., Holmes, S. P. and Liu, J. S. (2005). Sequential Monte Carlo methods for
#' statistical analysis of tables. *Journal of the American Statistical Association* 100, 109-120.
#'
#' Miller, J. W. and Harrison, M. T. (2013). Exact sampling and counting for fixed-margin matrices.
#' *Annals of Statistics* 41, 1569-1592.
#' @family graphs
#' @examples
#' # Two people each get one of three items. A higher score makes a pair more likely.
#' bids <- data.frame(
#'   person = c("Ann", "Ann", "Bo", "Bo"), item = c("lamp", "vase", "vase", "rug"),
#'   score = c(1, 3, 2, 1)
#' )
#' sale <- assignment_graph(score ~ person + item, bids)
#' edge_probabilities(sale)
#' set.seed(1)
#' matching_pairs(sample_matchings(sale))
#'
#' # Ann has been promised the lamp, and Bo does not want the vase after all.
#' settled <- assignment_graph(
#'   score ~ person + item, bids, include = cbind("Ann", "lamp"), exclude = cbind("Bo", "vase")
#' )
#' bids[matching_pairs(sample_matchings(settled))$line, ]
#'
#' # Four people go into three groups of one or two.
#' groups <- assignment_graph(row_takes = rep(1, 4), column_takes = rep(2, 3), column_least = 1)
#' count_matchings(groups)
#'
#' # Five students each review two of the others, and each is reviewed twice.
#' count_matchings(assignment_graph(1 - diag(5), row_takes = 2, column_takes = 2))
#'
#' # A table of 5000 by 5000 in which every row and every column has three ones.
#' sparse <- assignment_graph(row_takes = rep(3, 5000), column_takes = rep(3, 5000))
#' head(matching_pairs(sample_matchings(sparse)))
#' @export
assignment_graph <- function(x = NULL, data = NULL, row_takes = 1, column_takes = 1,
                             optional = "auto", row_alone = 1, column_alone = 1, log = FALSE,
                             row_least = 0, column_least = 0, include = NULL, exclude = NULL,
                             unknown = "error") {
  if (is.null(x) && (missing(row_takes) || missing(column_takes))) {
    stop_input(
      "`x` is missing. Give the allowed pairs or, to allow every pair, both `row_takes` and ",
      "`column_takes`, with a number for each row and each column."
    )
  }
  log <- check_flag(log, "log")
  optional <- check_choice(optional, "optional", c("auto", names(optional_sides)))
  unknown <- read_unknown(unknown)
  cells <- if (is.null(x)) {
    margin_cells(list(row_takes = row_takes, column_takes = column_takes), data)
  } else {
    read_cells(x, data, log)
  }
  neutral <- if (log) 0 else 1
  if (missing(row_alone)) row_alone <- neutral
  if (missing(column_alone)) column_alone <- neutral
  sides <- list(
    row = read_side(cells, "row", row_takes, row_alone, row_least, log),
    column = read_side(cells, "column", column_takes, column_alone, column_least, log)
  )
  typed <- rbind(
    takes = c(row = !missing(row_takes), column = !missing(column_takes)),
    least = c(row = !missing(row_least), column = !missing(column_least))
  )
  settled <- settle_optional(optional, sides)
  for (side in sides) check_optional_settings(side, settled, neutral)
  cells <- apply_rules(cells, sides, include, exclude, unknown)
  if (optional == "auto") {
    announce_optional(settled, sides, typed)
    for (side in sides[typed["least", ]]) announce_unused_least(side, settled)
  }
  graph_of_cells(cells, sides$row, sides$column, settled, log)
}

# `cells` have the `fields` of their allowed pairs, or else the `bars` of a table.
graph_of_cells <- function(cells, rows, columns, optional, log) {
  square <- optional == "none" && !log && all(rows$takes == 1, columns$takes == 1)
  listed <- is.null(cells[["bars"]])
  check_carried_rule(cells[["rule"]], square)
  if (square) {
    return((if (listed) square_graph else square_table)(cells, rows, columns))
  }
  fields <- c(
    if (listed) cells$fields else cells$bars, included_fields(cells[["included"]]), cells[["rule"]]
  )
  new_assignment(fields, rows, columns, optional, log, if (listed) "assignment" else "table")
}

optional_sides <- list(
  none = character(), rows = "row", columns = "column", both = c("row", "column")
)

# As in src/bridge/graph.c: the edges, or the rows and columns together; and the size of a log.
most_pairs <- 5e8
most_log_weight <- 1e9

# `rows` and `columns` each have `takes`, `alone` and perhaps `least` and `labels`.
new_assignment <- function(fields, rows, columns, optional, log = FALSE, kind = "assignment") {
  alone <- function(side, noun) {
    if (noun %in% optional_sides[[optional]]) side$alone else side$takes * 0 + if (log) -Inf else 0
  }
  fields <- c(fields, list(
    columns = length(columns$takes), takes = as.integer(c(rows$takes, columns$takes)),
    alone = c(alone(rows, "row"), alone(columns, "column")), optional = optional, log = log
  ))
  least <- function(side, noun) side[["least"]] * noun %in% optional_sides[[optional]]
  loads <- as.integer(c(least(rows, "row"), least(columns, "column")))
  if (any(loads > 0)) fields$least <- loads
  if (max(fields$start, length(fields$takes)) >= most_pairs) {
    stop_limit("`x` has ", format_whole(most_pairs), " pairs, or rows and columns, or more.")
  }
  new_bigraph(kind, length(rows$takes), fields, rows$labels, columns$labels)
}

read_side <- function(cells, noun, takes, alone, least, log) {
  k <- match(noun, c("row", "column"))
  side <- list(size = cells$shape[k], labels = cells$labels[[k]], noun = noun)
  side$variable <- cells[["fields"]][["variables"]][k]
  side$source <- cells[["sources"]][k] %||% "`x`"
  check_room(64 * side$size, side$source, "use a smaller graph")
  names <- paste0(noun, c("_takes", "_alone", "_least"))
  side$among <- paste0("the ", noun, "s of ", side$source)
  side$way_out <- paste0("Include fewer pairs, or raise `", names[1], "`.")
  side$labels <- side$labels %||% adopted_labels(takes, side, names[1]) %||%
    adopted_labels(alone, side, names[2]) %||% adopted_labels(least, side, names[3])
  among <- paste0(side$source, ", among its ", noun, "s,")
  warn_of_lookalikes(unique(as.character(side$labels)), among)
  side$labels <- tidy_labels(side$labels)
  side$takes <- line_up(check_wholes(takes, names[1], 0, most_rows), names(takes), side, names[1])
  if (sum(side$takes) > most_rows) {
    stop_limit("`", names[1], "` adds up to more than ", format_whole(most_rows), ". Lower it.")
  }
  alone <- read_column(alone, backticked(names[2]))
  if (!is.numeric(alone)) stop_argument(names[2], "made of numbers", alone)
  check_weights(alone, names[2], log, function(k) paste("position", k))
  side$alone <- line_up(as.double(alone), names(alone), side, names[2])
  side$least <- line_up(check_wholes(least, names[3], 0, most_rows), names(least), side, names[3])
  check_least(side)
  side
}

check_least <- function(side) {
  bad <- which(side$least > side$takes)
  if (length(bad) == 0) {
    return(invisible())
  }
  noun <- side$noun
  text <- paste0(
    "`", noun, "_least` is above `", noun, "_takes` for ",
    name_items(noun, name_ends(side, bad), 5), ": ", if (length(bad) > 1) "the first" else "it",
    " must have at least ", count_of(side$least[bad[1]], "partner"), ", and may have at most ",
    format_whole(side$takes[bad[1]]), ". Lower `", noun, "_least`, or raise `", noun, "_takes`."
  )
  stop_classed(
    "permatch_input_error", text, rows = bad[noun == "row"], columns = bad[noun == "column"]
  )
}

# Names that only number the rows, in whatever order, are no labels.
adopted_labels <- function(x, side, name) {
  if (length(names(x)) == side$size && !setequal(names(x), as_names(seq_len(side$size)))) {
    read_names(names(x) %||% character(), paste0("names(", name, ")"), warn = FALSE)
  }
}

# One value for each row or column, in the graph's order.
line_up <- function(values, given, side, name) {
  if (is.null(given) || (length(values) == 1 && is.null(side$labels))) {
    if (!length(values) %in% c(1, side$size)) {
      stop_input(
        "`", name, "` has ", count_of(length(values), "number"), ", and ", side$source, " has ",
        count_of(side$size, side$noun), ". Give one for all, or one for each."
      )
    }
    return(rep_len(values, side$size))
  }
  what <- paste0("names(", name, ")")
  labels <- side$labels %||% as_names(seq_len(side$size))
  given <- read_names(given, what, warn = FALSE)
  advice <- if (!is.null(side$variable)) {
    paste0(" To add one that has no pairs, make it a level of a factor `", side$variable, "`.")
  }
  place <- match_names(given, labels, backticked(what), side$among, advice)
  if (length(place) < side$size) {
    stop_input(
      "`", name, "` has no number for ", name_items(side$noun, quoted(labels[-place]), 5),
      ". Name them all, or give one number without a name."
    )
  }
  values[order(place)]
}

# Whether the side's least loads make its places an upper limit.
has_range <- function(side) any(side[["least"]] > 0) && any(side[["least"]] < side$takes)

total_places <- function(sides) vapply(sides, function(side) sum(side$takes), 0)

larger_side <- function(places) c("columns", "none", "rows")[2 + sign(places[[1]] - places[[2]])]

# The value of `optional` for these sides, which are "row" or "column".
name_optional <- function(nouns) {
  names(optional_sides)[1 + ("row" %in% nouns) + 2 * ("column" %in% nouns)]
}

settle_optional <- function(optional, sides) {
  places <- total_places(sides)
  larger <- larger_side(places)
  if (optional == "auto") {
    ranged <- optional_sides$both[vapply(sides, has_range, NA)]
    return(name_optional(c(optional_sides[[larger]], ranged)))
  }
  if (!all(optional_sides[[larger]] %in% optional_sides[[optional]])) {
    stop_input(
      "The totals cannot agree: `row_takes` gives ", count_of(places[[1]], "place"),
      " and `column_takes` gives ", format_whole(places[[2]]), ", but with `optional = ",
      quoted(optional), "` all those of the ", larger, " must be filled. Change them, or use ",
      "`optional = ", quoted(settle_optional("auto", sides)), "`."
    )
  }
  optional
}

# "auto" makes the side with more places optional. That may surprise a user who `typed` its places,
# or who gave a range to the other side, unless this side has least loads too.
announce_optional <- function(optional, sides, typed) {
  places <- total_places(sides)
  larger <- larger_side(places)
  own <- optional_sides[[larger]]
  if (larger == "none" || typed["least", own] || !(typed["takes", own] || optional == "both")) {
    return(invisible())
  }
  other <- setdiff(names(places), own)
  inform(
    "The ", larger, " have ", count_of(places[[own]], "place"), " and the ", other, "s only ",
    format_whole(places[[other]]), ", so `", own, "_takes` is taken as an upper limit, and some ",
    larger, " get fewer partners. For an error instead, give `optional = ",
    quoted(name_optional(setdiff(optional_sides[[optional]], own))), "`. If this is meant, give ",
    "`optional = ", quoted(optional), "`."
  )
}

# A least load of 0 is the default, and so cannot make a side optional, though it may be meant to.
announce_unused_least <- function(side, optional) {
  noun <- side$noun
  if (!noun %in% optional_sides[[optional]] && any(side$least < side$takes)) {
    inform(
      "`", noun, "_least` is 0, as it is by default, so the ", noun, "s must still fill all their ",
      "places. To let them have fewer partners, give `optional = ",
      quoted(name_optional(c(noun, optional_sides[[optional]]))), "`. If this is meant, give ",
      "`optional = ", quoted(optional), "`."
    )
  }
}

# A side that is not optional has no use for a weight alone, or for a range of loads.
check_optional_settings <- function(side, optional, neutral) {
  given <- c("_alone", "_least")[c(any(side$alone != neutral), has_range(side))]
  noun <- side$noun
  if (length(given) > 0 && !noun %in% optional_sides[[optional]]) {
    stop_input(
      "`", noun, given[1], "` is given, but the ", noun, "s are not optional, so none of their ",
      "places is ever empty. Use `optional = ",
      quoted(name_optional(c(noun, optional_sides[[optional]]))), "`, or leave it out."
    )
  }
}

# The permanent of a matrix that is not square serves all of its smaller side.
oblong_graph <- function(cells) {
  sides <- lapply(cells$shape, function(size) list(takes = rep(1, size), alone = rep(1, size)))
  optional <- settle_optional("auto", sides)
  new_assignment(cells$fields, sides[[1]], sides[[2]], optional)
}
