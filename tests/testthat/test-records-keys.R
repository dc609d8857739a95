records <- read_from(read_records, c(
  "ring,event,date,age,sex,ring type,place",
  "1,new,2000-06-01,pullus,U,steel,Hill", "1,dead,2002-02-01,adult,M,,Shore",
  "2,new,2001-03-01,adult,F,alloy,Hill", "2,dead,2001-09-01,,,,Shore",
  "3,new,2000-08-01,full grown,F,alloy,Hill", "3,dead,2001-01-01,adult,F,,Shore",
  "4,new,2000-09-01,HY,M,steel,Wood", "5,new,2001-04-01,SY,M,steel,Wood"
))
records <- transform(records, origin = "A", region = "B")
pairs <- pair_records(records)
ringed <- function(...) tabulate_ringed(records, every_bird_ringed = TRUE, ...)

test_that("age is that at ringing, and unknown ages leave both tables", {
  expect_message(found <- tabulate_reencounters(pairs, ages = TRUE), "Without age: 1")
  expect_message(all <- ringed(ages = TRUE), "Without age: 1")
  expect_identical(found, data.frame(origin = "A", age = c("adult", "young"), region = "B", n = 1L))
  expect_identical(all, data.frame(origin = "A", age = c("adult", "young"), n = 2L))
})

test_that("years begin in the month that is asked for", {
  found <- tabulate_reencounters(pairs, years = TRUE)
  expect_identical(found$ringing_year, c(2000L, 2000L, 2001L))
  expect_identical(found$recovery_year, c(2001L, 2002L, 2001L))
  found <- tabulate_reencounters(pairs, years = TRUE, first_month = 7)
  expect_identical(found$ringing_year, c(1999L, 2000L, 2000L))
  expect_identical(found$recovery_year, c(2001L, 2000L, 2001L))
  expect_identical(
    ringed(years = TRUE, first_month = 7),
    data.frame(origin = "A", ringing_year = 1999:2000, n = c(1L, 4L))
  )
  expect_error(ringed(years = TRUE, months = TRUE, first_month = 7), class = "reencounter_error")
  expect_error(ringed(first_month = 7), "years = TRUE")
  expect_error(ringed(ages = TRUE, by = "age"), "anyway")
  expect_error(ringed(years = "yes"), "TRUE or FALSE")
})

test_that("a bird is in the same group in both tables", {
  by <- c("sex", "ring_type", "ringing_place")
  messages <- capture_messages(found <- tabulate_reencounters(pairs, by = by))
  expect_match(messages, "taken at ringing")
  expect_identical(found[c(by, "n")], data.frame(
    sex = c("female", "unknown"), ring_type = c("alloy", "steel"), ringing_place = "Hill", n = 2:1
  ))
  expect_identical(merge(found[by], ringed(by = by))$n, 2:1)
  expect_message(found <- tabulate_reencounters(pairs, by = "place"), "that of the find")
  expect_identical(found$place, "Shore")
})
