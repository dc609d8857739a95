# Extracted from test-map-sf.R:13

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
holed <- sf::st_polygon(list(rectangle(0, 10, 0, 10), rectangle(2, 4, 2, 4)))
crossed <- cbind(c(0, 1, 0, 1, 0), c(0, 1, 1, 0, 0))
bow_tie <- sf::st_multipolygon(list(list(crossed), unclass(holed)))
repaired <- sf::st_geometrycollection(list(sf::st_linestring(diag(2)), holed))
outline <- sf_places(holed, bow_tie, repaired)$outline
