# The null of an adjusted test, from the score of R/adjust-model.R and random signs.
#
# A row's *influence* is its part in that score. Under the null the influences are about independent
# and have mean 0, so their sums with random signs vary as the score does. A *term* of the model is
# one column of its regression.

# With fewer events than this for each term the test is refused, and with fewer than the second it
# warns.
least_events_a_term <- c(refused = 1.5, warned = 4)
# x is taken to be a function of the covariates if they leave under this share of its information.
least_left <- 1e-6
most_leverage <- 0.75

# As find_null() gives it. Where a few rows have most of the influence, random signs give too short
# a tail, so the p-value is at least `least_p`, which is 0.8 of that of the normal approximation.
adjusted_null <- function(data, statistic, alternative, options) {
  check_adjustable(data, statistic, alternative, options)
  warnings <- adjusted_checks(data, options)
  ws <- open_workspace(options$threads)
  on.exit(close_workspace(ws))
  score <- adjusted_score(ws, data, tested_columns(data, statistic))
  signed <- statistic != "smooth" && !data$nominal
  observed <- if (signed) score$z else sum(score$z^2)
  drawn <- draw_signs(ws, score$terms, signed, options)
  normal <- if (signed) {
    normal_tail(observed, alternative)
  } else {
    stats::pchisq(observed, length(score$z), lower.tail = FALSE)
  }
  list(
    observed = observed, score = drawn, log_weight = 0 * drawn, observed_log_weight = 0,
    listed = FALSE, slack = 1e-9, spec = list(), on_scale = function(x) signif(x, 9),
    sampler = "signs", log_count = NA_real_, least_p = 0.8 * normal,
    name = if (statistic == "smooth") "smooth" else if (data$one_sided) "Cox score" else "pairwise",
    warnings = c(warnings, score$warning),
    report = if (signed) {
      list(statistic = c(z = observed), z = observed)
    } else {
      c(
        list(statistic = c(Chisq = observed), parameter = c(df = length(score$z))),
        adjusted_parts(data, score)
      )
    }
  )
}

# Where a statistic of several directions comes from: each group against the rest, or the components
# of a smooth test.
adjusted_parts <- function(data, score) {
  loading <- score$loading
  unit <- function(rows) rows / pmax(sqrt(rowSums(rows^2)), 1e-300)
  if (data$nominal) {
    size <- tabulate(data$windows$x_rank)
    loading <- loading * sqrt(size * (sum(size) - size))[-1]
    z <- drop(unit(rbind(-colSums(loading), loading)) %*% score$z)
    return(list(groups = new_table(list(group = covariate_levels(data), n = size, z = z))))
  }
  if (nrow(loading) == ncol(loading)) {
    z <- forwardsolve(t(chol(tcrossprod(loading))), loading %*% score$z)
    list(components = stats::setNames(drop(z), smooth_components[seq_along(z)]))
  }
}

check_adjustable <- function(data, statistic, alternative, options) {
  if (is.function(statistic) || statistic == "scan") {
    stop_input(
      "`statistic` cannot be ", if (is.function(statistic)) "a function" else "\"scan\"",
      " with `adjust`. Leave it out to test for a trend, or use \"smooth\" for other shapes."
    )
  }
  if (options$method != "auto") {
    stop_input("`method` has no use with `adjust`, since that test draws no matchings. Remove it.")
  }
  check_statistic(statistic, data, alternative)
  flat <- flat_covariate(data)
  if (!is.null(flat)) stop_input(flat, ", so there is nothing to test.")
}

# The checks of an ordinary test. That of the limits needs reassignments, and is made only if it can
# find anything.
adjusted_checks <- function(data, options) {
  if (!any(tied_limits(data))) {
    return(check_subjects(data))
  }
  options[c("draws", "counted", "exact_work", "cluster")] <- list(1, FALSE, slope_exact_work, NULL)
  truncation_null(data, kendall_scorer(data), options)$warnings
}

# The columns whose scores are tested.
tested_columns <- function(data, statistic) {
  rank <- data$windows$x_rank
  position <- 2 * middle_shares(rank)[rank] - 1
  x <- if (data$nominal) {
    if (max(rank) > most_adjusted_terms) {
      stop_limit("`", data$x_title, "` has too many groups to test with `adjust`. Merge some.")
    }
    outer(rank, 2:max(rank), "==") + 0
  } else if (statistic == "smooth") {
    outer(position, seq_len(min(length(smooth_components), max(rank) - 1)), "^")
  } else {
    cbind(if (all(is.finite(data$x_value))) data$x_value else position)
  }
  apply(x, 2, standardise)
}

