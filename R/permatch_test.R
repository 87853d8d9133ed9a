#' Print, tabulate and plot a test
#'
#' `print()` reports a test in words, `as.data.frame()` gives its figures as one row of a table, and
#' `plot()` shows the data and where the observed statistic lies in its null distribution.
#'
#' @param x A result of [truncation_test()] or [matching_test()].
#' @param which The panels to draw. `"data"` shows each value in its window, with the rows in the
#'   order of the covariate and within their strata, and a dashed line at a scan's split. Past 150
#'   rows it shows only some windows, evenly spaced, and past 3000 only some values. `"null"` shows
#'   the null distribution with the observed statistic. A [matching_test()] has only the second.
#' @param row.names,optional Ignored.
#' @param digits The number of significant digits, as in [print()].
#' @param ... Ignored.
#' @details
#' The *standardised effect size* is the observed statistic less its mean under the null, over its
#' standard deviation there. It measures evidence, as a z score does, and grows with the amount of
#' data. For a chi-square its sign is no direction. It is `NA` if the statistic does not vary.
#'
#' `print()` does not repeat the warnings and messages that the test gave. They are kept in its
#' `notes`.
#' @return `as.data.frame()` and `broom::tidy()` return one row: `estimate`, `statistic`, `p.value`,
#'   `p_se`, `ess`, `log_count`, `n`, `dropped`, `blocks`, `draws`, `sampler`, `method`,
#'   `alternative`, `df`, `strata`, a scan's `split` and `second_split` as numbers, `effect_size`,
#'   `z` and `chi_square`. [truncation_test()] describes them, and what does not apply is `NA`.
#'   `print()` and `plot()` return `x`, invisibly.
#' @examples
#' set.seed(1)
#' lower <- runif(60)
#' test <- truncation_test(lower + rexp(60), lower, draws = 999)
#' as.data.frame(test)
#' plot(test)
#' @name permatch_test
NULL

test_columns <- c(
  "estimate", "statistic", "p.value", "p_se", "ess", "log_count", "n", "dropped", "blocks", "draws",
  "sampler", "method", "alternative"
)

#' @rdname permatch_test
#' @export
as.data.frame.permatch_test <- function(x,
                                        row.names = NULL, # nolint: object_name_linter.
                                        optional = FALSE, ...) {
  columns <- if (is.list(x)) lapply(test_columns, function(name) unname(x[[name]]))
  columns[[1]] <- columns[[1]][1] %||% NA_real_
  if (length(columns) < length(test_columns) || any(lengths(columns) != 1)) {
    stop_input("`x` must be a result of a test, as the package made it.")
  }
  split <- as.double(unclass(x[["split"]]))
  new_table(c(stats::setNames(columns, test_columns), list(
    df = as.double(x[["parameter"]])[1], strata = as.integer(x[["strata"]] %||% 1)[1],
    split = split[1], second_split = split[2], effect_size = effect_size_of(x),
    z = as.double(x[["z"]])[1], chi_square = as.double(x[["chi_square"]])[1]
  )))
}

# A result that 0.1.0 or 0.2.0 saved has only its null distribution.
effect_size_of <- function(x) {
  null <- x[["null"]]
  if (!is.null(x[["effect_size"]]) || !has_columns(null, null_columns)) {
    return(as.double(x[["effect_size"]])[1])
  }
  saved <- list(
    score = null$statistic, log_weight = log(null$probability), slack = 0,
    observed = as.double(x[["score"]] %||% x[["statistic"]])[1]
  )
  effect_size(saved, identity)$effect_size
}

null_columns <- list(
  statistic = function(x) is_filled(x), probability = function(x) is_chance(x)
)

as_tidy <- function(table) {
  if (requireNamespace("tibble", quietly = TRUE)) tibble::as_tibble(table) else table
}

#' @exportS3Method generics::tidy
tidy.permatch_test <- function(x, ...) { # nolint: object_name_linter.
  as_tidy(as.data.frame(x))
}

new_test <- function(parts) {
  structure(parts[!vapply(parts, is.null, NA)], class = c("permatch_test", "htest"))
}
