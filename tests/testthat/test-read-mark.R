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
