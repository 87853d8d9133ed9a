# The null distribution of a permutation test.
#
# A scorer has the `observed` score, and the function that gives the `scores` of a matrix of
# matchings. A score within a share `slack` of the observed one ties with it. One that is built in
# also has the `spec` by which the core scores draws as it makes them.

alternatives <- c("two.sided", "greater", "less")

# The arguments that the tests share, checked, with the random numbers that decide their draws.
read_test_options <- function(draws, method = "auto", threads = NULL, cluster = NULL,
                              time_limit = Inf, steps = NULL) {
  draws <- check_whole(draws, "draws", 1, .Machine$integer.max - longest_chain)
  check_room(100 * draws, "The null distribution", "lower `draws`")
  read_method(method, "test")
  check_cluster(cluster)
  if (!is.null(steps) && !method_has(method, "spacing")) {
    stop_input("`steps` is for ", name_methods("spacing"), " only.")
  }
  list(
    draws = draws, method = method, threads = threads, cluster = cluster,
    seconds = check_positive(time_limit, "time_limit"),
    steps = if (is.null(steps)) 0 else check_whole(steps, "steps", 1, 1e6), key = new_key(),
    counted = TRUE, exact_work = Inf
  )
}

test_request <- function(graph, observed, spec, options) {
  request <- read_request(
    graph, "test", options$method,
    draws = options$draws, key = options$key, seconds = options$seconds, statistic = spec,
    observed = c(observed), counted = options$counted,
    before_observed = floor(sum(options$key / 65536^(1:4)) * (options$draws + 1))
  )
  request$settings$steps <- options$steps
  request$exact_work <- min(request$exact_work, options$exact_work)
  request
}

# The scorer, with the `score` and `log_weight` of each draw. `inspect(null, side_draws)` may add to
# it, where `side_draws(scores, count)` scores some draws that the test itself does not use.
find_null <- function(graph, observed, scorer, options, inspect = NULL) {
  ws <- open_workspace(options$threads)
  on.exit(close_workspace(ws))
  request <- test_request(graph, observed, scorer$spec, options)
  plan <- make_plan(ws, graph, request)
  sampler <- joint_sampler(plan)
  null <- c(scorer, list(
    observed_log_weight = .Call(C_weigh, ws$handle, sampler$blocks, observed, TRUE)$log_weight,
    sampler = plan_method(plan, request), blocks = plan$blocks$n, fixed = plan$fixed
  ))
  job_of <- function(stream, keep) {
    new_job(sampler, c(request$key, stream), keep, n = (keep == "matchings") * ncol(observed))
  }
  if (!is.null(inspect)) {
    null <- inspect(null, function(scores, count) {
      count <- if (is_chained(sampler)) whole_chains(count, sampler) else count
      collect_draws(ws, job_of(2L, "matchings"), count, score_living(scores))
    })
  }
  work <- plan$score_work %||% (1e4 + 100 * ncol(observed))
  listed <- list_null(graph, null, options$draws, work)
  if (!is.null(listed)) {
    warn_if_overrun(ws, request)
    return(utils::modifyList(null, listed))
  }
  chained <- is_chained(sampler)
  count <- if (chained && options$counted) count_chained(ws, plan, request) else NA_real_
  sampler$work <- sampler$work + work
  join_cluster(ws, options$cluster, plan, options$threads)
  # The user's function runs here, where it sees the caller's variables and random numbers.
  own <- is.null(scorer$spec)
  drawn <- collect_draws(
    ws, job_of(1L, if (own) "matchings" else "scores"),
    if (chained) whole_chains(options$draws + 1, sampler) else options$draws,
    if (own) score_living(scorer$scores), ws$started + options$seconds
  )
  drawn <- list(score = as.vector(drawn$score), log_weight = drawn$log_weight)
  if (chained) drawn <- trim_chains(plan$samplers[[1]], request, drawn, count)
  warn_if_short(ws, request, length(drawn$score))
  warn_if_overrun(ws, request)
  c(null, drawn, list(listed = FALSE))
}

is_chained <- function(sampler) any(method_has(sampler$method, "chain"))

whole_chains <- function(count, sampler) sampler$lanes * ceiling(count / sampler$lanes)

# Every matching, if there are few; else NULL.
list_null <- function(graph, null, draws, work) {
  if (!method_has(null$sampler, "solver")) {
    return(NULL)
  }
  n <- matching_width(graph)
  few <- if (is.null(null$spec)) 1e4 else min(1e5, 2e8 / (work + 50 * n))
  most <- max(min(max(draws + 1, few), 2^23 / n), 1)
  # With exact draws and no weights, every draw's weight is the count.
  plain <- is.null(graph[["weight"]]) && !has_gaps(graph)
  count <- if (plain) round(exp(null$observed_log_weight)) else count_pattern(graph, most)$count
  if (isTRUE(count <= most)) {
    all <- list_matchings(graph, count)
    list(
      sampler = "enumeration", listed = TRUE, score = null$scores(all$matching),
      log_weight = all$log_weight
    )
  }
}

# The count beside a chain's draws is estimated only on graphs with up to this many edges, or on
# tables with up to this many places.
most_counted_edges <- 2e6

count_chained <- function(ws, plan, request) {
  sampler <- plan$samplers[[1]]
  edges <- ifelse(plan$blocks$table, plan$blocks$listed, plan$blocks$edges)
  count <- if (sum(edges[sampler$blocks]) <= most_counted_edges) {
    count_beside(ws, plan, request)
  }
  if (isTRUE(count$log_se < Inf)) count$log_count else NA_real_
}

# The observed matching has a uniformly random position among draws + 1, which fill whole chains and
# then a short one. Its own chain was made first.
trim_chains <- function(sampler, request, drawn, log_count) {
  short <- (request$draws + 1) %% sampler$lanes
  number <- seq_along(drawn$score) - 1
  in_short <- request$before_observed >= request$draws + 1 - short
  kept <- which(!in_short | number < short | number >= sampler$lanes)
  kept <- setdiff(utils::head(kept, request$draws + 1), sampler$settings$position + 1)
  list(
    score = drawn$score[kept], log_weight = drawn$log_weight[kept],
    chain = number[kept] %/% sampler$lanes, doubt = doubt_chain(sampler),
    log_count = drawn$log_weight[1] + log_count
  )
}

# `statistic(p)` is the user's, for one matching.
own_scorer <- function(statistic, observed) {
  scores <- function(matchings) {
    vapply(seq_len(nrow(matchings)), function(k) {
      value <- statistic(matchings[k, ])
      if (is.object(value)) value <- read_column(value, "The value of `statistic`")
      if (!is.numeric(value) || length(value) != 1 || !is.finite(value)) {
        stop_input(
          "`statistic` must return one finite number, but returned ", describe_value(value), "."
        )
      }
      as.double(value)
    }, 0)
  }
  list(observed = scores(observed), scores = scores, slack = 1e-12)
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
