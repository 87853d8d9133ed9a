# covr would run gcov inside each folder of src/, where the paths that the compiler saw do not hold.

source <- commandArgs(TRUE)
options(covr.gcov = "", covr.flags = c(CFLAGS = "-O1 --coverage", LDFLAGS = "--coverage"))
in_r <- covr::tally_coverage(covr::package_coverage(source, clean = FALSE), by = "line")

setwd(file.path(source, "src"))
listing <- system2(
  "gcov", c("--stdout", list.files(".", "[.]gcda$", recursive = TRUE)), stdout = TRUE
)
heading <- grepl("^ +-: +0:Source:", listing)
file <- sub(".*Source:([.]/)?", "", listing[heading])[cumsum(heading)]
counted <- grepl("^ *([0-9]+[*]?|#+): *[0-9]+:", listing) & !startsWith(file, "/")
line <- paste0(file, ":", sub("^[^:]*: *([0-9]+):.*", "\\1", listing))[counted]

run <- list(
  R = stats::setNames(in_r$value > 0, paste0(in_r$filename, ":", in_r$line)),
  C = tapply(!grepl("^ *#", listing[counted]), line, any)
)
for (language in names(run)) {
  cat(
    sprintf(
      "%s: %.1f%% of %d lines\n", language, 100 * mean(run[[language]]), length(run[[language]])
    )
  )
  cat(strwrap(paste("Not run:", toString(names(which(!run[[language]]))))), sep = "\n")
}
quit(status = as.integer(any(vapply(run, mean, 0) < 0.95)))
