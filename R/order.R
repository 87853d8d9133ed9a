# The `order` and `proposal` arguments of the sequential samplers.

read_order <- function(order, method, n) {
  named <- c("auto", "top-down", "random", "greedy", "fewest")
  place <- NULL
  if (is_plain_number(order)) {
    if (length(order) != n || !all(seq_len(n) %in% order)) {
      stop_input("`order` must hold each row from 1 to ", format_whole(n), " once.")
    }
    place <- if (is.unsorted(order)) base::order(order) - 1L
    order <- if (is.null(place)) "top-down" else "given"
  } else {
    check_choice(order, "order", named)
  }
  allowed <- switch(method,
    perron = ,
    switch = named[1:2],
    beam = c(named[1:2], "given"),
    order
  )
  if (!order %in% allowed) {
    stop_input("`method = \"", method, "\"` cannot follow this `order`. Leave it \"auto\".")
  }
  list(
    turn = if (order %in% turns) order else "fixed", place = place,
    own_order = order == "auto" && !method %in% c("uniform", "perron", "custom")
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
  if (table$n != n) {
    stop_input(
      "`proposal` has ", count_of(table$n, "row"), ", and `graph` has ", format_whole(n), "."
    )
  }
  if (table$kind != "interval") {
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
    chance <- proposal(row, columns[rising])
    fine <- is_plain_number(chance) && length(chance) == length(columns) &&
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
