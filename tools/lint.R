# lintr looks up the functions that tests and benchmarks call, so those are defined first.

library(testthat)
library(permatch)
shared <- Sys.glob(
  c("tests/testthat/helper-*.R", "bench/common.R", "bench/cover.R", "bench/*-designs.R")
)
for (file in shared) source(file)
files <- list.files(
  c("R", "tests", "tools", "bench", "vignettes"), "[.]R(md)?$", full.names = TRUE, recursive = TRUE
)
linted <- parallel::mclapply(files, lintr::lint, mc.cores = 2)
stopifnot(vapply(linted, inherits, NA, "lints"))
found <- Filter(length, linted)
for (lint in unlist(found, recursive = FALSE)) {
  cat(lint$filename, ":", lint$line_number, ": ", lint$message, "\n", sep = "")
}

# A name that two files define takes the value of whichever is read last, without a word.
defined <- unlist(lapply(Sys.glob("R/*.R"), function(file) {
  assignments <- Filter(function(x) is.call(x) && identical(x[[1]], quote(`<-`)), parse(file))
  vapply(assignments, function(x) deparse1(x[[2]]), "")
}))
twice <- unique(defined[duplicated(defined)])
if (length(twice) > 0) cat("Defined twice in R/:", twice, "\n")
quit(status = as.integer(length(found) + length(twice) > 0))
