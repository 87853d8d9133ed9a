# Rules on pairs: `include` lists pairs that every matching has, and `exclude` pairs that none has.
#
# A set of `pairs` is a list of `row` and `column`, which count from 1, sorted by row and then by
# column, and without repeats. `sides` are the rows and then the columns of the graph that is being
# made. Each has its `size`, any `labels`, what a message calls it, as `among`, and the
# `variable` that a formula took its labels from, if any.

no_pairs <- list(row = integer(), column = integer())

sorted_pairs <- function(row, column) {
  kept <- order(row, column, method = "radix")
  kept <- kept[c(TRUE, diff(row[kept]) != 0 | diff(column[kept]) != 0)[seq_along(kept)]]
  list(row = row[kept], column = column[kept])
}

join_pairs <- function(a, b) sorted_pairs(c(a$row, b$row), c(a$column, b$column))

# A number for each pair, which rises with the row and then with the column.
pair_keys <- function(pairs, columns) (pairs$row - 1) * columns + pairs$column

# The place of each of the `pairs` in a set of `known` ones, or NA.
match_pairs <- function(pairs, known, columns) {
  wanted <- pair_keys(pairs, columns)
  keys <- pair_keys(known, columns)
  place <- findInterval(wanted, keys)
  place[which(place == 0)] <- NA
  replace(place, which(keys[place] != wanted), NA)
}

# The pairs of the argument `name`.
read_pairs <- function(table, name, sides, unknown) {
  if (is.null(table) || (is.data.frame(table) && all(dim(table) == 0))) {
    return(no_pairs)
  }
  given <- lapply(pair_columns(table, name, sides), pair_column, table = table, name = name)
  swapped <- check_not_swapped(given, sides, name, unknown)
  ends <- Map(find_ends, given, sides, backticked(name), unknown)
  if (!swapped) warn_of_strange_column(given, ends, name)
  known <- !is.na(ends[[1]]) & !is.na(ends[[2]])
  sorted_pairs(ends[[1]][known], ends[[2]][known])
}

# Labels that are all unknown, and yet fit the other side, were most likely given in the wrong
# order. The result is whether that is so.
check_not_swapped <- function(given, sides, name, unknown) {
  fits <- function(k, side) any(as_names(unique(given[[k]])) %in% sides[[side]]$labels)
  named <- !is.null(sides[[1]]$labels) && !is.null(sides[[2]]$labels)
  swapped <- named && !fits(1, 1) && !fits(2, 2) && fits(1, 2) && fits(2, 1)
  if (swapped) {
    (if (unknown == "error") stop_input else warn)(
      "`", name, "` has the labels of ", sides[[2]]$among, " first, and those of its rows second",
      if (unknown != "error") ", so all its pairs are skipped", ". Swap its two columns."
    )
  }
  swapped
}

# A few people may all have left. A longer column of text in which nobody is known most likely holds
# something else, such as the month. warn_of_skipped() deals with numbers.
fewest_strange_rows <- 5

warn_of_strange_column <- function(given, ends, name) {
  strange <- vapply(1:2, function(k) !is.numeric(given[[k]]) && all(is.na(ends[[k]])), NA)
  if (any(strange) && length(ends[[1]]) >= fewest_strange_rows) {
    warn(
      "One column of `", name, "`, which starts with ", quoted(given[[which(strange)[1]]][1]),
      ", has no label that the graph knows, so all its pairs are skipped. Give the two columns ",
      "that hold the pairs."
    )
  }
}

# The names of the table's columns that hold the pairs, if it has `row` and `column`, or else the
# sides' variables; or NULL.
named_pair_columns <- function(table, sides) {
  choices <- list(c("row", "column"), c(sides[[1]]$variable, sides[[2]]$variable))
  Find(function(names) length(unique(names)) == 2 && all(names %in% colnames(table)), choices)
}

# The names or the numbers of the two columns that hold the pairs.
pair_columns <- function(table, name, sides) {
  tabular <- is.data.frame(table) || is.matrix(table)
  named <- if (tabular) named_pair_columns(table, sides)
  if (!is.null(named)) {
    return(named)
  }
  if (!tabular || ncol(table) != 2) {
    stop_input(
      "`", name, "` must be a data frame or matrix of two columns, or one with the columns `row` ",
      "and `column`, not ", describe_value(table), ".",
      if (tabular && ncol(table) > 2) pick_two_columns(colnames(table), name),
      if (is.atomic(table) && length(table) == 2 && !tabular) " For one pair, use rbind() on it."
    )
  }
  1:2
}

