# The variables that a formula for truncated data names.

# `frame` is that of a formula method, and `caller` the one that called it. `read_right()` gives the
# expressions of the formula's right side.
formula_table <- function(frame, caller, read_right = formula_right) {
  formula <- frame$y
  data <- frame$data
  within <- intersect(c("strata", "group"), names(frame))
  check_formula_call(data, within == "strata" && "x" %in% eval(quote(...names()), frame))
  written <- function(name) eval(call("substitute", as.name(name)), frame)
  # Names are looked for in `data`, where the formula was made, and where the call was written.
  look_up <- function(name, formula_first = FALSE) {
    expression <- written(name)
    unless_in <- if (!formula_first) caller
    own <- evaluate(formula_variables(expression, formula, unless_in, data), expression)
    if (function_name(expression) == "strata") {
      expression <- strata_list(list(expression))
    } else if (length(own) == 0 && !any(all.vars(expression) %in% names(data))) {
      return(evaluate(frame[[name]], expression, data))
    }
    evaluate(eval(expression, data, list2env(own, parent = caller)), expression, data)
  }
  given <- c(formula_left(formula), read_right(formula, data))
  columns <- from_origin(lapply(given, side_value, data, environment(formula) %||% caller))
  given$origin <- NULL
  extra <- sapply(c("lower", "upper", "event", within), written, simplify = FALSE)
  values <- sapply(names(extra), look_up, simplify = FALSE)
  if (!is.null(given[[within]]) && !is.null(values[[within]])) {
    stop_input("`", within, "` is given twice: the formula has it already.")
  }
  check_given_once(values, names(given))
  rest <- setdiff(names(extra), names(given))
  if ("event" %in% names(given)) columns$event <- surv_event(columns$event)
  truncated_table(
    c(columns, values[rest]), c(given, extra[rest]),
    rows = if (is.data.frame(data)) attr(data, "row.names"),
    subset = look_up("subset", formula_first = TRUE), na_action = frame$na.action,
    from_surv = function_name(formula[[2]]) == "Surv",
    adjust = if ("adjust" %in% names(frame)) read_adjust(look_up("adjust"), written("adjust"), data)
  )
}

check_formula_call <- function(data, x_given) {
  if (!is.null(data) && !is.list(data) && !is.environment(data)) {
    stop_argument("data", "a data frame", data)
  }
  if (x_given) stop_input("With a formula, `x` is its right side: write `y ~ x`.")
}

# The variables of strata() are taken one by one, so that an error can name the one at fault.
side_value <- function(side, data, frame) {
  if (function_name(side) == "list") {
    return(lapply(as.list(side)[-1], side_value, data, frame))
  }
  evaluate(eval(side, data, frame), side, data)
}

# Surv() turns a row that leaves before it enters into a missing value, which would then be dropped.
# So a call of it is taken apart instead of being evaluated.
formula_left <- function(formula) {
  if (length(formula) != 3) stop_input("The formula needs a left side, as in `y ~ x`.")
  left <- formula[[2]]
  if (function_name(left) == "Surv") surv_arguments(left) else list(y = left)
}

# Without its package, and "" for anything but a call.
function_name <- function(expression) {
  if (is.call(expression)) sub("^[[:alnum:].]+:::?", "", deparse1(expression[[1]])) else ""
}

# These mean something in other models' formulas, and would be tested here as plain covariates.
special_terms <- c(
  cluster = "The test needs one row for each subject.",
  frailty = "The test needs one row for each subject.",
  "|" = "For strata, write `x + strata(s)`. Wrap a logical expression in I().",
  "||" = "Wrap a logical expression in I().",
  offset = "Subtract it from the values and the limits.",
  tt = "", pspline = "", ridge = "", Error = ""
)

# The expressions on the right of a formula: its plain `covariates`, and its calls of `strata`.
# `plain` says whether they are only added up.
right_terms <- function(formula, data) {
  right <- formula[[3]]
  # To terms(), `g %in% c("a", "b")` is nesting gone wrong. It can only mean membership.
  if (function_name(right) == "%in%" && !is.name(right[[3]])) {
    return(list(covariates = list(right), plain = TRUE))
  }
  terms <- tryCatch(stats::terms(formula, data = if (is.list(data)) data), error = function(e) NULL)
  variables <- as.list(attr(terms, "variables"))[-1]
  refuse_special_terms(variables[-1])
  used <- variables[which(rowSums(as.matrix(attr(terms, "factors") %||% 0)) > 0)]
  is_strata <- vapply(used, function_name, "") == "strata"
  list(
    covariates = used[!is_strata], strata = used[is_strata],
    plain = !is.null(terms) && is_plain_sum(right) && attr(terms, "intercept")
  )
}

refuse_special_terms <- function(variables) {
  specials <- sub("^frailty[.].*", "frailty", vapply(variables, function_name, ""))
  for (name in intersect(specials, names(special_terms))) {
    refusal <- paste0("The formula's `", name, "` term is not supported. ", special_terms[[name]])
    stop_input(trim(refusal))
  }
}

# For a test: the expressions of the one covariate `x`, and of the `strata`, where there are any.
formula_right <- function(formula, data) {
  terms <- right_terms(formula, data)
  several <- length(terms$covariates) > 1
  if (several || !terms$plain) {
    stop_input(
      "The formula must have one covariate, or 1, on its right, beside any strata(). ",
      if (several) call_with_adjust(formula, terms), "Wrap arithmetic in I()."
    )
  }
  c(
    if (length(terms$covariates) > 0) list(x = terms$covariates[[1]]),
    if (length(terms$strata) > 0) list(strata = strata_list(terms$strata))
  )
}

