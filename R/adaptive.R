# The one loop that draws until an estimate is close enough, for counts and edge probabilities. A
# tally is a sampler with its `job` and the `sums` of its weights so far.

# Makes the `wanted` draws of each tally, and adds each chunk with `fold(tally, chunk)`. Then
# `review(tallies, wanted)` gives a list with the draws that are now `wanted`, and any `doubts`. A
# run that is in doubt is given up after `patience` work. Returns the last review, with the
# `tallies` and whether the deadline made the run `late`.
draw_until_close <- function(ws, tallies, wanted, fold, review, deadline, patience) {
  work <- vapply(tallies, `[[`, 0, "work")
  repeat {
    tallies <- draw_in_turns(ws, tallies, rep_len(wanted, length(tallies)), fold, deadline)
    found <- review(tallies, wanted)
    wanted <- found$wanted
    short <- any(draws_made(tallies) < wanted)
    given_up <- length(found$doubts) > 0 && sum(draws_made(tallies) * work) > patience
    if (!short || given_up || clock() > deadline) break
  }
  c(found, list(tallies = tallies, late = short && clock() > deadline))
}

draws_made <- function(tallies) vapply(tallies, function(tally) tally$sums$draws, 0)

# One turn of all the tallies takes as much work as all the earlier turns, within these bounds.
turn_work <- c(least = 5e7, most = 1e9)

# Tallies take turns, so that a deadline finds all of them about as far on.
draw_in_turns <- function(ws, tallies, wanted, fold, deadline) {
  work <- vapply(tallies, `[[`, 0, "work")
  while (any(draws_made(tallies) < wanted)) {
    turn <- min(max(sum(work * draws_made(tallies)), turn_work[["least"]]), turn_work[["most"]])
    to_come <- sum(work * pmax(wanted - draws_made(tallies), 0))
    left <- if (length(tallies) > 1) max(ceiling(to_come / turn), 1) else 1
    for (k in seq_along(tallies)) {
      made <- draws_made(tallies)
      to <- made[k] + ceiling((wanted[k] - made[k]) / left)
      ws$stage <- (sum(work * made) + c(0, work[k] * (to - made[k]))) / sum(work * wanted)
      tallies[[k]] <- run_job(ws, tallies[[k]]$job, made[k], to, tallies[[k]], fold, deadline)
    }
    if (clock() > deadline) break
  }
  tallies
}

# A run that is in doubt may take this many times its price, and this share of the budget.
patience <- c(cost = 4, budget = 1 / 4)

doubted_work <- function(request) patience[["budget"]] * request$work

# `run(plan, patience)` returns a list with any `doubts`, and whether it was `late`. If "auto" chose
# importance sampling and its weights turn out to be in doubt, the pilot has missed the heavy ones.
# The methods after that one are then priced for what is left of the budget. The result holds the
# `plan` that gave it.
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
  request$solver <- character()
  again <- tryCatch(choose_plan(ws, plan, request), permatch_limit_error = function(e) NULL)
  if (is.null(again)) found else with_fallback(ws, again, request, run)
}
