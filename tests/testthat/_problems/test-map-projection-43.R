# Extracted from test-map-projection.R:43

# setup ------------------------------------------------------------------------
library(testthat)
test_env <- simulate_test_env(package = "reencounter", path = "..")
attach(test_env, warn.conflicts = FALSE)

# prequel ----------------------------------------------------------------------
skip_if_not_installed("sf")

# test -------------------------------------------------------------------------
expect_refusal(map_frame(0, 0, "flat"), "`projection`", "\"flat\"")
expect_refusal(map_frame(0, 0, 1:2), "`projection`")
expect_refusal(map_frame(c(0, 170), c(0, 5), "+proj=ortho"), "cannot show", "longitude 170")
expect_null(map_frame(0, 0, 4326)$crs)
