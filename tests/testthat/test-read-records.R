sheet <- c(
  "Ring,Scheme,Date,Event,Site,Lat,Lon,Sex,Age,Remarks",
  "007,XXA,2019-05-17,New,M\u00fcritz,53.42,12.7,m,pullus,\"wet, \"\"cold\"\"\"",
  "007,XXB,2019-06-02,ringed,Coast,47.5,-8.125,F,AHY,",
  "007,xxa,2020-05-03,shot,Coast,,,,4,5\" mesh"
)

test_that("a sheet is decoded, and keeps its own fields as text", {
  read <- expect_no_warning(suppressMessages(read_records(saved_as(sheet))))
  expect_identical(read$bird, c("XXA 007", "XXB 007", "XXA 007"))
  expect_identical(read$event, c("ringing", "ringing", "dead"))
  expect_identical(read$lon, c(12.7, -8.125, NA))
  expect_identical(read$sex, c("male", "female", "unknown"))
  expect_identical(read$fully_grown, c(FALSE, TRUE, NA))
  expect_identical(read$remarks, c("wet, \"cold\"", "", "5\" mesh"))
  expect_identical(read_from(read_records, sheet, age_codes = "bbl")$age[3], "nestling")
  expect_identical(read_from(read_records, sheet, age_codes = "euring")$age[3], "after year 1")
  expect_same_in_all_forms(read_records, sheet)
})

test_that("the user's own names and codes are mapped", {
  path <- example_file("example-sheet.csv")
  expect_error(read_records(path), "no column for ring", class = "reencounter_error")
  columns <- c(ring = "ringnummer", date = "Datum", event = "Fund", lat = "Breite", lon = "Laenge")
  events <- c(e = "ringing", "T" = "dead")
  read <- without_reports(read_records(path, columns = columns, events = events))
  expect_identical(read$ring, c("004711", "004712", "004713", "004712"))
  expect_identical(read$lon[4], -5.99)
  expect_identical(import_log(read)$value[2], "W")
  expect_error(read_records(path, columns = c(ring = "Nummer")), "no column .Nummer")
  expect_error(read_records(path, columns = c(rnig = "Ring")), "The roles are")
  expect_error(read_records(path, events = c(E = "ringed")), "The events are")
  expect_error(read_from(read_records, c("ring,date,Date", "1,2,3")), "same name")
})

test_that("dates are read in every spelling", {
  spellings <- c(
    "2011-04-17", "2011/4/17 08:30", "2011-04-17T08:30:00Z", "17.04.2011", "4/17/2011", "20110417",
    "17 April 2011", "Sun, 17th Apr 2011", "April 17, 2011", "17-Apr-11", "17.IV.2011", "17APR2011"
  )
  for (spelling in spellings) expect_identical(dates_of(spelling), as.Date("2011-04-17"))
  expect_identical(dates_of("40650", date_order = "excel"), as.Date("2011-04-17"))
})

test_that("the order of day and month is never guessed", {
  for (dates in list("03/04/2011", "17/04/11", "40650", c("3.4.2011", "13.4.2011", "4.13.2011"))) {
    expect_error(dates_of(dates), "date_order", class = "reencounter_error")
  }
  expect_identical(dates_of("03/04/2011", date_order = "mdy"), as.Date("2011-03-04"))
  expect_identical(dates_of(c("03/04/2011", "13/04/2011"))[1], as.Date("2011-04-03"))
  expect_identical(dates_of(c("03/04/2011", "04/13/2011"))[1], as.Date("2011-03-04"))
  expect_length(dates_of(c("03/04/2011", "04/13/2011", "31/02/2011"), date_order = "dmy"), 1)
})

test_that("a date may be in three columns, or a year and its day", {
  expect_identical(
    read_from(read_records, c("ring,year,month,day", "1,2012,Mar,1"))$date, as.Date("2012-03-01")
  )
  expect_identical(
    read_from(read_records, c("ring,year,day", "1,2012,61", "2,2011,366"))$date,
    as.Date("2012-03-01")
  )
})

