# The variables that a formula of truncation_test() names.

# Surv() turns a row that leaves before it enters into a missing value, which would then be dropped.
# So a call of it is taken apart instead of being evaluated.
formula_sides <- function(formula) {
  if (length(formula) != 3) stop_input("The formula needs a left side, as in `y ~ x`.")
  left <- formula[[2]]
  right <- formula[[3]]
  if (is.call(right) && deparse1(right[[1]]) %in% c("+", "-", "*", ":", "/", "^", "|")) {
    stop_input("The formula must have one covariate, or 1, on its right. Wrap arithmetic in I().")
  }
  sides <- if (is.call(left) && deparse1(left[[1]]) %in% c("Surv", "survival::Surv")) {
    surv_arguments(left)
  } else {
    list(y = left)
  }
  c(sides, if (!identical(right, 1)) list(x = right))
}

surv_arguments <- function(call) {
  parts <- evaluate(as.list(match.call(function(time, time2, event, type) NULL, call))[-1], call)
  if (!is.null(parts$type) && !deparse1(parts$type) %in% quoted(c("counting", "right"))) {
    stop_surv()
  }
  parts <- parts[intersect(c("time", "time2", "event"), names(parts))]
  if (length(parts) == 0) stop_surv()
  stats::setNames(parts, list("y", c("y", "event"), c("lower", "y", "event"))[[length(parts)]])
}

stop_surv <- function() {
  stop_input(
    "`y` must be Surv(entry, exit, event) or Surv(exit, event), with right censoring only."
  )
}

# Surv() also takes 1 for censored and 2 for an event.
surv_event <- function(event) {
  if (is.numeric(event) && 2 %in% event && all(event %in% c(1, 2, NA))) event - 1 else event
}

check_given_once <- function(columns, from_surv) {
  twice <- c(lower = !identical(columns$lower, -Inf), event = !is.null(columns$event))
  twice <- intersect(names(twice)[twice], from_surv)
  if (length(twice) > 0) stop_input("`", twice[1], "` is given twice: Surv() has it already.")
}

evaluate <- function(value, expression, data = NULL) {
  tryCatch(value, error = function(e) {
    stop_input(
      "`", short_name(expression, "..."), "` cannot be evaluated: ", conditionMessage(e), ".",
      if (is.list(data)) paste0(" `data` has ", name_items("column", quoted(names(data))), "."),
      if (length(data) == 1) " If it came from a file, check `sep` and `skip`."
    )
  })
}

short_name <- function(expression, otherwise) {
  text <- if (is.language(expression)) deparse(expression, width.cutoff = 60, nlines = 2)
  if (length(text) == 1 && nchar(text) <= 40) text else otherwise
}
