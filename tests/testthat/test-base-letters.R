test_that("letter case is the same in every locale that this system has", {
  sheet <- saved_as(c("RING,DATE,EVENT,SITE", "ki1,17 APRIL 2011,RINGING,M\u00dcRITZ"))
  for (locale in c("C", "tr_TR.UTF-8", "tr_TR.ISO-8859-9", "de_DE.ISO-8859-1")) {
    suppressWarnings(withr::with_locale(c(LC_CTYPE = locale), {
      expect_identical(lower_case(c("RING", "\u00c4", NA)), c("ring", "\u00e4", NA))
      expect_identical(upper_case(c("ring", "\u00e4")), c("RING", "\u00c4"))
      read <- without_reports(read_records(sheet))
      expect_identical(c(read$bird, read$event, read$place), c("KI1", "ringing", "M\u00dcRITZ"))
      expect_identical(read$date, as.Date("2011-04-17"))
    }))
  }
})

test_that("a decimal comma is not also the mark of thousands", {
  fit <- fit_division(woodcock$reencounters, woodcock$ringed, replicates = 200, seed = 1)
  withr::local_options(OutDec = ",")
  expect_no_warning(printed <- capture_output(print(fit)))
  expect_match(printed, "35 354 ringed birds.*0,333")
  expect_no_warning(suppressMessages(report(fit, withr::local_tempfile(fileext = ".html"))))
})

test_that("labels may hold commas or be factors", {
  counts <- data.frame(origin = c("N, x", "S"), n = c(100, 60, 10, 24), region = gl(2, 2))
  fit <- fit_division(counts, c("N, x" = 10000, S = 15000), replicates = 200, seed = 1)
  expect_no_warning(suppressMessages(report(fit, withr::local_tempfile(fileext = ".html"))))
  skip_if_not_installed("posterior")
  expect_identical(dim(posterior::as_draws_rvars(fit)$proportion), c(2L, 2L))
})
