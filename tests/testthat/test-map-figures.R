skip_if_not_installed("maps")

test_that("the map of areas draws the outlines given, and its labels stand apart", {
  plot <- map_areas(robin$regions, robin$sites)
  regions <- drawn_by(plot, "GeomPolygon")[[2]]
  expect_equal(regions$x, robin$regions$lon)
  expect_equal(unique(regions$fill), unname(region_colours(levels(robin$reencounters$region))))
  expect_equal(drawn_by(plot, "GeomPoint")[[1]]$y, robin$sites$lat)
  labels <- drawn_by(plot, "GeomLabel")[[1]]
  expect_equal(labels$label, robin$sites$name)
  expect_true(all(dist(labels$x) > 8 | dist(labels$y) > 2))
  expect_renders(plot)
})

test_that("an arrow's width is in step with the published proportion", {
  regions <- data.frame(region = c("B", "A"), lon = c(30, 0), lat = c(40, 10))
  origins <- data.frame(origin = c("one", "two"), lon = 0, lat = 40)
  plot <- map_connectivity(kania_busse(), regions, origins)
  arrows <- drawn_by(plot, "GeomPolygon")[[2]]
  # Those to A run due south, so the width of their tails is in longitude.
  south <- arrows[arrows$fill == region_colours(c("A", "B"))[["A"]] & abs(arrows$y - 40) < 1e-9, ]
  widths <- tapply(south$x, south$PANEL, function(x) diff(range(x)))
  expect_equal(widths[[2]] / widths[[1]], 0.2 / 0.5)
  expect_equal(
    sub("\n.*", "", drawn_by(plot, "GeomLabel")[[1]]$label), c("50%", "50%", "20%", "80%")
  )
  expect_renders(plot)
  expect_error(
    map_connectivity(kania_busse(), regions[1, ], origins), "`regions` has no place for \"A\"",
    class = "reencounter_error"
  )
})

test_that("the nightingale maps have the paper's counts and its very uncertain arrows", {
  fit <- fit_connectivity(
    nightingale$reencounters,
    recaptures = nightingale$recaptures, control = figure_control(),
    priors = list(proportion = prior_stick_breaking(c("Central", "West", "East")))
  )
  map <- function(...) map_connectivity(fit, nightingale$regions, nightingale$origins, ...)
  counts <- map(show = "reencounters")
  expect_equal(counts$data$found, c(16, 4, 5, 1, 1, 1))
  expect_equal(rank(drawn_by(counts, "GeomSegment")[[1]]$linewidth), c(6, 4, 5, 2, 2, 2))
  expect_equal(map()$data$uncertain[1:9], 1:9 %in% 8:9)
})

test_that("a seasonal map needs its sets and one season", {
  fit <- two_season_fit()
  regions <- data.frame(name = c("North", "Middle", "South"), lon = 10, lat = c(60, 45, 30))
  origins <- data.frame(name = "Coast", lon = 10, lat = 60)
  map <- function(...) map_connectivity(fit, regions, origins, ...)
  expect_error(map(), "`sets`", class = "reencounter_error")
  expect_error(map(sets = list(Coast = 4)), "one season", class = "reencounter_error")
  winter <- map(sets = list(Coast = 4), season = "winter")
  expect_equal(winter$data$estimate[3], mean(draws_of(fit, "proportion[Coast,4,South,winter]")))
  expect_true(all(map(sets = list(Coast = 1), season = "winter")$data$uncertain))
})

test_that("with many regions, figures name them and maps draw the five largest shares", {
  skip_if_not_installed("maps")
  found <- rbind(x = stats::setNames(c(5:1 * 100, rep(1, 8)), LETTERS[1:13]))
  fit <- fit_connectivity(found * 0, tracks = found, control = figure_control())
  regions <- data.frame(region = LETTERS[1:13], lon = 3 * 1:13, lat = 40)
  map <- map_connectivity(fit, regions, data.frame(origin = "x", lon = 15, lat = 60))
  expect_setequal(substr(drawn_by(map, "GeomLabel")[[1]]$label, 1, 1), LETTERS[1:5])
  expect_equal(levels(plot(fit)$data$item), LETTERS[13:1])
})
