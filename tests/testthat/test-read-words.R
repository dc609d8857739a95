test_that("conditions in several languages overrule the event", {
  read <- read_case("condition.csv")
  expect_identical(read$event[8:14], rep(c("dead", "alive"), c(6, 1)))
  expect_identical(read$recovery_cause[8:10], c("shot", "found dead", "found dead"))
  words <- c("Dood gevonden", "TU\u00c9", "verletzt", "alive, released", "sick, released")
  read <- sheet_of(c("ring;date;type;condition", paste0("1;2020-05-01;retrap;", words)))
  expect_identical(read$event, c("dead", "dead", "sick", "alive", "sick"))
})

test_that("a condition that is not understood makes no bird alive, and is named", {
  words <- c("kuollut", "not dead", "mate dead", "dead?", "shot, released", "2")
  file <- saved_as(c("ring;date;type;condition", paste0("1;2020-05-01;retrap;", words)))
  expect_warning(read <- suppressMessages(read_records(file)), "kuollut.*mate dead.*words = list")
  expect_identical(read$event, rep("unknown", 6))
  expect_identical(import_log(read)$value, words)
  event <- function(...) without_reports(read_records(file, ...))$event
  expect_identical(event(words = list(condition = c(Kuollut = "dead")))[1], "dead")
  expect_identical(event(events = c(kuollut = "dead"))[1], "dead")
  expect_identical(event(age_codes = "euring")[6], "dead")
  expect_identical(event(columns = c(condition = "")), rep("alive", 6))
})

test_that("ages are understood or named", {
  read <- read_case("age-words.csv")
  expect_identical(read$fully_grown, c(FALSE, FALSE, FALSE, FALSE, TRUE))
  expect_identical(read$age_class, rep(c("young", "adult"), c(4, 1)))
  ages <- c("1st year", "after second year", "2cy+", "1K+", "full-grown", "pisklak", "4")
  file <- saved_as(c("ring,date,event,age", paste0(1:7, ",2020-05-01,new,", ages)))
  expect_match(reports_of(read <- read_records(file)), "\"pisklak\" and \"4\".*age_codes")
  expect_identical(read$age, c(
    "year 1", "after year 2", "after year 1", "fully grown", "fully grown", "pisklak", "4"
  ))
  expect_identical(import_log(read)$value, "pisklak")
  read <- without_reports(read_records(file, words = list(age = c(pisklak = "nestling"))))
  expect_false(read$fully_grown[6])
})

test_that("the schemes' codes are understood in a sheet", {
  read <- read_case("bto-ages.csv", age_codes = "euring")
  expect_identical(read$age, c("year 1", "nestling", "year 1", "nestling", "after year 1"))
  expect_identical(read$fully_grown[1:2], c(TRUE, FALSE))
  read <- read_case("bbl-sexes.csv", age_codes = "bbl")
  expect_identical(read$sex, c("male", "female", "male", "female", "unknown"))
  read <- sheet_of(age_codes = "euring", c(
    "RING_NO,VISIT_DATE,RECORD_TYPE,AGE,CONDITION,CIRCUMSTANCES", "A1,2020-05-01,N,5J,,",
    "A1,2021-05-01,R,6I,8,20", "A1,2021-11-01,C,,2,10", "A2,2021-11-01,C,,0,02"
  ))
  expect_identical(read$event, c("ringing", "alive", "dead", "unknown"))
  expect_identical(read$age[1:2], c("year 2", "after year 2"))
  expect_identical(read$recovery_cause, c(NA, "caught by a ringer", "shot", "ring only"))
  expect_identical(read$date_accuracy, c(0, 0, 0, NA))
})

test_that("sexes and causes are understood or named", {
  file <- saved_as(c(
    "ring,date,event,sex,cause", "1,2020-05-01,found,Weibchen,shot",
    "2,2020-05-01,dead,\u2642,skeleton", "3,2020-05-01,dead,samec,kot"
  ))
  expect_match(reports_of(read <- read_records(file)), "sex: \"samec\".*cause: \"kot\"")
  expect_identical(read$sex, c("female", "male", "unknown"))
  expect_identical(read$event, rep("dead", 3))
  expect_identical(read$date_accuracy, c(0, NA, 0))
  words <- list(sex = c(samec = "male"), cause = c(kot = "found dead"))
  read <- without_reports(read_records(file, words = words))
  expect_identical(c(read$sex[3], read$recovery_cause[3]), c("male", "found dead"))
  for (bad in list("male", list(sex = "male"), list(sex = c(K = "cock")), list(ring = "b"))) {
    expect_error(read_records(file, words = bad), "words", class = "reencounter_error")
  }
})

test_that("deaths in a column without a role are pointed out", {
  file <- saved_as(c("ring,date,event,fate", "1,2020-05-01,control,tot", "2,2020-05-01,control,"))
  expect_warning(suppressMessages(read_records(file)), "fate.*line 2.*condition = \"fate\"")
})

test_that("letters that look the same are the same", {
  places <- c("\u00c5re \u010d1", "A\u030are\u00a0c\u030c\uff11")
  read <- sheet_of(c("ring,date,site", paste0("1,2020-05-01,", places)))
  expect_identical(read$place, places[c(1, 1)])
})
