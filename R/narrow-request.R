# Which of a request's methods can take some blocks, and in which form. A named method that cannot
# take them is an error.

narrow_request <- function(plan, blocks, request) {
  if (method_has(request$estimators[1], "bands_only")) check_bands(plan$blocks, request$named)
  if (any(plan$blocks$table[blocks])) request <- narrow_by_trait(request, "tables", plan$graph)
  if (any(plan$blocks$pool[blocks])) request <- narrow_by_trait(request, "pools", plan$graph)
  if (has_loop_rule(plan$graph)) check_loops_estimable(plan$graph, request)
  assigned <- blocks[plan$blocks$assignment[blocks] & !plan$blocks$table[blocks]]
  if (length(assigned) > 0) request <- choose_form(plan, assigned, request)
  methods <- request$estimators
  # An order of the user's is meant for the first estimator, if that can follow one.
  if (!request$settings$own_order && method_has(methods[1], "given_order")) methods <- methods[1]
  chained <- request$goal == "draws" && any(method_has(methods, "chain"))
  if (chained && has_too_many_edges(plan, blocks, request)) {
    methods <- methods[!method_has(methods, "unbounded")]
  }
  request$estimators <- methods
  request
}

# Some methods take an assignment as it is, but if their weights vary, only to count it.
takes_assignments <- function(methods, verb, trait = "assigns") {
  method_has(methods, trait) & (verb == "count" | !method_has(methods, "unbounded"))
}

narrow_by_trait <- function(request, trait, graph) {
  taking <- function(methods) methods[takes_assignments(methods, request$verb, trait)]
  request$estimators <- taking(request$estimators)
  if (length(request$estimators) == 0) {
    if (is.null(request$named)) stop_core(FALSE)
    unlisted <- trait == "tables" && !has_loop_rule(graph)
    others <- methods_with(request$verb)
    others <- union(others[method_has(others, "solver") & !unlisted], taking(others))
    stop_input(
      "`method` cannot be ", quoted(request$named), " for ",
      if (unlisted) "this table, whose pairs are not listed" else graph_noun(graph),
      ". Use one of ", toString(quoted(c("auto", others))), "."
    )
  }
  request
}

check_loops_estimable <- function(graph, request) {
  if (request$goal == "count" && isTRUE(graph[["optional"]] != "none")) {
    stop_limit(
      "The count is out of reach: `graph` has too many assignments to go through, and with both ",
      "`mutual = FALSE` and optional places there is no estimate that can be trusted. Make every ",
      "place one that must be filled, or drop the rule. Draws need no count, and still work."
    )
  }
}

# Every method takes the padded square of src/reduce/padding.h. A chain gains by it only while the
# added rows have no more edges than the block. A count gains many times over until half of the rows
# are added ones, since few empty places are what the assignment's own methods handle worst.
choose_form <- function(plan, blocks, request) {
  added <- plan$blocks$added[blocks]
  few <- request$verb == "count" & added > 0 & added <= plan$blocks$n[blocks] / 2
  as_it_is <- takes_assignments(request$estimators, request$verb)
  padded <- all(plan$blocks$nearly_square[blocks] | few) || (!any(as_it_is) && all(added > 0))
  # Several added rows can be filled in many orders, each with its own chance.
  ambiguous <- padded && request$verb == "probability" && any(added > 1)
  if (ambiguous || !(padded || any(as_it_is))) refuse_assignment(request, ambiguous)
  request$settings$padded <- padded
  request$estimators <- request$estimators[padded | as_it_is]
  request
}

refuse_assignment <- function(request, ambiguous) {
  if (is.null(request$named)) stop_core(FALSE)
  others <- methods_with(request$verb)
  stop_input(
    "`method` cannot be ", quoted(request$named), " for this assignment graph. ",
    if (ambiguous) {
      paste(
        "With two or more empty places, that method can draw the same assignment in many ways, so",
        "its chance is not known. "
      )
    } else {
      paste(
        "That method is for square graphs, and for assignments that can be padded to a square:",
        "those with one place at each row and column, one side that must be fully matched, and at",
        "most a million pairs to add. "
      )
    },
    "Use one of ", toString(quoted(c("auto", others[takes_assignments(others, request$verb)]))), "."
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
