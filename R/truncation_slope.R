#' Estimate a slope from truncated data
#'
#' If `y` is `slope * x` plus something that is independent of `x`, then `y - slope * x`, with both
#' limits shifted alike, passes [truncation_test()]. The estimate is the slope at which the test's
#' statistic changes sign, and the interval holds the slopes around it that the test does not reject
#' (Efron and Petrosian 1999). Every slope is tested with the same random numbers.
#'
#' @inheritParams truncation_test
#' @param x The covariate: numeric, logical, a date, or a factor of two levels, which count as 0
#'   and 1. The default is `lower`, or `upper` if no lower limit is finite.
#' @param level The coverage of the interval: a number between 0 and 1.
#' @param draws The number of random reassignments at each slope: a whole number.
#' @param statistic `"kendall"` or `"logrank"`.
#' @param time_limit Seconds after which the test of one slope makes do with the draws that it has.
#'   Some twenty slopes are tested.
#' @param ... In the formula method, the other arguments of the default method. In `plot()`, those
#'   of [plot.default()].
#' @section The interval:
#' A slope far enough off may leave next to no rows comparable, so that it cannot be rejected. The
#' interval therefore ends at the first slope on each side that is rejected; if there is none, that
#' end is infinite. Each end is found to about 1% of its distance from the estimate; more `draws`
#' make it steadier from seed to seed.
#'
#' The slopes that pass may form several separate stretches, as they do on a flux-limited survey
#' whose luminosities follow a power law. `lower` and `upper` then span them all, a note lists the
#' stretches, and `plot()` shades each one. Further stretches are sought on a coarse grid, among the
#' slopes with at least half as many comparable pairs as the estimate has; and over the whole line,
#' if there are several stretches and one is unbounded. A gap between stretches counts only if its
#' p-value is under `1 - level` by two Monte Carlo standard errors.
#'
#' @section Tied values:
#' Any slope but 0 would break all ties of `y` in the direction of `x`, so coarse values, such as
#' whole years or scores, need care. Where ties are many, each value is read as rounded: tied values
#' are spread evenly over the range that rounds to them, the limits move to the edges of those
#' ranges, and the slope is that of the unrounded values. A note says so. If `x` is on a grid too,
#' and the values as given point to a slope that keeps them on their own grid and passes the test,
#' that slope is the estimate, as suits counts.
#'
#' The grid is made of the values at which events tie, in each large stratum by itself. There is a
#' warning where rounding does not explain the ties, as when values pile up at a limit of detection;
#' and where the standard deviation about the line is under 0.55 steps of the grid.
#' @return A data frame of one row: `estimate`, `lower`, `upper`, `level`; the `n` rows used and the
#'   number `dropped`; `draws`; and a `note`, which is `""` if there is nothing to say. `estimate`
#'   is `NA` if the statistic never changes sign. `plot()` shows the p-value at each slope that was
#'   tested. `broom::tidy()` calls the ends `conf.low` and `conf.high`, and refuses a `conf.level`
#'   other than `level`.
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
  columns <- list(
    estimate = found$estimate, lower = min(found$stretches), upper = max(found$stretches),
    level = level, n = data$graph$n, dropped = length(data$dropped), draws = options$draws,
    note = paste(c(notes, found$warning, found$notes), collapse = " ")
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
    stop_input(what, " has more than two groups, and so no slope. Give it as numbers.")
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

slope_columns <- list(
  estimate = is.numeric, lower = is.numeric, upper = is.numeric, level = is.numeric
)

#' @export
print.permatch_slope <- function(x, digits = 4, ...) {
  if (!has_columns(x, c(slope_columns, note = is.character)) || nrow(x) != 1) {
    return(NextMethod())
  }
  shown <- format(unlist(x[c("estimate", "lower", "upper")]), digits = digits, trim = TRUE)
  cat(sprintf("slope %s (%g%% interval %s to %s)\n", shown[1], 100 * x$level, shown[2], shown[3]))
  if (nzchar(x$note)) cat(strwrap(x$note), sep = "\n")
  invisible(x)
}

#' @exportS3Method generics::tidy
tidy.permatch_slope <- function(x, conf.level = NULL, ...) { # nolint: object_name_linter.
  check_result(x, slope_columns)
  wanted <- if (!is.null(conf.level)) check_positive(conf.level, "conf.level", below = 1)
  other <- which(abs(x$level - wanted) > 1e-9)[1]
  if (!is.na(other)) {
    stop_input(
      "`conf.level` is ", wanted, ", but the interval in `x` has level ", x$level[other],
      ", and another needs the data again. Call truncation_slope() with `level = ", wanted, "`."
    )
  }
  table <- new_table(list(estimate = x$estimate, conf.low = x$lower, conf.high = x$upper))
  as_tidy(cbind(table, as.data.frame(x)[setdiff(names(x), c("estimate", "lower", "upper"))]))
}

#' @export
plot.permatch_slope <- function(x, ...) {
  check_result(x, slope_columns)
  runs <- if (is.list(attr(x, "runs"))) attr(x, "runs")
  tested <- runs[["tested"]]
  known <- has_columns(tested, list(slope = is_filled, p.value = is_chance))
  if (!known || nrow(x) != 1 || !(is.na(x$estimate) || x$estimate %in% tested$slope)) {
    stop_input("`x` must be one result of truncation_slope(), as the package made it.")
  }
  # A slope saved by 0.2.0 has its interval alone.
  ends <- runs[["stretches"]]
  if (!is.numeric(ends) || !is.matrix(ends) || ncol(ends) != 2) ends <- cbind(x$lower, x$upper)
  # An unbounded search goes far out, where nothing changes.
  marks <- Filter(is.finite, c(x$estimate, ends))
  away <- abs(tested$slope - c(marks, 0)[1])
  near <- tested$slope[away <= 1.3 * max(stats::quantile(away, 0.3), abs(marks - marks[1]))]
  titles <- as.character(runs[["titles"]])
  open_plot(
    c(near, marks), 0:1,
    list(xlab = paste("slope of", titles[1], "on", titles[2]), ylab = "p-value"), ...
  )
  edge <- graphics::par("usr")
  graphics::rect(
    pmax(ends[, 1], edge[1]), edge[3], pmin(ends[, 2], edge[2]), edge[4],
    col = ink[["fill"]], border = NA
  )
  graphics::abline(h = 1 - x$level, lty = 2)
  graphics::abline(v = x$estimate, col = ink[["mark"]], lwd = 2)
  graphics::lines(tested$slope, tested$p.value, "o", pch = 16, cex = 0.6, col = ink[["line"]])
  graphics::box()
  invisible(x)
}
