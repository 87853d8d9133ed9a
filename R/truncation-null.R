# The null distribution of a truncation test, and its p-value.

# Returns the `score` and `log_weight` of each reassignment, and those of the `observed` one.
find_null <- function(data, statistic, draws, method, threads, cluster) {
  ws <- open_workspace(threads)
  on.exit(close_workspace(ws))
  graph <- data$graph
  request <- read_request(graph, "test", method, draws = draws, key = new_key())
  plan <- make_plan(ws, graph, request)
  plan$ranks <- data$ranks
  sampler <- joint_sampler(plan)
  kendall <- score_kendall(ws, plan$ranks, data$observed)
  own <- if (is.function(statistic)) own_scorer(statistic, data)
  score <- own %||% function(matchings) score_kendall(ws, plan$ranks, matchings)$score
  null <- list(
    observed = score(data$observed), pairs = if (is.null(own)) kendall$pairs,
    observed_log_weight = .Call(C_weigh, ws$handle, sampler$blocks, data$observed)$log_weight,
    sampler = plan_method(plan, request), blocks = plan$blocks$n, fixed = plan$fixed
  )
  # With exact draws, every weight is the count.
  count <- round(exp(null$observed_log_weight))
  if (method_has(null$sampler, "solver") && count <= most_listed(graph$n, draws, kendall$work, own)) {
    null$sampler <- "enumeration"
    scores <- score(list_matchings(graph, count)$matching)
    return(c(null, list(score = scores, log_weight = rep(log(count), count))))
  }
  join_cluster(ws, cluster, plan, threads)
  sampler$work <- sampler$work + if (is.null(own)) kendall$work else 1e4 + 100 * graph$n
  key <- c(request$key, 1L)
  # The user's function runs here, where it sees the caller's variables and random numbers.
  drawn <- if (is.null(own)) {
    collect_draws(ws, new_job(sampler, key, "scores"), draws)
  } else {
    collect_draws(ws, new_job(sampler, key, "matchings", n = graph$n), draws, reduce_scores(own))
  }
  c(null, drawn[c("score", "log_weight")])
}

most_listed <- function(n, draws, work, own) {
  few <- if (is.null(own)) min(1e5, 2e8 / (work + 50 * n)) else 1e4
  max(min(max(draws + 1, few), 2^23 / n), 1)
}

score_kendall <- function(ws, ranks, matchings) {
  .Call(C_kendall, ws$handle, ranks$x, ranks$y, ranks$event, matchings)
}

# The user's statistic for each row of a matrix of matchings. It sees the rows in the user's order.
own_scorer <- function(statistic, data) {
  takes <- names(formals(args(statistic)))
  if (length(takes) < 2 && !"..." %in% takes) {
    stop_input("`statistic` must be a function(x, y), with two arguments.")
  }
  x <- data$columns[[data$covariate]]
  y <- data$columns$y[data$by_value]
  event <- data$ranks$event
  place <- order(data$by_window)
  function(matchings) {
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
}

reduce_scores <- function(score) {
  force(score)
  function(draws) {
    alive <- draws$log_weight > -Inf
    scores <- replace(numeric(length(alive)), alive, score(draws$matching[alive, , drop = FALSE]))
    list(log_weight = draws$log_weight, score = scores)
  }
}

weigh_null <- function(null, alternative) {
  listed <- null$sampler == "enumeration"
  score <- c(null$score, if (!listed) null$observed)
  # A matching that the sampler would all but never draw outweighs every draw.
  own_weight <- if (is.finite(null$observed_log_weight)) null$observed_log_weight else 1e300
  log_weight <- c(null$log_weight, if (!listed) own_weight)
  weight <- exp(log_weight - max(log_weight))
  direct <- switch(alternative, two.sided = abs, greater = identity, less = `-`)
  # Kendall's S is whole. Another statistic may miss a tie by rounding.
  size <- max(abs(null$observed), stats::median(abs(score)))
  slack <- if (is.null(null$pairs)) 1e-12 * size else 0
  extreme <- direct(score) >= direct(null$observed) - slack
  p <- sum(weight[extreme]) / sum(weight)
  share <- weight / sum(weight)
  drawn <- sum_weights(null$log_weight)
  values <- sort(unique(score[share > 0]))
  chance <- rowsum(share[share > 0], match(score[share > 0], values))
  list(
    p.value = p, p_se = if (listed) 0 else sqrt(sum((share * (extreme - p))^2)),
    ess = min(effective_size(drawn), sum(weight)^2 / sum(weight^2)), log_count = log_mean(drawn),
    null = new_table(list(statistic = values, probability = as.vector(chance))), draws = drawn$draws
  )
}

new_test <- function(data, null, alternative) {
  found <- weigh_null(null, alternative)
  if (found$ess < found$draws / 10 || (found$ess < 20 && found$ess < found$draws / 2)) {
    warn_unreliable(
      "The effective sample size is ", format(found$ess, digits = 2), " of ",
      count_of(found$draws, "draw"), ". The p-value is valid, but may be far too large, and its ",
      "Monte Carlo error is not reliable. Raise `draws`."
    )
  }
  kendall <- !is.null(null$pairs)
  test <- list(
    statistic = c(S = null$observed),
    estimate = if (kendall) c(tau = if (null$pairs > 0) null$observed / null$pairs else NA_real_),
    null.value = if (kendall) c(tau = 0), alternative = alternative,
    method = paste0(
      "Permutation test of quasi-independence", if (kendall) " (conditional Kendall)"
    ),
    data.name = paste(data$titles[["y"]], "and", data$titles[[data$covariate]]),
    sampler = null$sampler, n = data$graph$n, dropped = length(data$dropped),
    blocks = length(null$blocks) + null$fixed, notes = test_notes(data, null), data = data$windows
  )
  structure(c(test[!vapply(test, is.null, NA)], found), class = c("permatch_test", "htest"))
}

# What the user should know of the data. The weightier notes are also given as messages.
test_notes <- function(data, null) {
  notes <- character()
  if (length(data$dropped) > 0) {
    notes <- paste0(
      "Dropped ", count_of(length(data$dropped), "row"), " with missing values (",
      name_items("row", data$dropped), ")."
    )
  }
  if (length(null$blocks) == 0) {
    notes <- c(
      notes, "The windows allow only one matching of values to rows, the observed one, so p = 1."
    )
  } else if (length(null$blocks) > 1) {
    notes <- c(notes, paste0(
      "The data split into ", length(null$blocks), " separate blocks (the largest has ",
      count_of(max(null$blocks), "row"), "); values move only within a block."
    ))
  }
  for (note in notes) inform(note)
  c(notes, if (length(null$blocks) > 0 && null$fixed > 0) {
    paste(
      count_of(null$fixed, "row"), "cannot take another value; such a row is a block of its own."
    )
  })
}
