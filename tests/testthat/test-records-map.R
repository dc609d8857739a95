test_that("longitudes are gathered round their widest gap", {
  expect_equal(gather_longitudes(c(-10, 30, NA)), c(-10, 30, NA))
  expect_equal(gather_longitudes(c(-100, -70)), c(-100, -70))
  expect_equal(gather_longitudes(c(170, -170)), c(170, 190))
  expect_identical(degree_labels(c(190, 0), c("W", "E")), c("170\u00b0W", "0\u00b0"))
})

test_that("the map joins each reencounter to its ringing, over the date line", {
  skip_if_not_installed("maps")
  pairs <- pair_records(made_up_records("
    bird event date lat lon
    a ringing 2000-06-01 65 -165
    a dead 2001-01-01 -40 175
    a alive 2000-09-01 NA NA
  "))
  expect_message(map <- map_records(pairs), "Left out 1 reencounter")
  line <- ggplot2::layer_data(map, 2)
  expect_equal(unlist(line[c("x", "y", "xend", "yend")], use.names = FALSE), c(175, -40, 195, 65))
  expect_true(any(ggplot2::layer_data(map, 1)$x > 195))
  expect_error(without_reports(map_records(pairs[2, ])), class = "reencounter_error")
})
