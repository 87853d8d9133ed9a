# The permanent of a complex matrix, whose graph has a code for each distinct entry in place of a
# weight: see src/exact/complex.h.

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
  total <- coded_total(unname(x), threads)
  if (all(x == round(x))) total$value <- round(total$value)
  total
}

coded_total <- function(x, threads) {
  # The code 0 is no edge. No entry has the code 1, since weights that are all 1 are left out.
  values <- unique(c(0, NA, x))
  graph <- read_graph(matrix(match(x, values) - 1, nrow(x)), "x", signs = TRUE)
  ws <- open_workspace(threads)
  on.exit(close_workspace(ws))
  request <- read_request(graph, "count", "exact", coded = TRUE, way_out = no_estimate)
  plan <- make_plan(ws, graph, request)
  if (length(plan$crowded) > 0) {
    return(list(value = 0i, log = -Inf, phase = 0i))
  }
  total <- .Call(C_complex_total, ws$handle, plan$exact, replace(values, 2, 1))
  warn_if_cancelled(total$error)
  total
}
