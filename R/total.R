# The count of the blocks that a plan solves exactly.

# The relative error that a count may have, and still be called exact.
most_rounding <- 1e-9

# The product over the plan's exact blocks and fixed rows. Its digits are found if that takes no
# more work than `allowance`.
exact_total <- function(ws, plan, allowance = 0) {
  if (length(plan$crowded) > 0) {
    return(list(value = 0, log = -Inf, sign = 0, error = 0, digits = "0"))
  }
  total <- .Call(C_total, ws$handle, plan$exact, allowance)
  warn_if_cancelled(total$error)
  total
}

warn_if_cancelled <- function(error) {
  if (error > most_rounding) {
    warn(
      "Cancellation leaves a relative error of up to ", format(error, digits = 2),
      ", and exact arithmetic would take too long."
    )
  }
}
