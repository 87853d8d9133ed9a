#' Turn weighted draws into equally weighted ones
#'
#' Draws from an importance sampler must be averaged with their importance weights. If you need
#' draws that count equally, this picks among them with replacement, in proportion to those weights.
#' The result is close to the right distribution only when `draws` have a large effective sample
#' size, and never holds more information than they do; [matching_mean()] allows for that. The
#' default draws of [sample_matchings()] count equally already, and do not need this.
#'
#' @inheritParams matching_mean
#' @param size The number of draws to return: a whole number.
#' @return A data frame like that of [sample_matchings()]. Every `log_weight` is the log of the mean
#'   weight of `draws`.
#' @references
#' Liu, J. S. (2001). *Monte Carlo Strategies in Scientific Computing*. Springer.
#' @examples
#' set.seed(1)
#' weighted <- sample_matchings(band_graph(10, 2), 1000, method = "uniform")
#' resample_matchings(weighted, 3)$matching
#' @export
resample_matchings <- function(draws, size = nrow(draws)) {
  check_given("draws")
  source <- read_draws(draws)
  size <- check_whole(size, "size", 0, .Machine$integer.max)
  check_stored(size, ncol(source$matching), "size")
  doubt <- doubt_draws(source)
  if (!is.null(doubt)) warn_unreliable("The resampled draws may be far from uniform: ", doubt, ".")
  picked <- sample.int(nrow(draws), size, TRUE, exp(source$log_weight - source$sums$shift))
  new_draws(
    rep(if (source$weighted) log_mean(source$sums) else NA_real_, size),
    source$matching[picked, , drop = FALSE], "resampled",
    source_ess = if (!source$whole) source$ess, unreliable = !is.null(doubt),
    graph_labels = as.factor(source$graph_labels[picked]),
    log_weight_se = source$log_weight_se[picked],
    graph_lattice = as.factor(source$graph_lattice[picked]),
    graph_lines = as.factor(source$graph_lines[picked])
  )
}
