# Which of a request's methods can take some blocks. A named method that cannot is an error.

usable_methods <- function(plan, blocks, request) {
  methods <- request$estimators
  if (method_has(methods[1], "bands_only")) check_bands(plan$blocks, request$named)
  assigned <- blocks[plan$blocks$assignment[blocks]]
  if (length(assigned) > 0) methods <- assigning_methods(plan, assigned, request)
  # An order of the user's is meant for the first estimator, if that can follow one.
  if (!request$settings$own_order && method_has(methods[1], "given_order")) methods <- methods[1]
  if (request$goal == "draws" && any(method_has(methods, "chain")) &&
        has_too_many_edges(plan, blocks, request)) {
    methods <- methods[!method_has(methods, "unbounded")]
  }
  methods
}

# Some methods take an assignment as it is, but if their weights vary, only to count it. Every method
# takes its padded square, which "auto" uses only if that is not much larger.
assigning_methods <- function(plan, blocks, request) {
  as_it_is <- function(methods) {
    method_has(methods, "assigns") & (request$settings$counting | !method_has(methods, "unbounded"))
  }
  added <- plan$blocks$added[blocks]
  padded <- all(if (is.null(request$named)) plan$blocks$nearly_square[blocks] else added > 0)
  # The added rows can be filled in many orders, each with its own chance.
  ambiguous <- padded && request$verb == "probability" && any(added > 1)
  methods <- request$estimators[as_it_is(request$estimators) | (padded && !ambiguous)]
  if (length(methods) > 0) {
    return(methods)
  }
  if (is.null(request$named)) stop_core(FALSE)
  others <- methods_with(request$verb)
  stop_input(
    "`method` cannot be ", quoted(request$named), " for this assignment graph. ",
    if (ambiguous) {
      "With two or more empty places in a block, its draws have no single chance. "
    } else {
      paste(
        "It needs blocks that can be padded to a square: one place at each row and column, one",
        "side that is served whole, and at most a million pairs to add. "
      )
    },
    "Use one of ", toString(quoted(c("auto", others[as_it_is(others)]))), "."
  )
}

check_bands <- function(blocks, method) {
  if (anyNA(blocks$s)) {
    stop_input(
      "`method = ", quoted(method), "` needs a band without weights, and `graph` is not one. ",
      "Use `method = \"auto\"`."
    )
  }
  for (k in which(choose(blocks$s + blocks$t, blocks$t) > most_states)) {
    reach <- pmin(c(blocks$s[k], blocks$t[k]), blocks$n[k] - 1)
    check_states(reach[1], reach[2], way_out = "Use `method = \"auto\"` or \"lookahead\".")
  }
}
