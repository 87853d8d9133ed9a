# PERMATCH_TESTS says how long the tests are, and `tools/test` sets it:
#   unset    property tests have few rounds, and studies of a law or an error rate are skipped
#   studies  those studies run too
#   long     and property tests have all their rounds
# CRAN's run also skips every test that takes over about half a second.
test_length <- Sys.getenv("PERMATCH_TESTS")
long_run <- test_length == "long"

skip_unless_studies <- function() {
  testthat::skip_if_not(test_length %in% c("studies", "long"), "a long study")
}

# All the cases in a long run, and otherwise one in every `step`.
some_of <- function(cases, step) if (long_run) cases else cases[seq(1, length(cases), step)]
