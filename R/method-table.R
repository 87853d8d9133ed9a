# The table of methods in src/methods/table.h, as a logical matrix: a row for each method, and a
# column for each verb, kind of weights, setting and trait. No other code compares their names.

core <- new.env(parent = emptyenv())

method_table <- function() {
  if (is.null(core$methods)) {
    rows <- .Call(C_methods)
    names(rows) <- vapply(rows, `[[`, "", "name")
    core$methods <- do.call(rbind, lapply(rows, function(row) unlist(unname(row[-1]))))
  }
  core$methods
}

methods_with <- function(feature) {
  if (is.null(core$with)) {
    core$with <- apply(method_table(), 2, function(has) names(which(has)), simplify = FALSE)
  }
  core$with[[feature]]
}

# FALSE for a name that is no method's, as in a result that the user has edited.
method_has <- function(method, feature) {
  having <- core$with[[feature]] # every small call asks many times, so this skips two calls
  match(method, if (is.null(having)) methods_with(feature) else having, 0L) > 0L
}

# Whether the method's weights are known to be safe, so that its error bars need no check.
has_safe_weights <- function(method) method_has(method, "equal") | method_has(method, "bounded")

# The methods that `method` allows for a verb. If it is `assigning`, a refusal offers only those
# that take every assignment graph.
read_method <- function(method, verb, assigning = FALSE) {
  choices <- methods_with(verb)
  if (!is.character(method) || length(method) != 1 || !method %in% c("auto", choices)) {
    refuse_method(method, choices[!assigning | takes_assignments(choices, verb)])
  }
  if (method != "auto") {
    return(as.vector(method))
  }
  # Draws to keep must count equally. For a count, a try that may fail is never the best draw.
  passed_over <- if (verb == "sample") "unbounded" else "accepted"
  choices[method_has(choices, "auto") & !method_has(choices, passed_over)]
}

refuse_method <- function(method, choices) {
  if (is.character(method) && isTRUE(method %in% rownames(method_table()))) {
    does <- c(count = "counts", sample = "draws, and gives no count")
    does <- does[method_table()[method, names(does)]]
    stop_input(
      "`method` cannot be ", quoted(method), " here", if (length(does) == 1) ": it only ",
      if (length(does) == 1) does, ". Use one of ", toString(quoted(c("auto", choices))), "."
    )
  }
  check_choice(method, "method", c("auto", choices))
}

name_methods <- function(feature) {
  paste0("`method = ", quoted(methods_with(feature)), "`", collapse = " or ")
}
