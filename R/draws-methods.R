#' Print, summarise and plot draws
#'
#' [sample_matchings()], [enumerate_matchings()], [resample_matchings()] and [best_matchings()] all
#' return a data frame with a row for each matching. This page describes its columns and its
#' methods. To see who is paired with whom, give it to [matching_pairs()].
#'
#' @param x,object A result of one of those four functions.
#' @param which The panels to draw. `"matching"` shows the first draw: as dominoes on a
#'   two-dimensional [lattice_graph()], as names and arrows if the rows and columns have the same
#'   names (up to 500 of them), and otherwise as links or points. `"arrows"` insists on the arrows,
#'   as for people who have only numbers. `"weights"` is a histogram of the log importance weights,
#'   and `"running"` shows the estimate of the count and its 95% interval as draws are added. If
#'   `which` is not given, and the draws count equally or come from [best_matchings()], it is
#'   `"matching"`.
#' @param ... Ignored.
#' @section The main columns:
#' * `matching`: an integer matrix, in which row `i` of the graph takes column `matching[, i]`. For
#'   an [assignment_graph()] it has a column for each place of each row, and `NA` where a place is
#'   empty. For a [pairing_graph()] it has each person's partner, or `NA`.
#' * `log_weight`: the log of the draw's *importance weight*, which says how much the draw counts in
#'   an average. **It is not the matching's score**, and does not say how good or how likely the
#'   matching is. The mean of `exp(log_weight)` is the count of the graph, or an estimate of it. So
#'   for draws that count equally, as those of `"auto"` do, it is the same in every row. It is `NA`
#'   for a Markov chain that you asked for by name.
#' * `log_score`: only in a result of [best_matchings()], the log of the product of the matching's
#'   own weights. That result is not a sample, so its `log_weight` is `NA`. `rbind()` gives other
#'   draws a `log_score` of `NA`.
#' * `method`: the [method][permatch-methods] that made the draw, or `"enumeration"`, `"resampled"`
#'   or `"best"`.
#' * `unreliable`: whether the draw came with a warning that it may be far from the right
#'   distribution.
#'
#' @section The other columns:
#' Every fact about a draw is in its own row, so you may pick, repeat or bind rows with any tool, as
#' long as you keep the columns. Rows that you repeat yourself count as independent draws.
#' * `log_weight_se`: where every `log_weight` is one estimate of the log count, its standard error,
#'   or `Inf` if that cannot be trusted. Otherwise it is 0.
#' * `chain`: a number that the draws of one of the worm's chains share, or 0.
#' * `enumeration_size`: the number of matchings in the enumeration that the draw came from, or 0.
#' * `source_ess`: the effective sample size of the draws that it was resampled from, or `Inf`.
#' * `graph_labels`, `graph_lattice`, `graph_lines`: what `print()`, `plot()` and [matching_pairs()]
#'   need to know of the graph, in a packed form.
#'
#' @return `summary()` returns a named character vector, which prints one line each. `print()` and
#'   `plot()` return `x`, invisibly.
#' @examples
#' set.seed(1)
#' gifts <- sample_matchings(exclusion_graph(c("Ann", "Bo", "Cy", "Di", "Ed", "Flo")))
#' gifts
#' plot(gifts)
#' plot(sample_matchings(lattice_graph(c(12, 16))))
#'
#' # Draws with unequal importance weights.
#' draws <- sample_matchings(band_graph(40, 3, 2), 5000, method = "uniform")
#' summary(draws)
#' plot(draws)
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
  is_one_draw <- function() is.character(which) && all(which %in% c("matching", "arrows"))
  read <- if (best && is_one_draw()) draws_with_facts else read_draws
  draws <- read(x, "x")
  if (missing(which) && draws$sums$squares == 0) which <- "matching"
  first_draw <- function(arrows = FALSE) {
    draw_matching(draws$matching[1, ], draws$graph_labels[1], draws$graph_lattice[1], arrows)
  }
  panels <- list(matching = first_draw, arrows = function() first_draw(arrows = TRUE))
  if (!is_one_draw()) {
    if (!draws$weighted) {
      stop_input(
        "`x` has no weights to plot, since it comes from a Markov chain. Use ",
        "`which = \"matching\"`."
      )
    }
    tally <- add_chunk(list(sums = no_weights), reduce_weights(x, 0))
    panels <- c(weight_panels(draws$log_weight, rbind(tally$trace, trace_rows(tally$sums))), panels)
  }
  draw_panels(panels, which)
  invisible(x)
}
