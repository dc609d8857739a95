histories_of <- function(lines, ...) read_from(read_mark, lines, ...)

test_that("MARK's input is read, and named by the other readers", {
  read <- read_case("mark.inp", read_mark, years = 2001:2005, groups = c("F", "M"))
  birds <- read[!duplicated(read$bird), ]
  expect_identical(c(table(birds$group)), c(F = 7L, M = 5L))
  expect_identical(c(table(read$year), use.names = FALSE), c(4L, 2L, 6L, 8L, 1L))
  expect_identical(read$year[read$bird == "4-1"], c(2002L, 2004L, 2005L))
  for (reader in list(read_records, read_counts)) {
    expect_error(read_case("mark.inp", reader), "MARK.*read_mark", class = "reencounter_error")
    expect_error(read_from(reader, c("ch,freq", "0101,2")), "read_mark")
  }
  expect_same_in_all_forms(\(path) read_mark(path)[-1], c("0110 1 2;", "1001 3 0;", "1100 1 1;"))
})

test_that("comments, covariates, sites and losses are understood", {
  lines <- c(
    "/* two", "lines */", "/* a */ A0B 1 17.5;", "0BB\t-1 18 ; /* b */", "0A 1 2;", "B.A 1 3;"
  )
  said <- reports_of(read <- read_mark(saved_as(lines), covariates = "mass"))
  expect_match(said, "1 bird as not released")
  expect_identical(read$site, c("A", "B", "B", "B", "B", "A"))
  expect_identical(read$mass, c(17.5, 17.5, 18, 18, 3, 3))
  expect_identical(which(!read$released), 4L)
  expect_identical(import_log(read)$line, c(1L, 2L, 5L, 6L))
  expect_error(histories_of(lines[1:4]), "covariates", class = "reencounter_error")
  expect_match(reports_of(read_mark(saved_as(c("101 1 1;", "011 1 0;")))), "may be covariates")
})

test_that("live and dead histories give captures and recoveries", {
  lines <- c("101001 1;", "001100 1;", "100000 2;", "001010 1;", "000010 1;")
  expect_match(reports_of(read_mark(saved_as(lines))), "live_dead = TRUE")
  read <- histories_of(c(lines, "011000 1;"), live_dead = TRUE)
  expect_identical(read$year[read$event == "dead"], c(3L, 2L))
  expect_identical(import_log(read)$line, 6L)
})

test_that("tables and lists of histories are read", {
  forms <- list(
    c("ch,freq,sex", "0101,2,F", "1100,1,M"), c("ch freq sex", "0101 2 F", "1100 1 M"),
    c("ch", "0101", "0101", "1100"), c("0101", "0101", "1100")
  )
  for (form in forms) expect_identical(histories_of(form)$year, c(2L, 4L, 2L, 4L, 1L, 2L))
  expect_identical(histories_of(forms[[1]])$sex, rep(c("F", "M"), c(4, 2)))
  expect_error(histories_of(c("ch,sex", "101,F", "1100,M")), "leading zeros")
  expect_error(histories_of(forms[[1]], years = 1:3), "4 occasions", class = "reencounter_error")
  expect_error(histories_of(forms[[1]], years = 4:1), "rising", class = "reencounter_error")
  expect_error(histories_of(c("ring,date", "1,2020-01-01")), "no capture histories")
})

test_that("a recovery matrix gives birds, or the tables of a survival analysis", {
  birds <- read_case("recovery-matrix.inp", read_mark)
  expect_identical(c(table(birds$event)), c(dead = 83L, ringing = 1495L))
  expect_identical(sum(read_case("recovery-matrix.inp", read_counts)$n), 83L)
  expect_error(read_case("recovery-matrix.inp"), "read_mark")
  for (table in c("reencounters", "ringed")) {
    read <- function(reader, name, ...) {
      counts <- without_reports(reader(example_file(name), ..., table = table))
      sum_by(counts[setdiff(names(counts), "n")], counts$n)
    }
    expect_identical(
      read(read_mark, "example-recoveries.inp", years = 2011:2014),
      read(read_counts, "example-triangle.csv")
    )
  }
  matrix_of <- function(..., table = "reencounters") {
    histories_of(c("Recovery Matrix Group = 1;", ...), table = table)$n
  }
  expect_identical(matrix_of("5 3", "1; 0 4 2;", "30 20;"), c(5L, 3L, 1L, 4L, 2L))
  expect_identical(matrix_of("5 3;", "4;", table = "ringed"), c(NA_integer_, NA))
  expect_error(matrix_of("5 3 1;", "4;", "30 20;"), "wrong length.*line 3")
  expect_error(matrix_of("5 3;", "4;", "7 20;"), "more birds are found.*line 2")
  lines <- c("1100 5;", "1001 2;", "1000 13;", "0010 9;")
  counts <- function(table) histories_of(lines, live_dead = TRUE, table = table)$n
  expect_identical(c(counts("reencounters"), counts("ringed")), c(5L, 2L, 0L, 20L, 9L))
  expect_error(histories_of(lines, table = "ringed"), "live_dead")
})

