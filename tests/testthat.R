if (requireNamespace("testthat", quietly = TRUE)) {
  library(testthat)
  library(permatch)
  test_check("permatch")
}
