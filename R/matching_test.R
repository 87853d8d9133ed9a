#' Permutation test under any graph
#'
#' Tests whether an observed matching is unusual among all those that the rules allow, by a
#' statistic of your choice. Use it for a randomised design with restrictions, for biased sampling,
#' for the conditional permutation test (Berrett and others 2020), or to compare a table of 0 and 1
#' with others of the same margins. A table of counts is not itself the `graph`, where it would be
#' read as weights; `vignette("truncation")` shows how to test one.
#'
#' The null hypothesis is that the observed matching is a draw of `sample_matchings(graph)`: uniform
#' or, with weights, in proportion to the product of its pairs' weights.
#'
#' @inheritParams count_matchings
#' @param statistic A function of one matching `p`, in which row `i` takes column `p[i]`, that
#'   returns one number. For an [assignment_graph()] or a [pairing_graph()], `p` is as in
#'   [sample_matchings()].
#' @param observed The matching that was seen: the number or the label of each row's column, or a
#'   matrix of 0 and 1 with the graph's shape, whose names may be the graph's labels in any order.
#'   The default gives row `i` column `i`. For a pairing
#'   graph it must be given, with each person's partner, or `NA` for somebody who is alone.
#' @param alternative `"two.sided"`, `"greater"` or `"less"`. If the statistic is centred on 0,
#'   the first compares absolute values; otherwise it gives twice the smaller tail, with a message.
#' @param draws The number of random matchings: a whole number.
#' @param ... `method`, `threads`, `cluster` and `time_limit`, as in [truncation_test()]. With
#'   `method = "worm"`, `steps` sets the number of the chain's moves between draws, which a short
#'   trial otherwise chooses. The p-value is valid with any number, but with too few, `ess` is too
#'   high and `p_se` too low.
#' @param as What `statistic` is given: the `"matching"`, or a `"matrix"` of 0 and 1 with the
#'   graph's shape and labels, which has 1 for each pair that is matched. That of a pairing is
#'   symmetric.
#' @inheritSection truncation_test The p-value
#' @return An `htest`, with [methods][permatch_test] of its own and the parts that
#'   [truncation_test()] describes, but for those about truncated data. Its `effect_size` is the
#'   observed statistic less `null_mean`, over `null_sd`.
#' @references
#' Berrett, T. B., Wang, Y., Barber, R. F. and Samworth, R. J. (2020). The conditional permutation
#' test for independence while controlling for confounders. *Journal of the Royal Statistical
#' Society B* 82, 175-197.
#'
#' Besag, J. and Clifford, P. (1989). Generalized Monte Carlo significance tests. *Biometrika* 76,
#' 633-642.
#'
#' Harrison, M. T. (2012). Conservative hypothesis tests and confidence intervals using importance
#' sampling. *Biometrika* 99, 57-69.
#' @examples
#' # Is y related to x, given z? If x is normal about z, these weights are the chances that each row
#' # would have had each value of x.
#' set.seed(1)
#' z <- rnorm(40)
#' x <- z + rnorm(40)
#' y <- z + rnorm(40)
#' matching_test(dnorm(outer(z, x, "-")), function(p) cor(x[p] - z, y - z))
#'
#' # Do these species share fewer islands than in other tables with the same margins?
#' seen <- rbind(c(1, 1, 1, 0, 0, 0), c(0, 0, 0, 1, 1, 1), c(1, 1, 0, 0, 0, 0), c(0, 0, 1, 1, 1, 0))
#' margins <- assignment_graph(row_takes = rowSums(seen), column_takes = colSums(seen))
#' never_together <- function(table) sum(tcrossprod(table) == 0) / 2
#' matching_test(margins, never_together, seen, "greater", as = "matrix")
#' @export
matching_test <- function(graph, statistic, observed = NULL, alternative = "two.sided",
                          draws = 999, ..., as = "matching") {
  check_given("graph", "statistic")
  title <- short_name(substitute(graph), "graph")
  graph <- read_graph(graph)
  if (!is.function(statistic) || length(formals(args(statistic))) == 0) {
    stop_argument("statistic", "a function of one matching", statistic)
  }
  may_want_table <- missing(as) && NROW(observed) > 1 && NCOL(observed) > 1
  alternative <- check_choice(alternative, "alternative", alternatives, TRUE)
  check_dots_among(c("method", "threads", "cluster", "time_limit", "steps"), ...)
  read_method(list(...)[["method"]] %||% "auto", "test", !is_plain_square(graph))
  options <- read_test_options(draws, ...)
  if (check_choice(as, "as", c("matching", "matrix")) == "matrix") {
    statistic <- of_matrix(statistic, graph)
  }
  observed <- read_observed(graph, observed)
  null <- find_null(graph, observed, own_scorer(statistic, observed), options)
  found <- weigh_null(null, alternative)
  warn_of_few_draws(null, found)
  notes <- c(
    if (length(null$blocks) == 0) "The graph allows only the observed matching, so p = 1.",
    if (may_want_table && length(null$blocks) > 0 && is_constant(null)) table_note,
    found$tail_note
  )
  found$tail_note <- NULL
  for (text in notes) inform(text)
  new_test(c(
    list(
      statistic = c(T = null$observed), alternative = alternative,
      method = paste("Permutation test against random", paste0(matching_noun(graph), "s")),
      data.name = title, sampler = null$sampler,
      n = graph$n, dropped = 0L, blocks = length(null$blocks) + null$fixed,
      notes = as.character(notes)
    ),
    found, effect_size(null, identity),
    list(score = null$observed, signalled = c(warnings = 0L, messages = length(notes)))
  ))
}

