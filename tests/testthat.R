library(testthat)
library(permatch)

test_check("permatch")
