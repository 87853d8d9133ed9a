# Pictures of values on the edges of a graph, with row 1 at the top.

most_pixels <- 500
label_size <- 0.8
# The gap between a strip and the cells, as a share of the strip's thickness.
strip_gap <- 0.4
strip_name <- "unmatched"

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

heat_colours <- function() grDevices::hcl.colors(70, "Blues 3", rev = TRUE)[-(1:6)]

# Raises the upper limit to a round number, so that a colour key reaches the darkest shade.
key_limits <- function(limits) {
  c(limits[1], max(pretty(limits - c(0, 1e-9) * diff(limits)), limits[2]))
}

# NA for a value outside the limits, as in image().
shade_of <- function(values, limits, colours) {
  share <- (values - limits[1]) / diff(limits)
  share[which(abs(share - 0.5) > 0.5 + 1e-9)] <- NA
  colours[1 + round(share * (length(colours) - 1))]
}

# `key` is the title of a colour key, or NULL for one only if the values differ. `strips` has the
# values of a strip beside the rows and of one above the columns, each perhaps NULL.
draw_cells <- function(cells, shape, row_labels, column_labels, key, ...,
                       strips = list(NULL, NULL)) {
  values <- c(cells, unlist(strips))
  limits <- if (all(is.na(values))) 0:1 else range(values, na.rm = TRUE)
  if (limits[1] < limits[2]) key <- key %||% "weight"
  limits[1] <- if (limits[1] >= 0 && limits[2] > 0) 0 else min(limits[1], limits[2] - 1)
  if (!is.null(key)) limits <- key_limits(limits)
  ends <- pmax(shape, 1) + 0.5
  # A strip is one cell thick, or enough to be seen, and lies a little apart.
  thick <- pmax(rev(shape) / 30, 1) * (lengths(strips) > 0)
  right <- ends[2] + (1 + strip_gap) * thick[1]
  axes <- list(axis_labels(shape[2], column_labels), axis_labels(shape[1], row_labels))
  square_cells <- max(ends) < 2 * min(ends)
  room <- min(graphics::par("pin") * c(0.75, if (square_cells) ends[2] / ends[1] else Inf))
  room <- room * min(ends / (ends + (1 + strip_gap) * rev(thick)))
  upright <- !is.null(column_labels) && length(axes[[1]]$at) * (axes[[1]]$inches + 0.1) > room
  named <- (thick[2] > 0) * graphics::strwidth(strip_name, "inches", label_size)
  old <- widen_margins(c(upright * axes[[1]]$inches, max(axes[[2]]$inches, named)))
  on.exit(graphics::par(old))
  settings <- list(
    x = seq(0.5, ends[2], length.out = nrow(cells) + 1),
    y = seq(0.5, ends[1], length.out = ncol(cells) + 1),
    z = cells, zlim = limits, col = heat_colours(),
    xlim = c(0.5, right + if (is.null(key)) 0 else 0.3 * max(shape[2], 1)),
    ylim = c(ends[1], 0.5 - (1 + strip_gap) * thick[2]),
    xlab = if (is.null(column_labels)) "column" else "",
    ylab = if (is.null(row_labels)) "row" else "",
    axes = FALSE, asp = if (square_cells) 1 else NA, bty = "n"
  )
  settings <- utils::modifyList(settings, list(...))
  do.call(graphics::image, settings)
  graphics::rect(0.5, 0.5, ends[2], ends[1], border = "grey40")
  draw_labels(1, axes[[1]], ends[1], upright)
  draw_labels(2, axes[[2]], 0.5, TRUE)
  for (side in which(thick > 0)) {
    draw_strip(side, shade_of(strips[[side]], settings$zlim, settings$col), ends, thick[side])
  }
  if (!is.null(key)) draw_key(key, settings$zlim, settings$col, right, 0.5)
}

# The strip for the rows (side 1) is one more column, and that for the columns is one more row.
draw_strip <- function(side, colours, ends, thick) {
  along <- seq(0.5, ends[side], length.out = length(colours) + 1)
  away <- thick * (strip_gap + 0:1)
  across <- if (side == 1) ends[2] + away else 0.5 - away
  fill <- function(from, to, ...) {
    corners <- list(across[1], from, across[2], to)
    do.call(graphics::rect, c(if (side == 1) corners else corners[c(2, 1, 4, 3)], list(...)))
  }
  fill(along[-length(along)], along[-1], col = colours, border = NA)
  fill(0.5, ends[side], border = "grey40")
  label <- list(at = mean(across), text = strip_name)
  if (side == 1) {
    graphics::text(
      label$at, 0.5, paste0(" ", label$text),
      srt = 90, adj = c(0, 0.5), cex = label_size, xpd = TRUE
    )
  } else {
    draw_labels(2, label, 0.5, TRUE)
  }
}

axis_labels <- function(n, labels) {
  at <- if (n <= 30) seq_len(n) else unique(pmax(1, pretty(c(1, n))))
  at <- at[at <= n]
  text <- if (is.null(labels)) format(at, trim = TRUE) else shorten_labels(encodeString(labels[at]))
  list(at = at, text = text, inches = max(graphics::strwidth(text, "inches", label_size), 0))
}

# Makes room for labels below and to the left, and returns the settings that it has changed.
widen_margins <- function(inches) {
  margins <- graphics::par("mai")
  wanted <- pmin(inches + 0.3, 0.35 * graphics::par("fin")[2:1])
  if (all(wanted <= margins[1:2])) {
    return(list())
  }
  old <- graphics::par("mar")
  graphics::par(mai = pmax(margins, c(wanted, 0, 0)))
  list(mar = old)
}

draw_labels <- function(side, labels, position, across) {
  graphics::axis(
    side, labels$at, labels$text,
    pos = position, lwd = 0, lwd.ticks = 1, las = 1 + across, cex.axis = label_size
  )
}

draw_key <- function(title, limits, colours, left, top) {
  values <- rev(pretty(limits))
  values <- values[abs(values - mean(limits)) <= diff(limits) / 2 * (1 + 1e-9)]
  fill <- shade_of(values, limits, colours)
  graphics::legend(left, top, format(values), fill, title = title, bty = "n", cex = 0.8, xpd = TRUE)
}
