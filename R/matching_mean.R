#' Average a function over random matchings
#'
#' Estimates the mean of `f` over all the matchings of a graph, from some draws, with a standard
#' error. If `f` is logical, its mean is a probability. Unlike a plain `mean()`, it allows for
#' unequal importance weights, for draws that come from the same Markov chain, and for resampling.
#' If the graph has weights, each matching counts in proportion to the product of its own.
#'
#' @param draws A result of [sample_matchings()], [resample_matchings()] or [enumerate_matchings()].
#'   That of [best_matchings()] is not a sample, and is refused.
#' @param f A function that gets one matching, as an integer vector, and returns one or more finite
#'   numbers or logical values.
#' @return A data frame with a row for each value of `f`, named as they are: `estimate`, its
#'   standard error `se`, and `ess`, the number of independent, equally weighted draws that these
#'   are worth. A whole enumeration has `se` 0. For the worm's draws, `se` comes from the
#'   differences between chains. For the switch chain's, it knows nothing of their bias. There is a
#'   warning if the weights are too uneven, or the chains too unlike, for `se` to be trusted; see
#'   [permatch-remedies].
#' @references
#' Liu, J. S. (2001). *Monte Carlo Strategies in Scientific Computing*. Springer.
#' @examples
#' set.seed(1)
#' # In a gift exchange among ten, how likely is it that some two people draw each other?
#' draws <- sample_matchings(exclusion_graph(10), 2000)
#' matching_mean(draws, function(p) any(p[p] == seq_along(p)))
#'
#' # Two means at once, from draws with importance weights.
#' draws <- sample_matchings(band_graph(50, 2), 2000, method = "perron")
#' matching_mean(draws, function(p) c(fixed = sum(p == seq_along(p)), first = p[1]))
#' @export
matching_mean <- function(draws, f) {
  check_given("draws", "f")
  draws <- read_draws(draws)
  if (!is.function(f)) stop_argument("f", "a function of one matching", f)
  values <- apply_to_draws(draws$matching, f)
  # Measured from the first draw's, a value that never changes has no error at all.
  change <- drop((values - values[, 1]) %*% draws$share)
  estimate <- values[, 1] + change
  error <- mean_error(draws, values - values[, 1] - change)
  doubt <- doubt_draws(draws) %||% error$doubt
  if (!is.null(doubt)) warn_unreliable("The standard error is not reliable: ", doubt, ".")
  out <- new_table(list(
    estimate = unname(estimate), se = unname(sqrt(error$variance)), ess = unname(error$ess)
  ))
  if (!is.null(rownames(values))) row.names(out) <- tidy_labels(rownames(values))
  out
}

# From the values' distances from their means. Chains are independent, and the draws of one are not.
mean_error <- function(draws, distance) {
  chained <- anyDuplicated(draws$group) > 0
  shares <- if (chained) rowsum(draws$share, draws$group) else draws$share
  pulls <- t(distance) * draws$share
  if (chained) pulls <- rowsum(pulls, draws$group)
  # The distances are from the estimate, which has used up one draw.
  freedom <- max(1 - sum(shares^2), 1e-300)
  variance <- (colSums(pulls^2) + drop(distance^2 %*% draws$source_share)) / freedom
  if (length(shares) == 1 || draws$ess < 1) variance[] <- NA
  if (draws$whole) variance[] <- 0
  if (!chained) {
    return(list(variance = variance, ess = rep(draws$ess, nrow(distance))))
  }
  ess <- pmin(drop(distance^2 %*% draws$share) / variance, draws$sums$draws, na.rm = TRUE)
  doubt <- doubt_agreement(ess, length(shares), draws$sums$draws)
  list(variance = variance, ess = ess, doubt = doubt)
}

# A column for each draw.
apply_to_draws <- function(matching, f) {
  value_of <- function(k, size = NULL) {
    value <- f(matching[k, ])
    if (is.object(value)) value <- read_column(value, "The value of `f`")
    fine <- (is.numeric(value) || is.logical(value)) && all(is.finite(value))
    if (!fine || length(value) == 0 || length(value) != size %||% length(value)) {
      stop_input(
        "`f` must return finite numbers, as many for one matching as for another, but for draw ", k,
        " it returned ", describe_value(value), "."
      )
    }
    value
  }
  first <- value_of(1)
  check_room(
    24 * length(first) * nrow(matching), "A table of the values of `f`", "use fewer `draws`"
  )
  values <- matrix(
    as.double(first), length(first), nrow(matching), dimnames = list(names(first), NULL)
  )
  for (k in seq_len(nrow(matching))[-1]) values[, k] <- value_of(k, length(first))
  values
}