pick_two_columns <- function(header, name) {
  paste0(
    if (!is.null(header)) paste0(" It has ", name_items("column", quoted(header)), "."),
    " Keep only the two that hold the pairs. If they are the first two, that is `", name,
    "[, 1:2]`."
  )
}

pair_column <- function(table, column, name) {
  ends <- if (is.data.frame(table)) table[[column]] else table[, column]
  name <- paste0(name, "[, ", if (is.character(column)) quoted(column) else column, "]")
  ends <- read_column(ends, backticked(name), labels = TRUE)
  if (!is.atomic(ends) || NCOL(ends) != 1) stop_argument(name, "a vector", ends)
  hint <- if (column %in% c("row", "column")) " An empty place is not a pair."
  check_rows(is.na(ends), paste0("`", name, "` is missing"), paste0("Remove those pairs.", hint))
  ends
}

# The number of the row or column that each label stands for, or NA for one that is ignored. On a
# side without labels, the numbers are the labels.
find_ends <- function(ends, side, what, unknown) {
  known <- side$labels %||% seq_len(side$size)
  numbers <- is.numeric(ends)
  if (is.character(known) || !numbers) {
    known <- as.character(known)
    ends <- as_names(ends)
  }
  if (unknown == "error") {
    advice <- " To skip the pairs that have such a label, give `unknown = \"ignore\"`."
    return(match_names(ends, known, what, side$among, advice))
  }
  place <- match(ends, known)
  if (anyNA(place) && !is.null(side$labels)) {
    warn_of_skipped(unique(ends[is.na(place)]), numbers, side, what)
  }
  place
}

# Somebody who has left is skipped in silence. A slip of the pen, or a position given for a name,
# would drop a rule that was meant.
warn_of_skipped <- function(skipped, numbers, side, what) {
  if (numbers && !any(grepl("^[-0-9]", side$labels))) {
    warn(
      what, " has numbers, but the labels of ", side$among, " are names, so all its pairs are ",
      "skipped. Give them by name."
    )
  } else if (length(skipped) + side$size <= most_typed_names) {
    near <- nearest_names(skipped, side$labels)
    k <- which(!is.na(near))[1]
    if (is.na(k)) {
      return(invisible())
    }
    warn(
      what, " has ", quoted(skipped[k]), ", which is not in ", side$among, ", so its pairs are ",
      "skipped. Did you mean ", quoted(near[k]), "?"
    )
  }
}

read_unknown <- function(unknown) check_choice(unknown, "unknown", c("error", "ignore"))

name_ends <- function(side, k) if (is.null(side$labels)) k else quoted(side$labels[k])

# Stops unless one assignment could have all the `included` pairs, as far as they alone can tell.
# Each side also has its `takes`, and the `way_out` if those are too few. `obstacle(row, column)`
# says why a pair that is not `allowed` is not, and what to do.
check_included <- function(included, excluded, sides, allowed, obstacle) {
  refuse <- function(faulty, cause) {
    row <- included$row[faulty]
    column <- included$column[faulty]
    text <- paste0(
      "The pair of row ", name_ends(sides[[1]], row[1]), " and column ",
      name_ends(sides[[2]], column[1]), " is included, but ", cause(row[1], column[1]),
      if (length(row) > 1) paste0(" It is the first of ", count_of(length(row), "such pair"), ".")
    )
    stop_classed("permatch_input_error", text, rows = row, columns = column)
  }
  both <- !is.na(match_pairs(included, excluded, sides[[2]]$size))
  if (any(both)) refuse(both, function(...) "`exclude` has it too. Remove it from one of them.")
  if (!all(allowed)) refuse(!allowed, obstacle)
  for (k in 1:2) check_included_load(included, sides, k)
}

