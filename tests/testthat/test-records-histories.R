faulty <- made_up_records("
  bird event date species condition
  fine dead 2001-01-01 NA dead
  fine alive 2001-01-01 a alive
  fine ringing 2000-06-01 a alive
  orphan alive 2000-06-01 a alive
  twice ringing 2000-06-01 a alive
  twice alive 2000-07-01 a alive
  twice ringing 2001-06-01 a sick
  twice alive 2002-06-01 a alive
  early alive 1999-06-01 a alive
  early ringing 2000-06-01 a alive
  ghost ringing 2000-06-01 a alive
  ghost dead 2000-07-01 a dead
  ghost alive 2000-08-01 a alive
  ghost dead 2000-09-01 a dead
  mixed ringing 2000-06-01 a alive
  mixed alive 2000-07-01 b alive
")

test_that("each contradiction is found, and nothing else", {
  problems <- check_histories(faulty)
  expect_identical(problems$row, c(4L, 7L, 8L, 9L, 13L, 14L, 16L))
  expect_identical(problems$problem, c(
    "no ringing", "ringed twice", "ringed twice", "found before ringing", "seen after death",
    "dead twice", "two species"
  ))
  expect_identical(nrow(check_histories(faulty[1:3, ])), 0L)
})

test_that("a ring is unique only within its scheme", {
  records <- read_from(read_euring, euring_record(scheme = c("XXA", "XXB"), metal = c(1, 4)))
  expect_identical(check_histories(records)$problem, "no ringing")
})

test_that("pairing leaves out faulty records unless they are kept", {
  expect_warning(pairs <- pair_records(faulty), "Left out 7 records", class = "reencounter_warning")
  expect_identical(pairs$bird, c("fine", "fine", "twice", "ghost"))
  expect_identical(pairs$elapsed, c(214L, 214L, 30L, 30L))
  expect_identical(pairs$species[1], "a")
  twice <- pair_records(faulty[5:8, ], keep = "ringed twice")
  expect_identical(twice$event, c("alive", "sick", "alive"))
  expect_identical(twice$elapsed, c(30L, 365L, 730L))
  expect_error(pair_records(faulty, keep = "no ringing"), class = "reencounter_error")
})

test_that("distances are great circles", {
  records <- made_up_records("
    bird event date lat lon
    a ringing 2000-06-01 0 179
    a alive 2000-07-01 0 -179
    a alive 2000-08-01 90 0
    a alive 2000-09-01 0 -1
    b ringing 2000-06-01 60 0
    b alive 2000-07-01 60 180
  ")
  expect_equal(pair_records(records)$distance, c(2, 90, 180, 60) * 111.195, tolerance = 1e-5)
})

test_that("encounters that come paired are checked too", {
  lines <- readLines(example_file("example-gamebirds-encounters.csv"))
  encounters <- read_from(read_gamebirds, sub("^000000103", "000000101", lines))
  expect_identical(check_histories(encounters)$problem, "dead twice")
  expect_identical(nrow(without_reports(pair_records(encounters))), 5L)
})

test_that("records of the wrong shape are refused", {
  expect_error(check_histories(1), class = "reencounter_error")
  expect_error(check_histories(transform(faulty, date = format(date))), "must hold dates")
  expect_error(check_histories(transform(faulty, event = "gone")), "unknown event")
  expect_error(pair_records(faulty[-1]), "no column bird")
})
