#' Plot a curve from truncated data, and read values off it
#'
#' `plot()` draws each group's curve from [truncation_curve()] as steps, with its pointwise limits
#' as a band, and `lines()` adds curves to a plot. `predict()` gives the estimate at some values,
#' such as the chance of having died by given ages. `quantile()` does the reverse, and finds where
#' each curve reaches some chances.
#'
#' @param x,object A result of [truncation_curve()], or some of its rows.
#' @param type `"distribution"` draws the chance of a value that is no larger, and `"survival"` that
#'   of a larger one.
#' @param limits Whether to draw the bands: `TRUE` or `FALSE`.
#' @param col A colour for each group, or `NULL` for the package's own.
#' @param lty,lwd The type and width of each group's line.
#' @param values The values at which to read the curves, on the scale of the data.
#' @param probs The chances: numbers between 0 and 1.
#' @param ... For `plot()`, arguments of [plot.default()], such as `xlab`, `xlim` or `log`.
#' @return `predict()` returns a data frame with the curve's columns, for each group and each of the
#'   `values`. Survival is `1 - cdf`. If you have kept only some rows of the curve, the estimate
#'   below them is `NA`. `quantile()` returns a data frame of each `group` and `probability`, with
#'   the `value` and its confidence limits `lower` and `upper`. Each is `NA` if its curve never gets
#'   so high. `plot()` and `lines()` return `x`, invisibly.
#' @examples
#' set.seed(1)
#' entry <- runif(200)
#' arm <- rep(c("treated", "control"), 100)
#' curve <- truncation_curve(entry + rexp(200, 1:2), entry, group = arm, from = 0.2, draws = 199)
#' plot(curve, "survival", xlab = "years")
#' predict(curve, c(1, 2))
#' quantile(curve, 0.5)
#' @export
plot.permatch_curve <- function(x, type = "distribution", limits = TRUE, col = NULL, lty = 1,
                                lwd = 2, ...) {
  check_result(x, curve_columns)
  height <- curve_height(type)
  title <- as.character(curve_runs(x)[["title"]])[1]
  settings <- list(
    xlab = if (is.na(title)) "value" else title, las = 1,
    ylab = if (height(0) == 1) "survival" else "cumulative probability"
  )
  heights <- height(c(0, 1, x$cdf))
  on_log_scale <- any(grepl("y", list(...)[["log"]], fixed = TRUE))
  open_plot(x$value, if (on_log_scale) heights[heights > 1e-13] else heights, settings, ...)
  lines.permatch_curve(x, type, limits, col, lty, lwd)
  groups <- names(split_curve(x))
  if (length(groups) > 1) {
    col <- curve_colours(col, length(groups))
    draw_legend(group_captions(groups, x), col = col, lty = lty, lwd = lwd)
  }
  invisible(x)
}

# Labels such as "2" and "TRUE" mean nothing without the name of their variable.
group_captions <- function(groups, curve) {
  title <- as.character(curve_runs(curve)[["group_title"]])[1]
  coded <- any(grepl("(^|, )(-?[0-9.]+|TRUE|FALSE)(,|$)", groups))
  paste0(if (coded && !is.na(title)) paste(title, "= "), shorten_labels(groups))
}

#' @rdname plot.permatch_curve
#' @importFrom graphics lines
#' @export
lines.permatch_curve <- function(x, type = "distribution", limits = FALSE, col = NULL, lty = 1,
                                 lwd = 2, ...) {
  check_result(x, curve_columns)
  # A log scale has no place for 0, so that is drawn far below the panel.
  least <- if (graphics::par("ylog")) 1e-20 else 0
  unbounded <- curve_height(type)
  height <- function(cdf) pmax(unbounded(cdf), least)
  curves <- split_curve(x)
  styles <- lapply(list(curve_colours(col, length(curves)), lty, lwd), rep_len, length(curves))
  for (k in seq_along(curves)[check_flag(limits, "limits")]) {
    draw_band(curves[[k]], height, styles[[1]][k])
  }
  for (k in seq_along(curves)) {
    cdf <- curves[[k]]$cdf
    value <- as.double(curves[[k]]$value)
    # A curve that has been cut to some rows does not start from 0.
    start <- if (is_whole_curve(x)) 0 else cdf[1]
    graphics::lines(
      c(value[1], value), height(c(start, cdf)), "s",
      col = styles[[1]][k], lty = styles[[2]][k], lwd = styles[[3]][k]
    )
  }
  invisible(x)
}

