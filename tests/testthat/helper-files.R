# Made-up files and records for the tests of reading, selecting and tabulating.

example_file <- function(name) system.file("extdata", name, package = "reencounter")

saved_bytes <- function(bytes, open = file) {
  path <- tempfile()
  connection <- open(path, "wb")
  on.exit(close(connection))
  writeBin(bytes, connection)
  path
}

saved_as <- function(lines, end = "\n", encoding = "UTF-8", mark = "", open = file) {
  text <- enc2utf8(paste0(mark, paste0(lines, end, collapse = "")))
  saved_bytes(iconv(text, "UTF-8", encoding, toRaw = TRUE)[[1]], open)
}

without_reports <- function(code) {
  withCallingHandlers(
    code,
    reencounter_warning = function(w) invokeRestart("muffleWarning"),
    reencounter_message = function(m) invokeRestart("muffleMessage")
  )
}

# All that `code` says in messages and warnings, as one text.
reports_of <- function(code) {
  said <- character()
  hear <- function(condition) said <<- c(said, conditionMessage(condition))
  without_reports(withCallingHandlers(code, reencounter_warning = hear, reencounter_message = hear))
  paste(said, collapse = "\n")
}

# The made-up files in cases/ each show one way in which a file can be misread.
case_file <- function(name) testthat::test_path("cases", name)

read_case <- function(name, reader = reencounter::read_records, ...) {
  without_reports(reader(case_file(name), ...))
}

sheet_of <- function(lines, ...) read_from(reencounter::read_records, lines, ...)

pairs_of <- function(records, ...) without_reports(reencounter::pair_records(records, ...))

kept_by <- function(records, ...) without_reports(reencounter::select_records(records, ...))

placed <- function(records) transform(records, origin = "A", region = "B")

read_from <- function(reader, lines, ...) without_reports(reader(saved_as(lines), ...))

without_log <- function(x) x[names(x)]

# The same lines as people, Windows and spreadsheets save them.
saved_forms <- function(lines) {
  list(
    crlf = saved_as(lines, "\r\n"),
    cr = saved_as(lines, "\r"),
    unended = saved_as(paste(lines, collapse = "\n"), ""),
    bom = saved_as(lines, mark = "\ufeff"),
    utf16le = saved_as(lines, "\r\n", "UTF-16LE", "\ufeff"),
    utf16be = saved_as(lines, "\n", "UTF-16BE", "\ufeff"),
    utf16_unmarked = saved_as(lines, "\n", "UTF-16LE"),
    utf32 = saved_as(lines, "\n", "UTF-32LE", "\ufeff"),
    cp1252 = saved_as(lines, encoding = "CP1252"),
    gzip = saved_as(lines, open = gzfile),
    titled = saved_as(c("Export of 3 May, by origin; region and ring", "", lines)),
    gaps = saved_as(c(rbind(lines, c("", ",,,")[seq_along(lines) %% 2 + 1]))),
    ctrl_z = saved_as(c(lines, "\x1a"))
  )
}

expect_same_in_all_forms <- function(reader, lines) {
  clean <- without_log(read_from(reader, lines))
  forms <- saved_forms(lines)
  for (form in names(forms)) {
    read <- testthat::expect_no_warning(suppressMessages(reader(forms[[form]])))
    testthat::expect_identical(without_log(read), clean, info = form)
  }
}

euring_record <- function(..., sep = "|", width = 60) {
  fields <- list(
    scheme = "XXA", "A0", ring = "AB...00123", "0", metal = "1", "ZZ", reported = "11040",
    species = "11040", "N", "0", "M", "U", "U", sex = "F", "0", age = "5", "U", "--", "--", "-",
    date = "03051999", accuracy = "0", "----", place = "XX01", position = "+473000-0081500",
    radius = "1", condition = "8", "20", "0", "4", "00000", "000", "00000"
  )
  fields <- c(fields, as.list(character(25)), remarks = "", "", lat = "", lon = "", "", "")
  changes <- list(...)
  fields[names(changes)] <- changes
  do.call(paste, c(unname(fields[seq_len(if (nzchar(sep)) width else 33)]), sep = sep))
}

# `text` has the columns bird, event and date, and any others.
made_up_records <- function(text, ...) {
  records <- utils::read.table(text = text, header = TRUE)
  records$date <- as.Date(records$date)
  records$year <- as.integer(format(records$date, "%Y"))
  records$month <- as.integer(format(records$date, "%m"))
  cbind(records, list(..., scheme = "XXA"))
}

# One of: cut short, a character lost, a character gained, a byte replaced by any but a line end.
mutate_bytes <- function(line) {
  bytes <- charToRaw(line)
  at <- sample(length(bytes) - 1, 1)
  switch(sample(4, 1),
    bytes[seq_len(at)],
    bytes[-at],
    append(bytes, sample(charToRaw("0|,\" x"), 1), at),
    replace(bytes, at, as.raw(sample(c(0:9, 11:12, 14:255), 1)))
  )
}

saved_mutated <- function(lines, rows) {
  bytes <- lapply(lines, charToRaw)
  bytes[rows] <- lapply(lines[rows], mutate_bytes)
  saved_bytes(unlist(lapply(bytes, c, as.raw(10))))
}

counts_of <- function(..., across = NULL) {
  without_log(read_from(reencounter::read_counts, c(...), across = across))
}

dates_of <- function(dates, ...) {
  read_from(reencounter::read_records, c("ring;event;date", paste0("1;new;", dates)), ...)$date
}

random_euring <- function(n, sep) {
  seconds <- list(lat = sample(-323999:323999, n), lon = sample(-647999:647999, n))
  angle <- function(x, width) {
    s <- abs(x)
    sprintf("%s%0*d%02d%02d", ifelse(x < 0, "-", "+"), width, s %/% 3600, s %/% 60 %% 60, s %% 60)
  }
  truth <- data.frame(
    ring = sprintf("%010d", sample(1e6, n)), date = as.Date("1900-01-01") + sample(44000, n),
    lat = seconds$lat / 3600, lon = seconds$lon / 3600
  )
  list(truth = truth, lines = euring_record(
    ring = truth$ring, date = format(truth$date, "%d%m%Y"), sep = sep, metal = 4, condition = 2,
    position = paste0(angle(seconds$lat, 2), angle(seconds$lon, 3))
  ))
}
