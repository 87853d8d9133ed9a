# print() of a test. A result that an earlier release saved lacks some parts, and their lines.

#' @rdname permatch_test
#' @export
print.permatch_test <- function(x, digits = getOption("digits"), ...) {
  row <- as.data.frame(x)
  print(shown_test(x, row), digits = digits, ...)
  digits <- max(digits - 3, 2)
  print_groups(x[["groups"]], row, digits)
  lines <- c(
    direction_line(x, row), components_line(x[["components"]]), effect_line(x, row, digits),
    null_line(x, row),
    if (row$sampler != "enumeration") {
      paste0("Monte Carlo standard error of the p-value: ", format(row$p_se, digits = 2), ".")
    },
    note_lines(x)
  )
  cat(strwrap(lines), sep = "\n")
  invisible(x)
}

# The plain htest whose lines a reader would report.
shown_test <- function(x, row) {
  parts <- c("statistic", "parameter", "p.value", "estimate", "null.value", "alternative")
  shown <- unclass(x)[intersect(c(parts, "method", "data.name"), names(x))]
  one_sided <- row$alternative %in% c("greater", "less")
  if (!is.na(row$z) && one_sided) {
    shown[c("statistic", "parameter")] <- list(c(z = row$z), NULL)
    shown$alternative <- describe_direction(x, row$alternative == "greater")
  }
  if (!is.na(row$chi_square)) {
    shown[c("statistic", "estimate")] <- list(c("Chisq at the best split" = row$chi_square), NULL)
  }
  structure(shown, class = "htest")
}

describe_direction <- function(x, rises) {
  titles <- test_titles(x)
  levels <- as.character(x[["levels"]])
  if (length(levels) != 2) {
    return(paste(titles[1], "tends to", if (rises) "rise" else "fall", "as", titles[2], "rises"))
  }
  paste(
    titles[1], "tends to be", if (rises) "larger" else "smaller", "where", titles[2], "is",
    quoted(levels[2]), "than where it is", quoted(levels[1])
  )
}

direction_line <- function(x, row) {
  signed <- c(row$z, if (identical(names(x[["estimate"]]), "tau")) row$estimate)
  sign <- sign(signed[!is.na(signed)])[1]
  if (isTRUE(sign != 0)) paste0("In this sample, ", describe_direction(x, sign > 0), ".")
}

print_groups <- function(groups, row, digits) {
  if (!is.data.frame(groups)) {
    return(invisible())
  }
  logrank <- grepl("logrank", row$method, fixed = TRUE)
  backward <- grepl("right truncation", row$method, fixed = TRUE)
  writeLines(strwrap(if (row$sampler == "signs") {
    "Each z compares a group with the rest, and is positive if its values are larger."
  } else {
    paste0(
      "Each group's score is its number of events",
      if (!logrank) ", each weighted by the size of its risk set", ". ",
      if (backward) "The risk sets run from the top down, so a" else "A",
      " group that scores more than expected has ",
      if (backward) "larger" else "smaller", " values."
    )
  }))
  shown <- utils::head(groups, 20)
  print(shown, digits = digits, row.names = FALSE)
  if (nrow(groups) > nrow(shown)) cat("The other groups are in `$groups`.\n")
  cat("\n")
}

components_line <- function(components) {
  if (is.numeric(components) && length(components) > 0) {
    shown <- paste(names(components), sprintf("%.2f", components))
    paste0("Components, as z: ", toString(shown), ".")
  }
}

effect_line <- function(x, row, digits) {
  if (is.na(row$effect_size)) {
    return(NULL)
  }
  moments <- vapply(x[c("null_mean", "null_sd")], format, "", digits = digits)
  paste0(
    "Standardised effect size: ", sprintf("%.2f", row$effect_size),
    if (is.null(x[["data"]]) && !is.null(x[["null_sd"]])) {
      paste0(" (null mean ", moments[1], ", standard deviation ", moments[2], ")")
    },
    "."
  )
}

null_line <- function(x, row) {
  truncated <- !is.null(x[["data"]])
  source <- if (row$sampler == "enumeration") {
    all <- count_of(row$draws, if (truncated) "reassignment" else "matching")
    paste0("all ", all, ", so the p-value is exact")
  } else if (row$sampler == "signs") {
    paste0(count_of(row$draws, "draw"), " of random signs, so the p-value is approximate")
  } else if (method_has(row$sampler, "solver")) {
    count_of(row$draws, if (truncated) "exactly uniform draw" else "exact draw")
  } else {
    kind <- if (method_has(row$sampler, "chain")) "Markov chain draw" else "weighted draw"
    paste0(
      count_of(row$draws, kind), " (", row$sampler, "), with an effective sample size of ",
      format_whole(round(row$ess))
    )
  }
  dropped <- if (isTRUE(row$dropped > 0)) paste0(" (", format_whole(row$dropped), " more left out)")
  paste0(count_of(row$n, "row"), dropped, ". Null: ", source, ".")
}

# The notes begin with those that the call signalled, which are not repeated.
note_lines <- function(x) {
  notes <- as.character(x[["notes"]])
  signalled <- x[["signalled"]]
  if (!is.numeric(signalled) || length(signalled) != 2 || !isTRUE(sum(signalled) > 0)) {
    return(notes)
  }
  said <- mapply(count_of, signalled, c("warning", "message"))[signalled > 0]
  c(
    notes[seq_along(notes) > sum(signalled)],
    paste0("The call gave ", paste(said, collapse = " and "), ", kept in `$notes`.")
  )
}
