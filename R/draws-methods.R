#' Print, summarise and plot draws
#'
#' @param x,object A result of [sample_matchings()], [resample_matchings()] or
#'   [enumerate_matchings()].
#' @param which The panels to draw: `"weights"`, a histogram of the log weights, and `"running"`,
#'   the estimate of the count and its 95% interval as draws are added.
#' @param ... Ignored.
#' @return `summary()` returns a named character vector, which prints one line each. `print()` and
#'   `plot()` return `x`, invisibly.
#' @examples
#' set.seed(1)
#' draws <- sample_matchings(band_graph(40, 3, 2), 5000, method = "uniform")
#' draws
#' summary(draws)
#' plot(draws)
#' @name permatch_draws
NULL

draws_columns <- list(
  log_weight = function(x) is.numeric(x) && is.null(dim(x)),
  matching = function(x) is.matrix(x) && is.numeric(x)
)

# The log weights of checked draws. Those of the switch chain count equally.
read_draws <- function(draws, name = "draws") {
  check_result(draws, draws_columns, name)
  log_weight <- draws$log_weight
  if (length(log_weight) == 0) stop_input("`", name, "` has no rows. Draw at least one matching.")
  if (all(is.na(log_weight))) {
    return(numeric(length(log_weight)))
  }
  if (!is.finite(max(log_weight))) {
    stop_input("`", name, "` has a missing or infinite `log_weight`. Use draws of one method.")
  }
  log_weight
}

is_whole_enumeration <- function(draws) {
  identical(attr(draws, "total"), as.double(nrow(draws))) && .row_names_info(draws) < 0
}

doubt_draws <- function(draws, sums) {
  if (sums$squares > 0 && !any(has_safe_weights(attr(draws, "method")))) doubt_weights(sums)
}

warn_of_weights <- function(draws, sums, lead) {
  doubt <- doubt_draws(draws, sums)
  if (!is.null(doubt)) warn_unreliable(lead, doubt, ".")
}

#' @rdname permatch_draws
#' @export
print.permatch_draws <- function(x, ...) {
  if (!has_columns(x, draws_columns)) {
    print(as.data.frame(x), ...)
    return(invisible(x))
  }
  n <- ncol(x$matching)
  even <- length(unique(x$log_weight)) <= 1
  cat(
    count_of(nrow(x), "matching"), " of ", count_of(n, "row"), " (",
    toString(c(attr(x, "method"), if (even) "equal weights" else "weighted")), ")\n",
    sep = ""
  )
  rows <- seq_len(min(nrow(x), 6))
  shown <- min(n, max((getOption("width") - 28) %/% (nchar(n) + 1), 1))
  cells <- format(x$matching[rows, seq_len(shown), drop = FALSE])
  lines <- vapply(rows, function(k) paste(c(cells[k, ], if (shown < n) "..."), collapse = " "), "")
  weights <- format(c("log_weight", format(x$log_weight[rows], digits = 6)), justify = "right")
  if (nrow(x) > 0) cat(paste0(weights, "  ", c("matching", lines), "\n"), sep = "")
  if (nrow(x) > 6) cat("... and", format_whole(nrow(x) - 6), "more\n")
  invisible(x)
}

#' @rdname permatch_draws
#' @export
summary.permatch_draws <- function(object, ...) {
  check_result(object, draws_columns, "object")
  fields <- c(
    matchings = format_whole(nrow(object)), rows = format_whole(ncol(object$matching)),
    method = toString(attr(object, "method"))
  )
  if (!all(is.na(object$log_weight))) {
    sums <- sum_weights(read_draws(object, "object"))
    whole <- is_whole_enumeration(object)
    doubt <- if (!whole) doubt_draws(object, sums)
    fields <- c(
      fields,
      "effective draws" = format_whole(round(effective_size(sums))),
      "mean weight (the count)" = format_exp(log_mean(sums)),
      "relative standard error" = if (sums$squares > 0 && !whole) {
        format_percent(sqrt(relative_variance(sums) / sums$draws))
      },
      reliable = if (is.null(doubt)) "yes" else paste("no;", doubt)
    )
  }
  structure(fields, class = "permatch_summary")
}

#' @rdname permatch_draws
#' @export
plot.permatch_draws <- function(x, which = c("weights", "running"), ...) {
  log_weight <- read_draws(x, "x")
  if (anyNA(x$log_weight)) stop_input("`x` has no weights to plot: the switch chain gives none.")
  tally <- add_chunk(list(sums = no_weights), reduce_weights(x, 0))
  plot_weights(log_weight, rbind(tally$trace, trace_rows(tally$sums)), which)
  invisible(x)
}
