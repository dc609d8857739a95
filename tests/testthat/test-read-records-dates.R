test_that("two sources of a date must agree, unless the user names one", {
  expect_error(read_case("entry-date.csv"), "different dates.*columns", class = "reencounter_error")
  truth <- as.Date(c("2016-05-14", "2016-05-15", "2017-06-21", "2018-01-17", "2017-05-19"))
  expect_identical(read_case("entry-date.csv", columns = c(year = "year"))$date, truth)
  read <- read_case("entry-date.csv", columns = c(date = "date"))
  expect_identical(unique(read$year), 2020L)
  expect_identical(import_log(read)$line, 2:6)
  german <- c("Ring;Jahr;Monat;Tag;Date", "1;2016;5;14;30.11.2020")
  expect_error(sheet_of(german), "different dates")
  columns <- c(year = "Jahr", month = "Monat", day = "Tag")
  expect_identical(sheet_of(german, columns = columns)$date, truth[1])
  slip <- sheet_of(c("ring,date,year,day", paste0(1:3, ",2016-02-01,2016,", c(32, 33, 32))))
  expect_identical(slip$ring, c("1", "3"))
  years <- saved_as(c("ring,event,date,year", "1,new,2020-11-30,2016"))
  expect_warning(suppressMessages(read_records(years)), "\"year\" disagrees")
})

test_that("mixed orders of day and month are named", {
  expect_error(read_case("mixed-dates.csv"), "mixed.*lines 2 .* and 5", class = "reencounter_error")
  said <- reports_of(read <- read_records(case_file("mixed-dates.csv"), date_order = "dmy"))
  expect_match(said, "mixed.*lines 2 .* and 5")
  expect_identical(import_log(read)$line, c(3L, 5L, 6L, 7L))
  file <- saved_as(c("ring;event;date", "1;new;12.31.2019", "2;new;30.12.2019"))
  expect_warning(read <- suppressMessages(read_records(file)), "mixed")
  expect_identical(read$date, as.Date(c("2019-12-31", "2019-12-30")))
})

test_that("a workbook that counts from 1904 is right", {
  skip_if_not_installed("readxl")
  read <- read_case("dates-1904.xlsx", date_order = "excel")
  expect_identical(read$date[1], as.Date("2015-05-14"))
  expect_false(counts_from_1904(example_file("example-workbook.xlsx"), "xlsx"))
  expect_true(counts_from_1904(saved_bytes(as.raw(c(9, 8, 0x22, 0, 2, 0, 1, 0))), "xls"))
  expect_false(counts_from_1904(saved_bytes(as.raw(c(9, 8, 0x22, 0, 2, 0, 0, 0))), "xls"))
})

test_that("a period is dated to its middle, with its accuracy", {
  periods <- c("2015-06", "2015", "2015-06-01/2015-06-11", "2015-06-01/05", "2015-06-09/01")
  read <- sheet_of(c("ring,event,date", paste0("1,dead,", periods)))
  expect_identical(read$date, as.Date(c("2015-06-16", "2015-07-02", "2015-06-06", "2015-06-03")))
  expect_identical(read$date_accuracy, c(15, 182, 5, 2))
  read <- sheet_of(c("ring,event,year,month,day", "1,dead,2015,2,", "1,dead,2015,,3"))
  expect_identical(c(read$month, read$date_accuracy), c(2, 14))
})

test_that("a column of accuracy is never passed over", {
  file <- saved_as(c("ring,event,date,date accuracy", paste0("1,dead,2015-07-01,", c(0, 7))))
  expect_warning(read <- suppressMessages(read_records(file)), "days or EURING codes")
  expect_identical(read$date_accuracy, c(0, NA))
  accuracy <- function(...) without_reports(read_records(file, columns = c(...)))$date_accuracy
  expect_identical(accuracy(date_accuracy = "date accuracy"), c(0, 7))
  expect_identical(accuracy(date_accuracy_code = "date accuracy"), c(0, 183))
})

test_that("a span of months is no day", {
  read <- sheet_of(c("ring,event,date", "1,new,2015-06/07", "2,new,2015-06-07"))
  expect_identical(read$date, as.Date(c("2015-07-01", "2015-06-07")))
  expect_equal(read$date_accuracy, c(30, 0))
})
