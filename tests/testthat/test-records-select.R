records <- made_up_records("
  bird event date lat fully_grown date_accuracy by_ringer
  a ringing 2000-05-05 50 TRUE 0 TRUE
  a alive 2000-05-31 50 TRUE 0 TRUE
  a dead 2001-05-02 40 TRUE 14 FALSE
  b ringing 2001-07-15 50 FALSE 0 TRUE
  b dead 2001-12-31 40 TRUE 42 FALSE
  c ringing 2002-07-16 50 NA 0 TRUE
  c dead 2003-01-01 50.04 TRUE NA FALSE
", lon = 0)
pairs <- pair_records(records)

selected <- function(x, ...) without_reports(select_records(x, ...))

test_that("each rule keeps what it says, up to its edges", {
  rows <- function(...) match(selected(pairs, ...)$date, pairs$date)
  expect_identical(rows(fully_grown = TRUE), 1:2)
  expect_identical(rows(ringing_years = 2001:2002), 3:4)
  expect_identical(rows(ringed_during = c("5 May", "July 15")), 1:3)
  expect_identical(rows(found_during = c("1 Dec", "2 May")), 2:3)
  expect_identical(rows(found_during = c("31 Dec", "2 May")), 2L)
  expect_identical(rows(event = "dead"), 2:4)
  expect_identical(rows(by_ringer = TRUE), 1L)
  expect_identical(rows(min_distance = 5), 2:3)
  expect_identical(rows(max_distance = 5), c(1L, 4L))
  expect_identical(rows(date_accuracy = 14), 1:2)
  expect_identical(rows(later_month = TRUE), 2:4)
  expect_identical(rows(), 1:4)
})

test_that("the count of each rule is printed and kept", {
  expect_message(
    kept <- select_records(pairs, fully_grown = TRUE, event = "dead"),
    "fully grown: 2 removed \\(1 not known\\)\n.*dead: 1 removed"
  )
  expect_identical(attr(kept, "selection")$left, 2:1)
})

test_that("rules about the ringing keep a bird's records together", {
  expect_identical(selected(records, fully_grown = TRUE)$bird, rep("a", 3))
  expect_error(select_records(records, event = "dead"), "pair_records")
})

test_that("bad rules are refused", {
  bad <- list(
    ringed_during = c("05-05", "07-15"), found_during = c("31 June", "1 July"), event = "shot",
    min_distance = -1, ringing_years = "2000", later_month = NA, dead = TRUE
  )
  for (name in names(bad)) {
    arguments <- c(list(pairs), bad[name])
    expect_error(do.call(select_records, arguments), name, class = "reencounter_error")
  }
})
