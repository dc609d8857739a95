# Extracted from test-map-figures.R:70

# setup ------------------------------------------------------------------------
library(testthat)
test_env <- simulate_test_env(package = "reencounter", path = "..")
attach(test_env, warn.conflicts = FALSE)

# prequel ----------------------------------------------------------------------
skip_if_not_installed("maps")

# test -------------------------------------------------------------------------
skip_if_not_installed("maps")
found <- rbind(x = stats::setNames(c(5:1 * 100, rep(1, 8)), LETTERS[1:13]))
fit <- fit_connectivity(found * 0, tracks = found, control = figure_control())
regions <- data.frame(region = LETTERS[1:13], lon = 3 * 1:13, lat = 40)
map <- map_connectivity(fit, regions, data.frame(origin = "x", lon = 15, lat = 60))
expect_setequal(substr(drawn_by(map, "GeomMapLabel")[[1]]$label, 1, 1), c(LETTERS[1:5], ""))
