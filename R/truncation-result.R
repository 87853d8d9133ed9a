# The result of a truncation test, with what the user should know of it.

# The null, with what the checks on the data have found.
truncation_null <- function(data, scorer, options) {
  find_null(data$graph, data$observed, scorer, options, function(null, side_draws) {
    null$censoring <- read_censoring(data)
    own <- is.null(scorer$spec)
    null$warnings <- c(
      check_limits(data, side_draws), check_subjects(data),
      if (own) check_censoring(null$censoring, side_draws, null$observed_log_weight)
    )
    null
  })
}

# With few events and unequal follow-up, the reassignments' scores can vary far less than the
# observed one would, which is still about normal. So where censoring seems to depend on entry or x,
# by two standard errors, the p-value is at least 0.8 of the normal one: a 5% test stays near 6%.
guard_p_value <- function(p, scorer, alternative, censoring) {
  least <- if (is.null(scorer$normal)) 0 else 0.8 * scorer$normal(scorer$observed, alternative)
  if (least > p && isTRUE(censoring$largest > 2)) least else p
}

# The p-value after any guard, with a `note` if that raised it.
guarded_p_value <- function(p, null, alternative) {
  guarded <- guard_p_value(p, null, alternative, null$censoring)
  note <- if (guarded > p) {
    paste0(
      "Censoring seems to depend on `", null$censoring$title, "`, so the p-value is raised from ",
      format(p, digits = 2), " towards that of the normal approximation."
    )
  }
  list(p = max(guarded, null$least_p), note = note)
}

truncation_result <- function(data, null, alternative, statistic) {
  found <- weigh_null(null, alternative, null$on_scale)
  for (text in null$warnings) warn(text)
  warn_of_few_draws(null, found)
  guarded <- guarded_p_value(found$p.value, null, alternative)
  found$p.value <- guarded$p
  adjusted <- !is.null(data$adjust)
  messages <- c(row_notes(data), if (!adjusted) data_notes(data, null), found$tail_note)
  found$tail_note <- NULL
  for (text in messages) inform(text)
  signalled <- c(null$warnings, messages)
  test <- list(
    alternative = alternative, method = test_title(data, null$name), data.name = data_title(data),
    sampler = null$sampler, n = data$graph$n, dropped = length(data$dropped),
    blocks = if (adjusted) NA_integer_ else length(null$blocks) + null$fixed,
    notes = as.character(c(signalled, minor_notes(data, null), null$note, guarded$note)),
    data = data$windows
  )
  test$data$x <- data$columns[[data$covariate]]
  strata <- data$columns[["strata"]]
  if (!is.null(strata)) test$data$stratum <- droplevels(strata)
  by_group <- !adjusted && isTRUE(is.character(statistic) && statistic %in% built_in[1:2])
  new_test(c(null$report, test, found, effect_size(null, null$on_scale), list(
    score = null$on_scale(null$observed), closed = data$closed,
    titles = c(y = data$titles[["y"]], x = data$x_title), strata = length(data$ranks$end),
    signalled = c(warnings = length(null$warnings), messages = length(messages)),
    levels = covariate_levels(data),
    groups = if (by_group) group_table(data, statistic == "logrank")
  )))
}

# The covariate is a limit, if it has that limit's order.
tests_a_limit <- function(data) {
  limits <- data$windows[c("lower", "upper")][data$limited]
  varies <- max(data$windows$x_rank) > 1
  data$covariate != "x" ||
    (varies && is.null(covariate_levels(data)) && any(vapply(limits, is_in_step, NA, data$x_value)))
}

test_title <- function(data, statistic) {
  groups <- length(covariate_levels(data))
  question <- if (tests_a_limit(data)) {
    "quasi-independence"
  } else if (groups == 2) {
    "a difference between two groups"
  } else if (data$nominal) {
    paste("differences among", format_whole(groups), "groups")
  } else {
    "association with a covariate"
  }
  truncation <- c("left", "right", "double")[sum(1:2 * data$limited)]
  paste0(
    if (is.null(data$adjust)) "Permutation test of " else "Approximate adjusted test of ", question,
    if (length(truncation) > 0) paste(" under", truncation, "truncation"),
    if (!is.null(statistic)) paste0(" (", statistic, ")")
  )
}

data_title <- function(data) {
  strata <- length(data$ranks$end)
  paste0(
    data$titles[["y"]], " and ", data$x_title,
    if (!is.null(data$adjust)) paste0(", given ", data$adjust$label),
    if (strata > 1) paste(", within", strata, "strata")
  )
}

row_notes <- function(data, test = TRUE) {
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
        ", so each window includes its entry time. If times were rounded, ",
        if (test) "the test rejects too often" else "the curve is biased",
        ": see help(\"truncation_test\")."
      )
    }
  )
}

# The start of a sentence, if no stratum has two values of the covariate.
flat_covariate <- function(data) {
  x <- data$windows$x_rank
  if (all(x == x[match(data$stratum, data$stratum)])) {
    paste0("`", data$x_title, "` does not vary", if (max(data$stratum) > 1) " in any stratum")
  }
}

# Strata that are cut from a confounder leave some of it within each, which matters if it is close
# to x. That shows as strata of some size which account for this share of the variance of x's ranks.
coarse_strata <- c(rows = 10, share = 0.5)

coarse_strata_note <- function(data) {
  size <- tabulate(data$stratum)
  rank <- middle_shares(data$windows$x_rank)[data$windows$x_rank] - 0.5
  share <- sum(sum_by(rank, data$stratum)^2 / size) / sum(rank^2)
  if (!data$nominal && mean(size) >= coarse_strata[["rows"]] &&
        isTRUE(share > coarse_strata[["share"]])) {
    paste0(
      "The strata account for ", round(100 * share), "% of the variance in the ranks of `",
      data$x_title, "`. If they are cut from a continuous variable, the test may reject far too ",
      "often: give that variable as `adjust` instead."
    )
  }
}

data_notes <- function(data, null) {
  flat <- if (!is.null(null$spec) && length(null$blocks) > 0) flat_covariate(data)
  c(
    if (!is.null(flat)) paste0(flat, ", so p = 1.") else coarse_strata_note(data),
    if (length(null$blocks) == 0) {
      paste0(
        "The windows", if (length(data$ranks$end) > 1) " and strata",
        " allow only one matching of values to rows, the observed one, so p = 1."
      )
    } else if (length(null$blocks) > length(data$ranks$end)) {
      paste0(
        "The data split into ", length(null$blocks), " separate blocks (the largest has ",
        count_of(max(null$blocks), "row"), "); values move only within a block."
      )
    }
  )
}

minor_notes <- function(data, null) {
  c(
    if (length(null$blocks) > 0 && null$fixed > 0) {
      paste(
        count_of(null$fixed, "row"), "cannot take another value in any reassignment."
      )
    },
    if (!any(data$limited)) "No limit is finite, so the data are taken as not truncated.",
    if (data$closed == "upper") "A value cannot equal its own lower limit (`closed = \"upper\"`)."
  )
}
