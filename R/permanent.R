#' The permanent of a matrix
#'
#' The *permanent* of a square matrix `x` is the sum, over all permutations `p`, of the product of
#' `x[i, p[i]]`. It is the determinant without its signs, and for a matrix of 0 and 1 it is the
#' number of perfect matchings. This function gives one exact number for any real or complex matrix,
#' and never an estimate. For an estimate of a permanent that is out of reach, use
#' [count_matchings()].
#'
#' If the matrix is not square, the sum is over the ways to give each row a different column, or
#' each column a different row if those are fewer. For a graph of this package, the result is the
#' total weight of its matchings under all its rules, so a [pairing_graph()] gives a hafnian.
#'
#' @param x A matrix of any shape, which may have negative or complex entries, or anything else that
#'   [as_bigraph()] takes. A data frame must be square, but an igraph graph need not be.
#' @param log Whether to return the natural log, which neither overflows nor underflows.
#' @inheritParams count_matchings
#' @return A number, which is complex if `x` is. There is a warning if it is out of a double's
#'   range, or the log of a negative real number. A matrix past the [limits][permatch-limits] is
#'   refused at once.
#' @section Accuracy:
#' For real whole-number entries, the result is the exact answer rounded to a double;
#' [count_matchings()] gives all its digits. Otherwise the relative error is below 1e-9. Where
#' negative or complex entries cancel beyond that, the work is done again in exact arithmetic, and
#' there is a warning if that would take too long. [permatch-exact] lists the algorithms.
#' @references
#' Glynn, D. G. (2010). The permanent of a square matrix. *European Journal of Combinatorics* 31,
#' 1887-1891.
#'
#' Valiant, L. G. (1979). The complexity of computing the permanent. *Theoretical Computer Science*
#' 8, 189-201.
#' @examples
#' permanent(matrix(1:9, 3))
#' permanent(matrix(1, 200, 200), log = TRUE)
#'
#' # Two photons never leave a beam splitter by different ports.
#' permanent(rbind(c(1, 1i), c(1i, 1)) / sqrt(2))
#' @export
permanent <- function(x, log = FALSE, threads = NULL) {
  if (missing(x)) check_given("x")
  log <- check_flag(log, "log")
  if (!is.null(threads)) read_threads(threads)
  # Simulations ask for many small ones, whose plan would take ten times as long as their sum.
  small <- .Call(C_small_permanent, x, vector_bits())
  if (is.null(small) || (log && is.double(small) && small < 0)) {
    return(planned_permanent(x, log, threads))
  }
  if (log) base::log(small) else small
}

planned_permanent <- function(x, log, threads) {
  if (is.data.frame(x) && any(vapply(x, is.complex, NA))) x <- frame_matrix(x, "x")
  x <- read_column(x, "`x`")
  is_complex <- is.complex(x) && is.matrix(x)
  total <- (if (is_complex) complex_total else real_total)(x, log, threads)
  if (log) {
    return(if (is_complex) total$log + Arg(total$phase) * 1i else real_log(total))
  }
  in_range <- abs(total$value) >= .Machine$double.xmin && is.finite(total$value)
  if (total$log > -Inf && !in_range) {
    verb <- if (is_complex) "has the modulus " else if (total$sign < 0) "is -" else "is "
    warn(
      "The permanent ", verb, format_exp(total$log),
      ", out of the range of a double. Use `log = TRUE`."
    )
  }
  total$value
}

no_estimate <- "Negative or complex entries allow no estimate either. Use a smaller matrix."

# `shown` is how a message writes `x`.
real_total <- function(x, log, threads, shown = "x") {
  graph <- read_graph(x, "x", signs = TRUE)
  ws <- open_workspace(threads)
  on.exit(close_workspace(ws))
  oblong <- is_assignment(graph) && !inherits(x, "bigraph")
  if (oblong) shown <- paste0("assignment_graph(", shown, ")")
  way_out <- if (!has_logs(graph) && min(graph[["weight"]], 0) < 0) {
    no_estimate
  } else {
    paste0("For an estimate with an error bar, use `count_matchings(", shown, ")`.")
  }
  plan <- make_plan(ws, graph, read_request(graph, "count", "exact", way_out = way_out))
  exact_total(ws, plan, if (log) 0 else plan$digits_work)
}

real_log <- function(total) {
  if (total$sign >= 0) {
    return(total$log)
  }
  warn("The permanent is negative, so its log is NaN. Use `log = FALSE`.")
  NaN
}
