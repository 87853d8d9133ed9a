# On CRAN, and where PERMATCH_BRIEF is set, property tests have fewer rounds and studies of a law
# or an error rate are skipped.
long_run <- identical(Sys.getenv("NOT_CRAN"), "true") && !nzchar(Sys.getenv("PERMATCH_BRIEF"))

skip_if_brief <- function() testthat::skip_if_not(long_run, "a long study")

# All the cases in a long run, and otherwise one in every `step`.
some_of <- function(cases, step) if (long_run) cases else cases[seq(1, length(cases), step)]

# The rounds of the slowest property tests. Where PERMATCH_FEWER is set they get a third as many.
slow_rounds <- function(long, brief) {
  if (long_run) ceiling(long / if (nzchar(Sys.getenv("PERMATCH_FEWER"))) 3 else 1) else brief
}
