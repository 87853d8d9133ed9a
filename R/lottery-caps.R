# The argument `most` of lottery_chances(): the forms that it takes, and its errors.

# A cap for each of the graph's `pairs`. That of an included pair is 1.
read_caps <- function(most, graph, pairs) {
  cap <- if (is.data.frame(most)) {
    caps_from_table(most, graph, pairs)
  } else {
    caps_from_numbers(read_column(most, "`most`"), graph, pairs)
  }
  if (anyNA(cap) || min(cap, 0) < 0 || max(cap, 1) > 1) {
    bad <- which(is.na(cap) | cap < 0 | cap > 1)[1]
    fault <- paste("must be from 0 to 1, but is", format(cap[bad], digits = 16))
    stop_cap(graph, lapply(pairs, `[`, bad), fault)
  }
  included <- included_pairs(graph)
  if (length(included$row) > 0) cap[match_pairs(included, pairs, column_count(graph))] <- 1
  cap
}

caps_from_numbers <- function(most, graph, pairs) {
  if (isS4(most) && methods::is(most, "Matrix")) most <- as.matrix(most)
  if (!is.numeric(most)) stop_argument("most", "made of numbers from 0 to 1", most)
  count <- length(pairs$row)
  if (length(most) == 1) {
    if (!isTRUE(most >= 0 && most <= 1)) stop_argument("most", "a number from 0 to 1", most)
    return(rep(as.double(most), count))
  }
  if (is.matrix(most) && identical(dim(most), dim(graph))) {
    return(caps_from_matrix(most, graph, pairs))
  }
  if (length(most) != count || NCOL(most) > 1) {
    stop_input(
      "`most` is ", describe_value(most), ", and `graph` has ", count_of(count, "pair"), ".",
      " Give one number, one for each row of as.data.frame(graph), a matrix of ",
      paste(format_whole(dim(graph)), collapse = " x "), ", or ", cap_table_advice, "."
    )
  }
  most <- as.double(most)
  if (!is.null(graph[["line"]]) && !identical(most[order(graph$line)], most)) {
    inform(
      "`most` is read in the order of as.data.frame(graph), which is not that of the table that ",
      "`graph` was made from. If it is a column of that table, give ", cap_table_advice, " instead."
    )
  }
  most
}

cap_table_advice <- "a data frame of each pair's two labels and its cap"

# The rows and then the columns, in the form that R/pair-rules.R reads labels by.
cap_sides <- function(graph) {
  Map(function(noun, size, k) {
    among <- paste0("the ", noun, "s of `graph`")
    list(
      size = size, labels = graph[[paste0(noun, "_labels")]], among = among,
      variable = graph[["variables"]][k]
    )
  }, c("row", "column"), dim(graph), 1:2)
}

find_cap_ends <- function(ends, side) {
  known <- side$labels %||% as_names(seq_len(side$size))
  match_names(as_names(ends), known, "`most`", side$among)
}

caps_from_matrix <- function(most, graph, pairs) {
  at <- Map(function(ends, side, given) {
    if (is.null(given) || is.null(side$labels)) {
      return(ends)
    }
    order(find_cap_ends(tidy_labels(given), side))[ends]
  }, pairs, cap_sides(graph), dimnames(most) %||% list(NULL, NULL))
  as.double(most[cbind(at$row, at$column)])
}

# A cap on a pair that the graph does not allow holds in any case.
caps_from_table <- function(most, graph, pairs) {
  ends <- match(named_pair_columns(most, cap_sides(graph)), names(most))
  if (length(ends) == 0) ends <- 1:2
  value <- if (ncol(most) == 3) read_column(most[[setdiff(1:3, ends)]], "`most`")
  if (!is.numeric(value)) {
    stop_input(
      "A data frame for `most` must have three columns: a row's label, a column's label, and a ",
      "number from 0 to 1 for that pair. Keep just those."
    )
  }
  given <- Map(function(side, k) {
    find_cap_ends(pair_column(most, k, "most"), side)
  }, cap_sides(graph), ends)
  twice <- first_repeat(given$row, given$column)
  if (!is.na(twice)) stop_cap(graph, lapply(given, `[`, twice), "has more than one number")
  at <- match_pairs(given, pairs, column_count(graph))
  replace(rep(1, length(pairs$row)), at[!is.na(at)], value[!is.na(at)])
}

stop_cap <- function(graph, pair, fault) {
  ends <- Map(name_ends, cap_sides(graph), pair)
  text <- paste("`most`", fault, "for the pair of row", ends$row, "and column", ends$column)
  text <- paste0(text, ". Correct it.")
  stop_classed("permatch_input_error", text, rows = pair$row, columns = pair$column)
}

# `crowded` are rows or columns, numbered together, that cannot all reach their least loads. One
# that cannot even by itself is named first.
stop_low_caps <- function(graph, pairs, most, crowded) {
  size <- sum(dim(graph))
  ends <- list(pairs$row, pairs$column + graph$n)
  takes <- graph[["takes"]] %||% 1L
  least <- must_fill(graph)
  short <- which(sum_by(most, ends[[1]], size) + sum_by(most, ends[[2]], size) < least - 1e-12)
  if (length(short) > 0) crowded <- short[1]
  is_row <- crowded[1] <= graph$n
  if (!is_row) ends <- rev(ends)
  own <- ends[[1]] %in% crowded
  included <- included_pairs(graph)
  fixed <- c(tabulate(included$row, graph$n), tabulate(included$column, column_count(graph)))
  most[match_pairs(included, pairs, column_count(graph))] <- 0
  offered <- sum(fixed[crowded], pmin(sum_by(most[own], ends[[2]][own], size), takes - fixed))
  noun <- if (is_row) "row" else "column"
  crowded <- sort(crowded)
  numbers <- crowded - if (is_row) 0L else graph$n
  text <- paste0(
    "`most` is too low: ", name_items(noun, name_ends(cap_sides(graph)[[noun]], numbers)),
    " must fill ", count_of(sum(least[crowded]), "place"), ", but the chances there can add up to ",
    "at most ", format(offered, digits = 13), ". Raise `most`, or allow more pairs there."
  )
  stop_classed("permatch_input_error", text, rows = numbers[is_row], columns = numbers[!is_row])
}
