two_birds <- data.frame(bird = c("a", "b"), origin = "Maine", lon = -80, lat = c(26, 21))

test_that("a position's likelihood is the density averaged over each area", {
  error <- data.frame(
    bias_east = 40, bias_north = 265, sd_east = 90, sd_north = 452, correlation = -0.6
  )
  boxes <- data.frame(
    region = c("North", "South"), west = c(-81, -84), east = c(-76, -79), south = c(23, 15),
    north = c(30, 23)
  )
  average <- function(box, lat) {
    cuts <- function(from, to) from + (to - from) * (1:300 - 0.5) / 300
    at <- expand.grid(lon = cuts(box$west, box$east), lat = cuts(box$south, box$north))
    east <- ((-80 - at$lon) * km_a_degree * cospi(lat / 180) - 40) / 90
    north <- ((lat - at$lat) * km_a_degree - 265) / 452
    weighted.mean(exp(-(east^2 + 1.2 * east * north + north^2) / 1.28), cospi(at$lat / 180))
  }
  expected <- vapply(c(26, 24), \(lat) average(boxes[1, ], lat) / average(boxes[2, ], lat), 0)
  birds <- changed(two_birds, "lat", 2, 24)
  tracks <- suppressWarnings(tracks_from_positions(birds, boxes, error = error))
  expect_near(north_to_south(tracks) / expected, 1, 0.01)
  expect_named(tracks, c("bird", "origin", "region", "likelihood", "uncertain"))

  in_metres <- list(
    bias = c(4e4, 2.65e5), unit = "m",
    covariance = 1e6 * matrix(c(90^2, -0.6 * 90 * 452, -0.6 * 90 * 452, 452^2), 2)
  )
  expect_equal(suppressWarnings(tracks_from_positions(birds, boxes, error = in_metres)), tracks)
  expect_equal(suppressWarnings(tracks_from_positions(cbind(birds, error), boxes)), tracks)

  turned <- transform(boxes, west = (west + 440) %% 360 - 180, east = (east + 440) %% 360 - 180)
  birds$lon <- 180
  expect_equal(suppressWarnings(tracks_from_positions(birds, turned, error = error)), tracks)
})

test_that("exact and rough tags mix, and the end that the birds lack is the uncertain one", {
  errors <- data.frame(device = c("gps", "light"), sd_east = c(0, 200), sd_north = c(0, 300))
  birds <- cbind(two_birds, device = c("gps", "light"))
  tracks <- tracks_from_positions(birds, north_south, error = errors)
  expect_equal(tracks$bird, c("a", "b", "b"))
  expect_equal(as.character(tracks$region[tracks$likelihood == 1]), c("North", "South"))

  names(birds)[2] <- "region"
  back <- tracks_from_positions(birds, north_south, error = errors)
  expect_equal(back$origin, tracks$region)
  expect_equal(unique(back$uncertain), "origin")
})

test_that("centres with areas, and grids, serve as areas", {
  centres <- data.frame(region = c("North", "South"), lon = -80, lat = c(27, 19), area = 8e5)
  even <- tracks_from_positions(changed(two_birds[1, ], "lat", 1, 23), centres, error = 200)
  expect_near(north_to_south(even), 1, 0.05)
  expect_refusal(tracks_from_positions(two_birds, centres[1:3], error = 200), "`areas` has points")

  grid <- grid_regions(north_south, 200, sea = TRUE)
  tracks <- tracks_from_positions(two_birds[1, ], grid, error = 300)
  lat <- grid$lat[match(tracks$region, grid$region)]
  spread <- sqrt(weighted.mean((lat - 26)^2, tracks$likelihood)) * km_a_degree
  expect_near(spread, sqrt(300^2 + 200^2 / 12), 8)
})

test_that("calibration gives one bird's error, with each bird counted once", {
  north <- c(0, 1, 2, 5)
  calibration <- data.frame(bird = 1:4, true_lon = 10, true_lat = -north, lon = 10 - north, lat = 0)
  error <- position_error(calibration[c(1:4, 4, 4), ])
  expect_near(
    unlist(error[1:5]), c(c(-2, 2, sd(north), sd(north)) * km_a_degree, -1), 0.01
  )
  expect_equal(error$birds, 4)
  expect_refusal(position_error(calibration[1:3, ]), "at least 4")
})

test_that("bad positions and errors name the bird", {
  make <- function(birds = two_birds, ...) tracks_from_positions(birds, north_south, ...)
  expect_refusal(make(cbind(two_birds, sd_east = 1, sd_north = c(300, 4))), "degrees", "(\"b\")")
  expect_refusal(make(cbind(two_birds, sensor = c("gps", "solar-geolocator")), error = 0), "(\"b")
  expect_refusal(make(error = 4), "degrees", "\"a\"")
  expect_refusal(make(cbind(two_birds, sd_lat = 4)), "degrees", "\"a\"")
  expect_equal(nrow(make(error = list(sd_east = 4, sd_north = 4, unit = "km"))), 2)
  expect_refusal(make(error = 452000), "metres")
  expect_refusal(make(error = -100), "impossible")
  expect_refusal(make(error = "large"), "error")
  expect_refusal(make(), "error = 0")
  expect_refusal(make(changed(two_birds, "lat", 2, NA), error = 100), "position", "\"b\"")
  expect_refusal(make(changed(two_birds, "lat", 2, -40), error = 100), "zero in all", "\"b\"")
  expect_refusal(make(changed(two_birds, "lat", 2, -4), error = 0), "zero in all", "\"b\"")
  expect_refusal(make(changed(two_birds, "origin", 2, NA), error = 100), "Both", "\"b\"")
  expect_refusal(make(cbind(two_birds, region = "x"), error = 100), "neither")
  expect_refusal(make(two_birds[c(1, 1, 2), ], error = 100), "more than one", "\"a\"")
  expect_caution(make(changed(two_birds, "lat", 2, -1), error = 200), "outside.*1 bird .\"b\"")
})

test_that("a column of `birds` does not replace that of the positions unsaid", {
  box <- data.frame(region = "All", west = -90, east = -70, south = 10, north = 30)
  place <- function(...) {
    birds <- data.frame(bird = c("a", "b"), ...)
    tracks_from_positions(cbind(two_birds, season = "winter"), box, error = 0, birds = birds)
  }
  expect_warning(place(season = c("winter", "summer")), "season.*replaces.*1 bird \\(\"b\"")
  expect_warning(place(Origin = "Ohio"), "origin.*replaces")
  expect_silent(place(origin = "Maine", season = "Winter", lon = 0))
})