# The score of `x`, in units of its standard error: a number `z` for each direction of `x` that the
# covariates leave, which is positive if y rises with x. The `terms` are the rows' influences, with
# a column for each row, scaled so that their products add up to the identity. The scores of
# the columns of `x` themselves are `loading %*% z`.
adjusted_score <- function(ws, data, x) {
  model <- new_model(data)
  index <- model$rows$index
  stratum <- data$stratum[index]
  x <- x[index, , drop = FALSE]
  fit <- fit_covariates(ws, model, adjust_matrix(data)[index, , drop = FALSE], x, stratum)
  full <- with_features(model, cbind(x, fit$steady), fit$varying)
  sums <- model_sums(ws, full, c(numeric(ncol(x)), fit$beta))
  left <- orthogonal_scores(sums, ncol(x), model_ridge / pair_share(model, sums) / 1e6, data)
  fitted <- length(fit$beta)
  terms <- sums$influence %*% left
  if (model$paired) {
    root <- pairs_root(terms, fit$events / (fit$events - fitted))
  } else {
    kept <- 1 - if (fitted > 0) leverages(model, sums, ncol(x)) else 0
    terms <- terms / kept
    root <- risk_sets_root(terms, sum(sums$residual^2 / kept) / sums$spread)
  }
  own_information <- sums$information[seq_len(ncol(x)), , drop = FALSE]
  score <- drop(sums$gradient %*% left) * if (data$ranks$backward) 1 else -1
  list(
    z = drop(score %*% root), terms = t(terms %*% inverse_root(crossprod(terms))),
    loading = own_information %*% left %*% inverse_root(root %*% root),
    warning = if (fit$events < least_events_a_term[["warned"]] * (fitted + ncol(x))) {
      paste0(
        "The p-value may be wrong: ", too_few_events(model, fit$events, fitted + ncol(x)),
        " Adjust for fewer covariates."
      )
    }
  )
}

# A fit is drawn towards each row by that row's leverage, which is its share of the information. To
# divide by what is left gives about the influence that the row has on a fit without it (MacKinnon
# and White, Journal of Econometrics 1985).
leverages <- function(model, sums, tested) {
  pull <- sums$pull[-seq_len(tested), , drop = FALSE]
  information <- sums$information[-seq_len(tested), -seq_len(tested), drop = FALSE]
  expected <- pmax(model$rows$event - sums$residual, 1e-9)
  pmin(colSums(pull * solve_ridged(information, pull, model_ridge)) / expected, most_leverage)
}

# The next two give the inverse root of the score's variance. The score has an information of 1.

# Each pair's own variance is in the `terms` of both its rows, and the information estimates it. The
# `inflation` makes up for the variance that the fit has taken.
pairs_root <- function(terms, inflation) {
  once <- max(1 - ncol(terms) / sum(terms^2), 1 / 2)
  inverse_root(crossprod(terms) * once * inflation)
}

# The variance from the `terms` assumes no model, but it is noisy, and a true effect raises it. The
# model's own is steadier, and allows for a poor fit once it is multiplied by the `dispersion` of
# the residuals. So the model's is used, but never less than this share of that of the `terms`.
least_robust_share <- 0.85

risk_sets_root <- function(terms, dispersion) {
  inverse_root(least_robust_share * crossprod(terms), dispersion)
}

# No direction has less than the variance `least`, and one without any gets 0.
inverse_root <- function(variance, least = 0) {
  found <- eigen(variance, symmetric = TRUE)
  values <- pmax(found$values, least)
  roots <- ifelse(values > 1e-12 * max(values, 1), 1 / sqrt(values), 0)
  found$vectors %*% (roots * t(found$vectors))
}

too_few_events <- function(model, events, terms) {
  paste0(
    "`adjust` and the covariate make ", count_of(terms, "term"), ", and the data have only ",
    count_of(events, if (all(model$rows$event == 1)) "row" else "event"), " to compare with others."
  )
}

