# The package's errors, warnings and messages.

# The outermost function of the package on the stack, without its arguments, which may be long.
user_call <- function() {
  package <- topenv()
  for (frame in seq_len(sys.nframe())) {
    if (identical(environment(sys.function(frame)), package)) break
  }
  call <- sys.call(frame)[1]
  if (is.function(call[[1]])) NULL else call
}

new_condition <- function(class, text, ...) {
  structure(list(message = text, call = user_call(), ...), class = c(class, "condition"))
}

stop_classed <- function(class, text, ...) {
  stop(new_condition(c(class, "permatch_error", "error"), text, ...))
}

stop_input <- function(...) stop_classed("permatch_input_error", paste0(...))

# `bytes` is the memory that was refused, if that is the cause.
stop_limit <- function(..., bytes = NULL) {
  text <- paste0(..., " See help(\"permatch-limits\").")
  stop_classed("permatch_limit_error", text, bytes = bytes)
}

warn <- function(...) warning(new_condition(c("permatch_warning", "warning"), paste0(...)))

warn_unreliable <- function(...) warn(..., " See help(\"permatch-remedies\").")

inform <- function(...) message(new_condition(c("permatch_message", "message"), paste0(..., "\n")))

# The C code calls the four that follow.

stop_memory <- function(wanted, what = "This call", way_out = "make the problem smaller") {
  budget <- memory_budget()
  if (wanted > budget) {
    stop_limit(
      what, " needs ", format_bytes(wanted), " of memory or more, and the limit is ",
      format_bytes(budget), ". Raise options(permatch.memory), or ", way_out, ".",
      bytes = wanted
    )
  }
  stop_limit(
    what, " needs ", format_bytes(wanted), " of memory or more, which the system refused. ",
    "Free some memory, or ", way_out, ".",
    bytes = wanted
  )
}

stop_core <- function(inaccurate) {
  if (inaccurate) stop_limit("Rounding error would spoil the answer for this input.")
  stop_limit("The problem is too large for this method. Use another method, or a smaller graph.")
}

stop_damaged_graph <- function(field) {
  stop_input(
    "`graph` is damaged: its `", field, "` is not as the package made it. ",
    "Make the graph again instead of editing it."
  )
}

stop_left_out <- function(edge) {
  stop_input(
    "`proposal` is 0 at row ", format_whole(edge[[1]]), ", column ", format_whole(edge[[2]]),
    ", which some perfect matching uses; the result would be biased. Make it positive."
  )
}
