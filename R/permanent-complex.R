# The permanent of a complex matrix, whose graph has a code for each distinct entry in place of a
# weight: see src/exact/complex.h.

# A complex matrix that is not square is filled up to one with rows of ones.
most_filled <- 1000

# As exact_total(), with a `phase` in place of a sign.
complex_total <- function(x, log, threads) {
  bad <- which(!is.finite(x))[1]
  if (!is.na(bad)) {
    check_entries(c(Re(x[bad]), Im(x[bad])), "x", TRUE, function(k) matrix_cell_name(x, bad))
  }
  if (all(Im(x) == 0)) {
    total <- real_total(Re(x), log, threads)
    total$phase <- complex(real = total$sign)
    total$value <- complex(real = total$value)
    return(total)
  }
  if (nrow(x) > ncol(x)) x <- t(x)
  added <- ncol(x) - nrow(x)
  if (added > 0 && ncol(x) > most_filled) {
    stop_limit(
      "`x` is complex and not square, with a side of ", format_whole(ncol(x)), ". The limit is ",
      format_whole(most_filled), ". Use a smaller one."
    )
  }
  check_room(64 * ncol(x)^2, "`x`", "use a smaller matrix")
  total <- coded_total(rbind(unname(x), matrix(1, added, ncol(x))), added, threads)
  if (all(x == round(x))) total$value <- round(total$value)
  total
}

# The permanent over `added`!.
coded_total <- function(x, added, threads) {
  # The code 0 is no edge. The code 1 is not used, since weights that are all 1 are left out.
  values <- unique(c(0, NA, x))
  graph <- read_graph(matrix(match(x, values) - 1, nrow(x)), "x", signs = TRUE)
  ws <- open_workspace(threads)
  on.exit(close_workspace(ws))
  plan <- make_plan(ws, graph, read_request(graph, "count", "exact", coded = TRUE))
  if (length(plan$crowded) > 0) {
    return(list(value = 0i, log = -Inf, phase = 0i))
  }
  total <- .Call(C_complex_total, ws$handle, values, added)
  warn_if_cancelled(total$error)
  total
}
