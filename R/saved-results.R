# Results keep their facts in columns. Those saved by 0.1.0 have them in attributes, which most
# data-frame verbs drop or misapply, so they get their columns before such a verb sees them. Draws
# saved by 0.2.0 get the one column that they lack in the same way.

saved_attributes <- c("level", "method", "total", "source_ess", "bivariate")

# The result as today's version makes it. Anything else is returned as it is.
upgrade_result <- function(x) {
  saved <- attributes(x)[intersect(saved_attributes, names(attributes(x)))]
  if (lacks_only_lines(x)) x$graph_lines <- rep(one_level(""), nrow(x))
  if (!is.data.frame(x) || length(saved) == 0) {
    return(x)
  }
  saved <- saved[lengths(saved) == 1 & vapply(saved, is.atomic, NA)]
  columns <- if (has_columns(x, count_columns)) {
    exact <- method_has(x$method, "solver")
    list(
      level = saved_level(x, saved[["level"]]), log_se = sqrt(log1p(x$rel_se^2)),
      log_min = ifelse(exact, x$log_count, -Inf), log_max = ifelse(exact, x$log_count, Inf)
    )
  } else if (has_columns(x, draws_columns)) {
    draw_facts(saved[["method"]], saved[["total"]], saved[["source_ess"]])
  } else if (has_columns(x, genfun_columns)) {
    list(bivariate = saved[["bivariate"]] %||% NA)
  } else if (has_columns(x, list(probability = is.numeric, se = is.numeric))) {
    list(reliable = ifelse(x$se == 0, TRUE, NA))
  }
  for (name in setdiff(names(columns), names(x))) {
    x[[name]] <- rep(columns[[name]], length.out = nrow(x))
  }
  for (name in saved_attributes) attr(x, name) <- NULL
  x
}

lacks_only_lines <- function(x) {
  has_columns(x, draws_columns) && identical(setdiff(names(draw_facts()), names(x)), "graph_lines")
}

# rbind() in 0.1.0 gave every row the first one's level. It stands where the interval bears it out.
saved_level <- function(x, level) {
  if (!is.numeric(level)) {
    return(NA_real_)
  }
  implied <- 2 * stats::pt((x$log_upper - x$log_count) / x$rel_se, pmax(x$draws - 1, 2)) - 1
  ifelse(x$rel_se > 1e-6 & x$rel_se < Inf & abs(implied - level) > 0.02, NA_real_, level)
}

# The records behind plot() of a count are too large for columns. Each names its own row.
count_runs <- function(x) {
  c(attributes(x)[["runs"]], unname(attributes(x)[intersect("run", names(attributes(x)))]))
}

#' @rawNamespace
#' S3method("[", permatch_count, index_result)
#' S3method("[", permatch_draws, index_result)
#' S3method("[", permatch_edges, index_result)
#' S3method("[", permatch_genfun, index_result)
index_result <- function(x, ...) {
  out <- NextMethod()
  for (name in if (is.data.frame(out)) c(saved_attributes, "run", "runs", "pairing", "lattice")) {
    attr(out, name) <- attr(x, name, exact = TRUE)
  }
  out
}

#' @rawNamespace
#' S3method(rbind, permatch_count, bind_results)
#' S3method(rbind, permatch_draws, bind_results)
#' S3method(rbind, permatch_edges, bind_results)
#' S3method(rbind, permatch_genfun, bind_results)
bind_results <- function(...) {
  out <- do.call(rbind.data.frame, with_same_scores(lapply(list(...), upgrade_result)))
  attr(out, "run") <- NULL
  attr(out, "runs") <- do.call(c, lapply(unname(list(...)), count_runs))
  out
}

# Draws that are bound to a result of best_matchings() get its column `log_score`.
with_same_scores <- function(parts) {
  is_draws <- vapply(parts, has_columns, NA, draws_columns)
  scored <- vapply(parts[is_draws], function(x) "log_score" %in% names(x), NA)
  for (k in which(is_draws)[any(scored) & !scored]) {
    parts[[k]]$log_score <- rep(NA_real_, nrow(parts[[k]]))
  }
  parts
}

# cbind(), transform() and merge() go through this.
#' @rawNamespace
#' S3method(as.data.frame, permatch_count, plain_result)
#' S3method(as.data.frame, permatch_draws, plain_result)
#' S3method(as.data.frame, permatch_edges, plain_result)
#' S3method(as.data.frame, permatch_genfun, plain_result)
plain_result <- function(x, ...) as.data.frame.data.frame(upgrade_result(x), ...)
