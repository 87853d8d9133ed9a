# The choice of how each block is solved, within one budget of work and memory for them all.

# Where some blocks must be estimated, exact work on the others may take this share of the work.
exact_share <- 1 / 3
# The least work of a scaling, a pilot and the first draws: for a block, and for each of its edges.
least_estimate <- c(block = 1e5, edge = 500)
# The bytes that are kept from exact routes: for a run, by each row and by each edge whose
# probability is wanted; and for the tables of the estimators, by each edge. Neither is ever
# more than `kept_share` of what is free.
kept_bytes <- c(run = 2e5, row = 256, wanted_edge = 16, estimated_edge = 400)
kept_share <- 1 / 2
# The work that the digits of a count may take: this much, or so many times that of the count.
digits_work <- rbind(auto = c(least = 3e9, times = 4), insisted = c(6e10, 20))

# Counts multiply, so blocks are estimated apart, with far less variance than their product has.
# Past this many estimates, R's work on each would outweigh the gain.
most_factors <- 32

# Sets `exact`, `samplers`, and the `digits_work` that a count may take. A request with no solver
# keeps the plan's exact blocks as they are.
#
# Blocks are solved exactly, cheapest first, as far as the verb's wait for exactness and the budget
# allow. The others are put in groups, and each group gets the method with the lowest price. A group
# is solved exactly after all if that is cheaper still, and the budget has room for it.
choose_plan <- function(ws, plan, request) {
  solving <- length(request$solver) > 0
  work <- work_left(ws, request)
  if (solving) plan$exact <- affordable_blocks(ws, plan, request, work)
  exact_work <- if (solving) sum(plan$cost$work[plan$exact]) else 0
  plan$digits_work <- digits_allowance(plan, request, work)
  if (length(plan$exact) == length(plan$blocks$n) || length(request$estimators) == 0) {
    return(plan)
  }
  rest <- setdiff(seq_along(plan$blocks$n), plan$exact)
  if (solving) {
    plan$dropped <- is_hopeless(ws, plan, request, rest, work)
    drop_surveys(ws, plan)
  }
  held <- if (solving) exact_bytes(plan$cost$bytes[plan$exact], request$goal) else 0
  groups <- group_blocks(plan, rest, request$goal)
  for_estimates <- max(work - exact_work, min(work, least_work))
  samplers <- with_bytes_set_aside(
    ws, held, choose_methods(ws, plan, groups, request, for_estimates)
  )
  after_all <- logical(length(groups))
  if (solving && request$goal != "draws") {
    left <- work_left(ws, request) - exact_work
    after_all <- exact_after_all(ws, plan, request$goal, samplers, left)
  }
  plan$exact <- sort(c(plan$exact, unlist(groups[after_all])))
  plan$samplers <- samplers[!after_all]
  plan$digits_work <- digits_allowance(plan, request, work)
  plan
}

digits_allowance <- function(plan, request, work) {
  if (request$goal != "count") {
    return(0)
  }
  allowed <- max(digits_work[1 + request$insist, ] * c(1, sum(plan$cost$work[plan$exact])))
  if (request$insist) allowed else min(allowed, work)
}

# The tables for draws are all kept at once. For other goals, each block's are freed in turn.
exact_bytes <- function(bytes, goal) if (goal == "draws") sum(bytes) else max(bytes, 0)

run_bytes <- function(plan, goal) {
  edges <- if (goal == "edges") max(plan$blocks$edges, 0) else 0
  sum(kept_bytes[c("run", "row", "wanted_edge")] * c(1, max(plan$blocks$n, 0), edges))
}

bytes_for_routes <- function(plan, goal, free) free - min(run_bytes(plan, goal), kept_share * free)

affordable_blocks <- function(ws, plan, request, work) {
  cost <- plan$cost
  bytes <- bytes_left(ws, exact_bytes(cost$bytes[cost$possible], request$goal))
  if (request$insist) {
    refused <- which(!cost$possible | cost$bytes > bytes)
    if (length(refused) > 0) refuse_exact(plan, request, refused[1], bytes_left(ws, Inf))
    return(seq_along(cost$work))
  }
  blocks <- plan$blocks
  bytes <- bytes_for_routes(plan, request$goal, bytes)
  chosen <- cheapest_within(plan, request$goal, min(request$exact_work, work), bytes)
  if (length(request$estimators) == 0) {
    return(chosen)
  }
  if (length(chosen) == length(blocks$n)) {
    rejected <- if (any(blocks$pool)) quicker_by_rejection(ws, plan, request, chosen)
    return(chosen[!chosen %in% rejected])
  }
  for_estimators <- kept_bytes[["estimated_edge"]] * sum(blocks$listed)
  bytes <- bytes - min(for_estimators, kept_share * bytes)
  cheapest_within(plan, request$goal, min(request$exact_work, exact_share * work), bytes)
}

# Draws by rejection are exact too, and lack only an exact count. So they serve those of the pools
# among the `blocks` whose tables take this much work, if they take this share of it.
costly_pool <- c(work = 5e8, share = 1 / 4)