test_that("coordinates are read in every spelling, or logged", {
  good <- c("-3,5", "3.5 W", "W3.5", "3\u00b030'W", "-3 30 00", "\u22123.5")
  bad <- c("-3.5 W", "3.5 N", "3 61", "181", "3.5 30", "Inf", "0x10", "")
  read <- read_from(read_records, c("ring;date;lat;lon", paste0("1;2011-04-17;0;", c(good, bad))))
  expect_identical(read$lon, rep(c(-3.5, NA), c(length(good), length(bad))))
  expect_identical(import_log(read)$value, bad)
})

test_that("without an event column the earliest record is the ringing", {
  lines <- c("ring,date,condition", "A 1,2012-01-01,dead", "a1,2010-01-01,", "A1,2011-01-01,")
  expect_match(reports_of(read <- read_records(saved_as(lines))), "no event column")
  expect_identical(read$event, c("dead", "ringing", "unknown"))
  expect_identical(read_from(read_records, lines, events = "alive")$event[3], "alive")
})

test_that("quotes join lines only where they hold a line break", {
  row <- "1,2011-04-17,new,"
  broken <- read_from(read_records, c("ring,date,event,note", paste0(row, "\"two"), "lines\""))
  expect_identical(broken$note, "two lines")
  stray <- read_from(read_records, c("ring,date,event,note", paste0(row, c("\"a", "b", "c\""))))
  expect_identical(stray$note, c("\"a", "b", "c\""))
})

test_that("random sheets are read back, and their mutated lines accounted for", {
  withr::local_seed(3)
  orders <- c("%Y-%m-%d" = "ymd", "%d.%m.%Y" = "dmy", "%m/%d/%Y" = "mdy", "%Y%m%d" = "ymd")
  for (format in names(orders)) {
    truth <- data.frame(
      ring = sprintf("%07d", sample(1e6, 300)), date = as.Date("1950-01-01") + sample(25000, 300),
      event = sample(c("ringing", "alive", "dead"), 300, TRUE),
      lat = round(runif(300, -90, 90), 3), lon = round(runif(300, -180, 180), 3)
    )
    path <- tempfile()
    write <- if (format == "%d.%m.%Y") utils::write.csv2 else utils::write.csv
    write(transform(truth, date = format(date, format)), path, row.names = FALSE)
    expect_equal(without_reports(read_records(path))[names(truth)], truth)

    rows <- sample(300, 100)
    mutated <- saved_mutated(readLines(path), rows + 1)
    read <- without_reports(read_records(mutated, date_order = orders[[format]]))
    log <- import_log(read)
    kept <- setdiff(1:300, log$line[log$action == "set aside"] - 1)
    expect_identical(nrow(read), length(kept))
    expect_equal(read[!kept %in% rows, names(truth)], truth[-rows, ], ignore_attr = TRUE)
  }
})

test_that("a workbook keeps its dates, zeros and row numbers", {
  skip_if_not_installed("readxl")
  path <- example_file("example-workbook.xlsx")
  read <- without_reports(read_records(path, sheet = "records"))
  expect_identical(read$ring, c("004711", "004711"))
  expect_identical(read$date, as.Date(c("2019-05-03", "2020-06-02")))
  expect_identical(read$lat, c(47.52, 47.555))
  expect_identical(import_log(read)$line, 1:3)
  expect_error(read_records(path, sheet = 3), "The sheets are", class = "reencounter_error")
})

test_that("all unknown event codes are named", {
  file <- saved_as(c("ring,date,event", "1,2020-05-01,N", "1,2021-05-01,R", "1,2022-05-01,dead"))
  said <- capture_messages(suppressWarnings(read_records(file)))
  expect_match(said, "\"N\" and \"R\"", all = FALSE)
})
