library(testthat)
library(reencounter)

test_check("reencounter")
