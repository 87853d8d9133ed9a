# The `x` of pairing_graph(), as a pool: its `size`, any `labels` and, unless anybody may pair with
# anybody, the `fields` of a sparse graph that has each allowed pair at its earlier person.

read_pool <- function(x, data, log) {
  if (inherits(x, "formula")) {
    return(formula_pool(x, data, log))
  }
  if (!is.null(data)) {
    stop_input(
      "`data` is used only with a formula, and `x` is not one. Give `group` by its name, as in ",
      "`group = team`."
    )
  }
  if (inherits(x, "igraph")) {
    return(igraph_pool(x, log))
  }
  if (inherits(x, "dist") || (isS4(x) && methods::is(x, "denseMatrix"))) x <- as.matrix(x)
  if (inherits(x, "bigraph") || (is.list(x) && !is.data.frame(x))) {
    stop_argument("x", "names, a number, a symmetric matrix, an igraph graph or a formula", x)
  }
  if (length(dim(x)) == 2) matrix_pool(x, log) else full_pool(x)
}

full_pool <- function(x) {
  if (is.numeric(x) && length(x) > 1 && !is.null(names(x))) {
    stop_input(
      "`x` is a vector of numbers with names, so it is unclear which are the people. Give ",
      "`names(x)` or `unname(x)`. To favour pairs with close numbers, give `-dist(x)` and ",
      "`log = TRUE`."
    )
  }
  read_people(x, "x")
}

# Weights that differ by no more than this share are the same but for rounding, as those of cor()
# and solve() may be.
same_weight <- 1e-12

weights_differ <- function(a, b, log) {
  a != b & (is.infinite(a - b) | abs(a - b) > same_weight * pmax(abs(a), abs(b), log))
}

check_pool_weights <- function(values, name, log, locate) {
  bad <- if (!log) which(values < 0)[1] else NA
  if (!is.na(bad)) {
    stop_input(
      "`", name, "` has a negative entry (", values[bad], ") at ", locate(bad), ". Weights are 0 ",
      "or more. If they are logs, give `log = TRUE`."
    )
  }
  check_weights(values, name, log, locate)
}

matrix_pool <- function(x, log) {
  x <- if (is.data.frame(x)) pool_frame(x) else read_column(x, "`x`")
  check_square(dim(x), "x", way_out = pairs_advice)
  if (is.matrix(x)) {
    check_matrix_type(x, "x")
    diag(x) <- if (log && !is.logical(x)) -Inf else FALSE
    check_pool_weights(x, "x", log, function(k) matrix_cell_name(x, k))
  } else {
    x <- without_diagonal(x, log)
  }
  cells <- read_cells(x, NULL, log)
  pool <- list(size = nrow(x), labels = pool_labels(cells$labels))
  pairs <- listed_pairs(cells$fields)
  check_symmetric(pairs, cells$fields$weight %||% rep(1 - log, length(pairs$row)), pool, log)
  c(pool, list(fields = keep_edges(cells$fields, pairs$row < pairs$column)))
}

pairs_advice <- paste(
  " For a table of pairs, give `weight ~ a + b` and `data`. For a table of people, give its",
  "columns, as in `pairing_graph(staff$name, group = staff$team)`."
)

pool_frame <- function(x) {
  tryCatch(frame_matrix(x, "x"), permatch_input_error = function(e) {
    cause <- sub(oblong_advice, "", conditionMessage(e), fixed = TRUE)
    stop_input(sub(" Give its columns to edge_graph().", "", cause, fixed = TRUE), pairs_advice)
  })
}

# Of a sparse matrix. One of logs keeps a stored diagonal, which is dropped with the lower triangle.
without_diagonal <- function(x, log) {
  if (log) {
    return(x)
  }
  x <- as_columns_matrix(x, "x")
  column <- rep.int(seq_len(ncol(x)), diff(x@p))
  x@x[which(x@i + 1L == column)] <- 0
  check_pool_weights(x@x, "x", FALSE, function(k) cell_name(x@i[k] + 1, column[k]))
  x
}

# read.csv() rewrites a header as make.names() does.
pool_labels <- function(labels) {
  rows <- labels[[1]]
  columns <- labels[[2]]
  if (!is.null(rows) && !is.null(columns) && !identical(make.names(rows, TRUE), columns)) {
    k <- which(rows != columns)[1]
    if (!is.na(k)) {
      reordered <- setequal(rows, columns)
      stop_input(
        "The rows and columns of `x` must be the same people in the same order, but row ", k,
        " is ", quoted(rows[k]), " and column ", k, " is ", quoted(columns[k]), ". ",
        if (reordered) "Give `x[, rownames(x)]`." else "For two sides, use as_bigraph()."
      )
    }
  }
  labels <- rows %||% columns
  if (!is.null(labels) && !identical(labels, as_names(seq_along(labels)))) read_names(labels, "x")
}

