long <- data.frame(
  origin = rep(c("Coast", "Hills"), each = 2), region = c("West", "East"),
  n = c(41L, 0L, 12L, 1027L)
)

test_that("long and wide tables give the same counts", {
  tables <- list(
    c("Origin ,REGION,N", "Coast,West,41", "Coast,East,0", "Hills,West,12.0", "Hills,East,1027"),
    c("origin,West,East", "Coast,41,0", "Hills,12,\"1,027\""),
    c(";West;East;Total", "Coast;41;-;41", "Hills;12;1.027;1.039", "Total;53;1.027;1.080"),
    c("Population\tWest\tEast", "Coast\t41\t", "Hills\t12\t1 027", "\t53\t1 027"),
    utils::capture.output(utils::write.csv(long))
  )
  for (table in tables) {
    read <- expect_no_warning(suppressMessages(read_counts(saved_as(table))))
    expect_identical(without_log(read), long)
  }
  expect_same_in_all_forms(read_counts, tables[[1]])
  expect_same_in_all_forms(read_counts, sub("Coast", "C\u00f4te", tables[[3]]))
  turned <- counts_of("region,Coast,Hills", "West,41,12", "East,0,1027")
  expect_equal(turned[c(1, 3, 2, 4), ], long, ignore_attr = TRUE)
})

test_that("every input table can be read", {
  expect_identical(
    counts_of("origin,Apr,May", "a,1,2"), data.frame(origin = "a", ringing_month = 4:5, n = 1:2)
  )
  expect_identical(
    counts_of("site,X2004,X2005", "01,9,8"), data.frame(site = "01", year = 2004:2005, days = 9:8)
  )
  expect_identical(
    counts_of("origin,release year,released,1,2,not again", "a,0,9,3,1,5", "a,1,3,-,1,2"),
    data.frame(
      origin = "a", release_year = c(0L, 0L, 0L, 1L, 1L), recapture_year = c(1L, 2L, NA, 2L, NA),
      n = c(3L, 1L, 5L, 1L, 2L)
    )
  )
  expect_identical(
    counts_of("origin,release_year,recapture_year,n", "a,0,,4"),
    data.frame(origin = "a", release_year = 0L, recapture_year = NA_integer_, n = 4L)
  )
  expect_identical(
    counts_of("region;season;upper", "NA;;0,010"),
    data.frame(region = "NA", season = NA_character_, upper = 0.01)
  )
  expect_identical(
    counts_of("bird,site,date,sex", "007,1,17.4.2011,F"),
    data.frame(bird = "007", site = "1", date = as.Date("2011-04-17"), sex = "F")
  )
  expect_named(
    counts_of("origin,ringing month,region,winter,summer", "a,May,West,1,2"),
    c("origin", "ringing_month", "region", "season", "n")
  )
})

test_that("totals that are wrong, or hide under another name, are a warning", {
  rows <- c("origin,West,East", "a,10,20", "b,30,40")
  expect_warning(suppressMessages(read_counts(saved_as(c(rows, "Total,40,61")))), "not the sum")
  expect_warning(suppressMessages(read_counts(saved_as(c(rows, "Razem,40,60")))), "last row")
  expect_identical(counts_of(rows, "All,40,60")$n, c(10L, 20L, 30L, 40L))
  expect_identical(counts_of(rows, "All,1,2")$n, c(10L, 20L, 30L, 40L, 1L, 2L))
})

test_that("a table that can be read in two ways is an error that names the option", {
  expect_error(counts_of("origin,n", "a,12.000", "b,7.000"), "decimal_mark")
  expect_error(counts_of("origin,n", "a,1.250", "b,2.5"), "decimal_mark")
  expect_identical(read_from(read_counts, c("origin,n", "a,12.000"), decimal_mark = ".")$n, 12L)
  expect_identical(read_from(read_counts, c("origin,n", "a,12.000"), decimal_mark = ",")$n, 12000L)
  expect_error(counts_of("origin,ringed,recoveries", "a,100,2"), "more than one column")
  expect_error(counts_of("origin,1,2", "a,100,2"), "across")
  compass <- c("origin,N,S,E", "a,1,2,4")
  expect_error(counts_of(compass), "across")
  expect_identical(counts_of(compass, across = "region")$region, c("N", "S", "E"))
  expect_error(counts_of("origin,West,west", "a,1,2"), class = "reencounter_error")
})

test_that("bad counts are set aside, never rounded or taken as zero", {
  bad <- c("-1", "2.5", "", "NA", "12x", "1e12", "1,234")
  expect_warning(read <- read_counts(saved_as(c("origin,n", "a,5", paste0("b,", bad)))), "7 set")
  expect_identical(read$n, 5L)
  expect_identical(counts_of("origin,West,East", "a,1,NA", "b,2,3", "c,4")$n, 2:3)
})

test_that("random wide tables are read back", {
  withr::local_seed(4)
  for (i in 1:10) {
    truth <- matrix(sample(1e6, 12), 3, dimnames = list(letters[1:3], LETTERS[1:4]))
    mark <- sample(c("", ",", " ", "'"), 1)
    shown <- formatC(stats::addmargins(truth), format = "d", big.mark = mark)
    path <- tempfile()
    utils::write.table(shown, path, sep = sample(c(",", ";", "\t"), 1), col.names = NA)
    read <- expect_no_warning(suppressMessages(read_counts(path)))
    expect_identical(read$n, c(t(truth)))
  }
})

test_that("a workbook gives the same counts as its text", {
  skip_if_not_installed("readxl")
  read <- function(name) without_log(without_reports(read_counts(example_file(name))))
  expect_identical(read("example-workbook.xlsx"), read("example-counts.csv"))
  expect_identical(read("example-counts.csv")$n, c(41L, 2L, 12L, 9L, 3L, 1027L))
})

test_that("the log has one row a line, and only a reader's result has one", {
  read <- read_from(read_counts, c("Title", "origin,ringing_month,n", "a,13,x", "", "b,1,2"))
  expect_identical(import_log(read)[c("line", "field", "action")], data.frame(
    line = c(1L, 3L, 4L), field = c(NA, "n; ringing_month", NA), action = "set aside"
  ))
  expect_error(import_log(long), class = "reencounter_error")
})

test_that("a column of numbers ringed beside the regions is read as the message says", {
  file <- saved_as(c("Population,Ringed,West,East,Total", "a,900,5,2,7", "b,700,1,4,5"))
  said <- capture_messages(found <- read_counts(file, across = "region"))
  expect_match(said, "c(origin = \"Population\", n = \"Ringed\")", fixed = TRUE, all = FALSE)
  expect_equal(import_log(found)$reason, "column left out")
  ringed <- read_counts(file, across = "none", columns = c(origin = "Population", n = "Ringed"))
  expect_equal(ringed$n, c(900, 700))
})
