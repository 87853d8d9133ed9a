# Runs the tests on the installed package, and ends with their count.

Sys.setenv(NOT_CRAN = Sys.getenv("NOT_CRAN", "true"))
filter <- commandArgs(TRUE)
results <- as.data.frame(testthat::test_dir(
  "tests/testthat",
  filter = if (length(filter) > 0) paste(filter, collapse = "|"), reporter = "check",
  package = "permatch", load_package = "installed", stop_on_failure = FALSE
))
failed <- results$failed > 0 | results$error
cat(sum(!failed & !results$skipped), " passed, ", sum(failed), " failed\n", sep = "")
quit(status = as.integer(any(failed)))
