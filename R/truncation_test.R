#' Permutation test of independence for truncated data
#'
#' Each value `y` was observed only because it fell in its row's window, from `lower` to `upper`.
#' If `y` is independent of `x` apart from that (quasi-independence), every reassignment of the
#' values to the rows that keeps each in its window is equally likely. The test compares the
#' observed statistic with these. `vignette("truncation")` explains it from the start.
#'
#' @param y The values: numbers, dates or time differences. Or a `survival::Surv()` object. Or a
#'   formula: `y ~ x`, `y ~ 1`, `Surv(entry, exit, event) ~ x` or `Surv(entry, exit, event) ~ 1`.
#'   There must be one row a subject.
#' @param lower,upper The limits of each row's window, or one for all. They may be infinite. A value
#'   that misses its limit by rounding alone is on it, by the rule of [interval_graph()].
#' @param x The covariate: numeric, logical, a date, or an ordered or two-level factor. The default
#'   is `lower`, or `upper` if no lower limit is finite.
#' @param event For right censoring: 1 or `TRUE` where `y` is an event, and 0 or `FALSE` where it is
#'   censored. The flag moves with its value. It needs `upper = Inf`.
#' @param statistic `"kendall"`, or a `function(x, y)` that returns one number. If it has an
#'   argument `event`, it gets the flags too, as logical values. It may be given a factor `x` with
#'   any number of levels, unless they are numbers. It runs in this process, even with a `cluster`.
#' @param alternative `"two.sided"`, `"greater"` or `"less"`. The first compares absolute values,
#'   so a statistic of your own should be centred on 0 for it; a message says if it is not.
#' @param draws The number of random reassignments: a whole number.
#' @param method `"auto"` lists all reassignments if there are few, draws them exactly uniformly if
#'   that is cheap (always, for one-sided truncation), and otherwise uses weighted draws. `"exact"`
#'   never does the last. `"lookahead"`, `"sinkhorn"` and `"uniform"` always do.
#' @param closed Which limits belong to the window: `"both"`, `"lower"`, `"upper"` or `"neither"`.
#'   The default is `"both"`. With `Surv()`, which means at risk on `(entry, exit]`, it is
#'   `"upper"`, unless some row leaves as it enters.
#' @param data A data frame in which the formula, `lower`, `upper`, `event` and `subset` are
#'   evaluated.
#' @param subset The rows to use, as in [model.frame()].
#' @param na.action A function for rows with missing values, such as [na.fail()], or its name.
#'   Without a formula such rows are dropped. Either way they are counted in the result.
#' @param time_limit Seconds after which the test makes do with the draws that it has, with a
#'   warning.
#' @param ... In the formula method, the other arguments of the default method.
#' @inheritParams count_matchings
#'
#' @section The statistic:
#' Two rows are *comparable* when each value lies in the other's window and, with censoring, the
#' smaller value is an event (for tied values, either). Conditional Kendall's `S` is the sum of
#' `sign(x[i] - x[j]) * sign(y[i] - y[j])` over comparable pairs, and `tau` is `S` over their
#' number.
#'
#' The p-value is the share of reassignments whose statistic is at least as extreme, ties included.
#' With random draws the observed data count as one more, with their own importance weight, which
#' keeps the test valid for any number of draws (Harrison 2012).
#'
#' @section Censoring:
#' Moving each flag with its value is exact only if censoring is independent of entry and of `x`.
#' Since it seldom is, `"kendall"` divides each reassignment's `S` by its own standard error, summed
#' over its risk sets, and so keeps its size approximately. Two things go with that:
#' * Pairs of an event and a censoring at the same value are no part of `S`, which can move its mean
#'   from 0. They are added where they come to over a tenth of a standard error.
#' * Where censoring seems to depend on entry or `x` (by two standard errors), the p-value is at
#'   least 0.8 of that of the normal approximation. This matters only with few events in a group.
#'
#' A statistic of your own cannot be corrected in this way, and may reject a true null every time.
#'
#' @section Warnings:
#' Each comes for under 1% of data that fit. A small data set can break an assumption without one.
#' * The number of values on their own limit is far from what the null gives. Then `closed` is
#'   wrong, and the warning names the one that fits; or the data were rounded after truncation.
#'   Rounding leaves about half as many values on a limit as either setting expects, and a true null
#'   is rejected too often, with or without the warning. Use the unrounded data, or remove those
#'   rows and open that limit.
#' * Untied exits come back as entries, as they do when a subject has several rows.
#' * Censoring depends on entry or `x`, and the statistic is your own.
#' @return An `htest`, with [methods][permatch_test] of its own. Besides `statistic`, `estimate`
#'   (tau, for `"kendall"`) and `p.value`, it has:
#' * `p_se`, `ess`: the Monte Carlo standard error of the p-value (0 if it is exact), and the
#'   effective number of draws. There is a warning if that is below a tenth of `draws`.
#' * `log_count`: the log of the number of reassignments, estimated if the draws are weighted.
#' * `null`: a data frame of each `statistic` seen under the null, and its `probability`. With
#'   censoring, each `S` is scaled to the observed standard error.
#' * `sampler`, `draws`: how the null was found, and from how many reassignments.
#' * `n`, `dropped`: the rows used, and the number dropped for missing values.
#' * `blocks`: the number of sets of rows that can exchange values only among themselves.
#' * `score`: the observed value on the scale of `null`; `statistic`, unless ties were added to it.
#' * `closed`: the limits that were taken as closed.
#' * `notes`, `data`, `titles`: what `print()` and `plot()` show.
#' @references
#' Efron, B. and Petrosian, V. (1999). Nonparametric methods for doubly truncated data. *Journal of
#' the American Statistical Association* 94, 824-834.
#'
#' Harrison, M. T. (2012). Conservative hypothesis tests and confidence intervals using importance
#' sampling. *Biometrika* 99, 57-69.
#' @examples
#' set.seed(1)
#' y <- c(0.75, 1.25, 1.50, 1.05, 2.40, 2.50, 2.25)
#' lower <- c(0.4, 0.8, 0.0, 0.3, 1.1, 2.3, 1.3)
#' upper <- c(2.0, 1.8, 2.3, 1.4, 3.0, 3.4, 2.6)
#' truncation_test(y, lower, upper, x = 1:7, alternative = "greater")
#'
#' if (requireNamespace("boot", quietly = TRUE)) {
#'   truncation_test(Surv(entry, exit, cens) ~ 1, boot::channing, subset = entry < exit)
#' }
#' @export
truncation_test <- function(y, ...) {
  check_given("y")
  UseMethod("truncation_test")
}

