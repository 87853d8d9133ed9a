# The budget of a call: the work that its time limit allows, and the memory that is free.
#
# Plans are made in counted work and never by the clock, so that a seed decides the result. The
# clock only stops a run, or reports that a call was late.

# A unit of work is about a nanosecond on one thread.
work_a_second <- 1e9
# Plans fill this share of the time limit, which allows for a machine that is half as fast.
planned_share <- 1 / 2
# No estimate takes much less work than this, so every budget allows at least this much.
least_work <- 5e7

planned_work <- function(seconds) max(planned_share * work_a_second * seconds, least_work)

# The core counts the work of reading, searching and building, and the driver that of the draws.
work_spent <- function(ws) .Call(C_usage, ws$handle)[["work"]] + ws$drawn_work

# The count that goes with draws (R/count-beside.R) has its own `allowed` work.
work_left <- function(ws, request) {
  request$allowed %||% max(request$work - work_spent(ws), least_work)
}

# The system is asked only for amounts above this.
least_asked_bytes <- 1e7

# What the memory limit leaves. If the system would not grant the `wanted` bytes, it is what the
# system would grant.
bytes_left <- function(ws, wanted = 0) {
  left <- ws$options$memory - .Call(C_usage, ws$handle)[["bytes"]]
  while (min(wanted, left) > least_asked_bytes && !has_room(min(wanted, left))) {
    left <- 3 / 4 * min(wanted, left)
  }
  left
}

# Evaluates `code` while nothing can take these bytes.
with_bytes_set_aside <- function(ws, bytes, code) {
  .Call(C_set_aside, ws$handle, bytes)
  on.exit(.Call(C_set_aside, ws$handle, -bytes))
  code
}

# On a graph with this many edges, the choice of methods and the first draws may themselves outlast
# a time limit. They get this many seconds in any case.
vast_edges <- 2e5
least_seconds <- 2

# Completes a plan and returns `run(ws, plan, request, ...)`, or NULL if the time limit comes first
# on a vast graph. Once `run` has something to show, it calls keep_going().
in_time <- function(ws, plan, request, run, ...) {
  complete_and_run <- function() {
    plan <- complete_plan(ws, plan, request)
    run(ws, plan, request, ...)
  }
  if (request$insist || sum(plan$blocks$listed) < vast_edges) {
    return(complete_and_run())
  }
  ws$cutoff <- ws$started + max(request$seconds, least_seconds)
  on.exit(keep_going(ws))
  withRestarts(complete_and_run(), give_up = function() NULL)
}

keep_going <- function(ws) ws$cutoff <- Inf

warn_late <- function(ws, request, draws, ...) {
  ws$warned_late <- TRUE
  warn(
    "`time_limit` (", format(request$seconds), " seconds) was reached after ",
    count_of(draws, "draw"), ", ", ...
  )
}

warn_if_short <- function(ws, request, draws) {
  if (draws < request$draws) {
    wanted <- format_whole(request$draws)
    warn_late(ws, request, draws, "of ", wanted, " that were asked for. Raise it to get them all.")
  }
}

# A call may pass its time limit by this factor without a word.
most_overrun <- 1.2

# A verb's last step. Work that has begun is finished where stopping it would leave no result.
warn_if_overrun <- function(ws, request) {
  if (request$seconds == Inf || request$insist || isTRUE(ws$warned_late)) {
    return(invisible())
  }
  took <- clock() - ws$started
  if (took > most_overrun * request$seconds) {
    warn(
      "The call took ", format(took, digits = 2), " seconds, and `time_limit` is ",
      format(request$seconds), ". The result is complete. The call ran on because there would ",
      "otherwise have been no result."
    )
  }
}
