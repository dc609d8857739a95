skip_if_not_installed("maps")

test_that("the map of areas draws the regions in their colours, and names the origins", {
  plot <- map_areas(robin$regions, robin$sites, projection = "plain")
  regions <- drawn_by(plot, "GeomMapArea")[[2]]
  expect_equal(rev(regions$fill), unname(region_colours(levels(robin$reencounters$region))))
  expect_equal(drawn_by(plot, "GeomPoint")[[1]]$y, robin$sites$lat)
  expect_equal(drawn_by(plot, "GeomMapLabel")[[1]]$label, robin$sites$name)
  expect_s3_class(plot$coordinates, "CoordCartesian")
  expect_false(inherits(plot$coordinates, "CoordSf"))
})

test_that("twelve regions have their numbers on the map and in the legend", {
  boxes <- data.frame(region = month.name, west = 1:12, east = 2:13, south = 0, north = 5)
  plot <- map_areas(boxes, projection = "plain")
  expect_equal(drawn_by(plot, "GeomMapLabel")[[1]]$label, as.character(1:12))
  legend <- ggplot2::ggplot_build(plot)$plot$scales$get_scales("fill")
  expect_equal(legend$get_labels()[12], "12 December")
})

test_that("an arrow's width is in step with the published proportion", {
  regions <- data.frame(region = c("B", "A"), lon = c(30, 0), lat = c(40, 10))
  origins <- data.frame(origin = c("one", "two"), lon = 0, lat = 40)
  plot <- map_connectivity(kania_busse(), regions, origins, projection = "plain")
  solid <- Find(function(layer) "uncertain" %in% names(layer$data), plot$layers)
  # Those to A run due south, so the width of their tails is in longitude.
  tails <- subset(outline_of(solid), abs(lat - 40) < 1e-9)
  to_a <- subset(solid$data, region == "A")
  widths <- tapply(tails$lon, tails$area, function(x) diff(range(x)))[paste(to_a$area)]
  expect_equal(widths[to_a$origin == "two"][[1]] / widths[to_a$origin == "one"][[1]], 0.2 / 0.5)
  labels <- drawn_by(plot, "GeomMapLabel")[[1]]$label
  expect_equal(sub("\n.*", "", labels[nzchar(labels)]), c("80%", "50%", "50%", "20%"))
  expect_renders(plot)
  expect_refusal(
    map_connectivity(kania_busse(), regions[1, ], origins), "`regions` has no place for \"A\""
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
  expect_equal(rank(drawn_by(counts, "GeomMapLink")[[1]]$linewidth), c(6, 4, 5, 2, 2, 2))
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
  expect_setequal(substr(drawn_by(map, "GeomMapLabel")[[1]]$label, 1, 1), c(LETTERS[1:5], ""))
  expect_equal(levels(plot(fit)$data$item), LETTERS[13:1])
})
