# Extracted from test-map-projection.R:32

# setup ------------------------------------------------------------------------
library(testthat)
test_env <- simulate_test_env(package = "reencounter", path = "..")
attach(test_env, warn.conflicts = FALSE)

# prequel ----------------------------------------------------------------------
skip_if_not_installed("sf")

# test -------------------------------------------------------------------------
skip_if_not_installed("maps")
built <- ggplot2::ggplot_build(map_areas(two_boxes, projection = 3035))
