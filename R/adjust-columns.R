# The argument `adjust` of truncation_test(): from what the user gave to a matrix of numbers.

# A list of `columns`, which are plain vectors under names of our own, with their `titles`; the
# `terms`, each of which lists some variables to multiply, as vectors of the columns' names; and a
# `label` for them all. `expression` is the argument as it was written.
read_adjust <- function(adjust, expression, data = NULL) {
  if (function_name(expression) %in% c("+", "*", ":")) {
    stop_input(
      "`adjust` would be one covariate, the result of `", short_name(expression, "..."), "`. For ",
      "several, start it with `~`. If the arithmetic is meant, wrap it in I()."
    )
  }
  if (is.null(adjust)) {
    return(NULL)
  }
  given <- if (inherits(adjust, "formula")) {
    adjust_formula(adjust, data)
  } else {
    variables <- adjust_variables(adjust, short_name(expression, "adjust"))
    list(variables = variables, terms = as.list(seq_along(variables)))
  }
  parts <- Map(split_variable, given$variables, names(given$variables))
  columns <- do.call(c, unname(parts))
  if (length(columns) == 0) {
    stop_input("`adjust` has no covariate. Name some, as in `~ age + sex`, or leave it out.")
  }
  own <- paste0("adjust", seq_along(columns))
  owners <- split(own, factor(rep(seq_along(parts), lengths(parts)), seq_along(parts)))
  list(
    columns = stats::setNames(columns, own), titles = stats::setNames(names(columns), own),
    terms = lapply(given$terms, function(k) unname(owners[k])),
    label = name_list(names(given$variables), 6)
  )
}

adjust_formula <- function(formula, data) {
  terms <- if (length(formula) == 2) tryCatch(stats::terms(formula), error = function(e) NULL)
  if (is.null(terms)) {
    stop_input("`adjust` must have no left side, and must name its covariates: `~ age + sex`.")
  }
  variables <- as.list(attr(terms, "variables"))[-1]
  refuse_special_terms(variables)
  if ("strata" %in% vapply(variables, function_name, "")) {
    stop_input("`adjust` cannot have strata(). Put that in the main formula, or give `strata`.")
  }
  factors <- as.matrix(attr(terms, "factors")) > 0
  used <- which(rowSums(factors) > 0)
  frame <- environment(formula) %||% baseenv()
  values <- lapply(variables[used], function(x) evaluate(eval(x, data, frame), x, data))
  list(
    variables = stats::setNames(values, vapply(variables[used], deparse1, "")),
    terms = lapply(seq_len(ncol(factors)), function(k) which(factors[used, k]))
  )
}

adjust_variables <- function(adjust, title) {
  if (is.matrix(adjust)) adjust <- split_variable(adjust, title, colnames(adjust))
  if (!is.list(adjust) || inherits(adjust, "POSIXlt")) {
    if (is.character(adjust) && length(adjust) == 1) {
      stop_input("`adjust` is a name in quotes. Give a formula: `adjust = ~ ", adjust, "`.")
    }
    adjust <- stats::setNames(list(adjust), title)
  }
  given <- names(adjust) %||% character(length(adjust))
  unnamed <- is.na(given) | !nzchar(given)
  given[unnamed] <- paste0(title, "[, ", which(unnamed), "]")
  stats::setNames(as.list(adjust), given)
}

# A matrix, such as poly() gives, has a column for each of its own.
split_variable <- function(x, title, titles = NULL) {
  if (inherits(x, "Surv")) stop_argument("adjust", "covariates that are not censored", x)
  if (is.matrix(x) && is.numeric(x) && inherits(x, c("poly", "basis"))) x <- unclass(x)
  x <- read_column(x, backticked(title))
  if (!typeof(x) %in% c("logical", "integer", "double", "character") || length(dim(x)) > 2) {
    stop_argument("adjust", "a one-sided formula, a data frame or a matrix of covariates", x)
  }
  if (!is.matrix(x)) {
    return(stats::setNames(list(unname(unpad(x))), title))
  }
  columns <- lapply(seq_len(ncol(x)), function(k) unname(x[, k]))
  stats::setNames(columns, titles %||% sprintf("%s[, %d]", title, seq_along(columns)))
}

check_adjust_length <- function(adjust, size) {
  wrong <- which(lengths(adjust$columns) != size)[1]
  if (!is.na(wrong)) {
    stop_input(
      "`", adjust$titles[wrong], "` in `adjust` has length ", length(adjust$columns[[wrong]]),
      " and `y` has length ", size, "."
    )
  }
  adjust$columns
}

# A column for each number, and for each group of a factor but its first; and the products that the
# terms ask for.
adjust_matrix <- function(data) {
  adjust <- data$adjust
  coded <- Map(code_covariate, data$columns[names(adjust$titles)], adjust$titles, list(data))
  multiply <- function(a, b) {
    check_room(8 * length(a) * ncol(b), "`adjust`", "give it fewer terms")
    a[, rep(seq_len(ncol(a)), ncol(b)), drop = FALSE] * b[, rep(seq_len(ncol(b)), each = ncol(a))]
  }
  do.call(cbind, lapply(adjust$terms, function(term) {
    # As in lm(), a product brings its factors with it.
    factors <- lapply(term, function(own) cbind(1, do.call(cbind, coded[own])))
    Reduce(multiply, factors)[, -1, drop = FALSE]
  }))
}

code_covariate <- function(x, title, data) {
  # A reader of files makes no factor of clean numbers, so such levels are groups.
  numbered <- is.factor(x) && all(reads_as_number(levels(x)))
  as_numbers <- "As numbers, it is adjusted for with a curve."
  value <- if (numbered) group_codes(x) else read_covariate(x, title, as_numbers)
  if (is.character(x) || is.factor(x)) {
    if (max(value) > most_adjusted_terms) {
      stop_limit(
        "`", title, "` in `adjust` has ", count_of(max(value), "group"), ". Give it as `strata`, ",
        "which may have any number of groups."
      )
    }
    return(outer(value, seq_len(max(value))[-1], "==") + 0)
  }
  fault <- paste0("`", title, "` is infinite")
  check_rows(is.infinite(value), fault, "`adjust` needs its values.", data$columns$row)
  if (max(value) > min(value) && is_in_step(value, data$windows$y)) {
    stop_input("`", title, "` in `adjust` has the same order as `y`, so nothing is left to test.")
  }
  if (data$censored && is_in_step(value, data$windows$event)) {
    stop_input("`", title, "` in `adjust` is the event itself, which is an outcome. Take it out.")
  }
  matrix(standardise(value))
}

is_in_step <- function(a, b) {
  a <- dense_rank(a)
  b <- dense_rank(b)
  all(a == b) || all(a + b == max(b) + 1)
}

# With mean 0 and mean square 1, or all 0. Halving first keeps the largest doubles in range.
standardise <- function(x) {
  x <- x / 2 - stats::quantile(x, 0.5, type = 1, names = FALSE) / 2
  x <- x / max(abs(x), 1e-300)
  x <- x - mean(x)
  x / max(sqrt(mean(x^2)), 1e-300)
}
