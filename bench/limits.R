# How soon work just past each limit is refused, and how soon long calls stop for Ctrl-C.

helpers <- load_helpers("graphs", "pairings", "limits", "long-calls")
found <- helpers$try_past_limits()
print(found[found$seconds > 1, ], right = FALSE, row.names = FALSE)
record("calls just past a limit", nrow(found), "calls")
record("those not refused", sum(found$class != "permatch_limit_error"), "calls", at_most = 0)
record("the median time to refuse", stats::median(found$seconds), "s")
record("the longest time to refuse", max(found$seconds), "s", at_most = 2)

waits <- vapply(helpers$long_calls, function(make_call) {
  call <- make_call()
  max(vapply(c(0.1, 0.4, 0.9), function(after) {
    took <- system.time(ended <- helpers$cut_short(call, after))[["elapsed"]]
    if (ended == helpers$time_limit_message()) took - after else 0
  }, 0))
}, 0)
print(helpers$long_calls[waits > 0.5])
record("long calls that were interrupted", length(waits), "calls")
record("the longest wait for one to stop", max(waits), "s", at_most = 1)
