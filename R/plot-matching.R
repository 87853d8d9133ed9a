# Pictures of one matching: a tiling by dominoes, people round a circle, links between two lists of
# labels, or points.

most_linked_rows <- 30
most_outlined_dominoes <- 3000
# By where the cell of the column lies from that of the row: above, below, left or right.
domino_colours <- c("#1F4E8C", "#E3B23C", "#C0392B", "#7FB7A4")

# A region of a box of two dimensions, as text: its two sides, and then the lengths of the runs of
# cells that are in it and out of it. NULL in other dimensions.
pack_region <- function(dims, inside) {
  if (length(dims) > 2) dims <- dims[dims > 1]
  if (length(dims) == 2) {
    ends <- c(which(inside != c(TRUE, inside[-length(inside)])) - 1, length(inside))
    paste(as_names(c(dims, diff(c(0, ends)))), collapse = " ")
  }
}

# The places of the rows' cells and of the columns', or NULL if the text is no region of 2n cells.
# Without `n`, any number will do.
unpack_region <- function(text, n = NULL) {
  numbers <- suppressWarnings(as.integer(strsplit(as.character(text), " ", fixed = TRUE)[[1]]))
  runs <- as.double(numbers[-(1:2)])
  kept <- seq_along(runs) %% 2 == 1
  n <- n %||% (sum(runs[kept]) %/% 2)
  fits <- isTRUE(all(numbers >= 0) && sum(runs[kept]) == 2 * n && sum(runs) == prod(numbers[1:2]))
  if (!fits || n == 0) {
    return(NULL)
  }
  cell <- rep(cumsum(runs)[kept] - runs[kept], runs[kept]) + sequence(runs[kept])
  place <- arrayInd(cell, numbers[1:2])
  odd <- rowSums(place) %% 2 == 1
  side <- function(cells) place[cells, , drop = FALSE]
  if (sum(odd) == n) list(dims = numbers[1:2], row = side(!odd), column = side(odd))
}

# With `arrows`, the rows and the columns are taken to be the same people.
draw_matching <- function(p, packed_labels, packed_region, arrows = FALSE) {
  n <- length(p)
  labels <- unpack_labels(packed_labels, n) %||% list(seq_len(n), seq_len(n))
  row <- match(labels[[1]], unique(labels[[1]]))
  labels[[1]] <- unique(labels[[1]])
  shape <- lengths(labels)
  assigned <- is_of_places(packed_labels)
  p <- read_matchings(p, n, "x$matching", shape[2], assigned)[1, ]
  region <- if (!assigned) unpack_region(packed_region, n)
  if (arrows && !has_one_set(labels)) {
    stop_input("`which = \"arrows\"` needs a graph whose rows and columns are the same people.")
  }
  if (arrows || is_exchange(labels, packed_labels)) {
    draw_exchange(row, match(labels[[2]], labels[[1]])[p], labels[[1]])
  } else if (!is.null(region)) {
    draw_tiling(region$row, region$column[p, , drop = FALSE], region$dims)
  } else if (is_of_pool(packed_labels) && n <= most_circled) {
    draw_chords(p, labels[[1]])
  } else if (max(shape) <= most_linked_rows) {
    draw_links(row, p, labels)
  } else {
    graphics::plot(
      p, row,
      xlim = c(1, shape[2]), ylim = c(shape[1], 1), asp = if (shape[1] == shape[2]) 1 else NA,
      pch = if (n > 2000) "." else 20, col = ink[["line"]], xlab = "column", ylab = "row", las = 1
    )
  }
}

# As a matrix is printed, with its first row at the top. A domino that wraps around is two halves.
draw_tiling <- function(from, to, dims) {
  step <- to - from
  wraps <- rowSums(abs(step)) > 1
  colour <- domino_colours[1 + xor(rowSums(step) > 0, wraps) + 2 * (step[, 1] == 0)]
  a <- rbind(from, to[wraps, , drop = FALSE])
  b <- rbind(from + step * !wraps, to[wraps, , drop = FALSE])
  old <- graphics::par(mar = rep(0.5, 4))
  on.exit(graphics::par(old))
  graphics::plot.new()
  graphics::plot.window(c(0, dims[2]), c(dims[1], 0), asp = 1)
  colour <- c(colour, colour[wraps])
  graphics::rect(
    pmin(a[, 2], b[, 2]) - 1, pmin(a[, 1], b[, 1]) - 1, pmax(a[, 2], b[, 2]), pmax(a[, 1], b[, 1]),
    col = colour, border = if (nrow(from) <= most_outlined_dominoes) "white" else colour,
    lwd = min(2, 30 / max(dims))
  )
}

# Each side is spread over the whole height.
draw_links <- function(row, column, labels) {
  labels <- lapply(labels, shorten_labels)
  height <- lapply(lengths(labels), function(size) (seq_len(size) - 0.5) / size)
  graphics::plot.new()
  room <- min(max(graphics::strwidth(unlist(labels), "figure"), 0) + 0.05, 0.35)
  graphics::plot.window(c(-room, 1 - room) / (1 - 2 * room), 1:0)
  graphics::axis(3, 0:1, c("row", "column"), tick = FALSE, font = 3)
  if (length(row) > 0) {
    graphics::segments(0, height[[1]][row], 1, height[[2]][column], col = ink[["line"]], lwd = 1.5)
  }
  for (side in which(lengths(labels) > 0)) {
    at <- height[[side]]
    graphics::points(rep(side - 1, length(at)), at, pch = 20, col = ink[["line"]])
    graphics::text(
      side - 1, at, labels[[side]],
      pos = 2 * side, cex = min(1, 20 / length(at)), xpd = TRUE
    )
  }
}
