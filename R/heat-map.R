# Pictures of values on the edges of a graph, with row 1 at the top.

most_pixels <- 500

# Each pixel takes the largest value among its cells, or NA if none is an edge. `shape` is the
# numbers of rows and columns.
shade_cells <- function(shape, row, column, value) {
  size <- pmax(1, pmin(shape, most_pixels))
  cells <- matrix(NA_real_, size[2], size[1])
  rising <- order(value)
  pixel <- function(at, side) ceiling(at[rising] * (size[side] / shape[side]) - 1e-9)
  cells[cbind(pixel(column, 2), pixel(row, 1))] <- value[rising]
  cells
}

# `key` is the title of a colour key, or NULL for one only if the values differ.
draw_cells <- function(cells, shape, row_labels, column_labels, key, ...) {
  limits <- if (all(is.na(cells))) 0:1 else range(cells, na.rm = TRUE)
  if (limits[1] < limits[2]) key <- key %||% "weight"
  limits[1] <- if (limits[1] >= 0 && limits[2] > 0) 0 else min(limits[1], limits[2] - 1)
  ends <- pmax(shape, 1) + 0.5
  settings <- list(
    x = seq(0.5, ends[2], length.out = nrow(cells) + 1),
    y = seq(0.5, ends[1], length.out = ncol(cells) + 1),
    z = cells, zlim = limits, col = grDevices::hcl.colors(70, "Blues 3", rev = TRUE)[-(1:6)],
    xlim = c(0.5, ends[2] + if (is.null(key)) 0 else 0.3 * max(shape[2], 1)),
    ylim = c(ends[1], 0.5),
    xlab = "column", ylab = "row", axes = FALSE, asp = if (max(ends) < 2 * min(ends)) 1 else NA,
    bty = "n"
  )
  settings <- utils::modifyList(settings, list(...))
  do.call(graphics::image, settings)
  graphics::rect(0.5, 0.5, ends[2], ends[1], border = "grey40")
  draw_labels(1, shape[2], column_labels, ends[1])
  draw_labels(2, shape[1], row_labels, 0.5)
  if (!is.null(key)) draw_key(key, settings$zlim, settings$col, ends[2])
}

draw_labels <- function(side, n, labels, position) {
  at <- if (n <= 30) seq_len(n) else unique(pmax(1, pretty(c(1, n))))
  at <- at[at <= n]
  text <- if (is.null(labels)) format(at, trim = TRUE) else labels[at]
  graphics::axis(side, at, text, pos = position, lwd = 0, lwd.ticks = 1, las = 1, cex.axis = 0.8)
}

draw_key <- function(title, limits, colours, left) {
  values <- rev(pretty(limits))
  values <- values[abs(values - mean(limits)) <= diff(limits) / 2 * (1 + 1e-9)]
  fill <- colours[1 + round((values - limits[1]) / diff(limits) * (length(colours) - 1))]
  graphics::legend(left, 0.5, format(values), fill, title = title, bty = "n", cex = 0.8, xpd = TRUE)
}