# The events that bear on the fit. Under double truncation, those are the rows that are in some
# pair, less one for each stratum.
informative_events <- function(ws, model) {
  sums <- model_sums(ws, with_features(model, cbind(model$score)), 0)
  if (!model$paired) {
    return(sums$events)
  }
  compared <- sums$influence != 0
  sum(compared) - length(unique(model$rows$part[compared]))
}

# The model for y without x: its `steady` and `varying` features, and their coefficients `beta`. The
# effects of two combinations of the covariates may vary with y, if that fits better: the best
# predictors of x and of y.
fit_covariates <- function(ws, model, z, x, stratum) {
  events <- informative_events(ws, model)
  check_room(64 * length(z), "`adjust`", "give it fewer terms")
  z <- apply(z, 2, standardise)
  dim(z) <- c(nrow(x), length(z) / nrow(x))
  basis <- orthonormal(centre_within(z, stratum))
  check_term_count(model, events, ncol(basis) + ncol(x))
  if (ncol(basis) == 0) {
    return(list(events = events))
  }
  unit <- sqrt(nrow(z))
  spare <- function() min(floor(events / events_a_term), most_adjusted_terms) - ncol(basis)
  predict_x <- function() basis %*% crossprod(basis, x[, 1])
  basis <- choose_terms(basis, z, x, predict_x(), stratum, ceiling(spare() / 2))
  fit <- fit_model(ws, with_features(model, unit * basis))
  basis <- choose_terms(basis, z, cbind(fit$residual), basis %*% fit$beta, stratum, spare())
  fit <- fit_model(ws, with_features(model, unit * basis), fit$beta)
  found <- list(steady = unit * basis, beta = fit$beta, events = events)
  if (spare() < 2) {
    return(found)
  }
  varying <- unit * orthonormal(cbind(standardise(predict_x()), standardise(basis %*% fit$beta)))
  wider <- fit_model(ws, with_features(model, unit * basis, varying), fit$beta)
  gain <- 2 * pair_share(model, fit) * (wider$log_likelihood - fit$log_likelihood)
  if (gain > gain_needed(ncol(varying))) found[c("varying", "beta")] <- list(varying, wider$beta)
  found
}

check_term_count <- function(model, events, terms) {
  if (terms > most_adjusted_terms) {
    stop_limit(
      "`adjust` makes ", count_of(terms, "term"), ", and at most ", most_adjusted_terms,
      " are allowed. Give a factor with many groups as `strata`."
    )
  }
  if (events < least_events_a_term[["refused"]] * terms + 2) {
    stop_input(too_few_events(model, events, terms), " Use fewer covariates, or `strata`.")
  }
}

# A column for each combination of the model's scores that is orthogonal to all but the first
# `tested`, and has an information of 1.
orthogonal_scores <- function(sums, tested, ridge, data) {
  own <- seq_len(tested)
  information <- sums$information
  left <- diag(1, nrow(information), tested)
  if (nrow(information) > tested) {
    others <- information[-own, -own, drop = FALSE]
    left[-own, ] <- -solve_ridged(others, information[-own, own, drop = FALSE], ridge)
  }
  found <- eigen(crossprod(left, information %*% left), symmetric = TRUE)
  kept <- found$values > least_left * max(diag(information)[own], 1e-3)
  if (!any(kept)) {
    stop_input(
      "`", data$x_title, "` is fixed by `adjust` among the rows that can be compared, so nothing ",
      "is left to test. The variable that is tested cannot be in `adjust` too, nor can all the ",
      "variables that it is made from."
    )
  }
  # One direction keeps the sign of x.
  directions <- if (tested == 1) matrix(1) else found$vectors[, kept, drop = FALSE]
  left %*% t(t(directions) / sqrt(found$values[kept]))
}

# Each draw's sum or, unless it is `signed`, its square length.
draw_signs <- function(ws, terms, signed, options) {
  job <- new_replicate_job(
    list(term = terms), options$key, 50 + 1.5 * length(terms), nrow(terms),
    sign_scores(nrow(terms), signed)
  )
  join_cluster(ws, options$cluster, list(), options$threads)
  drawn <- collect_draws(ws, job, options$draws, deadline = ws$started + options$seconds)$score
  warn_if_short(ws, options, length(drawn))
  drawn
}

sign_scores <- function(width, signed) {
  force(width)
  force(signed)
  function(draws, first, ws) list(score = if (signed) draws else colSums(matrix(draws^2, width)))
}
