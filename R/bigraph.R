# A graph is a list, in one of eight forms. Its rows and columns count from 0, as in the C core.
#   band:     s, t
#   interval: row i has the places first[i], ..., last[i]; `column` is the column at each place
#   sparse:   row i has column[(start[i] + 1):start[i + 1]], ascending; `weight` is NULL if all 1
#   exclusion: row i has all but the places first[i], ..., last[i] of its group, and those in
#             excluded[(start[i] + 1):start[i + 1]]; `column` is the column at each place
#   assignment: as sparse, with n rows and `columns` columns. `takes` and `alone` are the rows' and
#             then the columns'; `alone` is 0 on a side that is not `optional`. With `log`, it and
#             `weight` are logs
#   table:    as assignment, but without `weight`. Row i has every column but those in
#             excluded[(start[i] + 1):start[i + 1]] and those of its group. `group` is the rows' and
#             then the columns', with 0 for none
#   pairing:  as sparse, with each pair at its earlier person, and with `log`. `alone` has a weight
#             for each person, and is absent if nobody stays alone but the odd one out
#   pool:     as pairing, but without `weight`. A person has every later one but those in
#             excluded[(start[i] + 1):start[i + 1]] and those of their `group`, where 0 is none
# These fields are absent unless the graph needs them:
#   lattice:  the region of a lattice of two dimensions, as text that R/plot-matching.R reads
#   least:    the least loads of an assignment or a table, the rows' and then the columns'
#   included_row, included_column: the included pairs of any of the last five kinds, by row and
#             then column. They are allowed pairs, and count against `takes`
#   mutual, one_loop: the rules of R/loop-rules.R, for an exclusion graph or a table
#   set_aside: what a sparse graph has in place of those; see square_graph() in R/pair-rules.R
#   line:     for each edge of a graph that lists them, its row in the user's table of pairs
#   variables: what a formula called the two columns of that table that hold the labels

# A release that knows only format 1 would ignore these fields, so a graph that has any of them gets
# format 2, which such a release refuses. So does a pairing graph. The formats are otherwise the
# same.
format_2_fields <- c("least", "included_row", "set_aside", "mutual", "one_loop")
latest_format <- 2L
most_rows <- 2e9

new_bigraph <- function(kind, n, fields, row_labels = NULL, column_labels = NULL) {
  version <- if (any(names(fields) %in% format_2_fields, is_pairing(list(kind = kind)))) 2L else 1L
  graph <- c(
    list(format = version, kind = kind, n = as.integer(n)), fields,
    list(row_labels = tidy_labels(row_labels), column_labels = tidy_labels(column_labels))
  )
  `class<-`(graph, "bigraph")
}

tidy_labels <- function(labels) {
  if (length(labels) > 0) make.unique(paste(labels))
}

# `row` and `column` count from 1, and no edge is repeated.
sparse_graph <- function(n, row, column, weight = NULL, ...) {
  new_bigraph("sparse", n, sparse_fields(n, row, column, weight), ...)
}

# `scale` is how the weights 0 and 1 are written.
sparse_fields <- function(n, row, column, weight, scale = 0:1, line = NULL) {
  kept <- order(row, column, method = "radix")
  if (!is.null(weight)) kept <- kept[weight[kept] != scale[1]]
  fields <- list(
    start = row_starts(row[kept], n), column = as.integer(column[kept]) - 1L,
    weight = if (!all(weight[kept] == scale[2])) as.double(weight[kept])
  )
  fields$line <- line[kept]
  fields
}

# The field `start` for entries in these rows.
row_starts <- function(row, n) c(0L, cumsum(tabulate(row, n)))

# A graph that lists its edges, or just its fields, with only the edges that are `kept`.
keep_edges <- function(graph, kept) {
  graph$start <- c(0L, cumsum(kept))[graph$start + 1L]
  for (field in intersect(c("column", "weight", "line"), names(graph))) {
    graph[field] <- list(graph[[field]][kept])
  }
  graph
}

# The first edge that an earlier one repeats, or NA.
first_repeat <- function(row, column) {
  sorted <- order(row, column, method = "radix")
  sort(sorted[c(FALSE, diff(row[sorted]) == 0 & diff(column[sorted]) == 0)])[1]
}

# Checks every field, and returns the number of edges.
check_bigraph <- function(graph) {
  if (!is.list(graph)) stop_damaged_graph("type")
  version <- graph[["format"]]
  if (!is.numeric(version) || length(version) != 1 || is.na(version)) stop_damaged_graph("format")
  if (version > latest_format) {
    stop_input("`graph` has format ", version, ", from a later permatch. Update the package.")
  }
  if (!any(version == 1:latest_format)) stop_damaged_graph("format")
  ws <- open_workspace(1)
  on.exit(close_workspace(ws))
  edges <- .Call(C_check_graph, ws$handle, graph)
  check_labels(graph, "row_labels", graph[["n"]])
  check_labels(graph, "column_labels", column_count(graph))
  check_text_fields(graph)
  check_lines(graph, edges)
  if (!is.null(graph[["set_aside"]])) check_set_aside(graph)
  if (has_loop_rule(graph) && !graph$kind %in% c("exclusion", "table")) stop_damaged_graph("kind")
  edges
}

