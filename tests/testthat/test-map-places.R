places <- function(x) read_places(x, "regions", "region")

test_that("points, boxes and polygons have their centre as anchor", {
  shapes <- data.frame(
    name = c("tri", "tri", "tri", "dot"), lon = c(0, 9, 0, 20), lat = c(0, 0, 6, 5)
  )
  expect_equal(places(shapes)$anchor$lon, c(3, 20))
  expect_equal(places(shapes)$anchor$lat, c(2, 5))
  expect_equal(nrow(places(shapes)$outline), 3)
  moved <- cbind(shapes, label_lon = c(1, 1, 1, NA), label_lat = c(4, 4, 4, NA))
  expect_equal(places(moved)$anchor$lat, c(4, 5))
  boxes <- data.frame(region = "two", west = c(0, 10), east = c(1, 20), south = 0, north = 8)
  expect_equal(unlist(places(boxes)$anchor[c("lon", "lat")]), c(lon = 15, lat = 4))
})

test_that("places either side of the date line lie together", {
  box <- data.frame(region = "box", west = 170, east = -170, south = 50, north = 60)
  shape <- data.frame(region = "shape", lon = c(-160, 175, 175, -160), lat = c(30, 30, 40, 40))
  both <- gather_places(list(places(box), places(shape)))
  expect_equal(range(both[[1]]$outline$lon), c(170, 190))
  expect_equal(range(both[[2]]$outline$lon), c(175, 200))
})

test_that("sf polygons keep their holes, and projected points return to degrees", {
  skip_if_not_installed("sf")
  square <- function(from, to) cbind(c(from, to, to, from, from), c(from, from, to, to, from))
  geometry <- sf::st_sfc(sf::st_polygon(list(square(0, 10), square(2, 4))), crs = 4326)
  outline <- places(sf::st_sf(region = "ring", geometry))$outline
  expect_equal(outline$ring, rep(1:2, each = 5))
  expect_equal(unique(outline$piece), 1)
  # The origin of the European equal-area grid is at 10 E, 52 N.
  centre <- sf::st_sf(
    name = "centre", geometry = sf::st_sfc(sf::st_point(c(4321e3, 3210e3)), crs = 3035)
  )
  expect_equal(
    unlist(places(centre)$anchor[c("lon", "lat")]), c(lon = 10, lat = 52), tolerance = 1e-6
  )
  expect_error(places(sf::st_set_crs(centre, NA)), "reference system", class = "reencounter_error")
})

test_that("impossible places are refused by row", {
  refused <- function(x, text) expect_error(places(x), text, class = "reencounter_error")
  refused(data.frame(region = c("a", "b"), lon = 0, lat = c(0, 95)), "row 2 \\(95\\)")
  refused(data.frame(region = "a", lon = 0:1, lat = 0), "two points")
  refused(data.frame(region = "a", piece = 1:2, lon = 0:1, lat = 0), "shares its label")
  refused(data.frame(region = "a", west = 0, east = 1, south = 5, north = 1), "south")
  refused(data.frame(lon = 0, lat = 0), "region")
})
