#' Print, summarise and plot a count
#'
#' A result of [count_matchings()] is a data frame of one row. `print()` shows the count with its
#' interval, and `summary()` adds the proven bounds and whether the error bar is reliable. `plot()`
#' shows how an estimate came about: if its running value jumps, a few draws carry most of it.
#'
#' @param x,object A result of [count_matchings()]. As a data frame, it can be bound to others with
#'   [rbind()]; `as.data.frame()` shows its columns. `plot()` takes one row. It needs a record of
#'   the draws, which `rbind()`, `[` and `subset()` keep, and says so if another tool has lost it.
#' @param which The panels to draw: `"weights"`, a histogram of the logs of the first 2000
#'   importance weights, and `"running"`, the estimate and its interval as draws are added. If
#'   several blocks were estimated apart, the panels show the one with the largest error.
#' @param ... Ignored.
#' @return `summary()` returns a named character vector, which prints one line each. `print()` and
#'   `plot()` return `x`, invisibly.
#' @examples
#' set.seed(1)
#' estimate <- count_matchings(band_graph(40, 3, 2), method = "uniform", draws = 20000)
#' estimate
#' summary(estimate)
#' plot(estimate)
#' @name permatch_count
NULL

count_columns <- list(
  n = is.numeric, method = is.character, log_count = is.numeric, exact = is.character,
  rel_se = is.numeric, log_lower = is.numeric, log_upper = is.numeric, draws = is.numeric,
  ess = is.numeric, reliable = is.logical
)

#' @rdname permatch_count
#' @export
print.permatch_count <- function(x, ...) {
  if (!has_columns(x, count_columns) || nrow(x) != 1) {
    table <- as.data.frame(x)
    if (is.character(table[["exact"]])) table$exact <- shorten_digits(table$exact, 20)
    print(table, ...)
  } else if (method_has(x$method, "solver")) {
    cat(format_count(x), " (exact)\n", sep = "")
  } else if (identical(x$method, "bounds")) {
    cat(format_interval(x), " (proven bounds; no time for an estimate)\n", sep = "")
  } else if (identical(x$method, "pruned")) {
    cat(
      format_count(x), " (proven to within ", format_percent(x$rel_se),
      "; negligible pairs were dropped)\n",
      sep = ""
    )
  } else {
    cat(
      format_count(x), " (", name_interval(x), " ", format_interval(x), "; ", x$method, ", ",
      count_of(x$draws, "draw"), ")", if (!isTRUE(x$reliable)) ": NOT RELIABLE", "\n",
      sep = ""
    )
  }
  invisible(x)
}

format_count <- function(x) {
  if (!is.na(x$exact) && nchar(x$exact, "bytes") <= 15) {
    return(x$exact)
  }
  # An exact total of weights that are not whole must not look like a whole number.
  fractional <- is.na(x$exact) && isTRUE(method_has(x$method, "solver")) && abs(x$log_count) < 12
  if (isTRUE(fractional)) format(exp(x$log_count), digits = 7) else format_exp(x$log_count)
}

name_interval <- function(x) {
  level <- level_of(x)
  paste0(if (!is.null(level)) paste0(format(100 * level), "% "), "interval")
}

# NULL if it is not known.
level_of <- function(x) {
  level <- upgrade_result(x)[["level"]]
  if (is.numeric(level) && isTRUE(level > 0 & level < 1)) level
}

format_interval <- function(x) paste(format_exp(x$log_lower), "to", format_exp(x$log_upper))

# NULL for a count saved without them.
format_bounds <- function(bounds) {
  if (is.numeric(bounds) && length(bounds) == 2) {
    paste(format_exp(bounds[1]), "to", format_exp(bounds[2]))
  }
}

shorten_digits <- function(digits, most) {
  size <- nchar(digits, "bytes")
  long <- which(!is.na(digits) & size > most)
  digits[long] <- paste0(substr(digits[long], 1, most - 10), "... (", size[long], " digits)")
  digits
}

#' @rdname permatch_count
#' @export
summary.permatch_count <- function(object, ...) {
  if (!has_columns(object, count_columns) || nrow(object) != 1) {
    return(summary(as.data.frame(object), ...))
  }
  fields <- c(
    rows = format_whole(object$n), method = object$method, count = format_count(object),
    "log count" = format(object$log_count, digits = 12),
    digits = if (!is.na(object$exact)) shorten_digits(object$exact, 60)
  )
  if (identical(object$method, "bounds")) {
    fields <- c(fields[c("rows", "method")], "proven bounds" = format_interval(object))
  } else if (identical(object$method, "pruned")) {
    fields <- c(
      fields, "proven bounds" = format_interval(object),
      "most relative error" = format_percent(object$rel_se)
    )
  } else if (!method_has(object$method, "solver")) {
    fields[name_interval(object)] <- format_interval(object)
    fields <- c(
      fields, error_field(object), draws = format_whole(object$draws),
      "effective draws" = format_whole(round(object$ess)),
      "proven bounds" = format_bounds(c(object[["log_min"]], object[["log_max"]])),
      reliable = if (isTRUE(object$reliable)) "yes" else "no; see help(\"permatch-remedies\")"
    )
  }
  structure(fields, class = "permatch_summary")
}

# A relative standard error over 100% says little, and may overflow.
error_field <- function(x) {
  if (isTRUE(x$rel_se > 1) && is.numeric(x[["log_se"]])) {
    c("standard error of its log" = format(x$log_se, digits = 2))
  } else {
    c("relative standard error" = format_percent(x$rel_se))
  }
}

#' @export
print.permatch_summary <- function(x, ...) {
  print_fields(unclass(x))
  invisible(x)
}

#' @rdname permatch_count
#' @export
plot.permatch_count <- function(x, which = c("weights", "running"), ...) {
  check_result(x, count_columns)
  if (nrow(x) != 1 || method_has(x$method, "solver") || x$method %in% c("bounds", "pruned")) {
    stop_input(
      "`x` must be one estimate. An exact count, or one that is only its bounds, has no draws to ",
      "plot."
    )
  }
  run <- Find(function(run) is_run_of(run, x), count_runs(x))
  if (is.null(run)) {
    stop_input(
      "`x` has lost the record of its draws, which most data-frame tools drop. Plot the count ",
      "before you reshape it, or bind counts with rbind(), which keeps the record."
    )
  }
  draw_panels(weight_panels(run$log_weight, run$trace, level_of(x) %||% 0.95), which)
  invisible(x)
}

# A run ends at its own row's estimate.
is_run_of <- function(run, x) {
  if (!is.list(run) || !is.numeric(run$log_weight) || NCOL(run$trace) != 3) {
    return(FALSE)
  }
  end <- run$trace[nrow(run$trace), ]
  gap <- if (identical(end[[2]], x$log_count)) 0 else abs(end[[2]] - x$log_count)
  isTRUE(gap < 1e-11 * (1 + abs(end[[2]])) && end[[1]] <= x$draws)
}
