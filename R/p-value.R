# From a null distribution to a p-value, its Monte Carlo error, and any doubt about them.

# The weights of draws and of the observed matching after them. One that the sampler would all but
# never draw outweighs every draw.
with_observed <- function(log_weight, observed) {
  log_weight <- c(log_weight, replace(observed, !is.finite(observed), 1e300))
  exp(log_weight - max(log_weight))
}

# `on_scale()` brings scores to the scale on which they are shown.
weigh_null <- function(null, alternative, on_scale = identity) {
  score <- c(null[["score"]], if (!null$listed) null$observed)
  weight <- with_observed(null$log_weight, null$observed_log_weight[!null$listed])
  direct <- switch(alternative, two.sided = abs, greater = identity, less = `-`)
  slack <- null$slack * max(abs(null$observed), stats::median(abs(score)))
  extreme <- direct(score) >= direct(null$observed) - slack
  p <- sum(weight[extreme]) / sum(weight)
  share <- weight / sum(weight)
  pull <- share * (extreme - p)
  if (!is.null(null$chain)) pull <- rowsum(pull, c(null$chain, 0))
  drawn <- sum_weights(null$log_weight)
  ess <- min(effective_size(drawn), sum(weight)^2 / sum(weight^2), worth_of_chains(null))
  seen <- sort.int(on_scale(score[share > 0]), method = "radix", index.return = TRUE)
  last <- c(diff(seen$x) != 0, TRUE)
  chance <- diff(c(0, cumsum(share[share > 0][seen$ix])[last]))
  list(
    p.value = p, p_se = if (null$listed) 0 else sqrt(sum(pull^2)), ess = ess,
    log_count = null$log_count %||% log_mean(drawn),
    null = new_table(list(statistic = seen$x[last], probability = chance)), draws = drawn$draws
  )
}

# In independent draws, for the mean rank of the scores.
worth_of_chains <- function(null) {
  if (length(unique(null$chain)) < 2) {
    return(Inf)
  }
  distance <- rank(null$score) - (length(null$score) + 1) / 2
  sums <- rowsum(distance, null$chain)
  length(distance) * min(sum(distance^2) / sum(sums^2) * (1 - 1 / length(sums)), 1, na.rm = TRUE)
}

# Why the draws are worth far fewer than their number, or NULL.
doubt_null <- function(null, found) {
  if (null$listed) {
    NULL
  } else if (found$ess < found$draws / 10 || (found$ess < 20 && found$ess < found$draws / 2)) {
    paste0(
      "The effective sample size is ", format(found$ess, digits = 2), " of ",
      count_of(found$draws, "draw")
    )
  } else if (!is.null(null$doubt)) {
    paste0("The draws may be much alike: ", null$doubt)
  }
}

warn_of_few_draws <- function(null, found) {
  for (doubt in doubt_null(null, found)) {
    warn_unreliable(
      doubt, ". The p-value is valid, but may be far too large, and its Monte Carlo error is not ",
      "reliable. Raise `draws`."
    )
  }
}

# Half a standard deviation off, one tail has six times the other's share of a 5% test.
centring_note <- function(found, null_is_exact) {
  null <- found$null
  mean <- sum(null$probability * null$statistic)
  sd <- sqrt(sum(null$probability * (null$statistic - mean)^2))
  noise <- if (null_is_exact) 0 else 3 / sqrt(found$ess)
  if (nrow(null) > 1 && abs(mean) > (0.5 + noise) * sd) {
    paste0(
      "The statistic is not centred on 0: its null mean is ", format(mean, digits = 3),
      " and its standard deviation ", format(sd, digits = 3), ". A two-sided test compares ",
      "absolute values, so it misses one direction. Centre it, or give `alternative`."
    )
  }
}
