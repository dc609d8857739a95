points_at <- function(lon, lat) data.frame(bird = seq_along(lon), event = "dead", lon, lat)

regions_of <- function(...) as.character(without_reports(assign_region(...))$region)

polygons <- function(..., crs = 4326) {
  shapes <- c(...)
  sf::st_sf(region = names(shapes), geometry = sf::st_as_sfc(unname(shapes), crs = crs))
}

test_that("boxes include their edges and run over the date line", {
  boxes <- data.frame(
    region = c("West", "East", "Pacific"), west = c(-20, 10, 170), east = c(10, 40, -170),
    south = 0, north = 45
  )
  points <- points_at(c(-20, 10, 40, 180, -175, 100, 0, NA), c(0, 45, 9, 9, 9, 9, 45.1, NA))
  expect_identical(
    regions_of(points, boxes), c("West", "West", "East", "Pacific", "Pacific", NA, NA, NA)
  )
  expect_message(
    assign_region(points, boxes), "first: 1 record.*no area: 2 records.*coordinates: 1 record"
  )
  expect_error(assign_region(points, transform(boxes, south = 50)), "impossible box")
  expect_error(assign_region(points, boxes[-2]), class = "reencounter_error")
})

test_that("origins follow the ringing, in records and in pairs", {
  records <- made_up_records("
    bird event date place station
    a dead 2001-01-01 ES01 x
    a ringing 2000-06-01 de02 y
    b ringing 2000-06-01 FR03 y
  ")
  areas <- list(North = "DE02", South = c("ES01", "PO01"))
  expect_message(assigned <- assign_origin(records, areas), "no area \\(FR03\\): 1 record")
  expect_identical(assigned$origin, factor(c("North", "North", NA), c("North", "South")))
  pairs <- pair_records(records)
  expect_identical(without_reports(assign_origin(pairs, areas))$origin, assigned$origin[1])
  expect_identical(regions_of(pairs, data.frame(Region = "South", Code = "es01")), "South")
  by_station <- without_reports(assign_origin(pairs, list(A = "y", B = "x"), by = "station"))
  expect_identical(as.character(by_station$origin), "A")
  pairs$finder <- "y"
  expect_error(assign_origin(pairs, list(A = "y"), by = "finder"), "before `pair_records")
  expect_error(assign_origin(pairs, list(A = "x", B = "X")), "more than one area")
  expect_error(assign_origin(pairs, list("x")), "no label")
})

test_that("polygon edges follow parallels, and holes are outside", {
  skip_if_not_installed("sf")
  areas <- polygons(A = "POLYGON((-60 0,60 0,60 45,-60 45,-60 0),(0 10,9 10,9 20,0 20,0 10))")
  points <- points_at(c(0, 0, 0, 5, NA), c(44.9, 46, 1, 15, NA))
  expect_identical(regions_of(points, areas), c("A", NA, "A", NA, NA))
  expect_identical(regions_of(points[5, ], areas), NA_character_)
  expect_error(assign_region(points, sf::st_set_crs(areas, NA)), "no coordinate reference")
  expect_error(assign_region(points, polygons(A = "POINT(0 0)")), "no polygon")
})

test_that("coastal points go to the polygon that is nearest on the ground", {
  skip_if_not_installed("sf")
  areas <- polygons(
    North = "POLYGON((0 60.2,9 60.2,9 61,0 61,0 60.2))",
    East = "POLYGON((5.3 55,9 55,9 60,5.3 60,5.3 55))"
  )
  # At 60 degrees north, 0.3 degrees east is 16.7 km and 0.2 degrees north is 22.2 km.
  point <- points_at(5, 60)
  expect_message(assign_region(point, areas), "within 25 km of the area given: 1 record")
  expect_identical(regions_of(point, areas, tolerance = 17), "East")
  expect_identical(regions_of(point, areas, tolerance = 16), NA_character_)
  projected <- sf::st_transform(areas, 3035)
  points <- points_at(c(5, 4, 0), c(59.5, 60.5, 0))
  expect_identical(regions_of(points, projected), c("East", "North", NA))
})

test_that("polygons cross the date line however they are drawn", {
  skip_if_not_installed("sf")
  drawn <- c(
    "POLYGON((170 0,190 0,190 9,170 9,170 0))", "POLYGON((170 0,-170 0,-170 9,170 9,170 0))",
    "MULTIPOLYGON(((170 0,180 0,180 9,170 9,170 0)),((-180 0,-170 0,-170 9,-180 9,-180 0)))"
  )
  points <- points_at(c(175, -175, -169.9, 0), 5)
  for (shape in drawn) {
    expect_identical(regions_of(points, polygons(A = shape)), c("A", "A", "A", NA))
  }
  band <- polygons(A = "POLYGON((-180 0,180 0,180 9,-180 9,-180 0))")
  expect_identical(regions_of(points, band), rep("A", 4))
})

test_that("a look-up that matches nothing points to `by`", {
  records <- data.frame(bird = 1, event = "dead", place = "Lund", country = "Sweden")
  expect_message(assign_region(records, list(North = "Sweden")), "by = \"country\"")
})

test_that("polygons keep their meridian and their order of axes", {
  skip_if_not_installed("sf")
  square <- function(x, y, crs) {
    ring <- cbind(x[c(1, 2, 2, 1, 1)], y[c(1, 1, 2, 2, 1)])
    sf::st_sf(name = "In", geometry = sf::st_sfc(sf::st_polygon(list(ring)), crs = crs))
  }
  inside <- function(areas) {
    !is.na(assign_region(data.frame(lon = c(0.5, 3), lat = 45.5), areas, tolerance = 0)$region)
  }
  # Paris lies 2.34 degrees east of Greenwich.
  paris <- square(0:1, 45:46, "+proj=longlat +datum=WGS84 +pm=paris")
  expect_identical(without_reports(inside(paris)), c(FALSE, TRUE))
  expect_match(reports_of(inside(square(45:46, c(0, 4), 4326))), "changed places")
  expect_error(inside(suppressWarnings(square(c(0, 5e5), c(4e6, 5e6), 4326))), "off the globe")
  if (isNamespaceLoaded("terra")) {
    # Loading terra makes GDAL ignore the order of axes.
    terra::setGDALconfig("OGR_CT_FORCE_TRADITIONAL_GIS_ORDER", "NO")
    withr::defer(terra::setGDALconfig("OGR_CT_FORCE_TRADITIONAL_GIS_ORDER", "YES"))
  }
  usual <- sf::st_axis_order(TRUE)
  withr::defer(sf::st_axis_order(usual))
  latitude_first <- square(45:46, 0:1, 4326)
  expect_identical(without_reports(inside(latitude_first)), c(TRUE, FALSE))
  expect_identical(without_reports(inside(sf::st_transform(latitude_first, 3035))), c(TRUE, FALSE))
})

test_that("round numbers keep their digits as codes and as labels", {
  plots <- data.frame(place = c(1e5, 2e5))
  expect_identical(regions_of(plots, list(A = "100000", B = 2e5)), c("A", "B"))
  box <- data.frame(region = 1e5, west = 0, east = 2, south = 0, north = 2)
  expect_identical(regions_of(points_at(1, 1), box), "100000")
})
