# What the verbs and methods do differently for an assignment graph.

is_assignment <- function(graph) isTRUE(graph[["kind"]] == "assignment") || is_table(graph)

row_places <- function(graph) {
  if (is_assignment(graph)) graph$takes[seq_len(graph$n)] else rep(1L, graph$n)
}

# The row that each column of a draw's `matching` belongs to.
place_owners <- function(graph) rep(seq_len(graph$n), row_places(graph))

# The number of columns of a draw's `matching`.
matching_width <- function(graph) if (is_assignment(graph)) sum(row_places(graph)) else graph$n

column_count <- function(graph) if (is_assignment(graph)) graph$columns else graph$n

describe_assignment <- function(graph) {
  places <- c(matching_width(graph), sum(graph$takes[graph$n + seq_len(graph$columns)]))
  limit <- ifelse(c("row", "column") %in% optional_sides[[graph$optional]], "up to ", "")
  least <- graph[["least"]]
  is_row <- seq_along(least) <= graph$n
  paste0(
    "rows fill ", limit[1], count_of(places[1], "place"), describe_least(least[is_row]),
    ", and columns ", limit[2], format_whole(places[2]), describe_least(least[!is_row])
  )
}

describe_least <- function(least) {
  if (!any(least > 0)) {
    return("")
  }
  loads <- vapply(unique(range(least)), format_whole, "")
  paste0(" (at least ", paste(loads, collapse = " to "), " each)")
}

# The same pairs and places, with every weight 1.
without_weights <- function(graph) {
  graph[["weight"]] <- NULL
  if (has_gaps(graph)) {
    never <- if (graph$log) -Inf else 0
    if (!is.null(graph[["alone"]])) graph$alone <- as.double(graph$alone > never)
    graph$log <- FALSE
  }
  graph
}

# The places that each row and then each column must fill, as pm_least_load() gives them in C.
must_fill <- function(graph) {
  if (!is_assignment(graph)) {
    return(rep(1L, 2 * graph$n))
  }
  pmax(graph$takes * (without_weights(graph)$alone == 0), graph[["least"]] %||% 0L)
}

# The core gives an entry for each edge, and then for each row and column. These are the lines to
# keep, in order: a row's empty places follow its edges, and those of the columns come last.
assignment_lines <- function(graph, edges) {
  sides <- optional_sides[[graph$optional]]
  row <- c(edges$row, seq_len(graph$n), rep(NA, graph$columns))
  column <- c(edges$column, rep(NA, graph$n), seq_len(graph$columns))
  kept <- which((!is.na(row) | "column" %in% sides) & (!is.na(column) | "row" %in% sides))
  kept <- kept[order(row[kept], method = "radix")]
  list(kept = kept, edges = list(row = row[kept], column = column[kept]))
}

# For a graph that is no plain square. A `proposal` or an `order` would have to cover the rows that
# pad an assignment to a square, which the user does not see; and other kinds have no such methods.
check_assignment_settings <- function(graph, method, order) {
  if (method_has(method, "proposal")) {
    stop_input(
      "`method` cannot be ", quoted(method), " for ", graph_noun(graph), ", since a `proposal` ",
      if (is_assignment(graph)) "has no entries for its empty places" else "is for square graphs",
      ". Use `method = \"auto\"`."
    )
  }
  if (!identical(as.vector(order), "auto")) {
    noun <- sub("^a", "A", graph_noun(graph))
    stop_input(noun, " cannot follow an `order` of the rows. Leave `order` out.")
  }
}
