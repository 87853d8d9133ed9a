# Pictures of edge probabilities: on the board of a lattice, or as a heat map.

#' @rdname edge_probabilities
#' @param x A result of `edge_probabilities()`.
#' @param ... For a heat map, arguments of [graphics::image()].
#' @param board Whether to draw the edges of a two-dimensional [lattice_graph()] on its board:
#'   `TRUE`, or `FALSE` for the heat map that other graphs get.
#' @export
plot.permatch_edges <- function(x, ..., board = TRUE) {
  check_result(x, list(row = is_position, column = is_position, probability = is.numeric))
  check_result(x[!is.na(x$row) & !is.na(x$column), ], list(probability = is_chance))
  check_flag(board, "board")
  entries <- list(row = as.integer(x$row), column = as.integer(x$column), value = x$probability)
  region <- if (board) region_of(attr(x, "lattice"), entries)
  if (!is.null(region)) {
    draw_board(region, entries, list(...)[["main"]])
    return(invisible(x))
  }
  if (isTRUE(attr(x, "pairing"))) entries <- both_ways(entries)
  shape <- vapply(entries[1:2], max, 0, 0, na.rm = TRUE)
  shape <- unname(pmax(shape, c(nlevels(x$row), nlevels(x$column))))
  edges <- lapply(entries, `[`, !is.na(entries$row) & !is.na(entries$column))
  draw_cells(
    shade_cells(shape, edges$row, edges$column, edges$value), shape, levels(x$row),
    levels(x$column), "probability", ...,
    strips = list(empty_shares(entries, 1, shape[1]), empty_shares(entries, 2, shape[2]))
  )
  invisible(x)
}

is_position <- function(x) {
  (is.factor(x) || is.numeric(x)) &&
    all(unclass(x) >= 1 & unclass(x) <= most_rows, na.rm = TRUE)
}

is_chance <- function(x) is.numeric(x) && isTRUE(all(x >= 0 & x <= 1 + 1e-9))

# The share of each row's (side 1) or column's (side 2) places that stays empty, as a strip of
# pixels; or NULL if that side has no entry for empty places.
empty_shares <- function(entries, side, size) {
  own <- entries[[side]]
  empty <- which(!is.na(own) & is.na(entries[[3 - side]]) & is.finite(entries$value))
  if (length(empty) == 0) {
    return(NULL)
  }
  known <- !is.na(own) & is.finite(entries$value)
  vertex <- unique(own[known])
  places <- rowsum(entries$value[known], own[known], reorder = FALSE)[match(own[empty], vertex)]
  share <- pmin(pmax(entries$value[empty] / pmax(round(places), 1), 0), 1)
  c(shade_cells(c(size, 1), own[empty], rep(1, length(empty)), share))
}

# The region that `packed` describes, if every entry joins two of its cells that touch; else NULL.
region_of <- function(packed, entries) {
  region <- if (is.character(packed) && length(packed) == 1) unpack_region(packed)
  if (is.null(region) || !isTRUE(all(c(entries$row, entries$column) <= nrow(region$row)))) {
    return(NULL)
  }
  step <- abs(region$row[entries$row, , drop = FALSE] - region$column[entries$column, ])
  side <- region$dims[col(step)]
  if (length(step) > 0 && all(rowSums(step > 0) == 1, step <= 1 | step == side - 1)) region
}

# In cells. A bar also stops this far from a cell's centre, so that no two overlap.
bar_half_width <- 0.15

# Each edge is a bar across the wall between its two cells, darker for a higher chance. It is drawn
# as a half in each cell, so an edge that wraps around runs off the board at both ends.
draw_board <- function(region, edges, title) {
  edges <- lapply(edges, `[`, edges$value > 0)
  from <- region$row[edges$row, , drop = FALSE]
  to <- region$column[edges$column, , drop = FALSE]
  wraps <- rowSums(abs(to - from)) > 1
  half <- sign(to - from) * (0.5 - wraps)
  half <- rbind(half, -half)
  middle <- rbind(from, to) - 0.5 + (0.5 + bar_half_width) * half
  reach <- ifelse(half == 0, bar_half_width, (0.5 - bar_half_width) / 2)
  low <- middle - reach
  high <- middle + reach
  limits <- key_limits(c(0, max(edges$value, 1e-9)))
  colour <- shade_of(rep(edges$value, 2), limits, heat_colours())
  old <- graphics::par(mar = c(0.5, 0.5, if (is.null(title)) 0.5 else 3, 0.5))
  on.exit(graphics::par(old))
  graphics::plot.new()
  dims <- region$dims
  graphics::plot.window(c(0, dims[2] + 0.25 * max(dims)), c(dims[1], 0), asp = 1)
  cell <- rbind(region$row, region$column)
  graphics::rect(
    cell[, 2] - 1, cell[, 1] - 1, cell[, 2], cell[, 1],
    col = "#FAF6EC", border = if (nrow(cell) <= most_outlined_dominoes) "grey70" else NA
  )
  graphics::rect(low[, 2], low[, 1], high[, 2], high[, 1], col = colour, border = colour, lwd = 0.3)
  graphics::title(title)
  draw_key("probability", limits, heat_colours(), dims[2] + max(dims) / 50, 0)
}
