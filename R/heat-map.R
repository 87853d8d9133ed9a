# Pictures of values on the edges of a graph, with row 1 at the top.

most_pixels <- 500

# Each pixel takes the largest value among its cells, or NA if none is an edge.
shade_cells <- function(n, row, column, value) {
  size <- max(1, min(n, most_pixels))
  cells <- matrix(NA_real_, size, size)
  rising <- order(value)
  cells[ceiling(cbind(column, row)[rising, , drop = FALSE] * (size / n) - 1e-9)] <- value[rising]
  cells
}

# `key` is the title of a colour key, or NULL for one only if the values differ.
draw_cells <- function(cells, n, row_labels, column_labels, key, ...) {
  top <- max(cells, 1e-300, na.rm = TRUE)
  if (any(cells != top, na.rm = TRUE)) key <- key %||% "weight"
  colours <- grDevices::hcl.colors(70, "Blues 3", rev = TRUE)[-(1:6)]
  breaks <- seq(0.5, max(n, 1) + 0.5, length.out = nrow(cells) + 1)
  settings <- list(
    x = breaks, y = breaks, z = cells, zlim = c(0, top), col = colours, ylim = rev(range(breaks)),
    xlim = range(breaks) + c(0, if (is.null(key)) 0 else 0.3 * max(n, 1)),
    xlab = "column", ylab = "row", axes = FALSE, asp = 1, bty = "n"
  )
  settings <- utils::modifyList(settings, list(...))
  do.call(graphics::image, settings)
  graphics::rect(0.5, 0.5, max(breaks), max(breaks), border = "grey40")
  draw_labels(1, n, column_labels, max(breaks))
  draw_labels(2, n, row_labels, 0.5)
  if (!is.null(key)) draw_key(key, settings$zlim, settings$col, max(breaks))
}

draw_labels <- function(side, n, labels, position) {
  at <- if (n <= 30) seq_len(n) else unique(pmax(1, pretty(c(1, n))))
  at <- at[at <= n]
  text <- if (is.null(labels)) format(at, trim = TRUE) else labels[at]
  graphics::axis(side, at, text, pos = position, lwd = 0, lwd.ticks = 1, las = 1, cex.axis = 0.8)
}

draw_key <- function(title, limits, colours, left) {
  values <- rev(pretty(limits))
  values <- values[values <= limits[2] * (1 + 1e-9)]
  fill <- colours[1 + round((values - limits[1]) / diff(limits) * (length(colours) - 1))]
  graphics::legend(left, 0.5, format(values), fill, title = title, bty = "n", cex = 0.8, xpd = TRUE)
}
