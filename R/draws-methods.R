#' Tables of draws
#'
#' A data frame with a row for each draw. Every fact about a draw is in its own row, so rows may be
#' picked, repeated or bound to others with any tool, as long as these columns stay:
#' * `log_weight`: the mean of `exp(log_weight)` is the count, or an estimate of it. It is `NA` for
#'   a Markov chain that was asked for by name.
#' * `matching`: an integer matrix, in which row `i` of the graph takes column `matching[, i]`.
#'   For an [assignment_graph()] it has a column for each place of each row, and `NA` where empty.
#'   For a [pairing_graph()] it has each person's partner, or `NA`.
#' * `method`: the [method][permatch-methods] that made it, `"enumeration"`, `"resampled"` or
#'   `"best"`.
#' * `enumeration_size`: the number of matchings in the enumeration that it came from, or 0.
#' * `source_ess`: the effective number of draws that it was resampled from, or `Inf`.
#' * `unreliable`: whether it was made with a warning that it may be far from uniform.
#' * `graph_labels`: the graph's labels, which `print()` shows in place of the numbers.
#' * `chain`: the same number for the draws of one of the worm's chains, or 0.
#' * `log_weight_se`: where every `log_weight` is one estimate of the log count, its standard error
#'   (`Inf` if that cannot be trusted); else 0.
#' * `graph_lattice`: the region of a two-dimensional [lattice_graph()], for `plot()`; else empty.
#' * `graph_lines`: for a graph made from a table of pairs, the rows of that table in a packed form,
#'   for [matching_pairs()]; else empty.
#'
#' The result of [best_matchings()] has the same form, but is not a sample. Its `log_weight` is
#' `NA`, and it has one more column, `log_score`, which `rbind()` fills with `NA` for other draws.
#'
#' Only resampling by [resample_matchings()] is recorded. Rows that you repeat yourself count as
#' independent draws.
#'
#' @param x,object A result of [sample_matchings()], [resample_matchings()],
#'   [enumerate_matchings()] or [best_matchings()].
#' @param which The panels to draw: `"weights"`, a histogram of the log weights; `"running"`, the
#'   estimate of the count and its 95% interval as draws are added; and `"matching"`, the first
#'   draw, which on a two-dimensional [lattice_graph()] is a tiling. If it is not given and the
#'   draws count equally or come from [best_matchings()], it is `"matching"`.
#' @param ... Ignored.
#' @return `summary()` returns a named character vector, which prints one line each. `print()` and
#'   `plot()` return `x`, invisibly.
#' @examples
#' set.seed(1)
#' draws <- sample_matchings(band_graph(40, 3, 2), 5000, method = "uniform")
#' draws
#' summary(draws)
#' plot(draws)
#' plot(sample_matchings(lattice_graph(c(12, 16))))
#' @name permatch_draws
NULL

#' @rdname permatch_draws
#' @export
print.permatch_draws <- function(x, ...) {
  if (!has_columns(x, draws_columns)) {
    print(as.data.frame(x), ...)
    return(invisible(x))
  }
  draws <- draws_with_facts(x, "x")
  even <- length(unique(x$log_weight)) <= 1
  kind <- if (has_best(x)) "not a sample" else if (even) "equal weights" else "weighted"
  shown <- if (has_best(x) && is.numeric(x[["log_score"]])) "log_score" else "log_weight"
  cat(
    count_of(nrow(x), "matching"), " of ", count_of(ncol(x$matching), width_noun(draws)), " (",
    toString(c(methods_in(draws), kind)), ")\n",
    sep = ""
  )
  rows <- seq_len(min(nrow(x), 6))
  weights <- format(c(shown, format(x[[shown]][rows], digits = 6)), justify = "right")
  room <- getOption("width") - nchar(weights[1]) - 8
  lines <- vapply(rows, function(k) {
    format_matching(x$matching[k, ], draws$graph_labels[k], room)
  }, "")
  if (nrow(x) > 0) cat(paste0(weights, "  ", c("matching", lines), "\n"), sep = "")
  if (nrow(x) > 6) cat("... and", format_whole(nrow(x) - 6), "more\n")
  invisible(x)
}

