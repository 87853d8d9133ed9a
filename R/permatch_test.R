#' Print, tabulate and plot a test
#'
#' @param x A result of [truncation_test()] or [matching_test()].
#' @param which The panels to draw: `"data"`, each value in its window, with the rows in the order
#'   of the covariate (at most 300, evenly spaced), and `"null"`, the null distribution with the
#'   observed statistic. A [matching_test()] has only the second.
#' @param row.names,optional Ignored.
#' @param ... For `print()`, such as `digits`; otherwise ignored.
#' @return `as.data.frame()` and `broom::tidy()` return one row: `estimate`, `statistic`, `p.value`,
#'   `p_se`, `ess`, `log_count`, `n`, `dropped`, `blocks`, `draws`, `sampler`, `method`,
#'   `alternative`, `df`, `strata`, and a scan's `split` and `second_split`, as numbers. What does
#'   not apply is `NA`. `print()` and `plot()` return `x`, invisibly.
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
    split = split[1], second_split = split[2]
  )))
}

as_tidy <- function(table) {
  if (requireNamespace("tibble", quietly = TRUE)) tibble::as_tibble(table) else table
}

#' @exportS3Method generics::tidy
tidy.permatch_test <- function(x, ...) { # nolint: object_name_linter.
  as_tidy(as.data.frame(x))
}

#' @rdname permatch_test
#' @export
print.permatch_test <- function(x, ...) {
  row <- as.data.frame(x)
  NextMethod()
  truncated <- !is.null(x[["data"]])
  source <- if (row$sampler == "enumeration") {
    all <- count_of(row$draws, if (truncated) "reassignment" else "matching")
    paste0("all ", all, ", so the p-value is exact")
  } else if (method_has(row$sampler, "solver")) {
    count_of(row$draws, if (truncated) "exactly uniform draw" else "exact draw")
  } else {
    kind <- if (method_has(row$sampler, "chain")) "Markov chain draw" else "weighted draw"
    paste0(
      count_of(row$draws, kind), " (", row$sampler, "), with an effective sample size of ",
      format_whole(round(row$ess))
    )
  }
  error <- if (row$sampler != "enumeration") {
    paste0("Monte Carlo standard error of the p-value: ", format(row$p_se, digits = 2), ".")
  }
  cat(
    strwrap(c(paste0(count_of(row$n, "row"), ". Null: ", source, "."), error, x$notes)), sep = "\n"
  )
  invisible(x)
}

#' @rdname permatch_test
#' @export
plot.permatch_test <- function(x, which = c("data", "null"), ...) {
  row <- as.data.frame(x)
  check_result(x[["null"]], list(statistic = is_filled, probability = is_chance), "x$null")
  if (missing(which) && is.null(x[["data"]])) which <- "null"
  # Results saved by 0.1.0 have neither `titles` nor `score`.
  titles <- x[["titles"]] %||% strsplit(toString(x[["data.name"]]), " and ", fixed = TRUE)[[1]]
  panels <- list(
    data = function() draw_windows(x[["data"]], titles),
    null = function() draw_null(x$null, x[["score"]] %||% row$statistic, row)
  )
  draw_panels(panels, which)
  invisible(x)
}

draw_windows <- function(data, titles) {
  columns <- list(
    y = is_filled, lower = is.numeric, upper = is.numeric, event = is.logical, x_rank = is_filled
  )
  check_result(data, columns, "x$data")
  at <- unique(round(seq(1, nrow(data), length.out = 300)))
  data <- data[order(data$x_rank, data$y)[at], ]
  ends <- unlist(data[c("y", "lower", "upper")])
  open_plot(
    ends[is.finite(ends)], at,
    list(main = "Values in their windows", xlab = titles[1], ylab = paste("rows by", titles[2]))
  )
  edge <- graphics::par("usr")
  graphics::segments(
    pmax(data$lower, edge[1]), at, pmin(data$upper, edge[2]), at, col = ink[["fill"]], lwd = 2
  )
  graphics::points(data$y, at, pch = ifelse(data$event, 16, 1), col = ink[["line"]], cex = 0.6)
  if (!all(data$event)) {
    graphics::legend(
      "topleft", c("event", "censored"), pch = c(16, 1), col = ink[["line"]], bty = "n"
    )
  }
  graphics::box()
}

score_title <- function(method) {
  titles <- c(
    "-sample" = "chi-square", Kendall = "Kendall's S", logrank = "logrank z",
    scan = "largest chi-square"
  )
  c(titles[vapply(names(titles), grepl, NA, method, fixed = TRUE)], "statistic")[[1]]
}

draw_null <- function(null, observed, row) {
  bars <- if (nrow(null) <= 40) {
    half <- 0.4 * min(diff(null$statistic), if (nrow(null) == 1) 1)
    list(left = null$statistic - half, right = null$statistic + half, height = null$probability)
  } else {
    breaks <- pretty(null$statistic, 40)
    bin <- factor(findInterval(null$statistic, breaks, all.inside = TRUE), seq_along(breaks[-1]))
    height <- tapply(null$probability, bin, sum, default = 0)
    list(left = breaks[-length(breaks)], right = breaks[-1], height = height)
  }
  open_plot(
    c(bars$left, bars$right, observed), c(0, bars$height),
    list(
      main = "Null distribution", ylab = "probability",
      xlab = score_title(row$method)
    )
  )
  graphics::rect(bars$left, 0, bars$right, bars$height, col = ink[["fill"]], border = "white")
  graphics::abline(v = observed, col = ink[["mark"]], lwd = 2)
  label <- paste("observed, p =", format(row$p.value, digits = 2))
  # The label slides along its line, so that it stays over the panel.
  edge <- graphics::par("usr")
  along <- (observed - edge[1]) / (edge[2] - edge[1])
  graphics::mtext(label, at = observed, adj = along, col = ink[["mark"]], cex = 0.85)
}

new_test <- function(parts) {
  structure(parts[!vapply(parts, is.null, NA)], class = c("permatch_test", "htest"))
}
