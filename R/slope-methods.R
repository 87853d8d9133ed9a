# The methods of a result of truncation_slope().

slope_columns <- list(
  estimate = is.numeric, lower = is.numeric, upper = is.numeric, level = is.numeric
)

#' @export
print.permatch_slope <- function(x, digits = 4, ...) {
  if (!has_columns(x, c(slope_columns, note = is.character)) || nrow(x) != 1) {
    return(NextMethod())
  }
  shown <- format(unlist(x[c("estimate", "lower", "upper")]), digits = digits, trim = TRUE)
  names <- slope_names(x)
  figures <- sprintf("%s (%g%% interval %s to %s)", shown[1], 100 * x$level, shown[2], shown[3])
  writeLines(describe_slope(names, figures))
  stretches <- NROW(slope_runs(x)[["stretches"]])
  lines <- c(
    if (stretches > 1) {
      paste("The interval spans", stretches, "separate stretches of slopes that pass the test.")
    },
    if (any(is.infinite(c(x$lower, x$upper)))) "The interval is unbounded.",
    if (nzchar(x$note)) "The call's warnings or messages are kept in the column `note`."
  )
  writeLines(strwrap(lines))
  invisible(x)
}

# The record behind plot(), unless it belongs to another row.
slope_runs <- function(x) {
  runs <- if (is.list(attr(x, "runs"))) attr(x, "runs")
  tested <- runs[["tested"]]
  known <- has_columns(tested, list(slope = is_filled, p.value = is_chance))
  if (known && nrow(x) == 1 && (is.na(x$estimate) || x$estimate %in% tested$slope)) runs
}

# A slope that 0.2.0 saved has the first two beside its tests, and lacks the others.
slope_names <- function(x) {
  saved <- as.character(slope_runs(x)[["titles"]])
  columns <- c("response", "covariate", "group", "reference")
  mapply(columns, seq_along(columns), SIMPLIFY = FALSE, FUN = function(name, k) {
    rep_len(as.character(x[[name]] %||% saved[k]), nrow(x))
  })
}

contrast_name <- function(names) {
  paste0(names$covariate, " = ", names$group, ", against ", names$reference)
}

# A slope that 0.2.0 saved has no names.
describe_slope <- function(names, figures) {
  if (!is.na(names$group)) {
    return(paste0("Shift in ", names$response, " for ", contrast_name(names), ": ", figures))
  }
  meaning <- paste0("It is the change in ", names$response, " for each unit of ", names$covariate)
  c(paste("slope", figures), if (!is.na(names$covariate)) strwrap(paste0(meaning, ".")))
}

#' @importFrom stats coef
#' @export
coef.permatch_slope <- function(object, ...) {
  check_result(object, slope_columns, "object")
  names <- lapply(slope_names(object), function(name) replace(name, is.na(name), ""))
  terms <- paste0(names$covariate, names$group)
  stats::setNames(object$estimate, replace(terms, !nzchar(terms), "slope"))
}

#' @importFrom stats confint
#' @export
confint.permatch_slope <- function(object, parm, level = NULL, ...) {
  terms <- names(coef.permatch_slope(object))
  check_slope_level(object, level %||% object$level[1], "level", "object")
  tails <- 100 * (1 + c(-1, 1) * object$level[1]) / 2
  ends <- cbind(object$lower, object$upper)
  dimnames(ends) <- list(terms, paste(format(tails, digits = 3, trim = TRUE), "%"))
  if (missing(parm)) {
    return(ends)
  }
  if (!is.vector(parm) || !all(parm %in% if (is.numeric(parm)) seq_along(terms) else terms)) {
    stop_argument("parm", paste("the slope's number or its name,", quoted(terms[1])), parm)
  }
  ends[parm, , drop = FALSE]
}

check_slope_level <- function(x, level, name, holder) {
  wanted <- check_positive(level, name, below = 1)
  other <- which(abs(x$level - wanted) > 1e-9)[1]
  if (!is.na(other)) {
    stop_input(
      "`", name, "` is ", wanted, ", but the interval in `", holder, "` has level ", x$level[other],
      ", and another needs the data again. Call truncation_slope() with `level = ", wanted, "`."
    )
  }
}

#' @exportS3Method generics::tidy
tidy.permatch_slope <- function(x, conf.level = NULL, ...) { # nolint: object_name_linter.
  check_result(x, slope_columns)
  if (!is.null(conf.level)) check_slope_level(x, conf.level, "conf.level", "x")
  table <- new_table(list(estimate = x$estimate, conf.low = x$lower, conf.high = x$upper))
  as_tidy(cbind(table, as.data.frame(x)[setdiff(names(x), c("estimate", "lower", "upper"))]))
}

#' @export
plot.permatch_slope <- function(x, ...) {
  check_result(x, slope_columns)
  runs <- slope_runs(x) %||%
    stop_input("`x` must be one result of truncation_slope(), as the package made it.")
  tested <- runs[["tested"]]
  # A slope saved by 0.2.0 has its interval alone.
  ends <- runs[["stretches"]]
  if (!is.numeric(ends) || !is.matrix(ends) || ncol(ends) != 2) ends <- cbind(x$lower, x$upper)
  # An unbounded search goes far out, where nothing changes.
  marks <- Filter(is.finite, c(x$estimate, ends))
  away <- abs(tested$slope - c(marks, 0)[1])
  near <- tested$slope[away <= 1.3 * max(stats::quantile(away, 0.3), abs(marks - marks[1]))]
  names <- slope_names(x)
  label <- if (is.na(names$group)) {
    paste("slope of", names$response, "on", names$covariate)
  } else {
    paste("shift in", names$response, "for", contrast_name(names))
  }
  open_plot(c(near, marks), 0:1, list(xlab = label, ylab = "p-value"), ...)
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
