# The result of a truncation test, with what the user should know of it.

new_test <- function(data, null, alternative) {
  found <- weigh_null(null, alternative)
  warnings <- null$warnings
  for (text in warnings) warn(text)
  if (found$ess < found$draws / 10 || (found$ess < 20 && found$ess < found$draws / 2)) {
    warn_unreliable(
      "The effective sample size is ", format(found$ess, digits = 2), " of ",
      count_of(found$draws, "draw"), ". The p-value is valid, but may be far too large, and its ",
      "Monte Carlo error is not reliable. Raise `draws`."
    )
  }
  kendall <- !is.null(null$pairs)
  least <- least_p_value(null, alternative)
  raised <- if (least > found$p.value) {
    paste0(
      "Censoring seems to depend on `", null$censoring$title, "`, so the p-value is raised from ",
      format(found$p.value, digits = 2), " towards that of the normal approximation."
    )
  }
  found$p.value <- max(found$p.value, least)
  messages <- c(
    data_notes(data, null),
    if (!kendall && alternative == "two.sided") centring_note(found, null$listed)
  )
  for (text in messages) inform(text)
  titles <- c(y = data$titles[["y"]], x = data$titles[[data$covariate]])
  score <- on_scale(null, null$observed)
  test <- list(
    statistic = c(S = null$statistic),
    estimate = if (kendall) c(tau = if (null$pairs > 0) null$statistic / null$pairs else NA_real_),
    null.value = if (kendall) c(tau = 0), alternative = alternative,
    method = paste0(
      "Permutation test of quasi-independence", if (kendall) " (conditional Kendall)"
    ),
    data.name = paste(titles, collapse = " and "),
    sampler = null$sampler, n = data$graph$n, dropped = length(data$dropped),
    blocks = length(null$blocks) + null$fixed,
    notes = as.character(c(warnings, messages, minor_notes(data, null, score), raised)),
    data = data$windows
  )
  test <- c(test, found, list(score = score, closed = data$closed, titles = titles))
  structure(test[!vapply(test, is.null, NA)], class = c("permatch_test", "htest"))
}

data_notes <- function(data, null) {
  c(
    if (length(data$dropped) > 0) {
      paste0(
        "Dropped ", count_of(length(data$dropped), "row"), " with missing values (",
        name_items("row", data$dropped), ")."
      )
    },
    if (length(data$instant) > 0) {
      paste0(
        "Exit equals entry in ", name_items("row", data$instant, 5),
        ", so each window includes its entry time. If times were rounded, the test rejects too ",
        "often: see help(\"truncation_test\")."
      )
    },
    if (length(null$blocks) == 0) {
      "The windows allow only one matching of values to rows, the observed one, so p = 1."
    } else if (length(null$blocks) > 1) {
      paste0(
        "The data split into ", length(null$blocks), " separate blocks (the largest has ",
        count_of(max(null$blocks), "row"), "); values move only within a block."
      )
    }
  )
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

minor_notes <- function(data, null, score) {
  c(
    if (length(null$blocks) > 0 && null$fixed > 0) {
      paste(
        count_of(null$fixed, "row"), "cannot take another value; such a row is a block of its own."
      )
    },
    if (data$closed == "upper") "A value may not move to a row that enters at it.",
    if (null$studentised) {
      paste0(
        "With censoring, the test divides each S by its own standard error",
        if (score != null$statistic) {
          paste(". Ties of events with censorings bring this one to", format_whole(score))
        },
        "."
      )
    }
  )
}
