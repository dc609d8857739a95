# Extracted from test-map-sf.R:20

# setup ------------------------------------------------------------------------
library(testthat)
test_env <- simulate_test_env(package = "reencounter", path = "..")
attach(test_env, warn.conflicts = FALSE)

# prequel ----------------------------------------------------------------------
skip_if_not_installed("sf")
sf_places <- function(..., crs = 4326) {
  geometry <- sf::st_sfc(..., crs = crs)
  read_places(sf::st_sf(region = letters[seq_along(geometry)], geometry), "regions", "region")
}

# test -------------------------------------------------------------------------
centre <- sf_places(sf::st_point(c(4321e3, 3210e3)), crs = 3035)$anchor