test_that("MARK's other layouts are named, not misread", {
  expect_error(histories_of(c("known fate group=1;", "20 1;", "19 2;")), "known fate")
  expect_error(histories_of(c("1002 1;", "1001 1;"), live_dead = TRUE), "Barker")
  fates <- saved_as(paste(c("101011", "101010", "110000", "101000", "001010"), "1;"))
  expect_match(reports_of(read_mark(fates, live_dead = TRUE)), "known fates")
  for (n in c("100000000", "1e8")) {
    expect_error(histories_of(c(paste0("101 ", n, ";"), "011 2;")), "100,000,002 birds.*line 1")
  }
})

test_that("histories may have a column for each occasion", {
  read <- read_case("column-per-occasion.txt", read_mark)
  expect_identical(c(length(unique(read$bird)), nrow(read), max(read$year)), c(6L, 13L, 5L))
  marks <- as.matrix(utils::read.table(case_file("column-per-occasion.txt")))
  written <- function(write, x, ...) histories_of(utils::capture.output(write(x, ...)))$year
  expect_identical(written(utils::write.csv, marks), read$year)
  expect_identical(written(utils::write.table, marks), read$year)
  rings <- paste0("K", 3:8 * 17)
  for (x in list(marks, cbind(rings, marks), cbind(marks, 1), cbind(1:6, marks))) {
    bare <- written(utils::write.table, x, sep = ",", row.names = FALSE, col.names = FALSE)
    expect_identical(bare, read$year)
  }
  years <- histories_of(c("Ring;Sex;2011;2012;2013;Age", "A1;F;1;;1;2", "A2;M;;1;;1"))
  expect_identical(paste(years$sex, years$year), c("F 2011", "F 2013", "M 2012"))
  expect_identical(histories_of(c("1,2,3", "0,1,1"))$year, 2:3)
  for (header in list(NULL, "H:A H: H: S:")) {
    sites <- histories_of(c(header, "/* sites */", "0 2 1 12", "3 0 0 4"))
    expect_identical(c(table(sites$site)), c("1" = 12L, "2" = 12L, "3" = 4L))
  }
  grouped <- c("1 0 1 3 0", "0 1 1 0 2")
  expect_error(histories_of(grouped), "column for each occasion")
  expect_identical(nrow(histories_of(grouped, groups = c("F", "M"))), 10L)
  expect_identical(nrow(histories_of(grouped, years = 1:3)), 10L)
  headed <- c("T1 T2 T3 F M", grouped)
  expect_match(reports_of(read_mark(saved_as(headed))), "may count birds")
  expect_identical(nrow(histories_of(headed, groups = c("F", "M"))), 10L)
})

test_that("histories may be quoted, and followed by words", {
  read <- read_case("quoted-histories.csv", read_mark)
  expect_identical(c(length(unique(read$bird)), max(read$year)), c(13L, 5L))
  read <- read_case("word-after-history.txt", read_mark, covariates = "sex")
  expect_identical(c(table(read$sex[read$event == "ringing"])), c(female = 7L, male = 7L))
  lines <- readLines(case_file("word-after-history.txt"))
  expect_identical(histories_of(c("H: S: $COV:sex", lines))$sex, read$sex)
  expect_identical(histories_of(lines)$covariate_1, read$sex)
})

test_that("a spreadsheet's totals, order and number formats change no history", {
  clean <- c("ring,2011,2012,2013", "A1,1,0,1", "A2,0,1,1", "A3,1,1,0")
  turned <- c("2013,2012,2011,ring", "1,0,1,A1", "1,1,0,A2", "0,1,1,A3")
  forms <- list(c(clean, "Total,2,2,2"), turned, paste0(clean, ","), sub(",1,", ",1E+00,", clean))
  for (form in forms) {
    expect_identical(without_log(histories_of(form)), without_log(histories_of(clean)))
  }
  expect_identical(import_log(histories_of(c(clean, "A4,1,yes,0")))$line, 1L + c(0L, 4L))
  expect_identical(nrow(histories_of(c("ch,freq", "01010,4", "Total,4"))), 8L)
})

test_that("other tables are not taken for histories or recoveries", {
  expect_error(read_mark(example_file("example-gamebirds-bandings.csv")), "no capture histories")
  expect_error(histories_of(c("ring,date", "ZX501,41000", "ZX502,41001")), "no capture histories")
  expect_identical(nrow(histories_of(c("0101,2", "0011,1"))), 6L)
  expect_error(read_case("condition.csv", read_counts), "read_records")
})

test_that("a covariate that is no number is logged", {
  read <- histories_of(c("101 1 12.5;", "110 1 13.5g;", "011 1 .;"), covariates = "mass")
  expect_identical(read$mass, rep(c(12.5, NA, NA), each = 2))
  expect_identical(import_log(read)[c("line", "value")], data.frame(line = 2L, value = "13.5g"))
})