quicker_by_rejection <- function(ws, plan, request, blocks) {
  method <- request$estimators[method_has(request$estimators, "accepted")]
  pools <- blocks[plan$blocks$pool[blocks] & plan$cost$work[blocks] > costly_pool[["work"]]]
  trial <- if (length(method) > 0 && length(pools) > 0) {
    tryCatch(
      tune_rejection(ws, plan, new_sampler(pools, method, request), request, Inf),
      permatch_limit_error = function(e) NULL
    )
  }
  work <- trial$work * request$draws
  if (isTRUE(work < costly_pool[["share"]] * sum(plan$cost$work[pools]))) pools
}

# Some blocks take less work to solve than any estimate of them would, so only memory limits those.
cheapest_within <- function(plan, goal, work, bytes) {
  cost <- plan$cost
  if (all(cost$possible) && sum(cost$work) <= work && exact_bytes(cost$bytes, goal) <= bytes) {
    return(seq_along(cost$work))
  }
  slight <- cost$work <= least_estimate[["block"]] + least_estimate[["edge"]] * plan$blocks$listed
  slight <- slight | plan$blocks$staircase
  queue <- which(cost$possible & cost$bytes <= bytes)
  queue <- queue[order(!slight[queue], cost$work[queue])]
  fits <- slight[queue] | cumsum(cost$work[queue]) <= work
  if (goal == "draws") fits <- fits & cumsum(cost$bytes[queue]) <= bytes
  sort(queue[fits])
}

# Marks the blocks whose surveys can go. That of an assignment may hold large tables. Methods reuse
# that of a square block, so it stays unless the surveys have taken the estimators' memory.
is_hopeless <- function(ws, plan, request, rest, work) {
  out_of_reach <- request$goal == "draws" | !plan$cost$possible | plan$cost$work > work
  crowding <- bytes_left(ws) < kept_share * ws$options$memory
  seq_along(plan$blocks$n) %in% rest & (crowding | (plan$blocks$assignment & out_of_reach))
}

# The largest blocks are dealt out first, so that the groups are about even.
group_blocks <- function(plan, blocks, goal) {
  count <- min(length(blocks), if (goal == "count") most_factors else 1)
  if (count == 1) {
    return(list(blocks))
  }
  blocks <- blocks[order(-plan$blocks$n[blocks])]
  lapply(seq_len(count), function(k) sort(blocks[seq(k, length(blocks), count)]))
}

# The built sampler of the lowest price for each group. The groups share the tolerance evenly, and
# the `work` by their rows.
choose_methods <- function(ws, plan, groups, request, work) {
  request$tolerance <- request$tolerance / sqrt(length(groups))
  rows <- vapply(groups, function(blocks) sum(plan$blocks$n[blocks]), 0)
  Map(groups, work * rows / sum(rows), f = function(blocks, work) {
    request$work <- work
    request <- narrow_request(plan, blocks, request)
    trials <- price_methods(ws, plan, blocks, request)
    best <- trials[[which.min(vapply(trials, `[[`, 0, "cost"))]]
    if (identical(best[c("method", "settings")], ws$built)) best else build_sampler(ws, best)
  })
}

# Which groups are cheaper to solve than to estimate, with `work` left for them all.
#
# If the estimates of groups with prices c share the work w in the best way, their variance is in
# proportion to sum(sqrt(c))^2 / w. A group may take only the work that it saves the others by that
# measure, unless the cheaper way for every group fits in what is left.
exact_after_all <- function(ws, plan, goal, samplers, work) {
  cost <- plan$cost
  bytes <- bytes_left(ws, max(cost$bytes[cost$possible], 0))
  usable <- cost$possible & !plan$dropped & cost$bytes <= bytes_for_routes(plan, goal, bytes)
  each <- ifelse(usable, cost$work, Inf)
  exact <- vapply(samplers, function(sampler) sum(each[sampler$blocks]), 0)
  price <- pmin(vapply(samplers, `[[`, 0, "cost"), most_cost)
  chosen <- logical(length(samplers))
  for (k in order(exact / price)) {
    if (exact[k] >= price[k] || exact[k] > min(work, most_exact_work)) next
    all_fit <- sum(pmin(price, exact)[!chosen]) <= work
    saved <- work * (1 - (1 - sqrt(price[k]) / sum(sqrt(price[!chosen])))^2)
    chosen[k] <- all_fit || exact[k] <= saved
    if (chosen[k]) work <- work - exact[k]
  }
  chosen
}

refuse_exact <- function(plan, request, block, bytes_left) {
  bytes <- plan$cost$bytes[block]
  way_out <- request$way_out %||% switch(request$goal,
    count = "For an estimate with an error bar, use count_matchings() with `method = \"auto\"`.",
    draws = "For draws by rejection or from Markov chains, use `method = \"auto\"`.",
    edges = "For estimates with error bars, use `method = \"auto\"`."
  )
  band <- c(plan$blocks$s[block], plan$blocks$t[block])
  stop_limit(
    "An exact answer is out of reach: a block of ",
    count_of(plan$blocks$n[block], block_unit(plan$blocks, block)),
    " would take ", format_work(plan$cost$work[block]),
    if (bytes < 2^60 && bytes > bytes_left) {
      paste0(" and ", format_bytes(bytes), ", past options(permatch.memory) or the system's limit")
    },
    if (isTRUE(choose(sum(band), band[1]) > most_states)) {
      paste0("; as a band it has ", format_exp(lchoose(sum(band), band[1])), " states, too many")
    },
    ". ", way_out
  )
}

block_unit <- function(blocks, k) {
  if (blocks$pool[k]) "person" else if (blocks$assignment[k]) "place" else "row"
}
