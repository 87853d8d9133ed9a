# The column `line`: the row of the user's table of pairs that a pair came from.
#
# A graph has the line of each edge. Draws must do without their graph, so each carries the lines of
# some pairs in its column `graph_lines`, as the one level of a factor, which is stored once. These
# are the pairs that the draws use or, if the graph is small beside the draws, all of its pairs. The
# level is "" for a graph without lines. Otherwise it holds the pairs' rows, columns and lines, as
# numbers in base 64: first their count of digits, then the lowest digit of each, and so on.

# The draws of a graph with at most this many pairs carry them all, so the level is the same for
# every call.
most_pairs_always_carried <- 2000
# So do draws with this many entries for each pair, which it would be slow to look through.
entries_to_carry_all <- 10
# The code of the character for the digit 0. The next 63 are printable too.
zero_digit <- 48L

# The line of each of the `pairs` of a graph, and NULL if it has no lines.
edge_lines <- function(graph, pairs) {
  if (!is.null(graph[["line"]])) {
    graph$line[match_pairs(pairs, listed_pairs(graph), column_count(graph))]
  }
}

pack_lines <- function(graph, matching) {
  if (is.null(graph[["line"]])) {
    return(one_level(""))
  }
  pairs <- c(listed_pairs(graph), list(line = graph$line))
  most <- max(length(matching) / entries_to_carry_all, most_pairs_always_carried)
  if (length(pairs$line) > most) {
    used <- list(row = rep(place_owners(graph), each = nrow(matching)), column = c(matching))
    is_used <- tabulate(match_pairs(used, pairs, column_count(graph)), length(pairs$line)) > 0
    pairs <- lapply(pairs, `[`, which(is_used))
  }
  numbers <- unlist(pairs, use.names = FALSE)
  width <- sum(max(numbers, 1) >= 64^(0:5))
  digits <- lapply(6L * (seq_len(width) - 1L), function(shift) {
    as.raw(zero_digit + bitwAnd(bitwShiftR(numbers, shift), 63L))
  })
  one_level(rawToChar(c(as.raw(zero_digit + width), unlist(digits))))
}

# A list of `row`, `column` and `line`, which is empty unless the level is as pack_lines() makes it.
unpack_pair_lines <- function(level) {
  digits <- as.integer(charToRaw(level)) - zero_digit
  width <- digits[1]
  fine <- width %in% 1:6 && length(digits) %% (3 * width) == 1 && all(digits >= 0 & digits < 64)
  numbers <- if (fine) matrix(digits[-1], ncol = width) %*% 64^(seq_len(width) - 1)
  numbers <- matrix(as.integer(if (max(numbers, 0) <= most_rows) numbers), ncol = 3)
  list(row = numbers[, 1], column = numbers[, 2], line = numbers[, 3])
}

# The line of each of the `pairs` of some draws, from their column `graph_lines`; NULL if no draw
# has lines, and NA for the pairs of a draw that has none.
carried_lines <- function(draws, pairs, columns) {
  packed <- draws[["graph_lines"]]
  if (!is_text_column(packed) || length(packed) != nrow(draws)) {
    return(NULL)
  }
  if (length(packed) > 0) packed <- factor(packed)
  if (!any(nzchar(levels(packed)))) {
    return(NULL)
  }
  line <- rep(NA_integer_, length(pairs$draw))
  of_level <- split(seq_along(line), packed[pairs$draw])
  for (k in which(lengths(of_level) > 0)) {
    known <- unpack_pair_lines(levels(packed)[k])
    if (is.unsorted(pair_keys(known, columns))) next
    own <- of_level[[k]]
    line[own] <- known$line[match_pairs(lapply(pairs, `[`, own), known, columns)]
  }
  line
}
