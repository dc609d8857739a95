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

test_that("a bird's likelihood is the chance of its fate, in one order for all models", {
  fit <- update(small_fit(), control = seeded(draws = 20, thin = 20, min_ess = 0, chains = 1)) |>
    suppressWarnings()
  birds <- log_lik(fit, unit = "bird")
  expect_equal(ncol(birds), 25000)
  chance <- function(region) {
    draws_of(
      fit, sprintf("proportion[two,%s]", region)
    ) * draws_of(fit, sprintf("recovery[%s]", region))
  }
  expect_equal(birds[, 10061], log(chance("B")))
  expect_equal(birds[, 25000], log(1 - chance("A") - chance("B")))
  other <- suppressWarnings(fit_migration(
    two_by_two[4:1, ], two_ringed, control = fit$arguments$control
  ))
  expect_equal(attr(log_lik(other, unit = "bird"), "units"), attr(birds, "units"))
})

test_that("the birds' terms add up to the likelihood, but for its constant", {
  for (fit in list(nightingale_fit(), terms_fit(), seasons_fit())) {
    values <- spaced_draws(fit, 5)
    points <- definition_of(fit)$birds(fit$data, values)
    whole <- cpp_log_likelihood(fit$model, definition_of(fit)$inputs(fit$data), values)
    expect_equal(diff(as.vector(points$log_lik %*% points$repeats)), diff(whole))
  }
})

test_that("loo() leaves out birds, which keeps Pareto k low, or cells", {
  skip_if_not_installed("loo")
  birds <- suppressWarnings(loo::loo(woodcock_fit()))
  expect_equal(nrow(birds$pointwise), sum(woodcock$ringed$n))
  expect_lt(max(birds$diagnostics$pareto_k), 0.7)
  expect_equal(nrow(suppressWarnings(loo::loo(woodcock_fit(), unit = "cell"))$pointwise), 14)
  waic <- suppressWarnings(loo::waic(woodcock_fit()))
  expect_equal(information_criteria(woodcock_fit())$se_waic, waic$estimates[3, 2])
})