is_constant <- function(null) {
  all(abs(null$score[null$log_weight > -Inf] - null$observed) <= 1e-9 * abs(null$observed))
}

table_note <- paste(
  "The statistic has the same value for every draw. Each draw is passed as a vector of column",
  "numbers. If `statistic` expects a table of 0 and 1, give `as = \"matrix\"`."
)

# The function of a matching that gives `statistic` its table of 0 and 1.
of_matrix <- function(statistic, graph) {
  force(statistic)
  shape <- c(graph$n, column_count(graph))
  check_room(16 * prod(shape), "A table for `as = \"matrix\"`", "use `as = \"matching\"`")
  labels <- list(graph[["row_labels"]], graph[["column_labels"]])
  empty <- matrix(0, shape[1], shape[2], dimnames = if (any(lengths(labels) > 0)) labels)
  owner <- place_owners(graph)
  function(p) statistic(replace(empty, cbind(owner, p)[!is.na(p), , drop = FALSE], 1))
}

# As one row of a draw's `matching`.
read_observed <- function(graph, observed) {
  name <- if (is.null(observed)) "The default `observed`, the identity," else "`observed`"
  owner <- place_owners(graph)
  if (is.null(observed) && !may_be_identity(graph)) {
    stop_input("Give `observed`: in this graph, the rows cannot each take their own column.")
  }
  observed <- as_column_numbers(graph, observed, name, owner)
  matching <- read_draws_of(graph, observed %||% seq_len(graph$n), "observed")
  if (nrow(matching) != 1) stop_input("`observed` must be one matching, not ", nrow(matching), ".")
  column <- matching[order(owner, matching)]
  if (is_pairing(graph)) {
    check_pairing(graph, column, name)
  } else {
    check_pairs(graph, owner[!is.na(column)], column[!is.na(column)], name)
  }
  if (has_loop_rule(graph) && log_products(graph, matrix(column, 1)) == -Inf) {
    stop_input(name, " is not allowed by `graph`: it breaks ", quote_loop_rule(graph), ".")
  }
  matrix(column, 1)
}

# From labels, or from a table of 0 and 1. `owner` is the row of each place.
as_column_numbers <- function(graph, observed, name, owner) {
  if (is.data.frame(observed) && identical(dim(observed), dim(graph))) {
    observed <- as.matrix(observed)
  }
  observed <- read_column(observed, name, labels = is.null(dim(observed)))
  if (is.character(observed) || is.factor(observed)) {
    given <- !is.na(observed)
    labels <- graph[["column_labels"]] %||% character()
    places <- match_names(as.character(observed[given]), labels, name, "the columns of `graph`")
    observed <- replace(rep(NA_integer_, length(given)), given, places)
  } else if (is_table_of(graph, observed)) {
    observed <- table_partners(graph, in_graph_order(graph, observed), owner)
  } else if (is.matrix(observed) && nrow(observed) > 1 && ncol(observed) != length(owner)) {
    stop_input(
      "`observed` must be one matching, or a table of 0 and 1 with ", count_of(graph$n, "row"),
      " and ", count_of(column_count(graph), "column"), ". It has ", nrow(observed), " and ",
      ncol(observed), if (!all(observed %in% 0:1)) ", and other entries", "."
    )
  }
  observed
}

