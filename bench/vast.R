# A million rows: how soon a call gives way.

# The longest wait, over interrupts sent at several times to a forked process.
interrupt_wait <- function(graph) {
  max(vapply(c(0.1, 0.5, 1, 2, 4, 8), function(after) {
    child <- parallel::mcparallel(
      tryCatch(suppressWarnings(count_matchings(graph)), interrupt = function(e) Sys.time())
    )
    Sys.sleep(after)
    sent <- Sys.time()
    tools::pskill(child$pid, tools::SIGINT)
    stopped <- parallel::mccollect(child)[[1]]
    if (inherits(stopped, "POSIXct")) as.numeric(stopped - sent, units = "secs") else 0
  }, 0))
}

graphs <- list(
  "regular(1e6, 3)" = regular(1e6, 3), "1000 x 1000 board" = lattice_graph(c(1000, 1000)),
  "intervals in 5000 blocks" = interval_blocks(1e6, 200, 60)
)
for (name in names(graphs)) {
  graph <- graphs[[name]]
  time <- seconds(found <- count_matchings(graph, time_limit = 3), 3)
  stopifnot(is.finite(c(found$log_min, found$log_max)))
  record(paste0(name, ": a count with time_limit = 3"), time, "s", at_most = 5)
  # The board's exact count is within the limit, but not its exact draws.
  verb <- if (grepl("board", name)) sample_matchings else count_matchings
  time <- seconds(found <- tryCatch(verb(graph, method = "exact"), error = identity), 3)
  stopifnot(inherits(found, "permatch_limit_error"))
  record(paste0(name, ": refusal of exact work"), time, "s", at_most = 2)
  if (.Platform$OS.type == "unix") {
    record(paste0(name, ": longest wait for Ctrl-C"), interrupt_wait(graph), "s", at_most = 1)
  }
}
