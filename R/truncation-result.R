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

truncation_result <- function(data, null, alternative) {
  found <- weigh_null(null, alternative, null$on_scale)
  for (text in null$warnings) warn(text)
  warn_of_few_draws(null, found)
  guarded <- guard_p_value(found$p.value, null, alternative, null$censoring)
  raised <- if (guarded > found$p.value) {
    paste0(
      "Censoring seems to depend on `", null$censoring$title, "`, so the p-value is raised from ",
      format(found$p.value, digits = 2), " towards that of the normal approximation."
    )
  }
  found$p.value <- guarded
  messages <- c(data_notes(data, null), found$tail_note)
  found$tail_note <- NULL
  for (text in messages) inform(text)
  titles <- c(y = data$titles[["y"]], x = data$x_title)
  strata <- length(data$ranks$end)
  test <- list(
    alternative = alternative,
    method = paste0(
      "Permutation test of quasi-independence",
      if (!is.null(null$name)) paste0(" (", null$name, ")")
    ),
    data.name = paste0(
      paste(titles, collapse = " and "), if (strata > 1) paste(", within", strata, "strata")
    ),
    sampler = null$sampler, n = data$graph$n, dropped = length(data$dropped),
    blocks = length(null$blocks) + null$fixed,
    notes = as.character(c(null$warnings, messages, minor_notes(data, null), null$note, raised)),
    data = data$windows
  )
  new_test(c(null$report, test, found, list(
    score = null$on_scale(null$observed), closed = data$closed, titles = titles, strata = strata
  )))
}

row_notes <- function(data) {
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

data_notes <- function(data, null) {
  flat <- if (!is.null(null$spec) && length(null$blocks) > 0) flat_covariate(data)
  c(
    row_notes(data), if (!is.null(flat)) paste0(flat, ", so p = 1."),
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
        count_of(null$fixed, "row"), "cannot take another value; such a row is a block of its own."
      )
    },
    if (data$closed == "upper") "Each window leaves out its lower limit."
  )
}
