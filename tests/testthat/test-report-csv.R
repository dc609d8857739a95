read_back <- function(table) {
  file <- withr::local_tempfile()
  writeBin(csv_bytes(table), file)
  as.data.frame(data.table::fread(file, sep = ",", encoding = "UTF-8", strip.white = FALSE))
}

test_that("no text can start a formula, and other text and numbers are unchanged", {
  risky <- c("=1+1", "+A1", "-juv", "@SUM(A1)", " =A1", "\t=A1")
  expect_match(read_back(data.frame(x = risky))$x, "^'")
  expect_equal(read_back(data.frame(x = "a;=A1"))$x, "a;'=A1")
  expect_named(read_back(list2DF(list("=A1" = 1))), "'=A1")
  plain <- data.frame(
    x = c("a, b", "two\nlines", "-5", "Bia\u0142a"), y = c(-1 / 3, NA, 1e-20, 1e12)
  )
  withr::local_options(OutDec = ",")
  expect_equal(read_back(plain), plain)
  expect_equal(rawToChar(csv_bytes(data.frame(x = "a\"b"))), "\"x\"\r\n\"a\"\"b\"\r\n")
  expect_equal(rawToChar(csv_bytes(data.frame(x = character(), y = numeric()))), "\"x\",\"y\"\r\n")
})
