# The one place where a graph and a `method` become a plan. A plan has
#   blocks:  a table of the graph's independent blocks
#   crowded: rows with too few columns between them, if there is no perfect matching
#   exact:   the blocks that are solved exactly
#   parts:   sets of blocks that are drawn, each with the recipe of its sampler

# In the order of the C core's enums.
goals <- c("count", "digits", "draws", "edges")
samplers <- c("exact", "uniform", "perron", "sinkhorn", "lookahead", "beam", "custom")
turns <- c("fixed", "random", "greedy", "fewest")

# The most work, in units of about a nanosecond, that "auto" spends on being exact.
exact_budget <- c(count = 1e10, draws = 3e10, edges = 1e10)
most_exact_work <- 1e12
most_parts <- 32

# What the user asked for, checked. `may_die` says that draws of weight 0 will do.
read_request <- function(graph, goal, method, order = "auto", proposal = NULL, also = NULL, ...) {
  method <- check_choice(method, "method", c("auto", setdiff(samplers, "beam"), also))
  if (is.null(proposal) == (method == "custom")) {
    stop_input("`proposal` and `method = \"custom\"` go together. Give both, or neither.")
  }
  request <- list(
    goal = goal, method = method, proposal = read_proposal(proposal, graph$n),
    budget = exact_budget[[goal]], may_die = goal != "draws", tolerance = 0.01, seconds = 60
  )
  utils::modifyList(c(request, read_order(order, method, graph$n)), list(...))
}

make_plan <- function(ws, graph, request) {
  if (is.function(request$proposal) && ws$settings$threads > 1) {
    .Call(C_close, ws$handle) # R is called back, which only the main thread may do
    ws$settings$threads <- 1
    ws$handle <- open_handle(ws)
  }
  plan <- c(.Call(C_prepare, ws$handle, graph), list(graph = graph, parts = list()))
  all <- seq_along(plan$blocks$n)
  plan$exact <- integer()
  if (request$method == "switch" && length(plan$crowded) == 0) {
    plan$parts <- list(equip(ws, list(blocks = length(all) + 1L, steps = request$steps)))
    return(plan)
  }
  if (request$method %in% c("auto", "exact")) plan <- choose_exact(ws, plan, request)
  if (request$method == "perron") check_bands(plan$blocks)
  rest <- setdiff(all, plan$exact)
  # Counts multiply, so each part is estimated apart, with far less variance than their product.
  count <- min(length(rest), if (request$goal == "count") most_parts else 1)
  rest <- rest[order(-plan$blocks$n[rest])]
  request$tolerance <- request$tolerance / sqrt(max(count, 1))
  for (blocks in split(rest, rep_len(seq_len(count), length(rest)))) {
    part <- choose_sampler(ws, plan, sort(blocks), request)
    if (is.null(part)) plan$exact <- c(plan$exact, blocks)
    plan$parts <- c(plan$parts, if (!is.null(part)) list(part))
  }
  if (request$goal == "draws" && length(plan$exact) > 0) {
    plan$parts <- c(plan$parts, list(equip(ws, new_part(plan$exact, "exact"))))
  }
  plan
}

choose_exact <- function(ws, plan, request) {
  forced <- request$method == "exact"
  plan$survey <- list(
    goal = match(request$goal, goals) - 1L, hope = if (forced) most_exact_work else request$budget
  )
  cost <- .Call(C_survey, ws$handle, plan$survey$goal, plan$survey$hope)
  for (k in which(cost$possible & cost$bytes > 1e7)) cost$possible[k] <- has_room(cost$bytes[k])
  plan$cost <- cost
  if (forced && !all(cost$possible)) refuse_exact(plan, request, which(!cost$possible)[1])
  cheap <- order(cost$work)[cost$possible[order(cost$work)]]
  # A staircase costs no more than reading it.
  within <- cumsum(cost$work[cheap]) <= request$budget | plan$blocks$staircase[cheap]
  plan$exact <- sort(cheap[within | forced])
  plan
}

