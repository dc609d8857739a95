bandings <- readLines(example_file("example-gamebirds-bandings.csv"))
encounters <- readLines(example_file("example-gamebirds-encounters.csv"))

test_that("summaries keep their counts, dated to the middle of their period", {
  read <- read_from(read_gamebirds, bandings)
  expect_identical(read$n, c(120L, 310L, 45L, 1250L, 60L))
  expect_identical(format(read$date, "%m-%d"), c("08-08", "08-28", "07-03", "09-13", "02-16"))
  expect_identical(read$age[1:3], c("after year 1", "year 1", "nestling"))
  expect_identical(read$sex[1:3], c("male", "female", "unknown"))
})

test_that("encounters come paired, with inexact dates decoded", {
  read <- read_from(read_gamebirds, encounters)
  expect_identical(read$ring[1], "000000101")
  expect_identical(read$event, c("dead", "alive", "dead", "dead", "dead", "unknown"))
  expect_identical(
    read$date, as.Date(c("2001-12-17", "2002-08-20", "2003-10-15", NA, "2004-01-15", "2004-11-16"))
  )
  expect_identical(read$date_accuracy, c(0, 0, 5, NA, NA, NA))
  expect_identical(c(read$year[4], read$month[4]), c(2002L, NA))
  expect_identical(read$elapsed[1:2], c(131L, 377L))
  expect_identical(read$distance[c(2, 6)], c(0, NA))
  expect_identical(read$by_ringer, 1:6 == 2)
})

test_that("an impossible day keeps its month, and an impossible month is set aside", {
  lines <- c(encounters[1], sub(",17,12,", ",31,11,", encounters[2]))
  read <- read_from(read_gamebirds, c(lines, sub(",17,12,", ",17,13,", encounters[2])))
  expect_identical(c(read$month, read$date_accuracy), c(11, 15))
  expect_identical(import_log(read)$action, c("mended", "set aside"))
})

test_that("files as people save them give the same result", {
  expect_same_in_all_forms(read_gamebirds, sub("Quebec", "Qu\u00e9bec", bandings))
  expect_same_in_all_forms(read_gamebirds, encounters)
  german <- sub("1250", "1.250", chartr(",.", ";,", bandings))
  german[1] <- gsub("[ :]", ".", toupper(german[1]))
  expect_identical(
    read_from(read_gamebirds, german)[1:21], read_from(read_gamebirds, bandings)[1:21]
  )
})

test_that("another table is refused by what it lacks", {
  expect_error(read_gamebirds(saved_as(c("Band,B Year", "1,2000"))), "lacks .*B Month")
})