may_be_identity <- function(graph) {
  all(row_places(graph) == 1) && graph$n <= column_count(graph) && !is_pairing(graph)
}

is_table_of <- function(graph, x) {
  is.matrix(x) && (is.logical(x) || is.numeric(x)) && all(dim(x) == dim(graph)) && all(x %in% 0:1)
}

# A side of the table that has the graph's labels goes by them, and any other by position.
in_graph_order <- function(graph, x) {
  places <- lapply(1:2, function(k) {
    labels <- graph[[c("row_labels", "column_labels")[k]]]
    place <- match(labels, dimnames(x)[[k]])
    if (is.null(labels) || anyNA(place) || anyDuplicated(place)) seq_len(dim(x)[k]) else place
  })
  x[places[[1]], places[[2]], drop = FALSE]
}

table_partners <- function(graph, x, owner) {
  cell <- which(t(x) == 1, arr.ind = TRUE)
  fault <- "`observed` has the wrong number of partners"
  held <- tabulate(cell[, 2], graph$n)
  short <- !has_gaps(graph) & held == 0
  check_rows(held > row_places(graph) | short, fault, "Check it against the graph.")
  replace(rep(NA_integer_, length(owner)), match(cell[, 2], owner) + sequence(held) - 1, cell[, 1])
}

allows_pairs <- function(graph, row, column) {
  if (is_table(graph)) {
    return(table_allows(graph, row, column))
  }
  ws <- open_workspace(1)
  on.exit(close_workspace(ws))
  .Call(C_load, ws$handle, graph)
  .Call(C_allows, ws$handle, row, column)
}

# Stops, naming the rows, unless these pairs are a matching or an assignment of the graph.
check_pairs <- function(graph, row, column, name) {
  label <- function(k, side) labels_of(graph, side, k)
  refuse <- function(rows, ...) {
    text <- paste0(name, " is not allowed by `graph`: ", ..., ".")
    stop_classed("permatch_input_error", text, rows = unique(rows))
  }
  included <- included_pairs(graph)
  lacking <- which(is.na(match_pairs(included, sorted_pairs(row, column), column_count(graph))))
  if (length(lacking) > 0) {
    refuse(
      included$row[lacking], "it lacks the included pair of row ",
      label(included$row[lacking[1]], "row"), " and column ",
      label(included$column[lacking[1]], "column"),
      if (length(lacking) > 1) paste(", and", format_whole(length(lacking) - 1), "more")
    )
  }
  bad <- which(!allows_pairs(graph, row, column) | c(FALSE, !diff(row) & !diff(column)))
  if (length(bad) > 0) {
    twice <- sum(row == row[bad[1]] & column == column[bad[1]]) > 1
    refuse(
      row[bad], "row ", label(row[bad[1]], "row"), " cannot take column ",
      label(column[bad[1]], "column"), if (twice) " twice",
      if (length(bad) > 1) paste(", and so for", count_of(length(bad) - 1, "more pair"))
    )
  }
  check_loads(graph, row, column, refuse)
}

# `refuse(rows, ...)` is given the rows at fault, and the pieces of a message.
check_loads <- function(graph, row, column, refuse) {
  takes <- graph[["takes"]] %||% rep(1L, 2 * graph$n)
  load <- c(tabulate(row, graph$n), tabulate(column, column_count(graph)))
  least <- must_fill(graph)
  wrong <- c(which(load > takes), which(load < least))[1]
  if (!is.na(wrong)) {
    noun <- if (wrong <= graph$n) "row" else "column"
    own <- if (noun == "row") wrong else wrong - graph$n
    rows <- if (noun == "row") own else row[column == own]
    listed <- noun == "column" && length(rows) > 0
    rule <- if (load[wrong] < least[wrong] && least[wrong] < takes[wrong]) {
      paste("a least load of", format_whole(least[wrong]))
    } else {
      count_of(takes[wrong], "place")
    }
    refuse(
      rows, noun, " ", labels_of(graph, noun, own), " has ", rule, ", and ",
      count_of(load[wrong], "partner"),
      if (listed) paste0(" (", name_items("row", labels_of(graph, "row", rows)), ")")
    )
  }
}
