# Three boxes of one size, inland in Chad and Sudan.
strip <- data.frame(region = three_regions, west = c(16, 20, 24), south = 10, north = 14)
strip$east <- strip$west + 4
amounts <- function(x, seasons = NULL, species = NULL) {
  unname(drop(abundance_by_region(x, strip, seasons, species)[, , , drop = FALSE]))
}
quietly <- function(...) suppressMessages(amounts(...))
pixels <- expand.grid(lon = 16:27 + 0.5, lat = 10:13 + 0.5)
pixels$abundance <- rep(c(1, 0, 3), each = 4)

test_that("a table by region is put in order, and must be complete", {
  table <- data.frame(region = c("C", "A", "B"), abundance = c(3, 1, 0))
  expect_equal(amounts(table), c(1, 0, 3))
  expect_equal(amounts(c(B = 0, A = 1, C = 3)), c(1, 0, 3))
  expect_refusal(amounts(table[-1, ]), "no row for \"C\"", "not a zero")
  expect_refusal(amounts(changed(table, "abundance", 2, NA)), "not zeros", "row 2")
  expect_refusal(amounts(changed(table, "abundance", 2, -1)), "negative", "row 2")
  expect_refusal(amounts(changed(table, "abundance", 1:2, 0)), "no birds")
  expect_message(amounts(table, halves), "same map serves all year")
})

test_that("maps of months, weeks and named seasons go to the model's seasons", {
  long <- data.frame(region = three_regions, month = rep(1:12, each = 3), abundance = 1:36)
  by_month <- matrix(1:36, 3)
  expect_equal(amounts(long, halves), sapply(unname(halves), \(m) rowMeans(by_month[, m])))
  wide <- data.frame(region = three_regions, nonbreeding = 1:3, breeding = 4:6)
  expect_equal(quietly(wide, halves), cbind(4:6, 1:3))
  expect_equal(quietly(wide, list(summer = c(10:12, 1:3), winter = 4:9)), cbind(4:6, 1:3))
  expect_equal(quietly(wide), 1:3)
  expect_message(amounts(wide, default_seasons), "no map for March")
  rains <- list(dry = c(11:12, 1:4), wet = 5:10)
  expect_equal(amounts(stats::setNames(wide, c("region", "wet", "dry")), rains), cbind(4:6, 1:3))
  expect_refusal(amounts(long), "no seasons")
  labels <- c("2022-03-01", "X2022.11.29", "week 27", "Sept", "07")
  expect_equal(vapply(labels, usual_months, 1, USE.NAMES = FALSE), c(3, 11, 7, 9, 7))
  expect_refusal(amounts(cbind(long[1:3, -2], season = "wet"), halves), "\"wet\"")
})

test_that("each species has its own map", {
  table <- data.frame(region = three_regions, species = rep(c("x", "y"), each = 3), abundance = 1:6)
  expect_equal(amounts(table, species = c("y", "x")), cbind(4:6, 1:3))
  expect_refusal(amounts(table, species = c("x", "z")), "\"z\"", "\"y\"")
  expect_refusal(amounts(table), "no species")
})

test_that("points are summed, and a region without any is filled and not zero", {
  skip_if_not_installed("maps")
  expect_equal(amounts(pixels), c(16, 0, 48))
  scattered <- data.frame(lon = c(17, 18.3, 21), lat = c(11, 12.7, 13), abundance = c(2, 5, 0))
  expect_message(filled <- amounts(scattered), "says nothing of 1 region: \"C\"")
  expect_equal(filled, c(7, 0, 0.07 / 3), tolerance = 1e-6)
  expect_caution(amounts(scattered[1:2, ]), "not a zero")
  expect_equal(quietly(changed(pixels, "abundance", 1, NA)), c(16, 0, 48))
  expect_refusal(amounts(transform(pixels, lon = lat, lat = lon)), "swapped")
  expect_refusal(amounts(transform(pixels, lon = lon - 100)), "misses the regions")
  expect_refusal(amounts(transform(pixels, lon = lon * 1e5)), "projection")
})

test_that("a range is filled evenly, and has no birds outside", {
  box <- function(west, east) data.frame(west = west, east = east, south = 0, north = 30)
  ranges <- amounts(list(winter = box(23, 40), summer = box(0, 18)), halves)
  expect_equal(ranges / region_places(strip)$area, cbind(c(0.5, 0, 0), c(0, 0.25, 1)))
  birdlife <- cbind(box(c(16, 20, 24), c(20, 24, 28)), seasonal = c(2, 1, 3))
  seasons <- list(summer = 6:8, winter = c(12, 1, 2), passage = c(3:5, 9:11))
  expect_equal(sign(quietly(birdlife, seasons)), cbind(c(1, 1, 0), c(0, 1, 1), 1))
})

