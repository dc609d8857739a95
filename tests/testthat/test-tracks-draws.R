# The objects have the shapes that the three packages document.
winter <- list(winter = c(12, 1, 2))
maine <- data.frame(bird = "a", origin = "Maine")
odds_of <- function(north) north / (1 - north) * box_km2[2] / box_km2[1]

test_that("draws give their share of each region over its area", {
  draws <- data.frame(bird = "a", origin = "Maine", lon = -80, lat = rep(c(30, 10), c(30, 70)))
  tracks <- tracks_from_draws(draws, north_south)
  expect_near(north_to_south(tracks), odds_of(0.3), 1e-4)
  listed <- list(a = as.matrix(draws[3:4]))
  expect_equal(tracks_from_draws(listed, north_south, birds = maine), tracks)
  expect_refusal(tracks_from_draws(draws[1:5, ], north_south), "fewer than 20", "\"a\"")
  expect_refusal(tracks_from_draws(list(a = 1), north_south, birds = maine), "cannot be read")
  expect_refusal(tracks_from_draws(list(b = draws), north_south, birds = maine), "no row", "\"b\"")
  expect_caution(tracks_from_draws(changed(draws, "lon", 20:90, 0), north_south), "outside")
})

test_that("SGAT, FLightR and GeoPressureR are pooled by the days of each season", {
  time <- as.POSIXct(c("2020-11-20", "2020-12-10", "2021-02-10", "2021-12-10"), tz = "UTC")
  lat <- rbind(rep(40, 50), rep(c(30, 10), c(10, 40)), rep(c(30, 10), c(20, 30)), rep(30, 50))
  chain <- aperm(array(c(0 * lat + 280, lat), c(4, 50, 2)), c(1, 3, 2))
  sgat <- list(model = list(time = time), x = list(chain, chain))
  read <- function(x) tracks_from_draws(list(a = x), north_south, birds = maine, seasons = winter)
  tracks <- read(sgat)
  expect_equal(tracks$year, c(2020, 2020, 2021))
  expect_near(north_to_south(tracks[1:2, ]), odds_of(0.3), 1e-4)

  flightr <- list(
    Spatial = list(Grid = cbind(lon = -80, lat = c(10, 30, 40), Stay = 1)),
    Results = list(
      Quantiles = data.frame(time = time),
      Points.rle = lapply(1:4, function(i) rle(match(lat[i, ], c(10, 30, 40))))
    )
  )
  expect_equal(read(flightr), tracks)

  # Ten days of the winter at the first place, and thirty at the second.
  ends <- as.POSIXct(c("2020-10-01", "2020-12-10", "2020-12-11", "2021-01-09"), tz = "UTC")
  path <- data.frame(
    stap_id = 1:2, j = rep(1:50, each = 2), lon = -80, lat = c(lat[2:3, ]), start = ends[c(1, 3)],
    end = ends[c(2, 4)]
  )
  expect_near(north_to_south(read(path)), odds_of(0.35), 1e-4)
  grouped <- list(
    model = list(time = time[2:3], twilight = ends, group = c(1, 1, 2, 2)), x = list(chain[2:3, , ])
  )
  expect_equal(read(grouped), read(path))
  expect_refusal(tracks_from_draws(list(a = sgat), north_south, birds = maine), "seasons", "\"a\"")
})

test_that("a time is of the day that it shows", {
  midnight <- as.POSIXct("2020-12-01", tz = "Etc/GMT-1")
  expect_equal(track_periods(midnight, midnight, "a")$start, as.Date("2020-12-01"))
})
