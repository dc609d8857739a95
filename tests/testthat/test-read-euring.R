test_that("the three codes give the same decoded record", {
  lines <- c(
    euring_record(sep = ""), euring_record(), euring_record(width = 57),
    euring_record(width = 64, position = strrep(".", 15), lat = "47.5", lon = "-8,25")
  )
  expected <- data.frame(
    bird = "XXA AB00123", scheme = "XXA", ring = "AB...00123", species = "11040",
    event = "ringing", date = as.Date("1999-05-03"), year = 1999L, month = 5L, date_accuracy = 0,
    lat = 47.5, lon = -8.25, position_accuracy = 5, place = "XX01", country = "XX",
    sex = "female", age = "year 2", fully_grown = TRUE,
    condition = "alive, released by a ringer", by_ringer = TRUE, age_class = "adult",
    recovery_cause = NA_character_, is_manipulated = FALSE, is_moved = FALSE
  )
  for (i in seq_along(lines)) {
    read <- expect_no_warning(suppressMessages(read_euring(saved_as(lines[i]))))
    expect_identical(read[names(expected)], expected)
    expect_identical(ncol(read) - ncol(expected), c(33L, 60L, 60L, 64L)[i])
  }
})

test_that("codes decode as the manual has them", {
  read <- read_from(read_euring, euring_record(
    metal = 4, condition = 0:9, accuracy = 0:9, age = c(0:4, 8:9, "A", "B", "C"),
    radius = c(0, 2:7, 9, "A", "M")
  ))
  expect_identical(read$event, rep(c("unknown", "dead", "sick", "alive"), c(1, 3, 2, 4)))
  expect_identical(read$date_accuracy, c(0, 1, 3, 7, 14, 42, 91, 183, NA, NA))
  expect_identical(read$position_accuracy, c(1, 10, 20, 50, 100, 500, 1000, NA, 0.001, 1000))
  expect_identical(read$age, c(
    "unknown", "nestling", "fully grown", "year 1", "after year 1", "after year 3", "year 4",
    "after year 4", "year 5", "year 6"
  ))
  expect_identical(read$fully_grown, c(NA, FALSE, rep(TRUE, 8)))
})

test_that("the quirks of real exports are mended and logged", {
  lines <- c(
    euring_record(sep = "", date = "306 1991"), euring_record(sep = "", date = "8 9 1994"),
    euring_record(sep = "", position = "-006000+0126000"), euring_record(sep = "", sex = "3"),
    paste0(substr(euring_record(sep = ""), 1, 81), "X    X  X"),
    euring_record(sep = "", condition = "-", species = "00000", scheme = "ZZZ", reported = "99999")
  )
  read <- read_from(read_euring, lines)
  expect_identical(read$date[1:2], as.Date(c("1991-06-30", "1994-09-08")))
  expect_identical(c(read$lat[3], read$lon[3]), c(-1, 13))
  expect_identical(c(read$sex[4], read$source_date[1]), c("unknown", "306 1991"))
  expect_identical(c(read$scheme[6], read$species[6]), c("ZZZ", "99999"))
  expect_identical(import_log(read)$line, 1:5)
  expect_identical(unique(import_log(read)$action), "mended")
})

test_that("bad lines are set aside with their field, and the rest are read", {
  lines <- c(
    euring_record(date = "31061991"), euring_record(position = "+916000+0000000"),
    euring_record(position = "+476100+0000000"), euring_record(ring = ".........."),
    euring_record(condition = "X"), euring_record(metal = ""), euring_record(scheme = "X1"),
    euring_record(width = 20), euring_record(remarks = "a|b"), euring_record(), euring_record()
  )
  expect_warning(read <- suppressMessages(read_euring(saved_as(lines))), "4 read, 7 set aside")
  expect_identical(read$lat, c(NA, NA, 47.5, 47.5))
  expect_identical(import_log(read)$field, c(
    "date", "coordinates", "coordinates", "ring", "condition", "metal_ring", "scheme", NA, NA
  ))
})

test_that("decimal coordinates that are cut or contradicted are not read", {
  whole <- euring_record(width = 64, position = strrep(".", 15), lat = "47.5", lon = "18.25")
  lines <- c(
    whole, whole, sub("8.25||", "", whole, fixed = TRUE),
    euring_record(width = 64, lat = "47.5", lon = "8.25")
  )
  expect_identical(import_log(read_from(read_euring, lines))$line, 3:4)
})

test_that("files as people save them give the same records", {
  remarks <- c("\"caught at M\u00fcller's", "5\" mesh", "it's #2")
  lines <- euring_record(remarks = remarks, date = c("03051999", "13051999", "14051999"))
  clean <- read_from(read_euring, lines)
  expect_identical(clean$remarks, remarks)
  expect_same_in_all_forms(read_euring, lines)
  expect_same_in_all_forms(read_euring, rep(euring_record(sep = ""), 2))
  resaved <- list(
    tolower(lines), c(paste0("field", 1:60, collapse = "|"), lines),
    euring_record(sep = ";", date = c("3051999", "13051999", "14051999")),
    euring_record(
      sep = ",", date = c("03/05/1999", "13/05/1999", "1999-05-14"), remarks = "\"a,b\""
    ),
    paste0("\"", gsub("|", "\"|\"", gsub("\"", "\"\"", lines), fixed = TRUE), "\"")
  )
  for (form in resaved) expect_identical(read_from(read_euring, form)[1:19], clean[1:19])
})

test_that("what is written is read back, across blocks of lines", {
  withr::local_seed(1)
  for (sep in c("", "|")) {
    written <- random_euring(20050, sep)
    read <- read_from(read_euring, replace(written$lines, 20010, "spoilt"))
    expect_equal(read[names(written$truth)], written$truth[-20010, ], ignore_attr = TRUE)
    expect_identical(import_log(read)$line, 20010L)
  }
})

test_that("mutated lines are accounted for, and never disturb their neighbours", {
  withr::local_seed(2)
  for (sep in c("", "|")) {
    written <- random_euring(3000, sep)
    rows <- sample(3000, 1000)
    read <- without_reports(read_euring(saved_mutated(written$lines, rows)))
    log <- import_log(read)
    kept <- setdiff(1:3000, log$line[log$action == "set aside"])
    expect_identical(nrow(read), length(kept))
    expect_true(all(log$line %in% rows))
    intact <- !kept %in% rows
    expect_equal(read[intact, names(written$truth)], written$truth[-rows, ], ignore_attr = TRUE)
  }
})

test_that("every cut and shift of a line is logged", {
  line <- euring_record(sep = "")
  at <- seq_len(93)
  spoilt <- c(
    substring(line, 1, at), paste0(substring(line, 1, at - 1), substring(line, at + 1)),
    paste0(substring(line, 1, at), "1", substring(line, at + 1))
  )
  read <- read_from(read_euring, c(line, spoilt))
  expect_identical(import_log(read)$line, seq_along(spoilt) + 1L)
  expect_identical(nrow(unique(read[1:19])), 1L)
  line <- euring_record()
  cut <- substring(line, 1, seq_len(nchar(line) - 1))
  read <- read_from(read_euring, c(rep(line, 20), cut))
  expect_identical(import_log(read)$line, seq_along(cut) + 20L)
  expect_identical(nrow(unique(read[1:19])), 1L)
})

test_that("a read reports its progress", {
  withr::local_options(cli.progress_show_after = 0, cli.progress_handlers_only = "logger")
  expect_output(read_from(read_euring, euring_record()), "/100")
})