refuse_exact <- function(plan, request, block) {
  bytes <- plan$cost$bytes[block]
  way_out <- switch(request$goal,
    count = "For an estimate with an error bar, use count_matchings() with `method = \"auto\"`.",
    draws = "For weighted draws and the estimates that they give, use `method = \"auto\"`.",
    edges = "For estimates with error bars, use `method = \"auto\"`."
  )
  band <- c(plan$blocks$s[block], plan$blocks$t[block])
  stop_limit(
    "An exact answer is out of reach: a block of ", count_of(plan$blocks$n[block], "row"),
    " would take ", format_work(plan$cost$work[block]),
    if (bytes < 2^60 && !has_room(bytes)) {
      paste0(" and ", format_bytes(bytes), ", past options(permatch.memory) or the system's limit")
    },
    if (isTRUE(choose(sum(band), band[1]) > most_states)) {
      paste0("; as a band it has ", format_exp(lchoose(sum(band), band[1])), " states, too many")
    },
    ". ", way_out
  )
}

check_bands <- function(blocks) {
  if (anyNA(blocks$s)) {
    stop_input(
      "`method = \"perron\"` needs a band without weights, and `graph` is not one. ",
      "Use `method = \"lookahead\"`."
    )
  }
  for (k in which(choose(blocks$s + blocks$t, blocks$t) > most_states)) {
    reach <- pmin(c(blocks$s[k], blocks$t[k]), blocks$n[k] - 1)
    check_states(reach[1], reach[2], way_out = "Use `method = \"auto\"` or \"lookahead\".")
  }
}

# NULL if the blocks turn out to be cheaper to solve exactly.
choose_sampler <- function(ws, plan, blocks, request) {
  method <- if (request$method == "auto") "lookahead" else request$method
  part <- new_part(blocks, method, request)
  if (method == "beam" || (method == "lookahead" && request$may_die)) {
    return(pilot(ws, plan, part, request))
  }
  equip(ws, part)
}

# `refresh` and `width` are the settings that a pilot chooses.
new_part <- function(blocks, method, request = list(), refresh = -1L, width = 0L) {
  recipe <- list(
    method = match(method, samplers) - 1L, turn = match(request$turn %||% "fixed", turns) - 1L,
    own_order = isTRUE(request$own_order), place = request$place, proposal = request$proposal,
    refresh = refresh, width = width
  )
  list(blocks = blocks, method = method, recipe = recipe)
}

# Builds the part's sampler, and notes the work of a draw and whether all weights are equal.
equip <- function(ws, part) {
  facts <- if (is.null(part$recipe)) {
    .Call(C_switch, ws$handle, part$steps)
  } else {
    .Call(C_equip, ws$handle, part$blocks, part$recipe)
  }
  ws$recipe <- part$recipe
  part[names(facts)] <- facts
  part
}

require_matching <- function(plan) {
  if (length(plan$crowded) > 0) stop_no_matching(plan$crowded, plan$graph[["row_labels"]])
}

# The name of the sampler on the largest block that is not solved exactly.
plan_method <- function(plan, request) {
  chosen <- if (length(plan$parts) > 0) plan$parts[[1]]$method else "exact"
  if (request$method == "auto") chosen else request$method
}

# All of a plan's parts, drawn together.
whole_part <- function(parts) {
  field <- function(name) vapply(parts, `[[`, 0, name)
  list(
    blocks = as.integer(unlist(lapply(parts, `[[`, "blocks"))), work = sum(field("work")),
    lanes = max(field("lanes"), 1), constant = all(field("constant") == 1)
  )
}

# The product over the plan's exact blocks and fixed rows. Its digits are found if that takes no
# more work than `allowance`.
exact_total <- function(ws, plan, allowance = 0) {
  if (length(plan$crowded) > 0) {
    return(list(value = 0, log = -Inf, sign = 0, error = 0, digits = "0"))
  }
  total <- .Call(C_total, ws$handle, plan$exact, allowance)
  if (total$error > 1e-9) {
    warn(
      "Cancellation leaves a relative error of up to ", format(total$error, digits = 2),
      ", and exact arithmetic would take too long."
    )
  }
  total
}

# When the user insists on "exact", digits may take far longer than the rounded number.
generous_allowance <- function(plan) max(6e10, 20 * sum(plan$cost$work))
