# What the verbs and methods do differently for a pairing graph.

# Whether some pairing may leave somebody without a partner.
may_be_alone <- function(graph) !is.null(graph[["alone"]]) || graph$n %% 2 == 1

describe_pairing <- function(graph) {
  if (is.null(graph[["alone"]])) {
    return(if (graph$n %% 2 == 1) "one person sits out" else "everybody has a partner")
  }
  optional <- sum(without_weights(graph)$alone > 0)
  paste(if (optional == graph$n) "anybody" else count_of(optional, "person"), "may stay alone")
}

# As assignment_lines(). The chance that a person is alone follows their pairs.
pairing_lines <- function(graph, edges) {
  people <- if (may_be_alone(graph)) seq_len(graph$n)
  row <- c(edges$row, people)
  kept <- order(row, method = "radix")
  list(kept = kept, edges = list(row = row[kept], column = edges$column[kept]))
}

# Columns of a table of pairs that begins with `row` and `column`, with each pair both ways round.
both_ways <- function(pairs) Map(c, pairs, replace(pairs, 1:2, pairs[2:1]))

# Stops, naming the people, unless each person's `partner` makes a pairing of the graph.
check_pairing <- function(graph, partner, name) {
  refuse <- function(people, ...) {
    if (length(people) > 0) {
      text <- paste0(name, " is not allowed by `graph`: ", ..., ".")
      stop_classed("permatch_input_error", text, rows = people)
    }
  }
  label <- function(k) labels_of(graph, "row", k[1])
  paired <- which(!is.na(partner))
  bad <- paired[is.na(partner[partner[paired]]) | partner[partner[paired]] != paired]
  refuse(
    bad, label(bad), " has the partner ", label(partner[bad]), ", but not the other way round"
  )
  bad <- paired[!allows_pairs(graph, paired, partner[paired])]
  refuse(bad, label(bad), " cannot pair with ", label(partner[bad]))
  included <- included_pairs(graph)
  k <- which(is.na(partner[included$row]) | partner[included$row] != included$column)
  refuse(
    included$row[k], "it lacks the included pair of ", label(included$row[k]), " and ",
    label(included$column[k])
  )
  alone <- which(is.na(partner))
  free <- without_weights(graph)[["alone"]] %||% rep(length(alone) == 1, graph$n)
  bad <- alone[free[alone] == 0]
  refuse(bad, "it leaves out ", name_people(graph, bad), ", but ", describe_pairing(graph))
}

name_people <- function(graph, people) {
  listed <- name_list(labels_of(graph, "row", people), named_members)
  if (is.null(graph[["row_labels"]])) paste(plural("person", length(people)), listed) else listed
}

# The most groups of bottlenecks() that the error describes.
described_groups <- 3

stop_no_pairing <- function(graph) {
  found <- find_bottlenecks(graph)
  shortfalls <- found$shortfall[!duplicated(found$group)]
  described <- vapply(seq_len(min(length(shortfalls), described_groups)), function(k) {
    describe_odd_sets(lapply(found, `[`, found$group == k), graph)
  }, "")
  more <- length(shortfalls) - length(described)
  member <- found$vertex <= graph$n
  text <- paste0(
    "`graph` has no pairing: ", paste(described, collapse = "; and "),
    if (more > 0) paste("; and so for", count_of(more, "more group")),
    ". That leaves out at least ", count_of(sum(shortfalls), "person"), " who must have a partner",
    if (is.null(graph[["alone"]]) && may_be_alone(graph)) ", and only one may sit out",
    ". Allow more pairs there, or ",
    if (length(graph[["included_row"]]) > 0) "take pairs out of `include`, or ",
    if (is.null(graph[["alone"]])) "give `alone`" else "change `alone`",
    " to let them stay alone; a tiny weight such as 1e-6 leaves out the fewest people. ",
    "`bottlenecks(graph)` lists every group with its partners."
  )
  stop_classed(
    "permatch_no_matching_error", text,
    rows = sort(found$vertex[member]), columns = integer()
  )
}

# `group` has the lines of one group. Each of its odd sets has one place.
describe_odd_sets <- function(group, graph) {
  member <- group$vertex <= graph$n
  members <- name_people(graph, group$vertex[member])
  partners <- name_people(graph, group$vertex[!member] - graph$n)
  sets <- sum(group$places[member])
  if (sets == sum(member)) {
    others <- if (all(member)) "can pair with nobody" else paste("may pair only with", partners)
    paste(members, others)
  } else if (sets == 1) {
    paste(members, "are an odd number, and may pair only with each other")
  } else {
    paste0(
      members, " fall into ", format_whole(sets), " sets of odd size, and may pair only within ",
      "their own set", if (!all(member)) paste(" or with", partners)
    )
  }
}
