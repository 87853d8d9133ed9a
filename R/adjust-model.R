# The score of an adjusted test: that of x in a regression on the covariates, by the conditional
# likelihood of src/stats/comparisons.h.
#
# The model for y is fitted without x. The score of x is then made orthogonal to the model's own
# scores, which leaves the covariance of what the covariates cannot predict of x with what they
# cannot predict of y. Its bias is the product of the errors of those two fits, so it survives one
# poor fit (Shah and Peters, Annals of Statistics 2020).

# A pass may look at so many pairs of rows: in all, or for each row. Larger strata are dealt into
# parts of about a thousand rows or more, and rows are then compared only within a part.
most_compared <- c(all = 1e7, each = 500)
# The model has at most one term for every so many events, beyond those that the user gave.
events_a_term <- 6
# This ridge, on features of variance 1, keeps the fit finite where a group has no events.
model_ridge <- 0.01

# The model of `data`, so far without features, which are the columns of the regression. With two
# limits it compares pairs, and otherwise risk sets.
new_model <- function(data) {
  rows <- value_rows(data)
  if (data$ranks$backward) rows <- mirror_rows(rows)
  compared <- sum((rows$last + 2 - seq_along(rows$y)) * rows$event)
  parts <- ceiling(compared / max(most_compared * c(1, length(rows$y))))
  if (parts > 1) {
    # The order of the windows owes nothing to which row has which value.
    parts <- pmin(parts, ceiling(tabulate(rows$part) / 1000))
    turn <- order(data$by_window)[rows$index] %% parts[rows$part]
    rows <- repart_rows(rows, rows$part * max(parts) + turn)
  }
  # The share of the events that are earlier, with half of those that tie.
  y <- data$windows$y[rows$index] * if (data$ranks$backward) -1 else 1
  events <- sort(y[rows$event == 1])
  share <- (findInterval(y, events) + findInterval(y, events, left.open = TRUE) + 1) /
    (2 * length(events) + 2)
  list(rows = rows, paired = !data$one_sided, score = stats::qnorm(share), varying = 0L)
}

with_features <- function(model, steady, varying = NULL) {
  model$feature <- t(cbind(steady, varying))
  model$varying <- nrow(model$feature) - ncol(steady)
  model
}

# The sums of the core at `beta`, with a row of `influence` for each row, and the `information`.
model_sums <- function(ws, model, beta) {
  sums <- .Call(C_comparisons, ws$handle, model, beta)
  varying <- length(beta) - model$varying + seq_len(model$varying)
  pull <- matrix(sums$pull, length(beta))
  information <- tcrossprod(model$feature, pull)
  if (model$varying > 0) {
    information[varying, ] <- t(information[, varying])
    information[varying, varying] <- tcrossprod(
      model$feature[varying, , drop = FALSE], matrix(sums$varying_pull, model$varying)
    )
  }
  c(as.list(sums$totals), list(
    beta = beta, gradient = sums$gradient, residual = sums$residual,
    influence = t(matrix(sums$influence, length(beta))), pull = pull,
    information = (information + t(information)) / 2
  ))
}

# A row is in many pairs, so their likelihood overstates the evidence. This factor, the rows over
# the pairs, roughly undoes that.
pair_share <- function(model, sums) {
  if (model$paired) min(length(model$score) / sums$events, 1) else 1
}

solve_ridged <- function(information, b, ridge) {
  solve(information + diag(ridge, nrow(information)), b, tol = 0)
}

# Newton's method, from the first coefficients `start`. The score of x allows for what is left of
# the gradient, so a rough maximum will do. Returns the sums there.
fit_model <- function(ws, model, start = NULL) {
  beta <- c(start, numeric(nrow(model$feature) - length(start)))
  sums <- model_sums(ws, model, beta)
  share <- pair_share(model, sums)
  ridge <- model_ridge / share
  value <- function(sums) sums$log_likelihood - ridge * sum(sums$beta^2) / 2
  for (round in 1:25) {
    gradient <- sums$gradient - ridge * sums$beta
    step <- solve_ridged(sums$information, gradient, ridge)
    if (share * sum(step * gradient) < 1e-4) break
    for (halvings in 0:20) {
      tried <- model_sums(ws, model, sums$beta + step / 2^halvings)
      if (isTRUE(value(tried) > value(sums))) break
    }
    if (!isTRUE(value(tried) > value(sums))) break
    sums <- tried
  }
  sums
}
