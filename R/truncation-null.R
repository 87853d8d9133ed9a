# The null distribution of a truncation test, and its p-value.

# Returns the `score` and `log_weight` of each reassignment, and those of the `observed` one.
find_null <- function(data, statistic, draws, method, threads, cluster, seconds) {
  ws <- open_workspace(threads)
  on.exit(close_workspace(ws))
  graph <- data$graph
  own <- is.function(statistic)
  # Without censoring every reassignment is equally likely, and S needs no standard error.
  kendall <- if (!own) list(ranks = data$ranks, studentised = any(data$ranks$event == 0))
  request <- read_request(
    graph, "test", method, draws = draws, key = new_key(), kendall = kendall, seconds = seconds
  )
  plan <- make_plan(ws, graph, request)
  sampler <- joint_sampler(plan)
  scorer <- if (own) own_scorer(statistic, data) else kendall_scorer(ws, kendall, data$observed)
  null <- c(scorer, list(
    observed_log_weight = .Call(C_weigh, ws$handle, sampler$blocks, data$observed)$log_weight,
    sampler = plan_method(plan, request), blocks = plan$blocks$n, fixed = plan$fixed
  ))
  # The scores of some draws that the test itself does not use.
  side_draws <- function(score, count) {
    job <- new_job(sampler, c(request$key, 2L), "matchings", n = graph$n)
    collect_draws(ws, job, count, score_living(score))
  }
  null$censoring <- read_censoring(ws, data)
  null$warnings <- c(
    check_limits(data, side_draws), check_subjects(data),
    if (own) check_censoring(null$censoring, side_draws, null$observed_log_weight)
  )
  work <- plan$score_work %||% (1e4 + 100 * graph$n)
  # With exact draws, every weight is the count.
  count <- round(exp(null$observed_log_weight))
  null$listed <- method_has(null$sampler, "solver") &&
    count <= most_listed(graph$n, draws, work, own)
  if (null$listed) {
    null$sampler <- "enumeration"
    scores <- scorer$scores(list_matchings(graph, count)$matching)
    return(c(null, list(score = scores, log_weight = rep(log(count), count))))
  }
  sampler$work <- sampler$work + work
  join_cluster(ws, cluster, plan, threads)
  job <- new_job(sampler, c(request$key, 1L), if (own) "matchings" else "scores", n = own * graph$n)
  # The user's function runs here, where it sees the caller's variables and random numbers.
  finish <- if (own) score_living(scorer$scores)
  drawn <- collect_draws(ws, job, draws, finish, ws$started + seconds)
  warn_if_short(request, length(drawn$log_weight))
  c(null, list(score = as.vector(drawn$score), log_weight = drawn$log_weight))
}

most_listed <- function(n, draws, work, own) {
  few <- if (own) 1e4 else min(1e5, 2e8 / (work + 50 * n))
  max(min(max(draws + 1, few), 2^23 / n), 1)
}

# A scorer has the `statistic` to report, the `observed` score, and the function that gives the
# `scores` of a matrix of matchings. `unit` brings a score to the scale of the statistic.
kendall_scorer <- function(ws, kendall, observed) {
  sums <- function(matchings, studentised = kendall$studentised) {
    .Call(C_kendall, ws$handle, kendall$ranks, studentised, matchings)
  }
  plain <- sums(observed, FALSE)
  own <- sums(observed)
  list(
    statistic = plain$score, pairs = plain$pairs, studentised = kendall$studentised,
    observed = own$score, unit = if (own$variance > 0) sqrt(own$variance) else 1,
    scores = function(matchings) sums(matchings)$score
  )
}

# The user's statistic sees the rows in the user's order.
own_scorer <- function(statistic, data) {
  takes <- names(formals(args(statistic)))
  if (length(takes) < 2 && !"..." %in% takes) {
    stop_input("`statistic` must be a function(x, y), with two arguments.")
  }
  x <- data$columns[[data$covariate]]
  y <- data$columns$y[data$by_value]
  event <- data$ranks$event == 1
  place <- order(data$by_window)
  scores <- function(matchings) {
    vapply(seq_len(nrow(matchings)), function(k) {
      p <- matchings[k, place]
      value <- if ("event" %in% takes) statistic(x, y[p], event = event[p]) else statistic(x, y[p])
      if (!is.numeric(value) || length(value) != 1 || !is.finite(value)) {
        stop_input(
          "`statistic` must return one finite number, but returned ", describe_value(value), "."
        )
      }
      as.double(value)
    }, 0)
  }
  observed <- scores(data$observed)
  list(statistic = observed, studentised = FALSE, observed = observed, unit = 1, scores = scores)
}

# A chunk's matchings become a matrix of scores, with 0 for a draw of weight 0.
score_living <- function(scores) {
  function(draws) {
    alive <- draws$log_weight > -Inf
    found <- as.matrix(scores(draws$matching[alive, , drop = FALSE]))
    score <- matrix(0, length(alive), ncol(found))
    score[alive, ] <- found
    list(log_weight = draws$log_weight, score = score)
  }
}

# The weights of draws and of the observed matching after them. One that the sampler would all but
# never draw outweighs every draw.
with_observed <- function(log_weight, observed) {
  log_weight <- c(log_weight, replace(observed, !is.finite(observed), 1e300))
  exp(log_weight - max(log_weight))
}

weigh_null <- function(null, alternative) {
  listed <- null$listed
  score <- c(null[["score"]], if (!listed) null$observed)
  weight <- with_observed(null$log_weight, null$observed_log_weight[!listed])
  direct <- switch(alternative, two.sided = abs, greater = identity, less = `-`)
  # Kendall's S is whole. Another score may miss a tie by rounding.
  size <- max(abs(null$observed), stats::median(abs(score)))
  slack <- if (is.null(null$pairs) || null$studentised) 1e-12 * size else 0
  extreme <- direct(score) >= direct(null$observed) - slack
  p <- sum(weight[extreme]) / sum(weight)
  share <- weight / sum(weight)
  drawn <- sum_weights(null$log_weight)
  seen <- sort.int(on_scale(null, score[share > 0]), method = "radix", index.return = TRUE)
  last <- c(diff(seen$x) != 0, TRUE)
  chance <- diff(c(0, cumsum(share[share > 0][seen$ix])[last]))
  list(
    p.value = p, p_se = if (listed) 0 else sqrt(sum((share * (extreme - p))^2)),
    ess = min(effective_size(drawn), sum(weight)^2 / sum(weight^2)), log_count = log_mean(drawn),
    null = new_table(list(statistic = seen$x[last], probability = chance)), draws = drawn$draws
  )
}

# With few events and unequal follow-up, the reassignments' scores can vary far less than the
# observed one would, which is still about normal. So where censoring seems to depend on entry or x,
# by two standard errors, the p-value is at least 0.8 of the normal one: a 5% test stays near 6%.
least_p_value <- function(null, alternative) {
  if (!null$studentised || null$censoring$largest <= 2) {
    return(0)
  }
  z <- null$observed
  0.8 * switch(alternative,
    two.sided = 2 * stats::pnorm(-abs(z)), greater = stats::pnorm(-z), less = stats::pnorm(z)
  )
}

# Rounding makes whole again a sum that was divided and multiplied by one standard error.
on_scale <- function(null, score) {
  if (null$studentised) round(score * null$unit * 1e4) / 1e4 else score
}
