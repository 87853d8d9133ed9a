# The permanent of a complex matrix, whose graph has a code for each distinct entry in place of a
# weight: see src/exact/complex.h.

# A matrix that is not square is solved by elimination, at a cost that follows its smaller side.
# Filling it up to a square with rows of ones may be quicker, as when it is nearly square or its
# rows are constant. That is priced too, if elimination takes more than `slight_work` and there are
# at most `most_columns`.
filling <- c(slight_work = 1e7, most_columns = 1000)

# As exact_total(), with a `phase` in place of a sign.
complex_total <- function(x, log, threads) {
  bad <- which(!is.finite(x))[1]
  if (!is.na(bad)) {
    check_entries(c(Re(x[bad]), Im(x[bad])), "x", TRUE, function(k) matrix_cell_name(x, bad))
  }
  if (all(Im(x) == 0)) {
    total <- real_total(Re(x), log, threads, "Re(x)")
    total$phase <- complex(real = total$sign)
    total$value <- complex(real = total$value)
    return(total)
  }
  if (nrow(x) > ncol(x)) x <- t(x)
  check_room(64 * length(x), "`x`", "use a smaller matrix")
  total <- coded_total(cheaper_coding(unname(x)), threads)
  if (all(x == round(x))) total$value <- round(total$value)
  total
}

# The `graph` of codes and their `values`, for the matrix with some rows of ones `added`.
code_entries <- function(x, added = 0) {
  x <- rbind(x, matrix(1, added, ncol(x)))
  # The code 0 is no edge. No entry has the code 1, since weights that are all 1 are left out.
  values <- unique(c(0, NA, x))
  graph <- read_graph(matrix(match(x, values) - 1, nrow(x)), "x", signs = TRUE)
  list(graph = graph, values = replace(values, 2, 1), added = added)
}

cheaper_coding <- function(x) {
  plain <- code_entries(x)
  may_fill <- nrow(x) < ncol(x) && ncol(x) <= filling[["most_columns"]]
  work <- if (may_fill) coded_work(plain) else 0
  if (work <= filling[["slight_work"]] || !has_room(64 * ncol(x)^2)) {
    return(plain)
  }
  filled <- code_entries(x, ncol(x) - nrow(x))
  if (coded_work(filled, work) < work) filled else plain
}

# Inf if there is no exact route. Searches for one take less effort under a lower `limit`.
coded_work <- function(coding, limit = Inf) {
  ws <- open_workspace(1)
  on.exit(close_workspace(ws))
  request <- read_request(
    coding$graph, "count", "exact",
    coded = TRUE, insist = FALSE, budget = min(limit, most_exact_work)
  )
  cost <- make_plan(ws, coding$graph, request)$cost
  sum(ifelse(cost$possible, cost$work, Inf))
}

# The permanent over `added`!.
coded_total <- function(coding, threads) {
  ws <- open_workspace(threads)
  on.exit(close_workspace(ws))
  request <- read_request(coding$graph, "count", "exact", coded = TRUE, way_out = no_estimate)
  plan <- make_plan(ws, coding$graph, request)
  if (length(plan$crowded) > 0) {
    return(list(value = 0i, log = -Inf, phase = 0i))
  }
  total <- .Call(C_complex_total, ws$handle, coding$values, coding$added)
  warn_if_cancelled(total$error)
  total
}
