# What the suites share. Each calls record() for its figures, and run_suite() saves them.

library(permatch)
options(permatch.threads = 1, permatch.progress = FALSE)
source("bench/designs.R")
source("bench/graphs.R")
figures <- new.env()

seconds <- function(code, times = 5) {
  code <- substitute(code)
  frame <- parent.frame()
  once <- function() {
    gc()
    start <- Sys.time()
    suppressMessages(suppressWarnings(eval(code, frame)))
    as.numeric(Sys.time() - start, units = "secs")
  }
  stats::median(replicate(times, once()))
}

# A time in U, the unit that run_suite() measures.
in_u <- function(time) time / figures$unit

# A target is shown beside its figure, and is not saved.
record <- function(what, value, unit = "U", at_most = NA, at_least = NA) {
  stopifnot(!is.na(value))
  met <- all(value <= at_most, value >= at_least, na.rm = TRUE)
  target <- paste(c("<=", ">="), c(at_most, at_least))[!is.na(c(at_most, at_least))]
  row <- data.frame(what, value = signif(value, 3), unit)
  verdict <- paste0(c(target, "")[1], if (!met) " MISSED")
  cat(sprintf("%-72s %9s %-6s %s\n", what, format(row$value), unit, verdict))
  figures$rows <- rbind(figures$rows, row)
}

# The peak resident memory of a new R process that runs the code, in MB. Linux only.
peak_mb <- function(code) {
  script <- tempfile()
  report <- quote(cat(grep("VmHWM", readLines("/proc/self/status"), value = TRUE)))
  lines <- list(quote(source("bench/common.R")), call("invisible", substitute(code)), report)
  writeLines(unlist(lapply(lines, deparse)), script)
  as.numeric(
    gsub("[^0-9]", "", system2("Rscript", script, stdout = TRUE, stderr = FALSE))
  ) * 1024 / 1e6
}

# The least `permatch.memory` that is enough for a call, to within 5%.
least_memory <- function(verb, ...) {
  on.exit(options(permatch.memory = NULL))
  for (bytes in 1e4 * 1.05^(0:300)) {
    options(permatch.memory = bytes)
    if (!is.null(tryCatch(suppressWarnings(verb(...)), permatch_limit_error = \(e) NULL))) break
  }
  bytes
}

has_peer <- function(name) {
  found <- requireNamespace(name, quietly = TRUE)
  if (!found) cat("not installed, and so not timed:", name, "\n")
  found
}

# `run()` once for each of the seeds 1 to `times`, on all cores, as the rows of a matrix.
over_seeds <- function(times, run) {
  do.call(rbind, parallel::mclapply(seq_len(times), mc.cores = parallel::detectCores(), \(seed) {
    set.seed(seed)
    run()
  }))
}

# An environment with what the tests' helper files of these names define.
load_helpers <- function(...) {
  helpers <- new.env(parent = asNamespace("permatch"))
  for (name in c(...)) sys.source(sprintf("tests/testthat/helper-%s.R", name), helpers)
  helpers
}

run_suite <- function(suite) {
  set.seed(1)
  cat("\n==", suite, "\n")
  figures$unit <- seconds(stats::cor(1:3000, 1:3000, method = "kendall"), 9)
  source(file.path("bench", paste0(suite, ".R")))
  if ("U" %in% figures$rows$unit) record("U", figures$unit, "s")
  file <- "vignettes/figures.csv"
  kept <- if (file.exists(file)) utils::read.csv(file)
  all <- rbind(kept[kept$suite != suite, ], cbind(suite, figures$rows))
  utils::write.csv(all[order(all$suite), ], file, row.names = FALSE)
}
