#' Assign with unequal sides, optional places or several partners
#'
#' An *assignment* is a set of pairs in which row `i` has `row_takes[i]` partners and column `j` has
#' `column_takes[j]`, with no pair twice. On an `optional` side those numbers are upper limits. Its
#' weight is the product of its pairs' weights, times `row_alone[i]` or `column_alone[j]` for each
#' place left empty. Every verb counts, draws or lists assignments as it does perfect matchings.
#'
#' @param x One of:
#' * a numeric or logical matrix of any shape, dense or sparse, with 0 where a pair is not allowed;
#' * a formula `weight ~ from + to`, or `~ from + to`, which lists the allowed pairs. `from` and
#'   `to` are labels: text in order of first appearance, numbers in rising order, or a factor's
#'   levels, unused ones too;
#' * a bipartite igraph graph, whose sides may differ in size;
#' * anything else that [as_bigraph()] takes, such as an [exclusion_graph()];
#' * `NULL`, which allows every pair. There is then a row for each number in `row_takes`, and a
#'   column for each in `column_takes`.
#' @param data For a formula: a data frame or list of its variables.
#' @param row_takes,column_takes The places of each row and column: whole numbers, 0 or more.
#' @param optional Which sides may have empty places: `"none"`, `"rows"`, `"columns"`, `"both"`, or
#'   `"auto"` for the side with more places. If `"auto"` turns places that you gave into upper
#'   limits, a message says so.
#' @param row_alone,column_alone The weight of an empty place, for an optional side: numbers, 0 or
#'   more. A weight of 0 means that the places must be filled after all.
#' @param log Whether the weights in `x`, `row_alone` and `column_alone` are logs: `TRUE` or
#'   `FALSE`. If so, `-Inf` stands for 0, as does a cell that a sparse matrix does not store; and an
#'   empty place has log weight 0 unless you give one. [Matrix::Matrix()] does not store a log of 0,
#'   so a sparse matrix that may have lost some gives a message, or a warning if that is likely. One
#'   in triplet form (a `TsparseMatrix`) is taken at its word.
#'
#' @details
#' Each of `row_takes`, `column_takes`, `row_alone` and `column_alone` is one number for all, or one
#' for each. If it has names they are matched to the labels, in any order; a side without labels
#' takes those names.
#'
#' A draw's `matching` has `sum(row_takes)` columns: row 1's partners in rising order, then row 2's,
#' with `NA` for an empty place. [matching_pairs()] gives them by name. Every assignment takes the
#' methods `"exact"` and `"worm"`, and for counts `"lookahead"` and `"anneal"`. One with single
#' places and a side that is served whole takes those for square graphs too; see [permatch-methods].
#'
#' @section Large tables:
#' With no `x`, or with an [exclusion_graph()], an assignment is a table of 0 and 1 with given
#' margins, and the graph stores only those margins and the exclusions. Counts, draws and tests then
#' take memory in proportion to the places, however many cells there are. Draws are exact where
#' `"rejection"` is affordable, which needs small margins (up to about 5) and no optional places,
#' and otherwise come from `"worm"`. Counts are estimated by `"lookahead"`. A small table gets just
#' what a matrix of ones would. [edge_probabilities()], [as.matrix()] and [as.data.frame()] have an
#' entry for each pair, and so need memory for them all.
#' @return A graph, of class [bigraph]. If there is no assignment its count is 0, and drawing from
#'   it is an error that names the rows or columns that cannot be served.
#' @family graphs
#' @examples
#' bids <- data.frame(
#'   person = c("Ann", "Ann", "Bo", "Bo"), item = c("lamp", "vase", "vase", "rug"),
#'   score = c(1, 3, 2, 1)
#' )
#' sale <- assignment_graph(score ~ person + item, bids)
#' edge_probabilities(sale)
#' set.seed(1)
#' matching_pairs(sample_matchings(sale))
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
                             row_least = 0, column_least = 0) {
  if (is.null(x) && (missing(row_takes) || missing(column_takes))) {
    stop_input(
      "`x` is missing. Give the allowed pairs or, to allow every pair, both `row_takes` and ",
      "`column_takes`, with a number for each row and each column."
    )
  }
  log <- check_flag(log, "log")
  optional <- check_choice(optional, "optional", c("auto", names(optional_sides)))
  cells <- if (is.null(x)) {
    margin_cells(list(row_takes = row_takes, column_takes = column_takes), data)
  } else {
    read_cells(x, data, log)
  }
  neutral <- if (log) 0 else 1
  rows <- read_side(cells, "row", row_takes, if (missing(row_alone)) neutral else row_alone, log)
  if (missing(column_alone)) column_alone <- neutral
  columns <- read_side(cells, "column", column_takes, column_alone, log)
  rows$least <- rep_len(row_least, rows$size)
  columns$least <- rep_len(column_least, columns$size)
  places <- c(row = sum(rows$takes), column = sum(columns$takes))
  typed <- c(row = !missing(row_takes), column = !missing(column_takes)) & optional == "auto"
  optional <- settle_optional(optional, places[["row"]], places[["column"]])
  check_alone(rows, "row", optional, neutral)
  check_alone(columns, "column", optional, neutral)
  if (any(typed[optional_sides[[optional]]])) announce_optional(optional, places)
  graph_of_cells(cells, rows, columns, optional, log)
}

