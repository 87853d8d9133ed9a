#' Estimate a slope from truncated data
#'
#' Estimates how much a truncated value `y` changes for each unit of a covariate `x`, or how far one
#' group is shifted from another, with a confidence interval. A plain regression is biased here,
#' because each value was observed only if it fell in its row's window, from `lower` to `upper`.
#'
#' The model is that `y` is `slope * x` plus something that is independent of `x`. Then
#' `y - slope * x`, with both limits shifted alike, passes [truncation_test()]. The estimate is the
#' slope at which the test's statistic changes sign, and the interval holds the slopes around it
#' that the test does not reject (Efron and Petrosian 1999). Every slope is tested with the same
#' random numbers.
#'
#' @inheritParams truncation_test
#' @param x The covariate: numeric, logical, a date, or a factor of two levels, which count as 0
#'   and 1. The default is `lower`, or `upper` if no lower limit is finite.
#' @param data A data frame in which the formula, `lower`, `upper`, `event`, `strata` and `subset`
#'   are evaluated.
#' @param level The coverage of the interval: a number between 0 and 1.
#' @param draws The number of random reassignments at each slope: a whole number.
#' @param statistic `"kendall"` or `"logrank"`.
#' @param time_limit Seconds after which the test of one slope makes do with the draws that it has.
#'   Some twenty slopes are tested.
#' @param ... In the formula method, the other arguments of the default method. In `plot()`, those
#'   of [plot.default()].
#' @section The interval:
#' Two rows can be compared only if each one's value lies in the other's window. A slope that is far
#' enough off may leave next to no such rows, so that it cannot be rejected. The interval therefore
#' ends at the first slope on each side that is rejected; if there is none, that end is infinite.
#' Each end is found to about 1% of its distance from the estimate; more `draws` make it steadier
#' from seed to seed.
#'
#' The slopes that pass may form several separate stretches, as they do on a flux-limited survey
#' whose luminosities follow a power law. `lower` and `upper` then span them all, a note lists the
#' stretches, and `plot()` shades each one. The search for further stretches uses a coarse grid, so
#' it can miss a narrow one.
#'
#' Under left truncation, a shift can be told only from the way in which the hazard changes. With a
#' constant hazard it cannot, and the interval is unbounded. With a falling one, as after surgery, a
#' group that is shifted up has the higher hazard at each time, so the slope and [truncation_test()]
#' point opposite ways, and there is a warning. A shift is seldom the right model for such data.
#'
#' @section Tied values:
#' Any slope but 0 would break all ties of `y` in the direction of `x`, so coarse values, such as
#' whole years or scores, need care. Where ties are many, each value is read as rounded: tied values
#' are spread evenly over the range that rounds to them, the limits move to the edges of those
#' ranges, and the slope is that of the unrounded values. A note says so. Counts are an exception.
#' Suppose that `y` and `x` are both whole numbers, and the data as given point to a slope of
#' exactly 2, which keeps `y - 2 * x` whole. If that slope passes the test, it is the estimate.
#'
#' The grid is made of the values at which events tie, in each large stratum by itself. There is a
#' warning where rounding does not explain the ties, as when values pile up at a limit of detection;
#' and where the standard deviation about the line is under 0.55 steps of the grid.
#' @return A data frame of one row:
#' * `estimate`, `lower`, `upper`, `level`: the slope and its interval. `estimate` is `NA` if the
#'   statistic never changes sign.
#' * `n`, `dropped`, `draws`: the numbers of rows used, of rows dropped, and of draws.
#' * `note`: the call's warnings and messages, or `""`. `print()` does not repeat them.
#' * `response`, `covariate`: the names of `y` and `x`.
#' * `group`, `reference`: if `x` has two groups, the slope is the shift of the first of these from
#'   the second. Otherwise they are `NA`.
#'
#' `coef()` and `confint()` give the slope and its interval under the name that [lm()] would use.
#' `broom::tidy()` calls the ends `conf.low` and `conf.high`. Both refuse a level other than
#' `level`, which would need the data again. `plot()` shows the p-value at each slope that was
#' tested.
#' @references
#' Efron, B. and Petrosian, V. (1999). Nonparametric methods for doubly truncated data. *Journal of
#' the American Statistical Association* 94, 824-834.
#' @examples
#' set.seed(1)
#' stars <- data.frame(distance = runif(400))
#' stars$brightness <- 2 * stars$distance + rnorm(400)
#' seen <- subset(stars, brightness > 3 * distance - 1.5)
#' fit <- truncation_slope(brightness ~ distance, seen, lower = 3 * distance - 1.5)
#' fit
#' plot(fit)
#' @export
truncation_slope <- function(y, ...) {
  check_given("y")
  UseMethod("truncation_slope")
}

