# What a tally says of its blocks' count, and how far it can be trusted.

# On bands the relative variance of some methods is known exactly; NA if it is not, or would cost
# too much.
known_variance <- function(plan, sampler, draws) {
  if (sampler$constant == 1) {
    return(0)
  }
  bands <- lapply(plan$blocks[c("n", "s", "t", "shuffled")], `[`, sampler$blocks)
  settings <- sampler$settings
  # It is that of the rows taken in the band's own order, which a method for bands always finds.
  in_order <- method_has(sampler$method, "bands_only") ||
    (settings$order_rule == "fixed" && is.null(settings$place) && !any(bands$shuffled))
  if (anyNA(bands$s) || !in_order || !method_has(sampler$method, "band_variance")) {
    return(NA_real_)
  }
  needed <- has_safe_weights(sampler$method) && isTRUE(draws < least_draws)
  if (!needed && sum(moments_work(bands$n, bands$s, bands$t)) > 1e9) {
    return(NA_real_)
  }
  expm1(sum(moments_of(bands$n, bands$s, bands$t, sampler$method)$log1p_rel_var))
}

# What rounding in single precision can hide.
float_variance <- 1e-8

# A sample can miss a rare weight altogether, so the error is never put below one draw's share. A
# pooled draw is itself a sum over many states, and needs that floor only if none differ. Beliefs
# that are kept up can make all but a few weights equal, so their floor is one particle's share.
tally_variance <- function(tally) {
  if (tally$constant == 1 || (has_safe_weights(tally$method) && !is.na(tally$known))) {
    return(tally$known)
  }
  fit <- log_normal_fit(tally)
  seen <- relative_variance(tally$sums)
  if (!is.null(fit)) seen <- tally$sums$draws * expm1(fit$log_variance)
  pooled <- method_has(tally$method, "pooled") && seen > 1e-24
  if (isTRUE(tally$of_pool) && !pooled) seen <- seen + unseen_variance(tally$sums)
  floor <- if (pooled) float_variance else 1 / tally$sums$draws
  if (isTRUE(tally$keeps_up)) floor <- 1 / tally$sums$draws / tally$settings$width^2
  max(seen, tally$known, floor, na.rm = TRUE)
}

# Odd cycles give a pool's weights a long tail, which a sample tends to understate. So its variance
# allows for two more draws like the heaviest, whose weight is the unit of the sums.
unseen_variance <- function(sums) if (sums$mean > 0) 2 * (1 / sums$mean - 1)^2 / sums$draws else 0

doubt_tally <- function(tally) {
  if (tally$constant == 1 || has_safe_weights(tally$method)) {
    return(NULL)
  }
  guaranteed <- method_has(tally$method, "accepted") && tally$sums$mean > 0
  fitted <- tally$sums$draws >= least_draws && !is.null(log_normal_fit(tally))
  doubt_chain(tally) %||% doubt_probes(tally) %||%
    if (!guaranteed && !fitted) doubt_weights(tally$sums, tally$known)
}

# See src/chain/probe.h.
doubt_probes <- function(tally) {
  if (isTRUE(tally$log_surprise > log(max(tally$sums$draws, least_draws)))) {
    "a Markov chain has found heavy matchings that these draws would miss"
  }
}

# Weights that vary too much for their mean to settle still give it, if they are log-normal: it is
# exp(mean + spread / 2), from the mean and the variance of their logs, times the share of the runs
# that lived. `centre_variance` is that of all but the spread. NULL if the fit does not apply.
log_normal_fit <- function(tally) {
  runs <- tally$sums$draws
  logs <- tally$kept[tally$kept > -Inf]
  lived <- length(logs)
  usable <- method_has(tally$method, "log_normal") && runs > 3 && runs == length(tally$kept) &&
    lived >= log_normal[["lived"]] * runs
  spread <- if (usable) stats::var(logs) else 0
  if (spread > log_normal[["spread"]] && stats::shapiro.test(logs)$p.value > log_normal[["p"]]) {
    centre_variance <- spread / lived + 1 / lived - 1 / runs
    list(
      log_mean = mean(logs) + spread / 2 + log(lived / runs),
      log_variance = centre_variance + spread^2 / 2 / (lived - 3),
      centre_variance = centre_variance, spread = spread, lived = lived
    )
  }
}

# Under this variance of the logs the plain mean does as well; under this p-value they are not
# normal; and under this share of live runs, holes are trapped too often to trust the rest.
log_normal <- c(spread = 0.25, p = 1e-3, lived = 0.95)

tally_estimate <- function(tally) {
  log_normal_fit(tally) %||% list(
    log_mean = log_mean(tally$sums), log_variance = log1p(tally_variance(tally) / tally$sums$draws)
  )
}

# The degrees of freedom of the variance. Log-normal weights have a known kurtosis, which makes that
# less sure than for normal ones. A fit is to their logs, which are normal.
tally_freedom <- function(tally) {
  normal_logs <- method_has(tally$method, "log_normal") || isTRUE(tally$keeps_up)
  skewed <- normal_logs && is.null(log_normal_fit(tally))
  w <- 1 + if (skewed) min(relative_variance(tally$sums), expm1(log_normal[["spread"]])) else 0
  kurtosis <- w^4 + 2 * w^3 + 3 * w^2 - 3
  2 * (tally$sums$draws - 1) / (kurtosis - 1)
}

# Clopper and Pearson's interval for the share of tries accepted, as logs of ratios to that share.
acceptance_interval <- function(tally, level) {
  tries <- tally$sums$draws
  accepted <- round(effective_size(tally$sums))
  ends <- stats::qbeta((1 + c(-level, level)) / 2, accepted + 0:1, tries - accepted + 1:0)
  log(ends * tries / accepted)
}

# How far an interval reaches below and above a tally's log mean, given Student's quantile. The two
# parts of a log-normal fit each have their own interval (Zou and Donner 2008).
tally_reach <- function(tally, estimate, level, quantile) {
  if (is.null(estimate$spread)) {
    error <- sqrt(tally_variance(tally) / tally$sums$draws)
    return((quantile + c(0, skew_allowance(tally, quantile))) * error)
  }
  freedom <- estimate$lived - 1
  ratios <- freedom / stats::qchisq((1 + c(level, -level)) / 2, freedom)
  sqrt(quantile^2 * estimate$centre_variance + (estimate$spread / 2 * (ratios - 1))^2)
}

# The standard errors to add to an interval's upper end. A sample that misses the heavy weights has
# a low mean and a low variance at once, so the truth is above Student's interval more often than
# below it. For n weights of skewness g, the first term of the Edgeworth expansion (Hall 1992) moves
# both ends, at the quantile q, up by g (2 q^2 + 1) / (6 sqrt(n)). The lower end is not moved, so
# that the allowance can only widen the interval. A `known` variance does not fall with the sample's
# mean, and needs no allowance. Annealing allows for its skew in tally_freedom().
skew_allowance <- function(tally, quantile) {
  if (!is.na(tally$known) || method_has(tally$method, "log_normal")) {
    return(0)
  }
  weight <- exp(tally$kept - tally$sums$shift)
  gap <- weight - mean(weight)
  squares <- gap * gap
  skewness <- mean(squares * gap) / mean(squares)^1.5
  if (!is.finite(skewness) || skewness <= 0) {
    return(0)
  }
  skewness * (2 * quantile^2 + 1) / (6 * sqrt(tally$sums$draws))
}