check_text_fields <- function(graph) {
  optional <- if (is_assignment(graph)) graph[["optional"]] else "none"
  if (!is.character(optional) || !isTRUE(optional %in% names(optional_sides))) {
    stop_damaged_graph("optional")
  }
  lattice <- graph[["lattice"]] %||% ""
  if (!is.character(lattice) || length(lattice) != 1) stop_damaged_graph("lattice")
  variables <- graph[["variables"]] %||% character(2)
  if (!is.character(variables) || length(variables) != 2) stop_damaged_graph("variables")
}

check_lines <- function(graph, edges) {
  line <- graph[["line"]]
  fine <- is.integer(line) && lists_edges(graph) && length(line) == edges
  if (!is.null(line) && !(fine && isTRUE(min(line, 1L) == 1L))) stop_damaged_graph("line")
}

check_set_aside <- function(graph) {
  aside <- graph$set_aside
  if (!inherits(aside, "bigraph")) stop_damaged_graph("set_aside")
  check_bigraph(aside)
  fine <- graph$kind == "sparse" && aside$kind == "assignment" && !aside$log &&
    identical(dim(aside), dim(graph)) && is.null(aside[["line"]]) == is.null(graph[["line"]])
  if (!fine) stop_damaged_graph("set_aside")
}

check_labels <- function(graph, field, size) {
  labels <- graph[[field]]
  fine <- is.character(labels) && length(labels) == size && !anyDuplicated(labels)
  if (!is.null(labels) && !fine) stop_damaged_graph(field)
}

# The row and column of each edge, from 1, in the order in which the graph holds them.
list_edges <- function(graph) {
  edges <- check_bigraph(graph)
  way_out <- "use a smaller graph"
  if (graph$kind %in% c("table", "pool")) {
    way_out <- paste0(way_out, ", or sample_matchings() and matching_pairs()")
  }
  check_room(40 * edges, "A table of the graph's edges", way_out)
  if (graph$kind %in% c("assignment", "pairing")) {
    return(listed_pairs(graph))
  }
  ws <- open_workspace(1)
  on.exit(close_workspace(ws))
  .Call(C_edges, ws$handle, graph)
}

# A table of the edges by row and column, with more columns given in the graph's own order.
edge_table <- function(graph, edges, columns, ...) {
  columns <- c(edges, columns)
  if (graph$kind %in% c("interval", "exclusion")) {
    columns <- lapply(columns, `[`, order(edges$row, edges$column, method = "radix"))
  }
  new_table(with_labels(columns, graph), ...)
}

with_labels <- function(columns, graph) {
  for (side in c("row", "column")) {
    labels <- graph[[paste0(side, "_labels")]]
    if (is.null(labels)) next
    columns[[side]] <- structure(columns[[side]], levels = labels, class = "factor")
  }
  columns
}

# What the user calls these rows or columns.
labels_of <- function(graph, side, k) graph[[paste0(side, "_labels")]][k] %||% k

lists_edges <- function(graph) graph$kind %in% c("sparse", "assignment", "pairing")

# Whether its matchings are just the perfect matchings of a square matrix, which every method takes.
is_plain_square <- function(graph) !has_gaps(graph) && !has_loop_rule(graph)

# Whether its draws are of a kind that may have NA for a partner.
has_gaps <- function(graph) is_assignment(graph) || is_pairing(graph)

has_logs <- function(graph) has_gaps(graph) && graph$log

# What messages call one of a graph's matchings, and the graph itself.
matching_noun <- function(graph) {
  if (is_pairing(graph)) {
    return("pairing")
  }
  if (is_assignment(graph)) "assignment" else "perfect matching"
}

graph_noun <- function(graph) {
  if (has_loop_rule(graph)) {
    return(paste("a graph with", quote_loop_rule(graph)))
  }
  if (is_pairing(graph)) "a pairing graph" else "an assignment graph"
}

# As the graph holds them, which may be as logs.
held_weights <- function(graph, edges) {
  (if (lists_edges(graph)) graph[["weight"]]) %||% rep(1 - has_logs(graph), length(edges$row))
}

edge_weights <- function(graph, edges) {
  if (has_logs(graph)) exp(held_weights(graph, edges)) else held_weights(graph, edges)
}

# The row of each entry that `start` indexes: an edge in `column`, or a barred pair in `excluded`.
listing_rows <- function(graph) rep.int(seq_len(length(graph$start) - 1), diff(graph$start))

# Those entries as pairs, from 1.
listed_pairs <- function(graph, field = "column") {
  list(row = listing_rows(graph), column = graph[[field]] + 1L)
}
