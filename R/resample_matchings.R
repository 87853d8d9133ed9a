#' Turn weighted draws into equally weighted ones
#'
#' Picks draws with replacement, in proportion to their weights. The result is near uniform when
#' the effective number of `draws` is large, and never holds more information than they do:
#' [matching_mean()] allows for that.
#'
#' @inheritParams matching_mean
#' @param size The number of draws to return: a whole number.
#' @return A data frame like that of [sample_matchings()]. Every `log_weight` is the log of the mean
#'   weight of `draws`.
#' @examples
#' set.seed(1)
#' weighted <- sample_matchings(band_graph(10, 2), 1000, method = "uniform")
#' resample_matchings(weighted, 3)$matching
#' @export
resample_matchings <- function(draws, size = nrow(draws)) {
  check_given("draws")
  log_weight <- read_draws(draws)
  size <- check_whole(size, "size", 0, .Machine$integer.max)
  check_stored(size, ncol(draws$matching), "size")
  sums <- sum_weights(log_weight)
  whole <- is_whole_enumeration(draws)
  if (!whole) warn_of_weights(draws, sums, "The resampled draws may be far from uniform: ")
  picked <- sample.int(length(log_weight), size, TRUE, exp(log_weight - sums$shift))
  earlier <- attr(draws, "source_ess")
  new_draws(
    rep(if (anyNA(draws$log_weight)) NA_real_ else log_mean(sums), size),
    draws$matching[picked, , drop = FALSE], "resampled",
    source_ess = if (!whole) 1 / sum(1 / c(effective_size(sums), if (is.numeric(earlier)) earlier))
  )
}
