test_that("a count's pointwise likelihood is conditional on the others", {
  points <- log_lik(small_fit())
  expect_equal(attr(points, "units")$region, two_by_two$region)
  draw <- as.array(small_fit())[7, 2, ]
  p <- draw[3:4] * draw[1:2]
  expected <- plain_multinomial(c(100, 10), 1e4, p) - plain_multinomial(10, 1e4, p[2])
  expect_equal(points[1007, 1], expected)
})

test_that("birds are the units of the fidelity model, and loo treats them so", {
  fit <- fit_fidelity(simulated_birds(5), site_effort, by = "sex", control = seeded())
  points <- log_lik(fit)
  expect_equal(ncol(points), nobs(fit))
  parameters <- transform(coef(fit), estimate = as.array(fit)[1, 1, ])
  expect_equal(
    sum(points[1, ]), loglik_fidelity(parameters, simulated_birds(5), site_effort, by = "sex")
  )
  skip_if_not_installed("loo")
  waic <- suppressWarnings(loo::waic(points[, ]))
  expect_equal(suppressWarnings(loo::waic(fit))$estimates, waic$estimates)
  expect_equal(information_criteria(fit)$waic, waic$estimates["waic", "Estimate"])
  efficiency <- loo::relative_eff(exp(points[, ]), rep(1:4, each = 1000))
  direct <- suppressWarnings(loo::loo(points[, ], r_eff = efficiency))
  expect_equal(suppressWarnings(loo::loo(fit))$estimates, direct$estimates, tolerance = 1e-3)
  expect_caution(information_criteria(fit, birds_fit()), "same data")
})
