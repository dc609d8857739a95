test_that("the default seasons are those in the usage of fit_seasonal()", {
  expect_identical(default_seasons, eval(formals(fit_seasonal)$seasons))
})
