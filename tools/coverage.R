# Some optimisation keeps the slow tests short.

flags <- c(CFLAGS = "-Og --coverage", LDFLAGS = "--coverage")
options(covr.flags = flags)
# A worker may be stopped while it writes its counts, so those of other processes are set aside.
tests <- c(
  "Sys.setenv(COVERAGE_DIR = tempdir())", "testthat::test_package('permatch')",
  "Sys.unsetenv('COVERAGE_DIR')"
)
counts <- covr::package_coverage(commandArgs(TRUE), type = "none", code = tests)
lines <- covr::tally_coverage(counts, by = "line")
run <- tapply(lines$value > 0, paste0(lines$filename, ":", lines$line), any)
by_language <- split(run, ifelse(startsWith(names(run), "R/"), "R", "C"))
for (language in names(by_language)) {
  own <- by_language[[language]]
  cat(sprintf("%s: %.1f%% of %d lines\n", language, 100 * mean(own), length(own)))
  cat(strwrap(paste("Not run:", toString(names(which(!own))))), sep = "\n")
}
quit(status = as.integer(any(vapply(by_language, mean, 0) < 0.95)))
