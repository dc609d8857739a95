# Extracted from test-fit-summary-print.R:15

# setup ------------------------------------------------------------------------
library(testthat)
test_env <- simulate_test_env(package = "reencounter", path = "..")
attach(test_env, warn.conflicts = FALSE)

# prequel ----------------------------------------------------------------------
printed_words <- function(table, ...) {
  scan(text = capture.output(print(table, ...))[-1], what = "", quiet = TRUE)
}

# test -------------------------------------------------------------------------
table <- as_summary(data.frame(
    region = c("a", NA, "c", "d", "e"), estimate = c(0.48312, 0.999612, 1035.4, 1.23456e-8, 0),
    sd = c(0.0512, 0.000104, 1211.7, 2.345e-8, 0), rhat = c(1.00049, 1.01234, 1, NA, 1),
    ess_bulk = 3456.78
  ))
expect_equal(printed_words(table), c(
    "1", "a", "0.483", "0.051", "1.000", "3457", "2", "0.99961", "0.00010", "1.012", "3457",
    "3", "c", "1035", "1212", "1.000", "3457", "4", "d", "1.23e-08", "2.3e-08", "NA", "3457",
    "5", "e", "0", "0", "1.000", "3457"
  ))
