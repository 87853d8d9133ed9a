#' Plot a distribution that was estimated from truncated data
#'
#' Each group's curve is drawn as steps, with its pointwise limits as a band.
#'
#' @param x A result of [truncation_curve()], or some of its rows.
#' @param type `"distribution"` draws the chance of a value that is no larger, and `"survival"` that
#'   of a larger one.
#' @param limits Whether to draw the bands: `TRUE` or `FALSE`.
#' @param col A colour for each group, or `NULL` for the package's own.
#' @param ... Arguments of [plot.default()], such as `xlab`, `xlim` or `log`.
#' @return `x`, invisibly.
#' @examples
#' set.seed(1)
#' entry <- runif(200)
#' arm <- rep(c("treated", "control"), 100)
#' curve <- truncation_curve(entry + rexp(200, 1:2), entry, group = arm, from = 0.2, draws = 199)
#' plot(curve, "survival", xlab = "years")
#' @export
plot.permatch_curve <- function(x, type = "distribution", limits = TRUE, col = NULL, ...) {
  check_result(x, curve_columns)
  survival <- check_choice(type, "type", c("distribution", "survival"), TRUE) == "survival"
  limits <- check_flag(limits, "limits")
  curves <- split(x[order(x$value), ], x$group[order(x$value)], drop = TRUE)
  col <- rep_len(col %||% group_colours(length(curves)), length(curves))
  height <- if (survival) function(cdf) 1 - cdf else identity
  runs <- if (is.list(attr(x, "runs"))) attr(x, "runs")
  title <- as.character(runs[["title"]])[1]
  settings <- list(
    xlab = if (is.na(title)) "value" else title, las = 1,
    ylab = if (survival) "survival" else "cumulative probability"
  )
  key <- if (length(curves) > 1) shorten_labels(names(curves))
  open_plot(x$value, 0:1, settings, ...)
  for (k in seq_along(curves)[limits]) draw_band(curves[[k]], height, col[k])
  for (k in seq_along(curves)) {
    own <- curves[[k]]
    # A curve that has been cut to some rows does not start from 0.
    start <- if (identical(runs[["rows"]], nrow(x))) 0 else own$cdf[1]
    value <- as.double(own$value)
    graphics::lines(c(value[1], value), height(c(start, own$cdf)), "s", col = col[k], lwd = 2)
  }
  draw_key(key, col = col, lwd = 2)
  invisible(x)
}

curve_columns <- list(
  group = function(x) is.atomic(x) && !is.null(x), value = function(x) is_filled(unclass(x)),
  cdf = function(x) is_chance(x), lower = is.numeric, upper = is.numeric
)

group_colours <- function(count) {
  usual <- c(ink[c("line", "mark")], "#1B8A5A", "#D98E04", "#7B4FA3", "#555555")
  if (count > length(usual)) grDevices::hcl.colors(count, "Dark 3") else unname(usual[1:count])
}

draw_band <- function(curve, height, colour) {
  if (anyNA(curve$lower) || nrow(curve) < 2) {
    return(invisible())
  }
  across <- rep(as.double(curve$value), each = 2)[-c(1, 2 * nrow(curve))]
  steps <- function(limit) height(rep(limit[-length(limit)], each = 2))
  graphics::polygon(
    c(across, rev(across)), c(steps(curve$lower), rev(steps(curve$upper))),
    col = grDevices::adjustcolor(colour, 0.18), border = NA
  )
}