test_that("birds that were counted by area are spread over it, and not over the sea", {
  skip_if_not_installed("maps")
  counts <- data.frame(west = c(16, 22), east = c(22, 28), south = 10, north = 14, abundance = 3:4)
  expect_equal(amounts(counts), c(2, 1 + 4 / 3, 8 / 3))
  seas <- data.frame(region = 1:2, west = c(-30, -19), east = c(-19, -5), south = 60, north = 67)
  iceland <- data.frame(code = c("Iceland", "Faroes"), abundance = c(100, 0))
  expect_near(sum(abundance_by_region(iceland, seas, NULL, NULL)), 100, 1)
})

test_that("a raster gives the same in any projection, and its gaps are no zeros", {
  skip_if_not_installed("terra")
  skip_if_not_installed("maps")
  raster <- terra::rast(pixels, type = "xyz", crs = "EPSG:4326")
  expect_near(prop.table(amounts(raster)), c(0.25, 0, 0.75), 0.005)
  projected <- terra::project(raster, "EPSG:3857", res = 5000, method = "near")
  expect_near(prop.table(quietly(projected)), c(0.25, 0, 0.75), 0.01)
  holed <- terra::rast(changed(pixels, "abundance", pixels$lon > 26, NA), type = "xyz")
  expect_message(expect_near(prop.table(amounts(holed)), c(0.25, 0, 0.75), 0.005), "part of 1")
  weeks <- stats::setNames(c(raster, 3 - raster), c("2022-01-04", "2022-07-05"))
  expect_near(prop.table(amounts(weeks, halves), 2)[, 1], c(0.4, 0.6, 0), 0.01)
  expect_refusal(amounts(raster - 1), "negative")
  expect_refusal(amounts(terra::shift(raster, 100)), "misses the regions")
  terra::crs(projected) <- ""
  expect_refusal(amounts(projected), "projection that it does not name")
})

test_that("the origins' sizes come from their column, or from the breeding map", {
  origins <- data.frame(origin = c("West", "East"), lon = c(18, 26), lat = 12)
  sizes <- function(origins, map, seasons = halves) {
    c(origin_sizes(origin_places(origins, strip), map, strip, seasons, NULL))
  }
  map <- data.frame(region = three_regions, summer = c(10, 4, 30), winter = 1)
  expect_equal(sizes(cbind(origins, abundance = 2:3), map), 2:3)
  expect_message(expect_near(sizes(origins, map), c(12, 32), 0.1), "map of \"summer\"")
  expect_near(suppressMessages(sizes(origins, map, NULL)), c(12, 32), 0.1)
  expect_refusal(sizes(origins, NULL), "needs the sizes")
  expect_refusal(sizes(origins, map[c(1, 3)], NULL), "needs the sizes")
  expect_refusal(sizes(cbind(origins, abundance = c(2, NA)), map), "\"East\"")
  expect_refusal(sizes(origins, map, default_seasons), "every season")
})

test_that("the birds of areas that overlap are added up", {
  skip_if_not_installed("maps")
  boxes <- cbind(strip[-1], abundance = c(10, 20, 30))
  expect_silent(amounts(boxes))
  again <- rbind(boxes, boxes[2, ], changed(boxes, "east", 1, 17)[1, ])
  expect_message(expect_equal(amounts(again), c(20, 40, 30), tolerance = 1e-6), "overlap")
  straddling <- changed(boxes[1:2, ], "west", 2, 16)
  expect_equal(quietly(rbind(straddling, boxes[3, ])), c(20, 10, 30), tolerance = 1e-6)
})

test_that("counts of polygons are not taken for points, nor points lost among them", {
  skip_if_not_installed("maps")
  corners <- data.frame(
    name = rep(three_regions, each = 3), lon = rep(strip$west, each = 3) + c(1, 3, 2),
    lat = c(11, 11, 13), abundance = 5
  )
  expect_warning(quietly(corners), "corners of a polygon")
  expect_equal(quietly(changed(corners, "abundance", 1, 6)), c(16, 15, 15))
  skip_if_not_installed("sf")
  shapes <- sf::st_as_sfc(c("POLYGON((16 10,28 10,28 14,16 10))", "POINT(17 13)"), crs = 4326)
  expect_refusal(amounts(sf::st_sf(abundance = 1:2, geometry = shapes)), "points and polygons")
})
