# An assignment graph of the kind "table" has no weights on its pairs, and allows every pair that it
# does not bar. It holds its margins and its bars (R/bigraph.R), so its size does not grow with its
# cells. A call works on it as it is, by src/graph/table.h, or lists its pairs first.

# The most cells with which a table is listed, for each reason that there may be:
#   always:  so that a small table gets just what its matrix would; FEW_CELLS in
#            the file src/reduce/table_blocks.c is the same
#   counted: its margins are small, so its count is likely to be exact
#   exact:   an exact answer is demanded; with more cells a refusal would take many seconds
#   heavy:   a line is heavy and the table is not plain, so its own count would be slow to settle
#   needed:  the method needs its pairs, or the table's own chain would be slow
listed_cells_up_to <- c(always = 1e4, counted = 1e5, exact = 2.5e5, heavy = 1e6, needed = 2.5e7)
# A line is a row or a column. Margins are small if no line of one side has more than `counted`
# places. With at most `exact` places, an exact answer may be in reach however many cells there are.
small_margins <- c(counted = 3, exact = 2)
# The table's chain offers random partners. So it is slow to move a line that lists the first of
# these shares of the other side, and a table that fills the second share of its cells.
crowded_share <- c(listed = 0.98, filled = 0.75)
# A heavy line has places for this share of the other side.
heavy_share <- 0.1

is_table <- function(graph) isTRUE(graph[["kind"]] == "table")

# The `cells` of R/assignment-cells.R where there is no `x`.
margin_cells <- function(takes, data) {
  if (!is.null(data)) stop_input("`data` is used only with a formula, and there is no `x`.")
  takes <- Map(read_column, takes, backticked(names(takes)))
  for (name in names(takes)) {
    if (!is.numeric(takes[[name]])) stop_argument(name, "whole numbers, 0 or more", takes[[name]])
  }
  shape <- unname(lengths(takes))
  bars <- list(group = integer(sum(shape)), start = integer(shape[1] + 1), excluded = integer())
  list(shape = shape, labels = list(NULL, NULL), bars = bars, sources = backticked(names(takes)))
}

# A group is numbered by the first of its places.
exclusion_cells <- function(graph) {
  n <- graph$n
  grouped <- graph$first <= graph$last
  heads <- which(grouped & !duplicated(replace(graph$first, !grouped, -1L)))
  sizes <- graph$last[heads] - graph$first[heads] + 1L
  columns <- integer(n)
  columns[graph$column[sequence(sizes, graph$first[heads] + 1L)] + 1L] <-
    rep.int(graph$first[heads] + 1L, sizes)
  excluded <- graph$column[graph$excluded + 1L]
  bars <- list(
    group = c((graph$first + 1L) * grouped, columns), start = graph$start,
    excluded = excluded[order(listing_rows(graph), excluded, method = "radix")]
  )
  labels <- list(graph[["row_labels"]], graph[["column_labels"]])
  list(
    shape = c(n, n), labels = labels, bars = bars, included = included_pairs(graph),
    groups = unclass(graph)[c("first", "last", "column")], rule = loop_rule(graph)
  )
}

# A table with one place at every row and column, none of them optional, is a square graph.
square_table <- function(cells, rows, columns) {
  n <- rows$size
  groups <- cells[["groups"]] %||% exclusion_cells(exclusion_graph(n, self = TRUE))$groups
  excluded <- listed_pairs(cells$bars, "excluded")
  if (as.double(n)^2 > listed_cells_up_to[["always"]] || length(cells[["rule"]]) > 0) {
    return(new_exclusion(groups, excluded, cells$included, rows$labels, columns$labels, cells$rule))
  }
  edges <- list_edges(new_exclusion(groups, excluded, no_pairs, NULL, NULL))
  cells$fields <- sparse_fields(n, edges$row, edges$column, NULL)
  square_graph(cells, rows, columns)
}