check_included_load <- function(included, sides, k) {
  side <- sides[[k]]
  full <- which(tabulate(included[[k]], side$size) > side$takes)[1]
  if (is.na(full)) {
    return(invisible())
  }
  own <- lapply(included, `[`, included[[k]] == full)
  nouns <- names(included)[c(k, 3 - k)]
  text <- paste0(
    "`include` pairs ", nouns[1], " ", name_ends(side, full), " with ",
    name_items(nouns[2], name_ends(sides[[3 - k]], own[[3 - k]]), 5), ", but that ", nouns[1],
    " has ", count_of(rep_len(side$takes, side$size)[full], "place"), ". ", side$way_out
  )
  stop_classed("permatch_input_error", text, rows = own$row, columns = own$column)
}

# As a graph holds them; see R/bigraph.R.
included_fields <- function(pairs) {
  if (length(pairs$row) > 0) {
    list(included_row = pairs$row - 1L, included_column = pairs$column - 1L)
  }
}

# The included pairs of a graph of any kind.
included_pairs <- function(graph) {
  holder <- graph[["set_aside"]] %||% graph
  list(row = holder[["included_row"]] + 1L, column = holder[["included_column"]] + 1L)
}

# Whether each pair shares a row or a column with an included pair, or is one.
meets_included <- function(pairs, included) {
  pairs$row %in% included$row | pairs$column %in% included$column
}

# Whether each pair is a rival of an included pair: another pair in the same row or column.
is_rival <- function(pairs, included, columns) {
  rival <- meets_included(pairs, included)
  rival[rival] <- is.na(match_pairs(lapply(pairs, `[`, rival), included, columns))
  rival
}

# The `cells` of R/assignment-cells.R under the rules. They may have included pairs already.
apply_rules <- function(cells, sides, include, exclude, unknown) {
  if (is.null(include) && is.null(exclude) && length(cells[["included"]]$row) == 0) {
    return(cells)
  }
  included <- join_pairs(cells[["included"]], read_pairs(include, "include", sides, unknown))
  excluded <- read_pairs(exclude, "exclude", sides, unknown)
  if (length(included$row) > 0) {
    cause <- if (is.null(cells[["bars"]])) {
      "`x` does not list it, or gives it a weight of 0. Allow it in `x`"
    } else {
      "the exclusion graph `x` forbids it. Allow it there"
    }
    check_included(
      included, excluded, sides, cells_allow(cells, included),
      function(...) paste0(cause, ", or remove it from `include`.")
    )
  }
  cells$included <- included
  if (length(excluded$row) > 0) exclude_cells(cells, excluded) else cells
}

cells_allow <- function(cells, pairs) {
  if (is.null(cells[["bars"]])) {
    return(!is.na(match_pairs(pairs, listed_pairs(cells$fields), cells$shape[2])))
  }
  table_allows(c(cells$bars, n = cells$shape[1], columns = cells$shape[2]), pairs$row, pairs$column)
}

exclude_cells <- function(cells, pairs) {
  if (is.null(cells[["bars"]])) {
    edges <- listed_pairs(cells$fields)
    cells$fields <- keep_edges(cells$fields, is.na(match_pairs(edges, pairs, cells$shape[2])))
    return(cells)
  }
  fresh <- lapply(pairs, `[`, cells_allow(cells, pairs))
  barred <- join_pairs(listed_pairs(cells$bars, "excluded"), fresh)
  cells$bars$start <- row_starts(barred$row, cells$shape[1])
  cells$bars$excluded <- barred$column - 1L
  cells
}

# A square graph of the kind "sparse" has no included pairs for the core to keep. It lacks their
# rivals instead, which gives the same matchings. The included pairs and their rivals are kept as a
# small assignment graph, `set_aside`, since the rivals are wanted again if the graph gets more
# places.
square_graph <- function(cells, rows, columns) {
  fields <- cells$fields
  if (length(cells$included$row) > 0) {
    edges <- listed_pairs(fields)
    near <- keep_edges(fields, meets_included(edges, cells$included))
    fields <- keep_edges(fields, !is_rival(edges, cells$included, columns$size))
    side <- list(takes = rows$takes)
    fields$set_aside <- new_assignment(c(near, included_fields(cells$included)), side, side, "none")
  }
  new_bigraph("sparse", rows$size, fields, rows$labels, columns$labels)
}
