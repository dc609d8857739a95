records <- made_up_records("
  bird event date
  a ringing 2000-06-01
  a alive 2000-07-01
  a alive 2002-06-01
  a alive 2002-07-01
  a alive 2003-06-01
  a alive 2005-06-01
  b ringing 2000-06-01
  b alive 2001-06-01
  b alive 2005-06-01
  c ringing 2000-12-01
  c alive 2001-01-15
  c dead 2002-06-01
", origin = "North", place = "Marsh")

test_that("the m-array starts at the first recapture in a later year", {
  expect_message(counts <- tabulate_recaptures(pair_records(records), years = 3), "holds 3 birds")
  expect_identical(counts, data.frame(
    origin = "North", release_year = c(0L, 0L, 1L), recapture_year = c(1L, NA, 3L),
    n = c(1L, 2L, 1L)
  ))
})

test_that("a breeding season may run over New Year", {
  pairs <- pair_records(records[records$bird == "c", ])
  expect_message(counts <- tabulate_recaptures(pairs, first_month = 7), "No bird of .North")
  expect_identical(nrow(counts), 0L)
})

test_that("captures are ringings and live recaptures", {
  expect_message(captures <- tabulate_captures(records[10:12, ], "place", by = "origin"), "dead: 1")
  expect_identical(captures, data.frame(
    bird = "c", site = "Marsh", year = 2000:2001, day = c(336L, 15L), origin = "North"
  ))
  southern <- tabulate_captures(records[10:11, ], "place", first_month = 12)
  expect_identical(c(southern$year, southern$day), c(2000L, 2000L, 1L, 46L))
  expect_error(tabulate_captures(records), "site", class = "reencounter_error")
})

test_that("the simulated export goes through to a fit that finds the simulation's values", {
  pairs <- read_euring(example_file("example-euring.txt.gz")) |>
    pair_records() |>
    assign_origin(list(W = "XXW", C = "XXC", E = "XXE"), by = "scheme") |>
    without_reports()
  flyways <- data.frame(
    region = c("West", "East"), west = c(-20, 10), east = c(10, 45), south = 0, north = 45
  )
  fit <- without_reports(fit_connectivity(
    tabulate_reencounters(assign_region(pairs, flyways)),
    recaptures = tabulate_recaptures(pairs), control = mcmc_control(seed = 1, threads = 1)
  ))
  estimates <- rbind(summary(fit, "return_rate"), summary(fit, "ringed"))
  expect_true(all(abs(estimates$estimate - c(0.4, 3000, 4000, 3000)) < 3 * estimates$sd))
})

test_that("ages at capture are right where dates have a time of day", {
  records <- data.frame(
    bird = 1:2, event = "ringing", date = as.POSIXct("2020-06-01 08:00", tz = "UTC"), place = "A",
    age = c("year 2", "after year 1")
  )
  expect_identical(tabulate_captures(records, "place", ages = TRUE)$age, c("adult", "adult"))
})
