#' Make a graph from a window for each row
#'
#' Each row has a *window*, from `lower` to `upper`, and may take any column whose value lies in it.
#' This is the graph of truncated data: its perfect matchings are the ways to deal the observed
#' values out again so that each subject could still have been observed. [truncation_test()] builds
#' it for you. No matrix is formed, so there may be millions of rows.
#'
#' @param lower,upper The limits of each row's window, which may be infinite. One of length 1
#'   serves all rows.
#' @param values A finite value for each column, in any order, ties allowed. Limits and values are
#'   all numbers, all dates, all date-times, or time differences (beside which a plain number is in
#'   the units of the first).
#' @param closed Which limits belong to the window: `"both"`, `"lower"`, `"upper"` or `"neither"`.
#'
#' @section Rounding:
#' A value is on a limit when they differ by at most `1e-12 * max(abs(limit), m / 1000)`, where `m`
#' is the median of `abs(values)`, and by at most `1e-4`. So `0.1 + 0.2` is on the limit `0.3`:
#' inside the window if that end is closed, and outside it if that end is open.
#' @return A graph, of class [bigraph], with the names of `lower` and `values` as its labels.
#' @references
#' Diaconis, P., Graham, R. and Holmes, S. P. (2001). Statistical problems involving permutations
#' with restricted positions. *IMS Lecture Notes Monograph Series* 36, 195-222.
#' @family graphs
#' @examples
#' graph <- interval_graph(lower = c(0, 1, 2.5), upper = c(3, 4, Inf), values = c(2, 1, 3))
#' as.matrix(graph)
#' count_matchings(graph)
#' @export
interval_graph <- function(lower, upper, values = seq_along(lower), closed = "both") {
  check_given("lower", "upper")
  closed <- check_closed(closed)
  if (missing(values) && length(lower) == 1) values <- seq_along(upper)
  data <- recycle(on_one_scale(list(values = values, lower = lower, upper = upper)))
  if (length(data$values) != length(values)) {
    stop_input("`values` has length 1, but there are ", length(data$values), " windows.")
  }
  for (name in names(data)) {
    advice <- if (name == "values") "Remove those rows." else "Use -Inf or Inf for no limit."
    check_rows(is.na(data[[name]]), paste0("`", name, "` is missing"), advice)
  }
  check_rows(is.infinite(data$values), "`values` is infinite", "Only limits may be infinite.")
  slack <- rounding_slack(data$values)
  check_rows(
    data$lower > data$upper + slack(data$upper), "`lower` is above `upper`", "Correct them."
  )
  row_labels <- if (length(lower) == length(values)) names(lower)
  fields <- window_fields(data$lower, data$upper, data$values, closed)
  new_bigraph("interval", length(values), fields, row_labels, names(values))
}

# Whether the lower and the upper limit belong to the window.
closures <- lapply(
  list(
    both = c(TRUE, TRUE), lower = c(TRUE, FALSE), upper = c(FALSE, TRUE), neither = c(FALSE, FALSE)
  ),
  stats::setNames, c("lower", "upper")
)

check_closed <- function(closed) check_choice(closed, "closed", names(closures))

check_rows <- function(bad, fault, advice, rows = seq_along(bad)) {
  if (any(bad)) {
    text <- paste0(fault, " in ", name_items("row", rows[bad]), ". ", advice)
    stop_classed("permatch_input_error", text, rows = rows[bad])
  }
}

# The function that says how far a value may miss a limit and still be on it.
rounding_slack <- function(values) {
  least <- if (length(values) > 0) stats::median(abs(values)) / 1000 else 0
  function(limit) pmin(1e-12 * pmax(abs(limit), least), 1e-4)
}

window_fields <- function(lower, upper, values, closed) {
  slack <- rounding_slack(values)
  column <- order(values)
  # The values below a limit, and perhaps those on it.
  count_below <- function(limit, and_on) {
    moved <- if (and_on) limit + slack(limit) else limit - slack(limit)
    findInterval(moved, values[column], left.open = !and_on)
  }
  list(
    first = count_below(lower, !closures[[closed]][["lower"]]),
    last = count_below(upper, closures[[closed]][["upper"]]) - 1L,
    column = column - 1L
  )
}