call_with_adjust <- function(formula, terms) {
  added <- function(terms) paste(vapply(terms, deparse1, "", backtick = TRUE), collapse = " + ")
  paste0(
    "To test `", deparse1(terms$covariates[[1]]), "` given the others, call `truncation_test(",
    added(list(formula[[2]])), " ~ ", added(c(terms$covariates[1], terms$strata)),
    ", ..., adjust = ~ ", added(terms$covariates[-1]), ")`. "
  )
}

# For a curve: the expression that lists the variables of the `group`, where there are any.
formula_groups <- function(formula, data) {
  terms <- right_terms(formula, data)
  if (!terms$plain) {
    stop_input(
      "The formula must have 1 on its right, or the variables of the groups joined by `+`. Wrap ",
      "arithmetic in I()."
    )
  }
  calls <- c(lapply(terms$covariates, function(term) call("strata", term)), terms$strata)
  if (length(calls) > 0) list(group = strata_list(calls))
}

# Calls of strata() become one that lists their variables, so that survival is not needed.
strata_list <- function(calls) {
  parts <- lapply(calls, function(call) {
    given <- as.list(call)[-1]
    options <- (names(given) %||% "") %in% c("na.group", "shortlabel", "sep")
    with_na <- function(x) as.call(list(keep_missing_group, x))
    if (isTRUE(given$na.group)) lapply(given[!options], with_na) else given[!options]
  })
  variables <- unname(do.call(c, parts))
  if (length(variables) == 0) stop_input("strata() needs a variable.")
  as.call(c(quote(list), variables))
}

keep_missing_group <- function(x) addNA(read_column(x, "`strata`", labels = TRUE))

# terms() reads `-x` as no covariate and `x^2` as `x`, which nobody means here.
is_plain_sum <- function(expression) {
  name <- function_name(expression)
  if (name %in% c("+", "(")) {
    return(all(vapply(as.list(expression)[-1], is_plain_sum, NA)))
  }
  !name %in% c("-", "*", ":", "/", "^", "%in%")
}

# The variables of `expression` that are not in `data`, but in the function that made the formula.
# `unless_in` is a frame whose own variables come first.
formula_variables <- function(expression, formula, unless_in, data) {
  wanted <- setdiff(all.names(expression), names(data))
  if (!is.null(unless_in)) {
    wanted <- Filter(function(name) is.function(get0(name, unless_in, ifnotfound = c)), wanted)
  }
  found <- list()
  frame <- environment(formula) %||% emptyenv()
  while (!identical(frame, emptyenv()) && !identical(frame, topenv(frame, NULL))) {
    here <- intersect(wanted, names(frame))
    found[here] <- mget(here, frame)
    wanted <- setdiff(wanted, here)
    frame <- parent.env(frame)
  }
  found
}

surv_arguments <- function(call) {
  usage <- function(time, time2, event, type, origin) NULL
  parts <- evaluate(as.list(match.call(usage, call))[-1], call)
  # "mstate" is let through, for the sake of the error that names its kinds of event.
  types <- c("counting", "right", "mstate")
  if (!is.null(parts$type) && !(is.character(parts$type) && !is.na(pmatch(parts$type, types)))) {
    stop_surv()
  }
  times <- parts[intersect(c("time", "time2", "event"), names(parts))]
  if (length(times) == 0) stop_surv()
  names(times) <- list("y", c("y", "event"), c("lower", "y", "event"))[[length(times)]]
  c(times, parts[names(parts) == "origin"])
}

# Surv() takes its `origin` from each of its times.
from_origin <- function(columns) {
  if (is.null(columns[["origin"]]) || identical(columns$origin, 0)) {
    return(columns[names(columns) != "origin"])
  }
  times <- intersect(c("y", "lower"), names(columns))
  scaled <- recycle(on_one_scale(columns[c(times, "origin")]))
  columns[times] <- lapply(scaled[times], `-`, scaled$origin)
  columns[names(columns) != "origin"]
}

stop_surv <- function() {
  stop_input(
    "`y` must be Surv(entry, exit, event) or Surv(exit, event), with right censoring only."
  )
}

# Surv() also takes 1 for censored and 2 for an event.
surv_event <- function(event) {
  event <- read_column(event, "`event`")
  if (is.numeric(event) && 2 %in% event && all(event %in% c(1, 2, NA))) event - 1 else event
}

check_given_once <- function(columns, from_surv) {
  twice <- c(lower = !identical(columns$lower, -Inf), event = !is.null(columns$event))
  twice <- intersect(names(twice)[twice], from_surv)
  if (length(twice) > 0) stop_input("`", twice[1], "` is given twice: Surv() has it already.")
}

# A name that `data` lacks may find a function instead, such as time() or t().
evaluate <- function(value, expression, data = NULL) {
  refuse <- function(...) {
    stop_input(
      "`", short_name(expression, "..."), "` ", ..., ".",
      if (is.list(data)) paste0(" `data` has ", name_items("column", quoted(names(data)), 30), "."),
      if (length(data) == 1) " If it came from a file, check `sep` and `skip`."
    )
  }
  absent <- function() {
    refuse("cannot be found", if (is.null(data)) ", and no `data` is given" else " in `data`")
  }
  value <- tryCatch(value, error = function(e) {
    if (is.name(expression) && grepl(expression, conditionMessage(e), fixed = TRUE)) absent()
    refuse("cannot be evaluated: ", conditionMessage(e))
  })
  if (is.name(expression) && is.function(value)) absent()
  value
}

short_name <- function(expression, otherwise) {
  text <- if (is.language(expression)) deparse(expression, width.cutoff = 60, nlines = 2)
  if (length(text) == 1 && nchar(text) <= 40) text else otherwise
}
