#' Estimate a distribution from truncated data
#'
#' Each value `y` was observed only because it fell in its row's window, from `lower` to `upper`.
#' Values that few windows hold are then too rare in the sample, and its histogram misleads. This
#' function estimates the distribution that the values had before truncation, with pointwise
#' confidence limits. It assumes that the values are independent of their windows apart from the
#' truncation, which [truncation_test()] tests.
#'
#' @inheritParams truncation_test
#' @param y The values: numbers, dates or time differences. Or a `survival::Surv()` object. Or a
#'   formula, with `y` or `Surv(entry, exit, event)` on its left, and on its right `1` or the
#'   variables of the groups, as in `y ~ sex + site`. There must be one row for each subject.
#' @param group A vector, or a list of them. Each combination of their values gets its own curve.
#' @param event For right censoring: 1 or `TRUE` where `y` is an event, and 0 or `FALSE` where it is
#'   censored. It needs `upper = Inf`.
#' @param from `NULL`, or one value on the scale of `y`. The curve is then that of the values above
#'   it, such as the age at death of those who live past 70. Other rows are left out.
#' @param level The coverage of the confidence limits at each value: a number between 0 and 1.
#' @param draws The number of bootstrap draws for those limits: a whole number. With 0, they are
#'   `NA`.
#' @param data A data frame in which the formula, `lower`, `upper`, `event`, `group` and `subset`
#'   are evaluated.
#' @param na.action A function for rows with missing values, such as [na.fail()], or its name.
#'   Without a formula such rows are dropped. A message says which.
#' @param time_limit Seconds after which the bootstrap makes do with the draws that it has, with a
#'   warning.
#'
#' @section The estimate:
#' It is the nonparametric maximum likelihood estimate, which puts all its mass on the observed
#' values. With lower limits alone that is the product-limit estimate of `survival::survfit()`, and
#' with upper limits alone it is the same in reverse (Lynden-Bell 1971). With both, it is that of
#' Efron and Petrosian (1999), found here by Newton's method with memory in proportion to the rows.
#'
#' No sample can show values that no window holds. So the curve describes the distribution within
#' the range of the windows, and is unsteady where few of them overlap. `from` leaves out such a
#' stretch at the start.
#' To leave one out at the end, as under right truncation, use the formula with `subset = y <= t`,
#' where `t` is the largest value to keep.
#'
#' @section The confidence limits:
#' Each bootstrap draw gives the rows random exponential weights, and estimates the curve again
#' (Rubin 1981). The draws give a standard error for the log odds of `cdf`, and the limits are those
#' of a normal interval on that scale. They hold at each value by itself, and not for the whole
#' curve at once. Where `cdf` is 0 or 1, the other limit is that of the nearest value where it is
#' not.
#'
#' @section Data that split:
#' The rows may fall into *blocks* that cannot exchange values, as when everybody who has entered a
#' study dies before the next person enters. The data then cannot say how much of the distribution
#' belongs to each block, and the estimate is not unique. A warning names the gap, and the `from`
#' that starts the curve after it.
#' * With truncation on one side, the result is still the product-limit estimate. It often has all
#'   its mass before the gap, and its confidence limits are wide from there on.
#' * With truncation on both sides, the result is the curve of the largest block. If that block has
#'   under 90% of the rows, the confidence limits are 0 and 1.
#' @return A data frame with a row for each distinct value in each group, censored values too:
#' * `group`: a factor, whose one level is `"all"` if there are no groups.
#' * `value`: the value, in the class of `y`.
#' * `cdf`: the estimated chance of a value that is no larger. Survival is `1 - cdf`. If the largest
#'   value is censored, `cdf` ends below 1.
#' * `lower`, `upper`: the confidence limits of `cdf`.
#'
#' It has [methods][plot.permatch_curve] for `plot()`, `lines()`, `predict()` and `quantile()`.
#' `broom::tidy()` calls the last three columns `estimate`, `conf.low` and `conf.high`.
#' @seealso [truncation_test()] to compare groups; `vignette("truncation")` for a whole analysis.
#' @references
#' Efron, B. and Petrosian, V. (1999). Nonparametric methods for doubly truncated data. *Journal of
#' the American Statistical Association* 94, 824-834.
#'
#' Lynden-Bell, D. (1971). A method of allowing for known observational selection in small samples
#' applied to 3CR quasars. *Monthly Notices of the Royal Astronomical Society* 155, 95-118.
#'
#' Rubin, D. B. (1981). The Bayesian bootstrap. *Annals of Statistics* 9, 130-134.
#' @examples
#' # Half of these values are below 0, but the windows favour large ones.
#' set.seed(1)
#' all <- data.frame(y = rnorm(600), start = rnorm(600, -0.5))
#' seen <- subset(all, start <= y & y <= start + 3)
#' mean(seen$y <= 0)
#' curve <- truncation_curve(y ~ 1, seen, lower = start, upper = start + 3)
#' predict(curve, 0)
#' plot(curve)
#'
#' # Survival past the age of 68, in months, of the men and women in a retirement centre.
#' if (requireNamespace("boot", quietly = TRUE)) {
#'   homes <- subset(boot::channing, entry < exit)
#'   plot(truncation_curve(Surv(entry, exit, cens) ~ sex, homes, from = 816), "survival")
#' }
#' @export
truncation_curve <- function(y, ...) {
  check_given("y")
  UseMethod("truncation_curve")
}

