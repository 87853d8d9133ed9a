#' Permutation test of independence for truncated data
#'
#' Tests whether a truncated value `y` depends on a covariate `x`, or on its own limits. Data are
#' *truncated* when each value was observed only because it fell in its row's *window*, from `lower`
#' to `upper`. For example, a death is on record only if it came after the person entered the study.
#' That alone makes the values go with their limits, so the usual tests reject too often.
#'
#' The null hypothesis is *quasi-independence*: `y` is independent of `x` and of the windows, apart
#' from the truncation. Every *reassignment* of the values to the rows that keeps each value in its
#' new window is then equally likely. The test compares the observed statistic with those of the
#' reassignments. `vignette("truncation")` explains it from the start.
#'
#' @param y The values: numbers, dates or time differences. Or a `survival::Surv()` object. Or a
#'   formula, with `y` or `Surv(entry, exit, event)` on its left, and on its right `x` or `1`, and
#'   any `strata(s)`. The survival package is not needed. There must be one row for each subject. An
#'   `origin` in `Surv()` is subtracted from the times in `Surv()`, not from `lower` or `upper`.
#' @param lower,upper The limits of each row's window, or one for all. They may be infinite. A value
#'   that misses its limit by rounding alone is on it, by the rule of [interval_graph()].
#' @param x The covariate: numeric, logical, a date, an ordered factor, or groups as a factor or
#'   text. Text that looks like numbers is refused, so give numbered groups as a factor. The default
#'   is `lower`, or `upper` if no lower limit is finite.
#' @param strata A vector, or a list of them. Values move, and rows are compared, only among rows
#'   that agree on all of these.
#' @param adjust Further covariates, given which `x` is tested: a one-sided formula such as
#'   `~ age + sex`, a data frame or a matrix. The test is then approximate; see "Adjustment".
#' @param event For right censoring: 1 or `TRUE` where `y` is an event, and 0 or `FALSE` where it is
#'   censored. The flag moves with its value. It needs `upper = Inf`.
#' @param statistic `"kendall"`, `"logrank"`, `"smooth"`, `"scan"`, or a `function(x, y)` that
#'   returns one number. If that has an argument `event`, it gets the flags too, as logical values.
#'   It runs in this process, even with a `cluster`.
#' @param alternative `"two.sided"`, `"greater"` (`y` rises with `x`) or `"less"`. A smooth test, a
#'   scan, and a test of three or more groups have only the first. See "The p-value" for a statistic
#'   of your own.
#' @param draws The number of random reassignments: a whole number.
#' @param method `"auto"` lists all reassignments if there are few, draws them exactly uniformly if
#'   that is cheap (always, for one-sided truncation), and otherwise uses weighted draws or, where
#'   their weights would be uneven or slow to find, Markov chains. `"exact"` does only the first
#'   two. `"lookahead"`, `"sinkhorn"` and `"uniform"` give weighted draws, and `"worm"` chains.
#' @param closed Which limits belong to the window: `"both"`, `"lower"`, `"upper"` or `"neither"`.
#'   The default is `"both"`. With `Surv()`, which means at risk on `(entry, exit]`, it is
#'   `"upper"`, unless some row leaves as it enters.
#' @param data A data frame in which the formula, `lower`, `upper`, `event`, `strata`, `adjust`
#'   and `subset` are evaluated.
#' @param subset The rows to use, as in [model.frame()].
#' @param na.action A function for rows with missing values, such as [na.fail()], or its name.
#'   Without a formula such rows are dropped. Either way they are counted in the result.
#' @param time_limit Seconds after which the test makes do with the draws that it has, with a
#'   warning.
#' @param ... In the formula method, the other arguments of the default method.
#' @inheritParams count_matchings
#'
#' @section The statistics:
#' Two rows are *comparable* when each value lies in the other's window and, with censoring, the
#' smaller value is an event (for tied values, either). Conditional Kendall's `S` is the sum of
#' `sign(x[i] - x[j]) * sign(y[i] - y[j])` over comparable pairs, and `tau` is `S` over their
#' number. The *risk set* of an event is its row, and the comparable ones whose values are no
#' smaller; under right truncation, no larger. With strata, each sum is over all of them.
#' * `"logrank"`, for one-sided truncation, sums the mean `x` of each risk set less that of its
#'   event. `statistic` is the score test of Cox's model with Breslow's ties. The test compares the
#'   sum over its standard error, which allows for ties.
#' * For three or more groups, each has such a sum for its own indicator, and the statistic is their
#'   quadratic form in the covariance over the risk sets. `"kendall"` weighs a risk set by its size,
#'   which without truncation gives a test like Kruskal and Wallis's. Past 50 groups the test uses
#'   the variances only, and past 1000 so does `statistic`.
#' * `"smooth"` looks for a trend, a U, or any mix of the two, as in Neyman's smooth test. It puts
#'   the rows in up to 20 bins by `x`, and gives each row the mean rank of its bin. That rank and
#'   its square each have a sum over the risk sets with Kendall's weights. Made uncorrelated and
#'   divided by their standard errors, they are the linear and quadratic `components`, and the
#'   statistic is the sum of their squares. A positive quadratic component means that `y` is larger
#'   at both ends of `x`.
#' * `"scan"` looks for a step or a narrow bump. It cuts `x` at up to 19 quantiles, and finds the
#'   two-sample chi-square, with Kendall's weights, of the rows below a cut, or between two, against
#'   the rest. A split with under 30% of the largest variance, which is about a tenth of the rows on
#'   one side, is passed over. Report the best split's chi-square, which is printed, with the
#'   p-value, which allows for the search. The p-value is that of the scan's *score*, which is the
#'   largest of three numbers: the best chi-square with one cut; the best with two cuts, less 2; and
#'   the chi-square of a steady trend, plus 5. Those constants favour the simpler shapes.
#'
#' @section Adjustment:
#' `strata` give an exact test, but only for a confounder with few values. Strata that are cut from
#' a continuous one leave some of it within each, and the test may then reject half of all true
#' nulls. Give such a covariate as `adjust`. The null is then that `y` is independent of `x` and of
#' the windows, given those covariates. If `y` depends on a limit, put that limit in `adjust` too.
#'
#' **This test is approximate.** No reassignment of the values keeps their relation to a continuous
#' covariate, so it is not a permutation test. It fits a regression of `y` on the covariates that
#' allows for the truncation, and tests whether what is left of `y` goes with what is left of `x`.
#' The fit adds curves and products of the covariates wherever they help to predict `x` or `y`. The
#' test keeps its size if either prediction is good (Shah and Peters 2020), but may not if both
#' depend on the covariates in a way that the data are too few to show. `vignette("benchmarks")` has
#' its size and power.
#' * With limits on one side the regression is Cox's, in reverse under right truncation. With two it
#'   compares the pairs of rows that could swap values (Liang and Qin 2000).
#' * `"kendall"` and `"logrank"` both give the score test of a trend in the values of `x`, or of
#'   differences among its groups. Give `rank(x)` if it has outliers. `"smooth"` tests the rank of
#'   `x` and its square. A scan and a statistic of your own cannot be adjusted.
#' * The null distribution comes from giving each row's part in the score a random sign. Random
#'   signs can give too small a p-value if a few rows dominate, so it is never reported below 0.8
#'   times that of the normal approximation.
#' * There is a warning with under four events for each term of the regression. `strata` may be
#'   given as well, and use up no terms.
#'
#' @section The p-value:
#' Each reassignment is a matching of rows to values. The p-value is the share of matchings whose
#' statistic is at least as extreme, ties included. With random draws the observed matching counts
#' as one more, which keeps the test valid for any number of draws. Among draws with importance
#' weights, it gets its own importance weight (Harrison 2012). With Markov chains, a chain is first
#' run backward from the observed matching, and all chains start where that run ends. Under the null
#' the observed matching is then just like any of their draws, so the p-value is valid however badly
#' the chains mix (Besag and Clifford 1989).
#'
#' A two-sided test compares absolute values. That would miss one tail of a statistic of your own
#' that is not centred on 0: one that never changes sign, or whose null mean is clearly more than
#' half a standard deviation from 0. The p-value is then twice the smaller tail, and a message says
#' so. The choice rests on the observed value and the draws pooled, so the test stays valid.
#'
#' @section Censoring:
#' With `event`, each censoring flag moves with its value. That gives an exact test only if
#' censoring is independent of entry and of `x`. Since it seldom is, the built-in statistics are
#' divided by each reassignment's own standard error, summed over its risk sets, and so keep their
#' size approximately. Two things go with that:
#' * An event and a censoring at the same value add nothing to `S`, which can move its mean away
#'   from 0. Where that matters, the test counts such pairs too.
#' * Where censoring seems to depend on entry or `x` (by two standard errors), reassignments can
#'   give too small a p-value if a group has few events. So it is then never reported below 0.8
#'   times that of the normal approximation.
#'
#' A statistic of your own cannot be corrected in this way, and may reject a true null every time.
#'
#' @section Warnings:
#' The test warns of three signs that the data break its assumptions. Each is a false alarm for
#' under 1% of sound data sets, and a small data set can break an assumption without showing it.
#' * The number of values on their own limit is far from what the null gives. Then `closed` is
#'   wrong, and the warning names the one that fits; or the data were rounded after truncation.
#'   Rounding leaves about half as many values on a limit as either setting expects, and a true null
#'   is rejected too often, with or without the warning. Use the unrounded data, or remove those
#'   rows and open that limit.
#' * Many exit times are also entry times of other rows, as they are when a subject has several
#'   rows.
#' * Censoring depends on entry or `x`, and the statistic is your own.
#' @return An `htest`, with [methods][permatch_test] of its own. Besides `statistic`, `estimate`
#'   (Kendall's tau, or a scan's split), `parameter` (degrees of freedom) and `p.value`, it has
#'   those of these parts that apply:
#' * `effect_size`: the standardised effect size, which is `score` less `null_mean`, over `null_sd`.
#'   Like a z score it grows with the number of rows, so for the size of an effect use
#'   [truncation_slope()].
#' * `z`: for the logrank test and an adjusted trend, a statistic that is about standard normal, and
#'   positive if `y` rises with `x`. The logrank `statistic` is its square.
#' * `groups`: for groups, a data frame of each one's `n`, and its `observed` and `expected` score.
#'   That is its number of events, which Kendall's test weighs by the sizes of their risk sets.
#'   With `adjust`, three or more groups each have a `z` against the rest instead.
#' * `components`: those of a smooth test.
#' * `split`, `chi_square`: of a scan, the largest `x` below each cut, and the chi-square of that
#'   split. A scan's `statistic` is its score.
#' * `p_se`, `ess`: the Monte Carlo standard error of the p-value (0 if it is exact), and the
#'   effective number of draws. There is a warning if that is below a tenth of `draws`.
#' * `log_count`: the log of the number of reassignments, estimated unless the draws are exact. It
#'   is `NA` with `adjust`, and with Markov chains if the windows hold over 2 million values in all,
#'   or if no estimate is reliable.
#' * `null`: a data frame of each `statistic` that the test compared, and its `probability`. With
#'   censoring, each `S` is scaled to the observed standard error.
#' * `sampler`, `draws`: how the null was found, and from how many reassignments.
#' * `n`, `dropped`, `strata`: the numbers of rows used, of those dropped for missing values, and of
#'   strata.
#' * `blocks`: the number of sets of rows that can exchange values only among themselves.
#' * `score`: the observed value on the scale of `null`.
#' * `closed`: the limits that were taken as closed.
#' * `notes`: the call's warnings and messages, and then the notes that `print()` adds.
#' * `data`, `titles`, `levels`, `split_ranks`, `signalled`: what `print()` and `plot()` need.
#' @seealso [truncation_curve()] for the distribution itself, [truncation_slope()] for the size of
#'   an effect, and [matching_test()] for other designs.
#' @references
#' Besag, J. and Clifford, P. (1989). Generalized Monte Carlo significance tests. *Biometrika* 76,
#' 633-642.
#'
#' Efron, B. and Petrosian, V. (1999). Nonparametric methods for doubly truncated data. *Journal of
#' the American Statistical Association* 94, 824-834.
#'
#' Harrison, M. T. (2012). Conservative hypothesis tests and confidence intervals using importance
#' sampling. *Biometrika* 99, 57-69.
#'
#' Liang, K.-Y. and Qin, J. (2000). Regression analysis under non-standard situations: a pairwise
#' pseudolikelihood approach. *Journal of the Royal Statistical Society B* 62, 773-786.
#'
#' Shah, R. D. and Peters, J. (2020). The hardness of conditional independence testing and the
#' generalised covariance measure. *Annals of Statistics* 48, 1514-1538.
#'
#' Tsai, W.-Y. (1990). Testing the assumption of independence of truncation time and failure time.
#' *Biometrika* 77, 169-177.
#' @examples
#' set.seed(1)
#' y <- c(0.75, 1.25, 1.50, 1.05, 2.40, 2.50, 2.25)
#' lower <- c(0.4, 0.8, 0.0, 0.3, 1.1, 2.3, 1.3)
#' upper <- c(2.0, 1.8, 2.3, 1.4, 3.0, 3.4, 2.6)
#' truncation_test(y, lower, upper, x = 1:7, alternative = "greater")
#'
#' if (requireNamespace("boot", quietly = TRUE)) {
#'   truncation_test(Surv(entry, exit, cens) ~ strata(sex), boot::channing, subset = entry < exit)
#' }
#'
#' # The dose only seems to matter: older people get more of it, and die sooner.
#' cohort <- data.frame(age = rnorm(400), entry = runif(400))
#' cohort$dose <- cohort$age + rnorm(400, sd = 0.5)
#' cohort$exit <- rexp(400, exp(cohort$age) / 2)
#' seen <- subset(cohort, entry < exit)
#' truncation_test(exit ~ dose, seen, lower = entry, draws = 999)$p.value
#' truncation_test(exit ~ dose, seen, lower = entry, adjust = ~age, draws = 999)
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
                                    cluster = NULL, ..., time_limit = Inf, strata = NULL,
                                    adjust = NULL) {
  check_no_dots(...)
  if (!is.function(statistic)) statistic <- check_choice(statistic, "statistic", built_in)
  alternative <- check_choice(alternative, "alternative", alternatives, TRUE)
  options <- read_test_options(draws, method, threads, cluster, time_limit)
  table <- default_table(environment(), parent.frame())
  data <- read_truncated(table, if (!is.null(closed)) check_closed(closed))
  null <- if (is.null(data$adjust)) {
    truncation_null(data, truncation_scorer(statistic, data, alternative), options)
  } else {
    adjusted_null(data, statistic, alternative, options)
  }
  truncation_result(data, null, alternative, statistic)
}

#' @rdname truncation_test
#' @export
truncation_test.formula <- function(y, data = NULL, lower = -Inf, upper = Inf, subset = NULL,
                                    na.action = getOption("na.action"), # nolint: object_name.
                                    ..., event = NULL, strata = NULL, adjust = NULL) {
  table <- formula_table(environment(), parent.frame())
  truncation_test.default(table, ...)
}