check_symmetric <- function(pairs, weight, pool, log) {
  mirror <- weight[match_pairs(list(row = pairs$column, column = pairs$row), pairs, pool$size)]
  mirror[is.na(mirror)] <- if (log) -Inf else 0
  k <- which(weights_differ(weight, mirror, log))[1]
  if (is.na(k)) {
    return(invisible())
  }
  ends <- name_ends(pool, c(pairs$row[k], pairs$column[k]))
  triangular <- all(pairs$row <= pairs$column) || all(pairs$row >= pairs$column)
  stop_input(
    "`x` is not symmetric: `x[", ends[1], ", ", ends[2], "]` is ", format(weight[k], digits = 15),
    ", and `x[", ends[2], ", ", ends[1], "]` is ", format(mirror[k], digits = 15), ". A pair has ",
    "no direction, so give it one weight, as ",
    if (log) "`pmax(x, t(x))`" else if (triangular) "`x + t(x)`" else "`pmin(x, t(x))`",
    " does. If people take each other in one direction, use as_bigraph() or exclusion_graph()."
  )
}

igraph_pool <- function(x, log) {
  require_igraph("x")
  if (igraph::is_directed(x)) {
    stop_input(
      "`x` is a directed graph, and a pair has no direction. Make it with `directed = FALSE`. If ",
      "people take each other in one direction, give its adjacency matrix to as_bigraph()."
    )
  }
  labels <- igraph::vertex_attr(x, "name")
  if (!is.null(labels)) labels <- read_names(labels, "V(x)$name")
  ends <- igraph::as_edgelist(x, names = FALSE)
  source <- list(name = "x", noun = "edge", suffix = "")
  pool <- list(size = igraph::vcount(x), labels = labels)
  pool$fields <- pool_fields(pool, ends[, 1], ends[, 2], igraph_weights(x, "x", log), log, source)
  pool$fields$line <- NULL
  pool
}

formula_pool <- function(formula, data, log) {
  values <- formula_values(formula, data)
  ends <- Map(read_labels, values[1:2], names(values)[1:2])
  text <- lapply(ends, function(end) (end$labels %||% as_names(seq_len(end$size)))[end$place])
  both <- if (is.numeric(values[[1]]) && is.numeric(values[[2]])) {
    c(rbind(values[[1]], values[[2]]))
  } else {
    seen <- c(rbind(text[[1]], text[[2]]))
    factor(seen, unique(c(unlist(lapply(values[1:2], levels), use.names = FALSE), seen)))
  }
  people <- read_labels(both, "x")
  if (is.factor(both)) warn_of_lookalikes(people$labels, "`x`, among its people,")
  pool <- list(size = people$size, labels = people$labels)
  place <- matrix(people$place, 2)
  weight <- if (length(values) > 2) values[[3]] else rep(1 - log, ncol(place))
  source <- list(name = c(names(values), "x")[3], noun = "row", suffix = " of the data")
  pool$fields <- pool_fields(pool, place[1, ], place[2, ], weight, log, source)
  pool$fields$variables <- names(values)[1:2]
  pool
}

# From a list of pairs, which may repeat, or join a person to themselves. `source` has the `name` of
# the weights, and the `noun` and `suffix` by which a message points to one of the pairs.
pool_fields <- function(pool, a, b, weight, log, source) {
  check_numeric_column(weight, backticked(source$name))
  line <- which(a != b)
  locate <- function(k) paste0(name_items(source$noun, line[k]), source$suffix)
  weight <- weight[line]
  check_pool_weights(weight, source$name, log, locate)
  pairs <- list(row = pmin(a, b)[line], column = pmax(a, b)[line])
  keys <- match_pairs(pairs, fold_pairs(pairs), pool$size)
  first <- match(keys, keys)
  k <- which(weights_differ(weight, weight[first], log))[1]
  if (!is.na(k)) {
    ends <- name_ends(pool, c(pairs$row[k], pairs$column[k]))
    stop_input(
      "The pair of ", ends[1], " and ", ends[2], " is listed twice with different weights (",
      format(weight[first[k]], digits = 15), " and ", format(weight[k], digits = 15), "), at ",
      locate(c(first[k], k)), ". A pair has no direction, so give it one weight."
    )
  }
  once <- which(first == seq_along(first))
  shape <- rep(pool$size, 2)
  pairs <- lapply(pairs, `[`, once)
  listed_cells(shape, NULL, pairs$row, pairs$column, weight[once], log, line[once])$fields
}