#' @rdname truncation_slope
#' @export
truncation_slope.default <- function(y, lower = -Inf, upper = Inf, x = NULL, level = 0.95,
                                     draws = 999, ..., event = NULL, strata = NULL,
                                     statistic = "kendall", method = "auto", closed = NULL,
                                     threads = NULL, cluster = NULL, time_limit = Inf) {
  check_no_dots(...)
  level <- check_positive(level, "level", below = 1)
  statistic <- check_choice(statistic, "statistic", c("kendall", "logrank"))
  options <- read_test_options(draws, method, threads, cluster, time_limit)
  alpha <- 1 - level + 1e-12
  if (options$draws + 1 < 1 / alpha) {
    stop_input(
      "With ", count_of(options$draws, "draw"), " no slope can be rejected at this `level`. Raise ",
      "`draws` to ", format_whole(ceiling(1 / alpha) - 1), " or more."
    )
  }
  table <- default_table(environment(), parent.frame())
  data <- read_truncated(table, if (!is.null(closed)) check_closed(closed))
  check_slope_covariate(data)
  options[c("counted", "exact_work")] <- list(FALSE, slope_exact_work)
  notes <- check_unshifted(data, statistic, options)
  found <- invert_test(data, statistic, options, alpha)
  for (text in found$warning) warn(text)
  for (text in found$notes) inform(text)
  levels <- as.character(covariate_levels(data))
  columns <- list(
    estimate = found$estimate, lower = min(found$stretches), upper = max(found$stretches),
    level = level, n = data$graph$n, dropped = length(data$dropped), draws = options$draws,
    note = paste(c(notes, found$warning, found$notes), collapse = " "),
    response = data$titles[["y"]], covariate = data$x_title, group = levels[2],
    reference = levels[1]
  )
  structure(
    new_table(columns),
    class = c("permatch_slope", "data.frame"),
    runs = c(found[c("tested", "stretches")], list(titles = c(data$titles[["y"]], data$x_title)))
  )
}

#' @rdname truncation_slope
#' @export
truncation_slope.formula <- function(y, data = NULL, lower = -Inf, upper = Inf, subset = NULL,
                                     na.action = getOption("na.action"), # nolint: object_name.
                                     ..., event = NULL, strata = NULL) {
  table <- formula_table(environment(), parent.frame())
  truncation_slope.default(table, ...)
}

# Some twenty slopes are tested, so exact draws must be cheap to be worth it.
slope_exact_work <- 2e7

check_slope_covariate <- function(data) {
  what <- paste0("`", data$x_title, "`")
  x <- data$columns[[data$covariate]]
  if ((is.character(x) || is.factor(x)) && max(data$windows$x_rank) > 2) {
    stop_input(
      what, " has more than two groups, and so no slope. Pick two with `subset` or, if the groups ",
      "lie on a scale, give it as numbers."
    )
  }
  fault <- paste(what, "is infinite")
  check_rows(is.infinite(data$x_value), fault, "A slope needs its values.", data$columns$row)
  flat <- flat_covariate(data)
  if (!is.null(flat)) stop_input(flat, ", so it has no slope.")
}

# The checks on the data as they were given. Returns what they said.
check_unshifted <- function(data, statistic, options) {
  options$draws <- 1
  null <- truncation_null(data, truncation_scorer(statistic, data, "two.sided"), options)
  warnings <- sub("The p-value", "The interval", null$warnings, fixed = TRUE)
  for (text in warnings) warn(text)
  messages <- row_notes(data)
  for (text in messages) inform(text)
  c(warnings, messages)
}
