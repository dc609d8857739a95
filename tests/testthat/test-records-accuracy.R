by_month <- function(pairs, ...) tabulate_reencounters(placed(pairs), months = TRUE, ...)

test_that("months that are not known are not counted", {
  records <- read_case("inexact.txt", read_euring)
  expect_warning(counts <- by_month(pairs_of(records)), "Left out 3 .*inexact_dates")
  expect_identical(unlist(counts[c(2, 4, 5)], use.names = FALSE), c(8L, 1L, 1L))
  expect_identical(sum(by_month(pairs_of(records), inexact_dates = TRUE)$n), 4L)
  ringed <- function(...) tabulate_ringed(placed(records), every_bird_ringed = TRUE, ...)
  expect_identical(without_reports(ringed(months = TRUE))$n, 3L)
  expect_identical(without_reports(ringed(years = TRUE))$n, 4L)
  expect_identical(without_reports(ringed(years = TRUE, first_month = 7))$n, 3L)
})

test_that("a postmark, a skeleton and a band alone give no date of death", {
  read <- read_case("gb-dates.csv", read_gamebirds)
  expect_identical(read$date_accuracy, c(0, 5, NA, NA, NA, NA))
  counts <- without_reports(by_month(read))
  expect_identical(c(counts$recovery_month, counts$n), c(12L, 2L))
  found <- read_case("manipulated.txt", read_euring)
  expect_identical(found$bird[is.na(found$date_accuracy)], "XXA Z10005")
})

test_that("selection heeds the accuracy of both dates", {
  pairs <- pairs_of(read_case("inexact.txt", read_euring))
  birds <- function(...) substring(kept_by(pairs, ...)$bird, 10)
  expect_identical(birds(date_accuracy = 14, ringing_date_accuracy = 14), "1")
  expect_identical(birds(ringed_during = c("1 June", "31 August")), c("1", "2", "3"))
  expect_identical(birds(found_during = c("1 January", "31 July")), c("1", "3", "4"))
  expect_identical(birds(found_during = c("1 April", "31 July")), character())
  pairs <- pairs_of(sheet_of(c("ring,event,date", "1,new,2015-05-01", "1,dead,2015")))
  expect_identical(nrow(kept_by(pairs, later_month = TRUE)), 0L)
})

test_that("histories are at fault only beyond the accuracy of their dates", {
  problems <- check_histories(read_case("inexact-death.txt", read_euring))
  expect_identical(c(problems$bird, problems$problem), c("XXA Z50002", "seen after death"))
  records <- sheet_of(c(
    "ring,event,date", "1,new,2015-05-25", "1,dead,2015-05", "2,new,2015-06-25", "2,dead,2015-05"
  ))
  expect_identical(check_histories(records)$row, 4L)
})

test_that("one bad record costs only itself", {
  read <- read_case("early-sighting.csv")
  expect_identical(check_histories(read)$date, as.Date("2019-03-20"))
  expect_identical(format(pairs_of(read)$ringing_date), rep("2019-06-14", 3))
  read <- sheet_of(c(
    "ring,event,date", "1,caught,2015-05-01", "1,shot,2005-11-01", "1,seen,2016-13-01",
    "1,caught,2016-05-00", "1,caught,2017-05-01"
  ))
  expect_identical(pairs_of(read)$elapsed, 731L)
  read <- read_case("no-longitude.csv")
  expect_identical(is.na(pairs_of(read)$distance), c(TRUE, FALSE))
  expect_identical(c(nrow(read), import_log(read)$line), c(5L, 2L))
  lines <- euring_record(metal = c(1, 4), position = c("+47", "+473000-0081500"))
  read <- read_from(read_euring, lines)
  expect_identical(pairs_of(read)$distance, NA_real_)
})

test_that("a bird dead at ringing was not released", {
  records <- placed(read_case("dead-at-ringing.txt", read_euring))
  expect_message(counts <- tabulate_ringed(records, every_bird_ringed = TRUE), "1 bird dead")
  expect_identical(counts$n, 4L)
  records <- placed(sheet_of(c(
    "ring,date,event,condition", "1,2015-05-01,new,tot", "1,2016-05-01,seen,", "2,2015-05-01,new,"
  )))
  expect_identical(without_reports(tabulate_ringed(records, every_bird_ringed = TRUE))$n, 1L)
  expect_identical(check_histories(records)$problem, "seen after death")
  expect_identical(without_reports(tabulate_captures(records[-2, ], "region"))$bird, "2")
})

test_that("a death of unknown accuracy gives the fidelity model no year", {
  records <- read_case("manipulated.txt", read_euring)
  deaths <- without_reports(tabulate_captures(records, "place", dead = TRUE))
  expect_identical(nrow(deaths), 5L)
  records$date_accuracy[2] <- NA
  expect_identical(without_reports(tabulate_captures(records, "place", dead = TRUE)), deaths[-1, ],
    ignore_attr = TRUE
  )
})

test_that("birds can be selected by their treatment and by the cause of recovery", {
  pairs <- pairs_of(read_case("manipulated.txt", read_euring))
  birds <- function(...) as.integer(substring(kept_by(pairs, ...)$bird, 10))
  expect_identical(pairs$ringing_manipulated, c("N", "H", "T", "M", "N", "N"))
  expect_identical(birds(unmanipulated = TRUE), c(1L, 5L, 6L))
  expect_identical(birds(bird_found = TRUE), c(1:4, 6L))
  expect_identical(birds(cause = "shot"), 1:3)
  expect_identical(birds(unmanipulated = TRUE, bird_found = TRUE, cause = "shot"), 1L)
  counts <- without_reports(tabulate_reencounters(placed(pairs), by = "is_manipulated"))
  expect_identical(counts$n, c(3L, 3L))
  lines <- readLines(case_file("manipulated.txt"))
  lines[2] <- sub("|N|0|-", "|N|6|-", lines[2], fixed = TRUE)
  moved <- pairs_of(read_from(read_euring, lines))
  expect_identical(kept_by(moved, unmoved = TRUE)$bird, pairs$bird[-1])
  expect_error(select_records(pairs, cause = "eaten"), "cause", class = "reencounter_error")
  read <- read_case("gb-recaptures.csv", read_gamebirds)
  expect_identical(read$by_ringer, c(TRUE, TRUE, TRUE, FALSE, FALSE))
  expect_identical(read$recovery_cause[3:5], c("caught by a ringer", "seen", "shot"))
  expect_identical(nrow(kept_by(read, unmanipulated = TRUE)), 5L)
})
