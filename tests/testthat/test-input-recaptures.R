test_that("an m-array that does not add up is refused", {
  fit <- function(recaptures, ...) {
    fit_connectivity(nightingale$reencounters, recaptures = recaptures, ...)
  }
  good <- nightingale$recaptures
  expect_refusal(fit(changed(good, "n", 3, 2)), "does not add up", "W central Europe", "rows 1")
  expect_refusal(fit(good[-3, ]), "does not add up")
  expect_refusal(fit(changed(good, "recapture_year", 1, 0)), "not after its release", "row 1")
  expect_refusal(fit(good, years = 4), "`years`")
  expect_refusal(fit(good[-(1:2), ]), "no birds released in year 0")
  expect_refusal(fit(good[-(1:3), ]), "W central Europe", "no row in")
  expect_refusal(fit(NULL), "`ringed`", "`recaptures`")
})
