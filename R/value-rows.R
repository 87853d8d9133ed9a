# Truncated data with the rows in the order of their values, as src/stats/rows.h describes them.
# Curves and adjusted tests work on these. Besides the core's fields, each row has its `part`, and
# its `index` in the checked data.

value_rows <- function(data) {
  window <- order(data$observed)
  ranks <- data$ranks
  list(
    first = data$graph$first[window], last = data$graph$last[window], y = ranks$y,
    event = ranks$event, end = ranks$end, part = data$stratum[data$by_value], index = data$by_value
  )
}

# Puts each row in a new part, or leaves it out if that is NA. Rows of different old parts must not
# meet in a new one. Each window keeps the values of its own new part.
repart_rows <- function(rows, part) {
  kept <- order(part, na.last = NA)
  part <- dense_rank(part[kept])
  base <- part * (length(rows$y) + 1)
  y <- rows$y[kept]
  list(
    first = findInterval(base + rows$first[kept], base + kept),
    last = findInterval(base + rows$last[kept] + 1, base + kept) - 1L,
    y = cumsum(c(TRUE, diff(y) != 0 | diff(part) != 0)), event = rows$event[kept],
    end = cumsum(tabulate(part)), part = part, index = rows$index[kept]
  )
}

# The rows of -y, which turns upper limits into lower ones. Nothing may be censored.
mirror_rows <- function(rows) {
  top <- length(rows$y) - 1L
  part <- rev(length(rows$end) + 1L - rows$part)
  list(
    first = rev(top - rows$last), last = rev(top - rows$first), y = rev(top + 2L - rows$y),
    event = rows$event, end = cumsum(tabulate(part)), part = part, index = rev(rows$index)
  )
}
