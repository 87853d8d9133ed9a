# The error for a graph whose rules cannot be met. It describes the first group of bottlenecks():
#   side, other:       "row" and "column", the side that is short first
#   members, partners: their numbers on their own sides
#   wanted, offered:   the places that the members must fill, and that the partners can give
#   contested:         whether the members want more places than some partner has
#   shortfalls:        of all the groups

# The most rows or columns that the message names in one list.
named_members <- 6

# `crowded` is a Hall violator, as a plan has it: all or part of one group. It gives the error's
# fields, and its message too if the groups do not fit in memory.
stop_no_matching <- function(crowded, graph) {
  found <- tryCatch(find_bottlenecks(graph), permatch_limit_error = function(e) NULL)
  violator <- sides_of(sort(crowded), graph)
  group <- if (is.null(found)) violator else first_bottleneck(found, graph)
  text <- paste0(
    "`graph` has no ", matching_noun(graph), ": ",
    name_vertices(graph, group$side, group$members), " ",
    if (is.null(found)) {
      "cannot be served. Allow more pairs there. With a higher options(permatch.memory),"
    } else {
      paste(
        if (is_assignment(graph)) unfilled_places(group, graph) else too_few_columns(group, graph),
        count_shortfalls(group$shortfalls), bottleneck_advice(group, graph)
      )
    },
    " `bottlenecks(graph)` lists every group with its partners."
  )
  text <- paste(c(text, own_terms(graph)), collapse = " ")
  on_side <- function(side) violator$members[violator$side == side]
  stop_classed(
    "permatch_no_matching_error", text,
    rows = on_side("row"), columns = on_side("column")
  )
}

# Sentences that restate the error for an exchange or a board, whose user gave no rows or columns.
own_terms <- function(graph) {
  if (graph$kind == "exclusion") {
    c(
      "Here a row is a person who takes, and a column is a person who is taken.",
      if (max(graph$last - graph$first + 1) > max(graph$n / 2, 1)) {
        "No `group` may hold more than half of the people."
      }
    )
  } else if (!is.null(graph[["lattice"]]) && is.null(unpack_region(graph[["lattice"]]))) {
    "Coloured as a chessboard, this board has more cells of one colour, so no dominoes cover it."
  }
}

# `vertices` number the rows and then the columns, and begin with the members.
sides_of <- function(vertices, graph) {
  is_row <- vertices <= graph$n
  own <- vertices - graph$n * !is_row
  nouns <- if (is_row[1]) c("row", "column") else c("column", "row")
  member <- is_row == is_row[1]
  list(side = nouns[1], other = nouns[2], members = own[member], partners = own[!member])
}

first_bottleneck <- function(found, graph) {
  group <- sides_of(found$vertex[found$group == 1L], graph)
  wanted <- sum(found$places[seq_along(group$members)])
  c(group, list(
    wanted = wanted, offered = wanted - found$shortfall[1],
    contested = length(group$members) > 1 || any(found$places[found$group == 1L] == 0L),
    shortfalls = found$shortfall[diff(c(0L, found$group)) > 0]
  ))
}

name_vertices <- function(graph, side, k) {
  name_items(side, labels_of(graph, side, k), named_members)
}

# The columns that are out of reach are named too where they say more than the partners do.
too_few_columns <- function(group, graph) {
  partners <- group$partners
  if (length(partners) == 0) {
    return(paste(if (length(group$members) == 1) "has" else "have", "no column."))
  }
  paste0(
    "have only ", count_of(length(partners), "column"), " between them (",
    name_vertices(graph, "column", partners), ")",
    if (graph$kind == "exclusion" || length(partners) > max(graph$n / 2, named_members)) {
      paste(", since none may take", name_vertices(graph, "column", seq_len(graph$n)[-partners]))
    },
    "."
  )
}

unfilled_places <- function(group, graph) {
  paste0(
    "must fill ", count_of(group$wanted, "place"), ", and can fill at most ",
    format_whole(group$offered), ", since ", if (length(group$members) == 1) "it" else "they",
    " may take ",
    if (length(group$partners) == 0) {
      paste("no", group$other)
    } else {
      paste("only", name_vertices(graph, group$other, group$partners))
    },
    "."
  )
}

count_shortfalls <- function(shortfalls) {
  paste0(
    "This group lacks ", count_of(shortfalls[1], "place"),
    if (length(shortfalls) == 1) {
      ", and is the only such group."
    } else {
      paste0(
        ". There are ", format_whole(length(shortfalls)), " such groups, which lack ",
        format_whole(sum(as.double(shortfalls))), " places in all."
      )
    }
  )
}

bottleneck_advice <- function(group, graph) {
  ways <- if (is_assignment(graph)) {
    c(supply_advice(group, graph), include_advice(group, graph), demand_advice(group, graph))
  } else {
    c("Allow more columns there", include_advice(group, graph))
  }
  paste0(paste(ways, collapse = ", or "), ".")
}

side_vertices <- function(graph, side) {
  if (side == "row") seq_len(graph$n) else graph$n + seq_len(graph$columns)
}

# More pairs help only if the other side has places that it could then give to the members. Its
# places can be raised alone only if it is optional.
supply_advice <- function(group, graph) {
  takes <- graph$takes[side_vertices(graph, group$other)]
  included <- included_pairs(graph)
  held <- included[[group$other]][!included[[group$side]] %in% group$members]
  left <- takes - tabulate(held, length(takes))
  raised <- if (group$contested && group$other %in% optional_sides[[graph$optional]]) {
    backticked(paste0(group$other, "_takes"))
  }
  if (sum(pmin(left, length(group$members))) > group$offered) {
    c("Allow more pairs there", if (!is.null(raised)) paste("raise", raised))
  } else if (is.null(raised)) {
    "Change `row_takes` or `column_takes`"
  } else {
    paste("Raise", raised)
  }
}

# In an assignment graph, included pairs are in the way only if others hold a partner's places. A
# square graph no longer shows which columns the members lost to them.
include_advice <- function(group, graph) {
  included <- included_pairs(graph)
  in_the_way <- !included[[group$side]] %in% group$members &
    (!is_assignment(graph) | included[[group$other]] %in% group$partners)
  if (any(in_the_way)) "take pairs out of `include`"
}

demand_advice <- function(group, graph) {
  side <- group$side
  if (!side %in% optional_sides[[graph$optional]]) {
    return(c(
      if (graph$optional != "none") paste0("lower `", side, "_takes` there"),
      paste0("let every ", side, " leave places empty with `optional = \"both\"`")
    ))
  }
  members <- side_vertices(graph, side)[group$members]
  ways <- c(
    if (any(without_weights(graph)$alone[members] == 0)) {
      paste0("give them a `", side, "_alone` that lets places stay empty")
    },
    if (any(graph[["least"]][members] > 0)) paste0("lower `", side, "_least`")
  )
  paste(ways, collapse = " and ")
}
