# What the user asked of a verb, checked. A request has
#   verb:       its name in the table of methods
#   goal:       what an exact method must give: a "count", "draws" or "edges"
#   named:      the method, if the user named one
#   solver:     the method that may solve blocks exactly, if any
#   estimators: the methods that may draw the other blocks, in order of preference
#   insist:     whether a block that cannot be solved is an error
#   work:       the work that the time limit allows (R/budget.R)
#   exact_work: the most of it to spend on being exact, unless the user insists
#   may_die:    whether draws of weight 0 will do
#   settings:   those of the samplers, as in src/methods/block_plan.h
# and, for a pilot and an estimate, `draws`, `tolerance`, `seconds`, the random `key`, and perhaps
# `least_trial`, the work that a trial may take however small the budget. A permutation test adds
# any built-in `statistic`, its `observed` matching, the number of draws of chains that come
# `before_observed`, and whether those are `counted`.
# A complex matrix's weights are `coded`. `way_out` replaces the advice to use
# "auto" when exact work is refused. The package's tests may name the one `route` that is allowed.

verb_goals <- c(
  count = "count", sample = "draws", probability = "draws", edges = "edges", test = "draws"
)

# The work for which each verb prefers an exact answer to any estimate. Uniform draws are worth a
# longer wait than a count, whose estimate is nearly as good; a test loses little by weighted draws.
exact_wait <- c(count = 1e10, sample = 3e10, probability = 3e10, edges = 1e10, test = 5e8)
most_width <- 2^24
most_steps <- 1e12

read_request <- function(graph, verb, method, order = "auto", proposal = NULL, width = NULL,
                         steps = NULL, draws = NULL, ...) {
  square <- is_plain_square(graph)
  methods <- read_method(method, verb, !square)
  if (!square) check_assignment_settings(graph, method, order)
  solves <- method_has(methods, "solver")
  if (is.null(proposal) == method_has(method, "proposal")) {
    stop_input("`proposal` and ", name_methods("proposal"), " go together. Give both, or neither.")
  }
  request <- list(
    verb = verb,
    # The chance of an exact draw takes only the count.
    goal = if (verb == "probability" && all(solves)) "count" else verb_goals[[verb]],
    named = if (method %in% methods) as.vector(method), solver = methods[solves],
    estimators = methods[!solves], insist = all(solves), exact_work = exact_wait[[verb]],
    may_die = !verb %in% c("sample", "probability"), draws = draws, tolerance = 0.01, seconds = 60,
    settings = c(read_order(order, methods, graph$n), list(
      proposal = read_proposal(proposal, graph$n), refresh = -1, width = read_width(width, method),
      steps = read_steps(steps, method, graph, draws), effort = 0, chain_length = 1, spacing = 1,
      position = 0, testing = verb == "test", padded = FALSE
    ))
  )
  given <- list(...)
  request[names(given)] <- given
  request$work <- given[["allowed"]] %||% planned_work(request$seconds)
  request
}

check_setting <- function(value, name, method) {
  if (!is.null(value) && !method_has(method, name)) {
    stop_input("`", name, "` is for ", name_methods(name), " only.")
  }
}

# 0 leaves it to a pilot.
read_width <- function(width, method) {
  check_setting(width, "width", method)
  if (is.null(width)) 0 else check_whole(width, "width", 1, most_width)
}

read_steps <- function(steps, method, graph, draws) {
  check_setting(steps, "steps", method)
  if (!method_has(method, "steps")) {
    return(0)
  }
  n <- max(graph$n, column_count(graph)) # an assignment is padded to its larger side
  steps <- check_whole(steps %||% ceiling(max(1000, 4 * n^2 * log(max(n, 1)))), "steps")
  if (steps * max(draws, 1) > most_steps) {
    stop_limit(
      "The chain would take ", format_work(10 * steps * max(draws, 1)),
      ". Lower `steps` or `draws`, or use `method = \"auto\"` with no `steps`."
    )
  }
  steps
}

read_order <- function(order, methods, n) {
  if (identical(order, "auto")) {
    own_order <- !all(method_has(methods, "top_down"))
    return(list(order_rule = "fixed", place = NULL, own_order = own_order))
  }
  varying <- c("random", "greedy", "fewest")
  place <- NULL
  if (is.object(order)) order <- read_column(order, "`order`")
  if (is.numeric(order)) {
    if (length(order) != n || !all(seq_len(n) %in% order)) {
      stop_input("`order` must hold each row from 1 to ", format_whole(n), " once.")
    }
    place <- if (is.unsorted(order)) base::order(order) - 1L
    order <- "top-down"
  }
  order <- check_choice(order, "order", c("auto", "top-down", varying))
  needs <- if (order %in% varying) "varying_order" else if (!is.null(place)) "given_order"
  if (!is.null(needs) && !any(method_has(methods, needs))) {
    stop_input("`method = ", quoted(methods), "` cannot follow this `order`. Leave it \"auto\".")
  }
  list(
    order_rule = if (order %in% varying) order else "fixed", place = place,
    own_order = order == "auto" && !all(method_has(methods, "top_down"))
  )
}

read_proposal <- function(proposal, n) {
  if (is.null(proposal)) {
    return(NULL)
  }
  if (is.function(proposal)) {
    return(checked_proposal(proposal))
  }
  table <- read_graph(proposal, "proposal")
  if (!is_plain_square(table)) stop_argument("proposal", "a square matrix or a function", proposal)
  if (table$n != n) {
    stop_input(
      "`proposal` has ", count_of(table$n, "row"), ", and `graph` has ", format_whole(n), "."
    )
  }
  if (table$kind %in% c("sparse", "band")) {
    return(table)
  }
  edges <- list_edges(table)
  sparse_graph(n, edges$row, edges$column)
}

# The core trusts what this function returns.
checked_proposal <- function(proposal) {
  takes <- names(formals(args(proposal)))
  if (length(takes) < 2 && !"..." %in% takes) {
    stop_input("`proposal` must be a function(row, columns), with two arguments.")
  }
  function(row, columns) {
    rising <- order(columns)
    chance <- read_column(proposal(row, columns[rising]), "`proposal`")
    fine <- is.numeric(chance) && length(chance) == length(columns) &&
      all(is.finite(chance) & chance >= 0)
    if (!fine) {
      stop_input(
        "`proposal` must return a positive number for each of the ", length(columns),
        " columns of row ", row, ", but returned ", describe_value(chance), "."
      )
    }
    if (any(chance == 0)) stop_left_out(c(row, columns[rising][chance == 0][1]))
    shares <- numeric(length(columns))
    shares[rising] <- pmax(chance / max(chance), 1e-300)
    shares
  }
}
