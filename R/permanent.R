#' The permanent of a matrix
#'
#' One number, never an estimate. For whole-number entries it is the exact answer rounded to a
#' double; [count_matchings()] gives all the digits. For non-negative entries the relative error is
#' below 1e-9. Where negative entries cancel, the work is done again in exact arithmetic, and there
#' is a warning if that would take too long.
#'
#' The permanent of a matrix that is not square is the sum over the ways to give each line of its
#' smaller side a different one of the larger.
#'
#' @param x A matrix of any shape, which may have negative entries, or anything else that
#'   [as_bigraph()] takes. A data frame must be square.
#' @param log Whether to return the natural log, which neither overflows nor underflows.
#' @inheritParams count_matchings
#' @return A number. There is a warning if it is out of a double's range, or the log of a negative
#'   number. A matrix past the [limits][permatch-limits] is refused at once.
#' @examples
#' permanent(matrix(1:9, 3))
#' permanent(matrix(1, 200, 200), log = TRUE)
#' @export
permanent <- function(x, log = FALSE, threads = NULL) {
  check_given("x")
  graph <- read_graph(x, "x", signs = TRUE)
  log <- check_flag(log, "log")
  ws <- open_workspace(threads)
  on.exit(close_workspace(ws))
  plan <- make_plan(ws, graph, read_request(graph, "count", "exact"))
  total <- exact_total(ws, plan, if (log) 0 else generous_allowance(plan))
  if (log && total$sign < 0) {
    warn("The permanent is negative, so its log is NaN. Use `log = FALSE`.")
    return(NaN)
  }
  in_range <- abs(total$value) >= .Machine$double.xmin && is.finite(total$value)
  if (!log && total$sign != 0 && !in_range) {
    warn(
      "The permanent is ", if (total$sign < 0) "-", format_exp(total$log),
      ", out of the range of a double. Use `log = TRUE`."
    )
  }
  if (log) total$log else total$value
}