#' @rdname plot.permatch_curve
#' @importFrom stats quantile
#' @export
quantile.permatch_curve <- function(x, probs = c(0.25, 0.5, 0.75), ...) {
  check_result(x, curve_columns)
  if (!is_filled(probs) || any(probs < 0 | probs > 1)) {
    stop_argument("probs", "numbers between 0 and 1", probs)
  }
  found <- do.call(rbind, lapply(unname(split_curve(x)), function(curve) {
    reached <- function(cdf) vapply(probs, function(p) which(cdf >= p - 1e-12)[1], 0L)
    at <- reached(curve$cdf)
    # The limits are wide where the curve has had few events, so an upper limit may reach a chance
    # and fall below it again. The true curve never falls, so it is the last such fall that counts.
    ruled_out <- vapply(seq_along(probs), function(k) {
      before <- seq_len(min(at[k] - 1, nrow(curve), na.rm = TRUE))
      max(which(curve$upper[before] < probs[k] - 1e-12), if (anyNA(curve$upper)) NA else 0)
    }, 0)
    new_table(list(
      group = rep(curve$group[1], length(probs)), probability = as.double(probs),
      value = curve$value[at], lower = curve$value[ruled_out + 1],
      upper = curve$value[reached(curve$lower)]
    ))
  }))
  new_table(as.list(found))
}

#' @rdname plot.permatch_curve
#' @importFrom stats predict
#' @export
predict.permatch_curve <- function(object, values, ...) {
  check_given("values")
  check_no_dots(...)
  check_result(object, curve_columns, "object")
  scaled <- on_one_scale(list(object$value, values), c("object$value", "values"))
  check_rows(is.na(scaled[[2]]), "`values` is missing", "Remove the missing ones.")
  # Below the first value the estimate is 0, and the upper limit there still holds. Of a curve that
  # has been cut to some rows, that is not known.
  start <- if (is_whole_curve(object)) 0 else NA_real_
  found <- lapply(unname(split(seq_len(nrow(object)), object$group, drop = TRUE)), function(rows) {
    rows <- rows[order(scaled[[1]][rows])]
    at <- findInterval(scaled[[2]], scaled[[1]][rows])
    steps <- function(name, below) c(below + start, object[[name]][rows])[at + 1]
    new_table(list(
      group = rep(object$group[rows[1]], length(at)), value = values, cdf = steps("cdf", 0),
      lower = steps("lower", 0 * object$lower[rows[1]]),
      upper = steps("upper", object$upper[rows[1]])
    ))
  })
  new_table(as.list(do.call(rbind, found)))
}

#' @exportS3Method generics::tidy
tidy.permatch_curve <- function(x, ...) { # nolint: object_name_linter.
  check_result(x, curve_columns)
  as_tidy(new_table(list(
    group = x$group, value = x$value, estimate = x$cdf, conf.low = x$lower, conf.high = x$upper
  )))
}

curve_runs <- function(x) if (is.list(attr(x, "runs"))) attr(x, "runs")

is_whole_curve <- function(x) identical(curve_runs(x)[["rows"]], nrow(x))

split_curve <- function(x) split(x[order(x$value), ], x$group[order(x$value)], drop = TRUE)

curve_height <- function(type) {
  survival <- check_choice(type, "type", c("distribution", "survival"), TRUE) == "survival"
  if (survival) function(cdf) 1 - cdf else identity
}

curve_columns <- list(
  group = function(x) is.atomic(x) && !is.null(x), value = function(x) is_filled(unclass(x)),
  cdf = function(x) is_chance(x), lower = is.numeric, upper = is.numeric
)

curve_colours <- function(col, count) {
  if (!is.null(col)) {
    known <- length(col) > 0 && !is.null(tryCatch(grDevices::col2rgb(col), error = \(e) NULL))
    return(if (known) rep_len(col, count) else stop_argument("col", "colours", col))
  }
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