#' @rdname truncation_test
#' @export
truncation_test.default <- function(y, lower = -Inf, upper = Inf, x = NULL, event = NULL,
                                    statistic = "kendall", alternative = "two.sided", draws = 9999,
                                    method = "auto", closed = NULL, threads = NULL,
                                    cluster = NULL, ..., time_limit = Inf) {
  check_no_dots(...)
  if (!is.function(statistic)) check_choice(statistic, "statistic", "kendall")
  alternative <- check_choice(alternative, "alternative", c("two.sided", "greater", "less"), TRUE)
  draws <- check_whole(draws, "draws", 1, .Machine$integer.max)
  check_room(100 * draws, "The null distribution", "lower `draws`")
  read_method(method, "test")
  check_cluster(cluster)
  seconds <- check_positive(time_limit, "time_limit")
  table <- if (inherits(y, "truncated_table")) {
    y
  } else {
    given <- list(
      substitute(y), substitute(lower), substitute(upper), substitute(x), substitute(event)
    )
    truncated_table(list(y = y, lower = lower, upper = upper, x = x, event = event), given)
  }
  data <- read_truncated(table, if (!is.null(closed)) check_closed(closed), is.function(statistic))
  null <- find_null(data, statistic, draws, method, threads, cluster, seconds)
  new_test(data, null, alternative)
}

#' @rdname truncation_test
#' @export
truncation_test.formula <- function(y, data = NULL, lower = -Inf, upper = Inf, subset = NULL,
                                    na.action = getOption("na.action"), # nolint: object_name.
                                    ..., event = NULL) {
  if (!is.null(data) && !is.list(data) && !is.environment(data)) {
    stop_argument("data", "a data frame", data)
  }
  if ("x" %in% ...names()) stop_input("With a formula, `x` is its right side: write `y ~ x`.")
  caller <- parent.frame()
  # Names are looked for in `data`, where the formula was made, and where the call was written.
  look_up <- function(expression, value, formula_first = FALSE) {
    own <- evaluate(formula_variables(expression, y, if (!formula_first) caller, data), expression)
    plain <- length(own) == 0 && !any(all.vars(expression) %in% names(data))
    evaluate(
      if (plain) value else eval(expression, data, list2env(own, parent = caller)), expression, data
    )
  }
  given <- formula_sides(y, data)
  columns <- lapply(
    given, function(side) evaluate(eval(side, data, environment(y) %||% caller), side, data)
  )
  extra <- list(lower = substitute(lower), upper = substitute(upper), event = substitute(event))
  values <- list(
    lower = look_up(extra$lower, lower), upper = look_up(extra$upper, upper),
    event = look_up(extra$event, event)
  )
  check_given_once(values, names(given))
  rest <- setdiff(names(extra), names(given))
  if ("event" %in% names(given)) columns$event <- surv_event(columns$event)
  table <- truncated_table(
    c(columns, values[rest]), c(given, extra[rest]),
    rows = if (is.data.frame(data)) attr(data, "row.names"),
    subset = look_up(substitute(subset), subset, formula_first = TRUE), na_action = na.action,
    from_surv = function_name(y[[2]]) == "Surv"
  )
  truncation_test.default(table, ...)
}
