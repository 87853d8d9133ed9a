# The graph's labels, as each draw carries them in its column `graph_labels`.
#
# They are the labels of the rows and then of the columns, between tabs. As the one level of a
# factor they are stored once, on disk too. A side without labels has its numbers, and a square
# graph with none at all has "". An assignment graph repeats a row's label for each of its places,
# and ends each side with a new line. If some row has no place, a third line lists every row once.
# A pairing graph has just one such line, of its people.

pack_labels <- function(graph) {
  sides <- list(graph[["row_labels"]], graph[["column_labels"]])
  assigned <- is_assignment(graph)
  if (is_pairing(graph)) {
    return(one_level(paste0(pack_side(sides[[1]] %||% seq_len(graph$n)), "\n")))
  }
  if (!assigned && all(lengths(sides) == 0)) {
    return(one_level(""))
  }
  sides <- Map(function(side, n) side %||% as.character(seq_len(n)), sides, dim(graph))
  all_rows <- if (assigned && any(row_places(graph) == 0)) pack_side(sides[[1]])
  if (assigned) sides[[1]] <- rep(sides[[1]], row_places(graph))
  text <- c(rep_len(vapply(unique(sides), pack_side, ""), 2), all_rows)
  text <- if (assigned) paste0(text, "\n", collapse = "") else paste(text, collapse = "\t")
  one_level(text)
}

one_level <- function(text) `attributes<-`(1L, list(levels = text, class = "factor"))

pack_side <- function(labels) {
  odd <- which(grepl("[^ -~]|\\\\", labels, perl = TRUE, useBytes = TRUE))
  paste(replace(labels, odd, encodeString(labels[odd])), collapse = "\t")
}

pack_lattice <- function(graph) one_level(graph[["lattice"]] %||% "")

# The lines of packed labels, each as a vector, with their escapes as they print; or NULL unless
# they fit draws of `n` places.
unpack_lines <- function(packed, n) {
  cut <- function(text) strsplit(paste0(text, "\t"), "\t", fixed = TRUE)
  if (is_of_places(packed)) {
    lines <- cut(strsplit(as.character(packed), "\n", fixed = TRUE)[[1]])
    if (is_of_pool(packed)) lines <- rep(lines, 2)
    return(if (length(lines) %in% 2:3 && length(lines[[1]]) == n) lines)
  }
  labels <- cut(packed)[[1]]
  if (n > 0 && length(labels) == 2 * n) list(labels[seq_len(n)], labels[-seq_len(n)])
}

# A list of the labels of the `n` places, and of the columns; or NULL.
unpack_labels <- function(packed, n) unpack_lines(packed, n)[1:2]

first_text <- function(packed) {
  text <- if (is.factor(packed)) levels(packed)[unclass(packed)[1]] else packed[1]
  if (is.character(text) && !is.na(text)) text else ""
}

# Whether the draws may have NA for a partner, and whether they are pairings.
is_of_places <- function(packed) endsWith(first_text(packed), "\n")

is_of_pool <- function(packed) {
  text <- first_text(packed)
  regexpr("\n", text, fixed = TRUE, useBytes = TRUE)[[1]] == nchar(text, "bytes")
}

# Undoes encodeString(). R's parser knows its escapes, and nothing is evaluated.
unescape <- function(labels) {
  for (k in grep("\\", labels, fixed = TRUE)) {
    literal <- paste0("\"", gsub("\"", "\\\"", labels[k], fixed = TRUE), "\"")
    label <- tryCatch(str2lang(literal), error = function(e) NULL)
    if (is.character(label)) labels[k] <- label
  }
  labels
}

# What draws of `n` places say of their graph: its `row_labels` and `column_labels`, each NULL if it
# had only numbers; the row that is the `owner` of each place; and its `shape`.
carried_sides <- function(packed, n) {
  lines <- lapply(unpack_lines(packed, n), unescape)
  if (length(lines) == 0) {
    return(list(owner = seq_len(n), shape = c(n, n)))
  }
  rows <- if (length(lines) == 3) lines[[3]] else unique(lines[[1]])
  named <- function(labels) if (!identical(labels, as.character(seq_along(labels)))) labels
  list(
    row_labels = named(rows), column_labels = named(lines[[2]]), owner = match(lines[[1]], rows),
    shape = c(length(rows), length(lines[[2]]))
  )
}

# The packed labels of each draw, as a factor; or NULL for a bare matrix, and for draws of 0.1.0.
labels_carried <- function(draws) {
  packed <- if (has_columns(draws, draws_columns)) draws[["graph_labels"]]
  if (is_text_column(packed) && !anyNA(packed)) factor(packed)
}

# Whether a column of draws is text, or a factor whose codes all stand for a level.
is_text_column <- function(column) {
  if (!is.factor(column)) {
    return(is.character(column))
  }
  is.character(levels(column)) && all(unclass(column) %in% c(seq_len(nlevels(column)), NA))
}

# The `matching` of some draws, in the order of the graph's own rows and columns. `name` is the
# argument that gave the draws, which may also be a bare matrix or vector.
read_draws_of <- function(graph, draws, name) {
  width <- matching_width(graph)
  matching <- read_matchings(draws, width, name, column_count(graph), has_gaps(graph))
  packed <- labels_carried(draws)
  if (is.null(packed)) {
    return(matching)
  }
  for (level in setdiff(levels(packed), c("", levels(pack_labels(graph))))) {
    own <- which(packed == level)
    carried <- carried_sides(level, width)
    matching[own, ] <- renumber(matching[own, , drop = FALSE], carried, graph, name)
  }
  matching
}

renumber <- function(matching, carried, graph, name) {
  row <- graph_numbers(carried, graph, "row", name)[carried$owner]
  if (!identical(tabulate(row, graph$n), as.integer(row_places(graph)))) {
    stop_input(
      "The rows of `graph` have other places than those of `", name,
      "`. Give the graph that they were drawn from."
    )
  }
  matching[] <- graph_numbers(carried, graph, "column", name)[matching]
  if (anyDuplicated(row) == 0) {
    return(matching[, order(row), drop = FALSE])
  }
  # Each row's partners rise, with its empty places last.
  sorted <- order(base::row(matching), row[col(matching)], matching)
  matrix(matching[sorted], nrow(matching), byrow = TRUE)
}

# The graph's number for each row, or each column, of the draws. If they do not match and one of
# the two has no labels, they go by position.
graph_numbers <- function(carried, graph, side, name) {
  field <- paste0(side, "_labels")
  numbers <- seq_len(carried$shape[match(side, c("row", "column"))])
  drawn <- carried[[field]] %||% as.character(numbers)
  size <- dim(graph)[match(side, c("row", "column"))]
  place <- match(drawn, graph[[field]] %||% as.character(seq_len(size)))
  if (!anyNA(place)) {
    return(place)
  }
  if (!is.null(carried[[field]]) && !is.null(graph[[field]])) {
    stop_input(
      "`graph` lacks the ", name_items(side, quoted(drawn[is.na(place)]), 5), " of `", name,
      "`. Give the graph that they were drawn from or, to go by position, `", name, "$matching`."
    )
  }
  numbers
}
