test_that("the log goes along with ordinary operations", {
  read <- read_case("no-longitude.csv")
  log <- import_log(read)
  expect_identical(log$line, 2L)
  limit <- 2017
  for (x in list(
    subset(read, event == "dead"), subset(read, select = c(ring, date)), head(read, 2),
    transform(read, late = year >= limit), pairs_of(read), split(read, read$event)$dead,
    rbind(read[1:2, ], read[3:5, ], make.row.names = FALSE)
  )) {
    expect_identical(import_log(x), log)
  }
  expect_identical(class(read["ring"]), "data.frame")
  both <- rbind(read, read_case("mixed-dates.csv", date_order = "dmy"))
  expect_identical(import_log(both)$file, rep(c("no-longitude.csv", "mixed-dates.csv"), c(1, 4)))
  expect_error(rbind(read, pairs_of(read)), "pair_records", class = "reencounter_error")
})

test_that("times are taken as the day that they show", {
  read <- read_case("condition.csv")
  pairs <- pairs_of(read)
  withr::local_timezone("America/Vancouver")
  times <- list(
    as.POSIXct(read$date), as.POSIXct(paste(read$date, "23:30")),
    as.POSIXct(format(read$date), tz = "Pacific/Auckland")
  )
  for (time in times) expect_identical(pairs_of(transform(read, date = time)), pairs)
  expect_identical(nrow(pairs), 7L)
})

test_that("tibbles go through every step", {
  skip_if_not_installed("tibble")
  read <- tibble::as_tibble(read_case("no-longitude.csv"))
  expect_identical(import_log(read[read$event == "dead", ])$line, 2L)
  everywhere <- data.frame(name = "All", west = -20, east = 20, south = 0, north = 60)
  counts <- expect_no_warning(suppressMessages(
    pair_records(read) |>
      select_records(event = "dead", later_month = TRUE) |>
      assign_origin(everywhere) |>
      assign_region(everywhere) |>
      tabulate_reencounters(months = TRUE)
  ))
  expect_identical(c(counts$recovery_month, counts$n), c(2L, 1L))
})

test_that("any table of places can be given regions and origins", {
  places <- data.frame(place = "ES")
  areas <- list(Iberia = "ES")
  expect_identical(without_reports(assign_region(places, areas))$region, factor("Iberia"))
  expect_identical(without_reports(assign_origin(places, areas))$origin, factor("Iberia"))
})

test_that("a decimal comma in R's output changes nothing that is read", {
  read <- function() list(read_case("no-longitude.csv"), read_case("gb-dates.csv", read_gamebirds))
  usual <- read()
  withr::local_options(OutDec = ",")
  expect_identical(expect_no_warning(read()), usual)
})
