# From a null distribution to a p-value, its Monte Carlo error, and any doubt about them.

# The weights of draws and of the observed matching after them. One that the sampler would all but
# never draw outweighs every draw.
with_observed <- function(log_weight, observed) {
  log_weight <- c(log_weight, replace(observed, !is.finite(observed), 1e300))
  exp(log_weight - max(log_weight))
}

# `on_scale()` brings scores to the scale on which they are shown. Besides the parts of a test's
# result, it gives a `tail_note` if a two-sided p-value is twice the smaller tail.
weigh_null <- function(null, alternative, on_scale = identity) {
  score <- c(null[["score"]], if (!null$listed) null$observed)
  weight <- with_observed(null$log_weight, null$observed_log_weight[!null$listed])
  share <- weight / sum(weight)
  slack <- null$slack * max(abs(null$observed), stats::median(abs(score)))
  beyond <- function(direct) direct(score) >= direct(null$observed) - slack
  # The built-in statistics are centred, or are chi-squares whose upper tail is the whole test.
  own_two_sided <- alternative == "two.sided" && is.null(null$spec)
  tail_note <- if (own_two_sided) off_centre(score, share, null$listed)
  if (!is.null(tail_note)) {
    alternative <- if (sum(weight[beyond(`-`)]) < sum(weight[beyond(`+`)])) "less" else "greater"
  }
  tails <- if (is.null(tail_note)) 1 else 2
  extreme <- beyond(switch(alternative, two.sided = abs, greater = `+`, less = `-`))
  p <- sum(weight[extreme]) / sum(weight)
  pull <- tails * share * (extreme - p)
  if (!is.null(null$chain)) pull <- rowsum(pull, c(null$chain, 0))
  drawn <- sum_weights(null$log_weight)
  ess <- min(effective_size(drawn), sum(weight)^2 / sum(weight^2), worth_of_chains(null))
  seen <- sort.int(on_scale(score[share > 0]), method = "radix", index.return = TRUE)
  last <- c(diff(seen$x) != 0, TRUE)
  chance <- diff(c(0, cumsum(share[share > 0][seen$ix])[last]))
  found <- list(
    p.value = min(tails * p, 1), p_se = if (null$listed) 0 else sqrt(sum(pull^2)), ess = ess,
    log_count = null$log_count %||% log_mean(drawn),
    null = new_table(list(statistic = seen$x[last], probability = chance)), draws = drawn$draws
  )
  found$tail_note <- tail_note
  found
}

# The standardised effect size, with the null's mean and standard deviation. The observed score is
# left out of the draws here, or it would cap its own distance from them.
effect_size <- function(null, on_scale) {
  weight <- exp(null$log_weight - max(null$log_weight, -Inf))
  score <- on_scale(null[["score"]])[which(weight > 0)]
  share <- prop.table(weight[which(weight > 0)])
  mean <- if (length(score) > 0) score[1] + sum(share * (score - score[1])) else NA_real_
  spread <- max(abs(score - mean), 0)
  sd <- if (spread > 0) spread * sqrt(sum(share * ((score - mean) / spread)^2)) else 0 * mean
  varies <- isTRUE(sd > null$slack * abs(mean))
  list(
    effect_size = if (varies) (on_scale(null$observed) - mean) / sd else NA_real_,
    null_mean = mean, null_sd = sd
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

# If a normal null is half a standard deviation off 0, one tail has twelve times the other's share
# of a 5% test. The mean of the scores must pass that by three of its own standard errors. And ten
# effective draws of one sign would seldom come from a centred null.
centring <- c(sds = 0.5, one_sign = 10)

# The text of a note if the scores are not centred on 0, so that their absolute values would miss
# one tail; else NULL. The observed score is among them, and nothing here knows which it is. Given
# the scores, the choice of test is therefore fixed, and either test is valid.
off_centre <- function(score, share, exact) {
  mean <- sum(share * score)
  sd <- sqrt(sum(share * (score - mean)^2))
  ess <- if (exact) Inf else 1 / sum(share^2)
  seen <- range(score[share > 0])
  one_sign <- prod(sign(seen)) >= 0 && ess >= centring[["one_sign"]]
  if (seen[1] < seen[2] && (one_sign || abs(mean) > (centring[["sds"]] + 3 / sqrt(ess)) * sd)) {
    paste0(
      "The statistic is not centred on 0: its null mean is ", format(mean, digits = 3),
      " and its standard deviation ", format(sd, digits = 3), ". So the two-sided p-value is ",
      "twice the smaller tail. If only one direction is of interest, give `alternative`."
    )
  }
}
