# Each script runs in an R of its own, since a failure here is a hang or a crash.

run_script <- function(code) {
  script <- withr::local_tempfile()
  writeLines(deparse(substitute(code)), script)
  withr::local_envvar(R_LIBS = paste(.libPaths(), collapse = .Platform$path.sep))
  rscript <- file.path(R.home("bin"), "Rscript")
  suppressWarnings(system2(rscript, shQuote(script), stdout = TRUE, stderr = FALSE, timeout = 120))
}

test_that("the package may first be loaded in a fork of a process that has used OpenMP", {
  skip_on_cran()
  skip_on_os("windows")
  skip_if_not_installed("mgcv")
  found <- run_script({
    data <- data.frame(x = runif(2000), y = rnorm(2000))
    fit <- mgcv::bam(y ~ s(x), data = data, nthreads = 2, discrete = TRUE)
    u <- seq(0.5, 1.5, length.out = 26)
    a <- outer(u, u) + 1e-9 * diag(26)
    jobs <- lapply(1:2, function(k) parallel::mcparallel(permatch::permanent(a, threads = 2)))
    for (job in jobs) {
      value <- parallel::mccollect(job, wait = FALSE, timeout = 45)
      if (is.null(value)) tools::pskill(job$pid, tools::SIGKILL)
      cat(round(unlist(value) / factorial(26) / prod(u)^2, 6), "\n", sep = "")
    }
  })
  expect_identical(found, c("1", "1"))
})

test_that("the library may be unloaded, and loaded again", {
  skip_on_cran()
  found <- run_script({
    for (round in 1:2) {
      cat(permatch::permanent(1 - diag(5)), "\n", sep = "")
      left_open <- asNamespace("permatch")$open_workspace()
      unloadNamespace("permatch")
      rm(left_open)
      gc()
      cat("permatch" %in% names(getLoadedDLLs()), "\n", sep = "")
    }
    library(permatch)
    board <- count_matchings(lattice_graph(c(4, 4)))
    library.dynam.unload("permatch", system.file(package = "permatch"))
    gc()
    unloadNamespace("permatch")
    cat(board$exact, "\n", sep = "")
  })
  expect_identical(found, c("44", "FALSE", "44", "FALSE", "36"))
})

test_that("OMP_NUM_THREADS sets the default number of threads, and no more", {
  withr::local_options(permatch.threads = NULL)
  found <- vapply(c("1", "1,4", "16", ""), function(value) {
    withr::with_envvar(c(OMP_NUM_THREADS = value), read_threads(NULL))
  }, 0)
  expect_identical(unname(found), c(1, 1, 2, 2))
  expect_identical(withr::with_envvar(c(OMP_NUM_THREADS = "1"), read_threads(2)), 2)
})
