# Sums of importance weights, which merge from chunk to chunk, and what they say of an error bar.
#   draws, shift:  their number, and the log of the unit in which the next two are held
#   mean, squares: their mean, and the sum of their squared distances from it
#   largest:       the largest log weights, for the tail

tail_size <- 300
least_draws <- 20
least_ess <- 100

no_weights <- list(draws = 0, shift = -1e300, mean = 0, squares = 0, largest = numeric())

sum_weights <- function(log_weight) {
  shift <- max(log_weight, no_weights$shift)
  weight <- exp(log_weight - shift)
  mean <- sum(weight) / max(length(weight), 1)
  list(
    draws = as.double(length(weight)), shift = shift, mean = mean, squares = sum((weight - mean)^2),
    largest = largest_of(log_weight)
  )
}

largest_of <- function(x) {
  cut <- length(x) - tail_size
  if (cut > 1) sort.int(x, partial = cut)[cut:length(x)] else x
}

# Chan, Golub and LeVeque's update. The fields of `b` may be vectors.
merge_weights <- function(a, b) {
  shift <- max(a$shift, b$shift)
  unit_a <- exp(a$shift - shift)
  unit_b <- exp(b$shift - shift)
  draws <- a$draws + b$draws
  gap <- b$mean * unit_b - a$mean * unit_a
  list(
    draws = draws, shift = shift, mean = a$mean * unit_a + gap * (b$draws / draws),
    squares = a$squares * unit_a^2 + b$squares * unit_b^2 + gap^2 * a$draws * (b$draws / draws),
    largest = largest_of(c(a$largest, b$largest))
  )
}

log_mean <- function(sums) sums$shift + log(sums$mean)

# The variance of one weight over the square of its mean.
relative_variance <- function(sums) {
  ifelse(sums$mean > 0 & sums$draws > 1, sums$squares / (sums$draws - 1) / sums$mean^2, Inf)
}

effective_size <- function(sums) {
  if (sums$mean == 0) 0 else sums$draws / (1 + sums$squares / sums$draws / sums$mean^2)
}

# Hill's estimate of the shape of the upper tail. Past 1/2 the variance is infinite, as far as
# these draws can tell, and past 0.7 their mean settles too slowly to be used (Vehtari et al. 2024).
tail_shape <- function(sums) {
  size <- floor(min(3 * sqrt(sums$draws), sums$draws / 5, tail_size))
  top <- sort.int(sums$largest[sums$largest > -Inf], decreasing = TRUE)
  size <- min(size, length(top) - 1)
  if (size < 10) NA_real_ else mean(top[seq_len(size)]) - top[size + 1]
}

# Why the error bar from these weights cannot be trusted, or NULL if it can. `known` is their true
# relative variance, or NA.
doubt_weights <- function(sums, known = NA) {
  ess <- min(effective_size(sums), sums$draws / (1 + known), na.rm = TRUE)
  if (sums$mean == 0) {
    "every draw has weight 0"
  } else if (sums$draws < least_draws) {
    paste("it rests on", count_of(sums$draws, "draw"))
  } else if (ess < min(least_ess, sums$draws / 2)) {
    paste0(
      "the effective sample size is ", format(max(ess, 1), digits = 2), " of ",
      count_of(sums$draws, "draw"),
      if (!is.na(known)) paste0(" (the exact relative variance is ", format(known, digits = 3), ")")
    )
  } else if (isTRUE(tail_shape(sums) > 0.7)) {
    paste0("the weights have a heavy tail (shape ", format(tail_shape(sums), digits = 2), ")")
  }
}

# Long chains that are each worth little more than one draw have not forgotten their starts.
doubt_agreement <- function(ess, chains, draws) {
  if (chains >= 8 && draws >= 8 * chains && any(ess < 2 * chains)) {
    "chains from different starts disagree"
  }
}
