# How soon work just past each limit is refused, and how soon long calls stop for Ctrl-C.

helpers <- load_helpers("graphs", "pairings", "limits", "long-calls")
found <- helpers$try_past_limits()
print(found[found$seconds > 1, ], right = FALSE, row.names = FALSE)
record("calls just past a limit", nrow(found), "calls")
record("those not refused", sum(found$class != "permatch_limit_error"), "calls", at_most = 0)
record("the median time to refuse", stats::median(found$seconds), "s")
record("the longest time to refuse", max(found$seconds), "s", at_most = 2)

# A call that ends before its time is up has no wait.
waits <- vapply(helpers$long_calls, function(make_call) {
  call <- make_call()
  vapply(c(0.1, 0.4, 0.9), function(after) {
    took <- system.time(ended <- helpers$cut_short(call, after))[["elapsed"]]
    if (ended != helpers$time_limit_message() && took < after) NA else took - after
  }, 0)
}, numeric(3))
print(helpers$long_calls[colSums(is.na(waits) | waits > 0.5) > 0])
record("long calls that were interrupted", sum(colSums(!is.na(waits)) > 0), "calls")
record("the longest wait for one to stop", max(waits, na.rm = TRUE), "s", at_most = 1)
