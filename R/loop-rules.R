# The rules on loops, `mutual = FALSE` and `one_loop = TRUE`. An exclusion graph or a table has such
# a field only if the rule applies. The core takes either as a table (src/loop/rules.h).

loop_rule_fields <- function(mutual, one_loop) {
  list(mutual = FALSE, one_loop = TRUE)[c(!mutual, one_loop)]
}

# Those fields of a graph.
loop_rule <- function(graph) {
  loop_rule_fields(!isFALSE(graph[["mutual"]]), isTRUE(graph[["one_loop"]]))
}

has_loop_rule <- function(graph) isFALSE(graph[["mutual"]]) || isTRUE(graph[["one_loop"]])

without_loop_rule <- function(graph) {
  graph[c("mutual", "one_loop")] <- NULL
  graph
}

# NULL if there is none.
describe_loop_rule <- function(graph) {
  words <- c(mutual = "no mutual pairs", one_loop = "one loop")[names(loop_rule(graph))]
  if (length(words) > 0) paste(rev(words), collapse = " and ")
}

# The rule as the user gave it.
quote_loop_rule <- function(graph) {
  rule <- loop_rule(graph)
  paste0("`", names(rule), " = ", rule, "`", collapse = " and ")
}

# The graph as the core's planner reads it. Where there is nobody, any rule is met.
for_core <- function(graph) {
  if (!has_loop_rule(graph)) {
    return(graph)
  }
  if (graph$n == 0) {
    return(without_loop_rule(graph))
  }
  if (is_table(graph)) {
    return(graph)
  }
  cells <- exclusion_cells(graph)
  side <- list(takes = rep(1, graph$n))
  fields <- c(cells$bars, included_fields(cells$included), cells$rule)
  new_assignment(fields, side, side, "none", kind = "table")
}

check_carried_rule <- function(rule, square) {
  if (isTRUE(rule[["one_loop"]]) && !square) {
    stop_input(
      "`x` has `one_loop = TRUE`, which needs everybody to take one person and be taken by one. ",
      "For several partners or optional places, use `mutual = FALSE` in its place."
    )
  }
}

# What the plan's search found in the way, as a clause; see pm_obstacle in src/reduce/blocks.h.
describe_obstacle <- function(plan) {
  people <- name_people(plan$graph, sort(plan$crowded))
  switch(plan$obstacle,
    included_loop = paste("the included pairs of", people, "close a loop of their own"),
    too_few_others = paste(
      people, "must take some people and be taken by different ones, and too few others are",
      "allowed for that"
    ),
    cut_off = paste(people, "may take nobody else, so no loop leads from them to the others"),
    "a full search has shown that every one breaks the rule"
  )
}

# A shortage that would be there without the rule is the plainer cause.
stop_no_loops <- function(plan) {
  graph <- plan$graph
  require_assignment(without_loop_rule(graph))
  text <- paste0(
    "`graph` has no ", matching_noun(graph), " with ", quote_loop_rule(graph), ": ",
    describe_obstacle(plan), ". None exists, so allow more pairs, ",
    if (length(graph[["included_row"]]) > 0) "take pairs out of `include`, ",
    if (is_table(graph)) "give fewer places, ", "or drop the rule."
  )
  rows <- if (plan$obstacle == "searched_all") integer() else sort(plan$crowded)
  stop_classed("permatch_no_matching_error", text, rows = rows, columns = integer())
}

search_gave_up <- function(plan) plan$obstacle == "gave_up"

stop_gave_up <- function(graph) {
  stop_limit(
    "The search gave up before it found any ", matching_noun(graph), " with ",
    quote_loop_rule(graph), ". There may still be one, since no quick way to decide that is ",
    "known. Allow more pairs, or drop the rule."
  )
}

# For bottlenecks(), which has found no shortage of places.
warn_if_rule_unmet <- function(graph) {
  ws <- open_workspace(1)
  on.exit(close_workspace(ws))
  plan <- make_plan(ws, graph)
  if (length(plan$crowded) == 0) {
    return(invisible())
  }
  warn(
    "No group lacks places, but ",
    if (search_gave_up(plan)) "a search gave up before it met " else "nothing meets ",
    quote_loop_rule(graph), if (!search_gave_up(plan)) paste0(": ", describe_obstacle(plan)), "."
  )
}
