test_that("longitudes are gathered round their widest gap", {
  expect_equal(gather_longitudes(c(-10, 30, NA)), c(-10, 30, NA))
  expect_equal(gather_longitudes(c(-100, -70)), c(-100, -70))
  expect_equal(gather_longitudes(c(170, -170)), c(170, 190))
  expect_identical(degree_labels(c(190, 0), c("W", "E")), c("170\u00b0W", "0\u00b0"))
})

skip_if_not_installed("sf")

test_that("areas on the map are those on the globe, in the Pacific, at a pole and worldwide", {
  boxes <- list(
    laea = c(160, 220, -40, 60), "laea.*lat_0=90" = c(-180, 180, 60, 90),
    "laea.*lat_0=-90" = c(-180, 180, -90, -50), eqearth = c(-150, 150, -60, 70)
  )
  for (name in names(boxes)) {
    box <- boxes[[name]]
    outline <- divide_edges(as_ring(do.call(rectangle, as.list(box))), 1)
    frame <- map_frame(outline$lon, outline$lat)
    expect_match(frame$crs$input, name)
    drawn <- fit_outline(outline, frame)
    z <- frame$forward(drawn$lon, drawn$lat)
    expect_true(all(in_frame(z, frame)))
    # On a sphere, which differs from the ellipsoid by under 1%.
    area <- 6371007^2 * diff(box[1:2]) * pi / 180 * diff(sinpi(box[3:4] / 180))
    expect_equal(sum(tapply(z, drawn$ring, shoelace)), area, tolerance = 0.01)
  }
})

test_that("a user's projection is used, and their layers in degrees fall in place", {
  skip_if_not_installed("maps")
  # The origin of the European equal-area grid, at 10 E and 52 N.
  built <- ggplot2::ggplot_build(map_areas(two_boxes, projection = 3035))
  panel <- built$layout$panel_params[[1]]
  at <- built$layout$coord$transform(data.frame(x = 10, y = 52), panel)
  expect_equal(panel$x_range[1] + at$x * diff(panel$x_range), 4321e3)
  expect_equal(panel$y_range[1] + at$y * diff(panel$y_range), 3210e3)
})

test_that("a projection that is none, or that hides a place, is refused", {
  expect_refusal(map_frame(0, 0, "flat"), "`projection`", "\"flat\"")
  expect_refusal(map_frame(0, 0, 1:2), "`projection`")
  expect_refusal(map_frame(c(0, 170), c(0, 5), "+proj=ortho"), "cannot show", "longitude 170")
  expect_null(map_frame(0, 0, 4326)$crs)
})