width_noun <- function(draws) {
  packed <- draws$graph_labels
  if (is_of_pool(packed)) "person" else if (is_of_places(packed)) "place" else "row"
}

methods_in <- function(draws) setdiff(as.character(draws$method), c("", NA))

# As much of a matching as fits in `room` characters: its columns, or its pairs of labels.
format_matching <- function(p, packed_labels, room) {
  labels <- unpack_labels(packed_labels, length(p))
  pooled <- !is.null(labels) && is_of_pool(packed_labels)
  listed <- if (pooled) which(is.na(p) | p > seq_along(p)) else seq_along(p)
  rows <- utils::head(listed, max(room, 1))
  partners <- labels[[2]][match(p[rows], seq_along(labels[[2]]))]
  cells <- if (is.null(labels)) {
    format(p[rows], width = nchar(length(p)))
  } else if (pooled) {
    paste(labels[[1]][rows], ifelse(is.na(p[rows]), "alone", paste("&", partners)))
  } else {
    paste(labels[[1]][rows], "->", partners)
  }
  gap <- if (is.null(labels)) " " else ", "
  shown <- cumsum(nchar(cells, "width") + nchar(gap)) <= room | seq_along(rows) == 1
  paste(c(cells[shown], if (sum(shown) < length(listed)) "..."), collapse = gap)
}

#' @rdname permatch_draws
#' @export
summary.permatch_draws <- function(object, ...) {
  draws <- draws_with_facts(object, "object")
  fields <- c(
    matchings = format_whole(nrow(object)), rows = format_whole(ncol(object$matching)),
    method = toString(methods_in(draws))
  )
  names(fields)[2] <- plural(width_noun(draws), 2)
  if (has_best(object)) fields <- c(fields, score_fields(object[["log_score"]]))
  if (nrow(object) == 0 || has_best(object)) {
    return(structure(fields, class = "permatch_summary"))
  }
  draws <- read_draws(object, "object")
  doubt <- doubt_draws(draws)
  sums <- draws$sums
  estimate <- c(
    "effective draws" = format_whole(round(draws$ess)),
    "mean weight (the count)" = format_exp(log_mean(sums)),
    "relative standard error" = if (sums$squares > 0 && !draws$whole) {
      format_percent(sqrt(relative_variance(sums) / sums$draws))
    },
    "standard error of its log" = if (isTRUE(max(draws$log_weight_se) > 0)) {
      format(max(draws$log_weight_se), digits = 2)
    }
  )
  reliable <- if (!is.null(doubt)) {
    paste("no;", doubt)
  } else if (draws$weighted && any(draws$log_weight_se == Inf, na.rm = TRUE)) {
    "not the count, which is only a guess; the draws themselves are sound"
  } else if (draws$weighted) {
    "yes"
  }
  fields <- c(fields, if (draws$weighted) estimate, reliable = reliable)
  structure(fields, class = "permatch_summary")
}

score_fields <- function(score) {
  scores <- if (is.numeric(score) && !all(is.na(score))) {
    c("greatest log_score" = max(score, na.rm = TRUE), "least log_score" = min(score, na.rm = TRUE))
  }
  c(vapply(scores, format, "", digits = 10), sample = "no; the best are chosen, not drawn")
}

#' @rdname permatch_draws
#' @export
plot.permatch_draws <- function(x, which = c("weights", "running"), ...) {
  best <- is.data.frame(x) && has_best(x)
  if (missing(which) && best) which <- "matching"
  read <- if (best && identical(which, "matching")) draws_with_facts else read_draws
  draws <- read(x, "x")
  if (missing(which) && draws$sums$squares == 0) which <- "matching"
  panels <- list(matching = function() {
    draw_matching(draws$matching[1, ], draws$graph_labels[1], draws$graph_lattice[1])
  })
  if (!identical(which, "matching")) {
    if (!draws$weighted) stop_input("`x` has no weights to plot: a chain gives none.")
    tally <- add_chunk(list(sums = no_weights), reduce_weights(x, 0))
    panels <- c(weight_panels(draws$log_weight, rbind(tally$trace, trace_rows(tally$sums))), panels)
  }
  draw_panels(panels, which)
  invisible(x)
}