# `cells` have the `fields` of their allowed pairs, or else the `bars` of a table.
graph_of_cells <- function(cells, rows, columns, optional, log) {
  square <- optional == "none" && !log && all(rows$takes == 1, columns$takes == 1)
  if (is.null(cells[["bars"]]) && square) {
    new_bigraph("sparse", cells$shape[1], cells$fields, rows$labels, columns$labels)
  } else if (is.null(cells[["bars"]])) {
    new_assignment(cells$fields, rows, columns, optional, log)
  } else if (square) {
    square_table(cells, rows$labels, columns$labels)
  } else {
    new_assignment(cells$bars, rows, columns, optional, log, "table")
  }
}

optional_sides <- list(
  none = character(), rows = "row", columns = "column", both = c("row", "column")
)

# As in src/bridge/graph.c: the edges, or the rows and columns together; and the size of a log.
most_pairs <- 5e8
most_log_weight <- 1e9

# `rows` and `columns` each have `takes`, `alone` and perhaps `labels`.
new_assignment <- function(fields, rows, columns, optional, log = FALSE, kind = "assignment") {
  alone <- function(side, noun) {
    if (noun %in% optional_sides[[optional]]) side$alone else side$takes * 0 + if (log) -Inf else 0
  }
  fields <- c(fields, list(
    columns = length(columns$takes), takes = as.integer(c(rows$takes, columns$takes)),
    alone = c(alone(rows, "row"), alone(columns, "column")), optional = optional, log = log
  ))
  if (any(c(rows$least, columns$least) > 0)) fields$least <- as.integer(c(rows$least, columns$least))
  if (max(fields$start, length(fields$takes)) >= most_pairs) {
    stop_limit("`x` has ", format_whole(most_pairs), " pairs, or rows and columns, or more.")
  }
  new_bigraph(kind, length(rows$takes), fields, rows$labels, columns$labels)
}

read_side <- function(cells, noun, takes, alone, log) {
  k <- match(noun, c("row", "column"))
  side <- list(size = cells$shape[k], labels = cells$labels[[k]], noun = noun)
  side$source <- cells[["sources"]][k] %||% "`x`"
  check_room(64 * side$size, side$source, "use a smaller graph")
  names <- paste0(noun, c("_takes", "_alone"))
  side$labels <- side$labels %||% adopted_labels(takes, side, names[1]) %||%
    adopted_labels(alone, side, names[2])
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
  side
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
  among <- paste0("the ", side$noun, "s of ", side$source)
  place <- match_names(given, labels, backticked(what), among)
  if (length(place) < side$size) {
    stop_input(
      "`", name, "` has no number for ", name_items(side$noun, quoted(labels[-place]), 5),
      ". Name them all, or give one number without a name."
    )
  }
  values[order(place)]
}

settle_optional <- function(optional, row_places, column_places) {
  larger <- c("columns", "none", "rows")[2 + sign(row_places - column_places)]
  if (optional == "auto") {
    return(larger)
  }
  if (!all(optional_sides[[larger]] %in% optional_sides[[optional]])) {
    stop_input(
      "The totals cannot agree: `row_takes` gives ", count_of(row_places, "place"),
      " and `column_takes` gives ", format_whole(column_places), ", but with `optional = ",
      quoted(optional), "` all those of the ", larger, " must be filled. Change them, or use ",
      "`optional = ", quoted(larger), "`."
    )
  }
  optional
}

announce_optional <- function(optional, places) {
  own <- optional_sides[[optional]]
  other <- setdiff(names(places), own)
  inform(
    "The ", optional, " have ", count_of(places[[own]], "place"), " and the ", other, "s only ",
    format_whole(places[[other]]), ", so `", own, "_takes` is taken as an upper limit, and some ",
    optional, " get fewer partners. For an error instead, give `optional = \"none\"`. If this is ",
    "meant, give `optional = ", quoted(optional), "`."
  )
}

check_alone <- function(side, noun, optional, neutral) {
  if (!noun %in% optional_sides[[optional]] && any(side$alone != neutral)) {
    wanted <- if (optional == "none") paste0(noun, "s") else "both"
    stop_input(
      "`", noun, "_alone` is given, but the ", noun, "s are not optional, so none of their places ",
      "is ever empty. Use `optional = ", quoted(wanted), "`, or leave it out."
    )
  }
}

# The permanent of a matrix that is not square serves all of its smaller side.
oblong_graph <- function(cells) {
  sides <- lapply(cells$shape, function(size) list(takes = rep(1, size), alone = rep(1, size)))
  optional <- settle_optional("auto", cells$shape[1], cells$shape[2])
  new_assignment(cells$fields, sides[[1]], sides[[2]], optional)
}
