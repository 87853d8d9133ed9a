# What "auto" does when its plan fails: memory runs out, or the weights turn out to be in doubt.

# Exact methods take the blame for a lack of memory if they planned on this share of it. They then
# get these shares of what they planned on, in turn.
blamed_share <- 1 / 8
later_shares <- c(1 / 4, 0)

# Completes a plan, and returns `run(ws, plan, request, ...)`. The survey's sizes are rough, and for
# one block at a time, so "auto" starts again with less of the graph solved if memory runs out.
with_plan <- function(ws, plan, request, run, ...) {
  attempt <- function(rooms = NULL) {
    request$room <- rooms[1]
    if (identical(request$room, 0)) request$budget <- 1 # the survey's own tables would stay
    tryCatch(
      {
        whole <- complete_plan(ws, plan, request)
        run(ws, whole, request, ...)
      },
      permatch_limit_error = function(error) {
        blamed <- !request$insist && isTRUE(ws$exact_bytes > blamed_share * error$bytes)
        rooms <- if (is.null(rooms) && blamed) later_shares * ws$exact_bytes else rooms[-1]
        if (length(rooms) == 0 || is.null(error$bytes)) stop(error)
        restart_workspace(ws, plan)
        attempt(rooms)
      }
    )
  }
  attempt()
}

# A run that is in doubt may take this many times its planned cost, and this share of the time.
patience <- c(cost = 4, time = 1 / 4)

doubted_work <- function(request) patience[["time"]] * work_a_second * request$seconds

# `run(plan, patience)` returns a list with any `doubts`, and whether it was `late`; it gives up on
# a run that is in doubt after `patience` work. If "auto" chose importance sampling and its weights
# turn out to be in doubt, the pilot has missed the heavy ones, and the methods after that one get
# half of the time. The result holds the `plan` that gave it.
with_fallback <- function(ws, plan, request, run) {
  used <- match(vapply(plan$samplers, `[[`, "", "method"), request$estimators)
  request$estimators <- request$estimators[-seq_len(min(used))]
  cost <- sum(vapply(plan$samplers, `[[`, 0, "cost"))
  work <- min(patience[["cost"]] * cost, doubted_work(request))
  may_fall_back <- length(request$estimators) > 0 && request$settings$own_order &&
    !isTRUE(request$draws < least_draws)
  found <- c(run(plan, if (may_fall_back) work else Inf), list(plan = plan))
  if (length(found$doubts) == 0 || found$late || !may_fall_back) {
    return(found)
  }
  request[c("solver", "seconds")] <- list(character(), request$seconds / 2)
  plan$samplers <- list()
  again <- tryCatch(choose_samplers(ws, plan, request), permatch_limit_error = function(e) NULL)
  if (is.null(again)) found else with_fallback(ws, again, request, run)
}
