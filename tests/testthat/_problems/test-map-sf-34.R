# Extracted from test-map-sf.R:34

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
square <- sf::st_polygon(list(rectangle(0, 5e5, 0, 5e5)))
expect_refusal(sf_places(square, crs = sf::NA_crs_), "reference system", "st_set_crs")
expect_refusal(sf_places(square, sf::st_linestring(diag(2)), crs = 3035), "row 2")
expect_refusal(sf_places(square), "`regions`", "off the globe")
