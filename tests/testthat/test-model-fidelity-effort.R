test_that("a day beside a month is the day of that month", {
  visits <- data.frame(site = "A", year = 2020, month = c("May", "Jun", "Jul"), day = 2)
  expect_equal(capture_effort(visits)$days, 3)
  expect_equal(capture_effort(transform(visits, day = c(130, 160, 160)))$days, 2)
  expect_refusal(capture_effort(transform(visits, day = 31)), "no date", "row 2 (\"Jun 31\")")

  moved <- data.frame(bird = 1, site = c("a", "b"), year = 2001, month = c(7, 5), day = c(1, 20))
  expect_equal(fidelity_data(moved, site_effort)$histories$site, 2)
})

test_that("effort is the number of distinct days", {
  captures <- data.frame(
    site = c(7, 7, 7, 7, 3), species = c("a", "b", "a", "a", "b"),
    date = c("2020-05-02", "2020-05-02", "2020-05-12", "2021-05-02", "2020-05-03")
  )
  expected <- data.frame(site = c(7, 7, 3), year = c(2020L, 2021L, 2020L), days = c(2L, 1L, 1L))
  expect_equal(capture_effort(captures), expected)
  expect_caution(capture_effort(captures[captures$species == "a", ]), "one species")
  expect_refusal(capture_effort(data.frame(bird = "A1", site = "a", year = 2001)), "`day`")
})

test_that("a time counts for the day that it shows, in any time zone", {
  withr::local_timezone("America/New_York")
  times <- list(
    .POSIXct(86400 * as.numeric(as.Date("2020-01-01"))), as.POSIXct("2020-12-31 23:30"),
    as.POSIXlt("2020-01-01 00:30", tz = "Asia/Tokyo")
  )
  for (time in times) {
    visits <- data.frame(site = "A")
    visits$date <- time
    expect_equal(capture_effort(visits)$year, 2020)
  }
})
