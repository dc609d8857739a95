counts <- c("origin,region,n", "Z\u00fcrich,West,12", "Coast,East,3")

test_that("a code page is logged when assumed, and obeyed when given", {
  expect_message(read <- read_counts(saved_as(counts, encoding = "CP1252")), "Windows-1252")
  expect_identical(read$origin, c("Z\u00fcrich", "Coast"))
  expect_identical(import_log(read)$line, 2L)
  polish <- saved_as(c("origin,n", "\u0141\u00f3d\u017a,4"), encoding = "CP1250")
  expect_identical(read_counts(polish, encoding = "CP1250")$origin, "\u0141\u00f3d\u017a")
  expect_error(read_counts(polish, encoding = "runes"), "iconvlist", class = "reencounter_error")
})

test_that("a zero byte, or a stray byte beside UTF-8, sets its line aside", {
  for (byte in c(0, 0xff)) {
    bytes <- append(charToRaw(enc2utf8(paste0(counts, "\n", collapse = ""))), as.raw(byte), 21)
    expect_warning(read <- read_counts(saved_bytes(bytes)), "Line 2", class = "reencounter_warning")
    expect_identical(read$origin, "Coast")
  }
})

test_that("files that are missing, empty, cut or no text are classed errors", {
  gzip <- saved_as(c(counts, paste0("a", 1:5000, ",West,1")), open = gzfile)
  utf16 <- saved_as(counts, encoding = "UTF-16LE", mark = "\ufeff")
  paths <- list(
    tempfile(), tempdir(), NA_character_, 3, saved_bytes(raw()), saved_as(c("", " ")),
    saved_bytes(raw(), gzfile), saved_bytes(as.raw(0:255)), saved_as("one column"),
    saved_bytes(readBin(gzip, "raw", file.size(gzip) %/% 2)),
    saved_bytes(readBin(utf16, "raw", file.size(utf16) - 1)),
    saved_bytes(as.raw(c(0x50, 0x4b, 3, 4, 1:99))), saved_as(counts[1])
  )
  for (reader in list(read_counts, read_records, read_euring, read_gamebirds)) {
    for (path in paths) expect_error(reader(path), class = "reencounter_error")
  }
})

test_that("lines and files past the limits are refused", {
  expect_error(read_counts(saved_as(strrep("x", 1e6))), "Line 1 .* too long")
  expect_error(read_counts(saved_as(c(counts, strrep("x", 100001)))), "Line 4 .* too long")
  skip_on_cran()
  skip_on_os("windows")
  sparse <- withr::local_tempfile()
  connection <- file(sparse, "wb")
  seek(connection, 2^30, rw = "write")
  writeBin(as.raw(10), connection)
  close(connection)
  expect_error(read_euring(sparse), "1,073,741,824 bytes", class = "reencounter_error")
})

test_that("users' text is shown and not evaluated", {
  path <- saved_as(c("origin,n", "a,1", "b,{stop('run')}"))
  expect_warning(read_counts(path), "{stop('run')}", fixed = TRUE)
})
