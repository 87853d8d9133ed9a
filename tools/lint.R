# lintr looks up the functions that tests and benchmarks call, so those are defined first.

library(testthat)
library(permatch)
for (file in c(Sys.glob("tests/testthat/helper-*.R"), "bench/common.R")) source(file)
files <- list.files(
  c("R", "tests", "tools", "bench", "vignettes"), "[.]R(md)?$", full.names = TRUE, recursive = TRUE
)
found <- Filter(length, lapply(files, lintr::lint))
for (lints in found) print(lints)
quit(status = as.integer(length(found) > 0))