#' @rdname truncation_curve
#' @export
truncation_curve.default <- function(y, lower = -Inf, upper = Inf, ..., group = NULL, event = NULL,
                                     from = NULL, closed = NULL, level = 0.95, draws = 999,
                                     threads = NULL, cluster = NULL, time_limit = Inf) {
  check_no_dots(...)
  level <- check_positive(level, "level", below = 1)
  options <- read_bootstrap_options(draws, threads, cluster, time_limit)
  table <- default_table(environment(), parent.frame())
  data <- close_windows(read_windows(table, "group"), if (!is.null(closed)) check_closed(closed))
  notes <- row_notes(data, test = FALSE)
  for (text in notes) inform(text)
  rows <- rows_past(data, from)
  groups <- data$columns[["group"]][rows$index[rows$end]]
  warn_of_lone_rows(diff(c(0, rows$end)))
  values <- data$columns$y[rows$index]
  if (!is.object(values)) values <- as.double(values)
  ws <- open_workspace(threads)
  on.exit(close_workspace(ws))
  block <- row_blocks(ws, rows)
  gaps <- find_splits(rows, block)
  used <- estimated_rows(rows, block)
  found <- .Call(C_curve, ws$handle, used) %||% stop_curve_range()
  warn_of_splits(gaps, values, groups, data$titles[["y"]])
  # Each distinct value's last row, and the last of its group's used rows that is not after that.
  last <- which(c(diff(rows$y) != 0, TRUE))
  at <- findInterval(last, used$index)
  at[c(0, used$part)[at + 1] != rows$part[last]] <- NA
  cdf <- replace(found$cdf[at], is.na(at), 0)
  error <- bootstrap_error(ws, list(rows = used, mass = found$mass), at, cdf, options)
  limits <- curve_limits(cdf, error, level, rows$part[last])
  limits <- widen_at_gaps(limits, last, gaps)
  group <- if (is.null(groups)) one_level("all") else droplevels(groups)
  new_table(
    c(list(group = group[rows$part[last]], value = values[last], cdf = cdf), limits),
    "permatch_curve",
    runs = list(
      title = data$titles[["y"]], rows = length(cdf),
      group_title = sub("^list\\((.*)\\)$", "\\1", data$titles[["group"]])
    )
  )
}

#' @rdname truncation_curve
#' @export
truncation_curve.formula <- function(y, data = NULL, lower = -Inf, upper = Inf, subset = NULL,
                                     na.action = getOption("na.action"), # nolint: object_name.
                                     ..., group = NULL, event = NULL) {
  table <- formula_table(environment(), parent.frame(), formula_groups)
  truncation_curve.default(table, ...)
}

# The rows whose values are past `from`, which is read as an open lower limit.
rows_past <- function(data, from) {
  rows <- value_rows(data)
  if (is.null(from)) {
    return(rows)
  }
  if (length(from) != 1 || !is.atomic(from) || is.na(from)) {
    stop_argument("from", "one value on the scale of `y`", from)
  }
  limit <- on_one_scale(list(data$columns$y, from), c(data$titles[["y"]], "from"))[[2]]
  y <- data$windows$y
  past <- y[rows$index] > if (is.finite(limit)) limit + rounding_slack(y)(limit) else limit
  if (!any(past)) {
    stop_input("`from` is not below any value of `", data$titles[["y"]], "`. Lower it.")
  }
  lost <- rows$index[rows$end[sum_by(past, rows$part) == 0]]
  if (length(lost) > 0) {
    groups <- name_items("group", quoted(data$columns$group[lost]), 5)
    warn("No value is past `from` in ", groups, ", which the result therefore lacks.")
  }
  repart_rows(rows, replace(rows$part, !past, NA))
}

# A continuous variable makes a group of nearly every row. A few small groups are no sign of that.
most_lone_rows <- 20

warn_of_lone_rows <- function(sizes) {
  if (sum(sizes == 1) > max(most_lone_rows, length(sizes) / 2)) {
    warn(
      "There is a curve for each of ", length(sizes), " groups, and most have just one row. Put a ",
      "continuous variable into a few groups with cut(), or give a limit as `lower` or `upper`."
    )
  }
}

stop_curve_range <- function() {
  stop_limit(
    "The estimate was not found, since its masses span hundreds of orders of magnitude. That ",
    "happens when many narrow windows form a long chain. Estimate a shorter stretch of values."
  )
}
