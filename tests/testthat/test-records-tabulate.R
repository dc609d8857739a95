records <- made_up_records("
  bird event date origin region
  a ringing 2000-06-01 North NA
  a dead 2002-01-01 North East
  a alive 2001-12-01 North West
  b ringing 2000-07-01 North NA
  b dead 2000-12-01 North West
  c ringing 2000-07-01 South NA
  c dead 2000-12-01 South NA
  d ringing 2000-07-01 South NA
")
pairs <- pair_records(records)

test_that("each bird counts once, and empty cells are kept", {
  messages <- capture_messages(counts <- tabulate_reencounters(pairs))
  expect_match(messages[1], "Without region: 1")
  expect_match(messages[2], "1 repeat")
  expect_identical(counts, data.frame(origin = "North", region = "West", n = 2L))
  pairs$origin <- factor(pairs$origin, c("South", "North"))
  pairs$region <- factor(pairs$region, c("West", "East"))
  expect_identical(without_reports(tabulate_reencounters(pairs))$n, c(0L, 0L, 2L, 0L))
})

test_that("reencounters can be counted by month", {
  expect_identical(without_reports(tabulate_reencounters(pairs, months = TRUE)), data.frame(
    origin = "North", ringing_month = 6:7, region = "West", recovery_month = 12L, n = 1L
  ))
})

test_that("birds ringed are counted only on the user's word", {
  expect_error(tabulate_ringed(records), "every_bird_ringed", class = "reencounter_error")
  expect_error(tabulate_ringed(pairs, every_bird_ringed = TRUE), "never found")
  expect_identical(
    tabulate_ringed(records, months = TRUE, every_bird_ringed = TRUE),
    data.frame(
      origin = c("North", "North", "South"), ringing_month = c(6L, 7L, 7L), n = c(1L, 1L, 2L)
    )
  )
  expect_warning(tabulate_ringed(records[-8, ], every_bird_ringed = TRUE), "mark of a databank")
})

test_that("banding summaries add up their counts", {
  ringed <- read_gamebirds(example_file("example-gamebirds-bandings.csv")) |>
    select_records(fully_grown = TRUE) |>
    assign_origin(list(Canada = c("Ontario", "Quebec"))) |>
    tabulate_ringed() |>
    without_reports()
  expect_identical(ringed$n, 120L + 310L + 1250L)
})

test_that("species are not pooled in silence", {
  records$species <- rep(c("x", "y"), c(3, 5))
  expect_warning(tabulate_ringed(records, every_bird_ringed = TRUE), "pools 2 species")
  apart <- tabulate_ringed(records, every_bird_ringed = TRUE, by = "species")
  expect_identical(apart$n, c(1L, 1L, 2L))
})

test_that("a missing step is named", {
  expect_error(tabulate_reencounters(records), "pair_records")
  expect_error(tabulate_reencounters(pairs[names(pairs) != "region"]), "assign_region")
})
