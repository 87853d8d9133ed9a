# The terms with which an adjusted test allows for its covariates.
#
# Every covariate enters as it is. Curves and products are chosen from a dictionary, one at a time,
# by least squares: first those that help to predict x, and then those that help to predict y. A
# term can bias the test only if it predicts both, so one that both choices miss does little harm.
# This is the double selection of Belloni, Chernozhukov and Hansen (Review of Economic Studies
# 2014). A step takes O(rows times the size of the dictionary).

# A term is chosen if the square of its t statistic passes this, for one response.
least_gain <- 5

# The chi-square with this `freedom` that is as rare as `least_gain` is with one degree.
gain_needed <- function(freedom) stats::qchisq(stats::pchisq(least_gain, 1), freedom)

most_adjusted_terms <- 500
# The dictionary has at most about so many numbers, and products of so many covariates.
dictionary_limits <- c(numbers = 1e7, multiplied = 10)

# Each column less its mean in each stratum.
centre_within <- function(x, stratum) {
  x - (rowsum(x, stratum) / tabulate(stratum))[stratum, , drop = FALSE]
}

# Orthonormal columns that span those of `x`. Columns of about length 1 or more are expected, so
# that one of pure rounding error is known by its size.
orthonormal <- function(x) {
  found <- qr(x[, colSums(x^2) > 1e-14, drop = FALSE], tol = 1e-7)
  qr.Q(found)[, seq_len(found$rank), drop = FALSE]
}

less_fit <- function(x, basis) x - basis %*% crossprod(basis, x)

# Powers and the rank give smooth shapes, and hinges at the quantiles give any other.
curve_terms <- function(z, knots) {
  if (length(unique(z)) < 3) {
    return(NULL)
  }
  at <- unique(stats::quantile(z, seq_len(knots) / (knots + 1), type = 1, names = FALSE))
  cbind(z^2, z^3, rank(z) / length(z), pmax(outer(z, at, "-"), 0))
}

# Candidates from the covariates `z`, and from the `index`, which is their combination that best
# predicts the response.
term_dictionary <- function(z, index) {
  rows <- nrow(z)
  curved <- cbind(z, if (ncol(z) > 1) standardise(index))
  room <- dictionary_limits[["numbers"]] / rows
  knots <- max(floor(min(sqrt(rows), 19, room / 2 / ncol(curved) - 3)), 1)
  strength <- abs(drop(crossprod(z, index)))
  multiplied <- utils::head(order(-strength), min(dictionary_limits[["multiplied"]], sqrt(room)))
  pairs <- which(upper.tri(diag(length(multiplied))), arr.ind = TRUE)
  cbind(
    do.call(cbind, lapply(seq_len(ncol(curved)), function(k) curve_terms(curved[, k], knots))),
    z[, multiplied[pairs[, 1]], drop = FALSE] * z[, multiplied[pairs[, 2]], drop = FALSE]
  )
}

# Adds up to `most` columns to the orthonormal `basis`, for the columns of `response`.
choose_terms <- function(basis, z, response, index, stratum, most) {
  left <- centre_within(term_dictionary(z, index), stratum)
  least <- 1e-8 * colSums(left^2) + 1e-14
  left <- less_fit(left, basis)
  response <- less_fit(centre_within(response, stratum), basis)
  threshold <- gain_needed(ncol(response))
  for (step in seq_len(max(min(most, ncol(left)), 0))) {
    size <- colSums(left^2)
    variance <- colSums(response^2) / max(nrow(basis) - ncol(basis) - max(stratum), 1) + 1e-14
    gain <- ifelse(size > least, drop(crossprod(left, response)^2 %*% (1 / variance)) / size, 0)
    best <- which.max(gain)
    if (gain[best] <= threshold) break
    chosen <- left[, best, drop = FALSE] / sqrt(size[best])
    basis <- cbind(basis, chosen)
    left <- less_fit(left, chosen)
    response <- less_fit(response, chosen)
  }
  basis
}
