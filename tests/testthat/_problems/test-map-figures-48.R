# Extracted from test-map-figures.R:48

# setup ------------------------------------------------------------------------
library(testthat)
test_env <- simulate_test_env(package = "reencounter", path = "..")
attach(test_env, warn.conflicts = FALSE)

# prequel ----------------------------------------------------------------------
skip_if_not_installed("maps")

# test -------------------------------------------------------------------------
fit <- fit_connectivity(
    nightingale$reencounters,
    recaptures = nightingale$recaptures, control = figure_control(),
    priors = list(proportion = prior_stick_breaking(c("Central", "West", "East")))
  )
map <- function(...) map_connectivity(fit, nightingale$regions, nightingale$origins, ...)
counts <- map(show = "reencounters")
expect_equal(counts$data$found, c(16, 4, 5, 1, 1, 1))
expect_equal(rank(drawn_by(counts, "GeomMapLink")[[1]]$linewidth), c(6, 4, 5, 2, 2, 2))