# The fields that mean the same whether or not a graph lists its pairs.
shared_fields <- c(
  "included_row", "included_column", "columns", "takes", "alone", "optional", "log", "least"
)

# The same graph with the kind "assignment". Any other graph is returned as it is, and so is a table
# with a rule on loops, which the core lists by itself.
list_table <- function(graph) {
  if (!is_table(graph) || has_loop_rule(graph)) {
    return(graph)
  }
  with_edges(graph, "assignment")
}

# A table or a pool as the `kind` that lists its pairs.
with_edges <- function(graph, kind) {
  edges <- list_edges(graph)
  fields <- c(
    list(start = row_starts(edges$row, graph$n), column = edges$column - 1L, weight = NULL),
    unclass(graph)[names(graph) %in% shared_fields]
  )
  new_bigraph(kind, graph$n, fields, graph[["row_labels"]], graph[["column_labels"]])
}

# The form in which the core gets a graph for a request, which is NULL if only blocks are wanted.
core_form <- function(graph, request) {
  if (graph$kind == "pool" && identical(request$goal, "edges")) {
    return(with_edges(graph, "pairing"))
  }
  if (is_table(graph) && wants_listing(graph, request)) list_table(graph) else graph
}

# Edge probabilities have a line for each pair in any case. The package's tests set `never_listed`,
# to try the table's own methods where exact answers are known.
wants_listing <- function(graph, request) {
  if (identical(request$goal, "edges")) {
    return(TRUE)
  }
  cells <- as.double(graph$n) * graph$columns
  is.null(graph[["never_listed"]]) && (cells <= listed_cells_up_to[["always"]] ||
    cells <= listed_cells_up_to[[listing_reason(graph, request)]])
}

listing_reason <- function(graph, request) {
  named <- request[["named"]]
  takes <- split(graph$takes, seq_along(graph$takes) > graph$n)
  margin <- min(vapply(takes, max, 0))
  if (is.null(request)) {
    "always"
  } else if (request$insist) {
    if (margin <= small_margins[["exact"]]) "needed" else "exact"
  } else if (!is.null(named) && !serves_table(named, graph, request$verb)) {
    "needed"
  } else if (request$goal == "draws") {
    if (is_crowded(graph, min(vapply(takes, sum, 0)))) "needed" else "always"
  } else if (has_heavy_line(graph) && !is_plain(graph)) {
    "heavy"
  } else {
    if (length(request$solver) > 0 && margin <= small_margins[["counted"]]) "counted" else "always"
  }
}

serves_table <- function(method, graph, verb) {
  takes_assignments(method, verb, "tables") &&
    (graph$optional == "none" || !method_has(method, "accepted"))
}

has_heavy_line <- function(graph) {
  any(graph$takes > heavy_share * rep(c(graph$columns, graph$n), dim(graph)))
}

# An included pair counts, since it is barred from the table of the places that are left.
has_bars <- function(graph) {
  length(graph$excluded) > 0 || any(graph$group > 0) || length(graph[["included_row"]]) > 0
}

# Without bars or least loads, and with at most one optional side and few weights alone.
is_plain <- function(graph) {
  !has_bars(graph) && is.null(graph[["least"]]) && graph$optional != "both" &&
    length(unique(graph$alone)) <= 2
}

# A table without bars or optional places has the curveball, which does not mind how full it is.
is_crowded <- function(graph, places) {
  listed <- max(diff(graph$start) / graph$columns, tabulate(graph$excluded + 1L) / graph$n)
  curveball <- graph$optional == "none" && !has_bars(graph)
  listed > crowded_share[["listed"]] ||
    (!curveball && places > crowded_share[["filled"]] * graph$n * graph$columns)
}

# Whether each row may take each column, for pairs of them.
table_allows <- function(graph, row, column) {
  group <- graph$group[row]
  listed <- listing_rows(graph) * as.double(graph$columns) + graph$excluded
  (group == 0 | group != graph$group[graph$n + column]) &
    !(row * as.double(graph$columns) + column - 1) %in% listed
}
