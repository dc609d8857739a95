# Groups, ages, yearly deviations, and rain of 3, 1 and 4 in 2001 to 2003.
rain_fit <- function() saved_fits()[["fidelity-format-2"]]

test_that("a year of the study gives its own estimates", {
  for (parameter in c("survival", "apparent_survival")) {
    own <- summary(rain_fit(), parameter)
    predicted <- predict(rain_fit(), own[c("sex", "age", "year")], parameter = parameter)
    expect_equal(predicted$rain, rep(c(3, 1, 4), 4))
    expect_equal(predicted[c("estimate", "lower")], own[c("estimate", "lower")])
  }
  expect_equal(predict(rain_fit(), data.frame(sex = "M", age = "young"))$year, 2001:2003)
})

test_that("other rain moves the logit by its slope, and a new year adds its deviation", {
  draws <- as.data.frame(rain_fit())
  birds <- data.frame(sex = "M", age = "adult", rain = 6)
  wetter <- plogis(qlogis(draws[["survival[M,adult,2002]"]]) + 5 * draws[["slope[rain]"]])
  expect_equal(predict(rain_fit(), cbind(birds, year = 2002))$estimate, mean(wetter))

  centre <- qlogis(draws[["typical_survival[M,adult]"]]) + (6 - 8 / 3) * draws[["slope[rain]"]]
  plain <- plogis(centre + outer(draws$year_sd, qnorm(ppoints(200))))
  new <- predict(rain_fit(), birds[rep(1, 100), ], seed = 1)
  expect_near(c(mean(new$estimate), mean(new$sd)), c(mean(plain), sd(plain)), 0.005)
  expect_refusal(predict(rain_fit(), cbind(birds[1:2], year = 2003:2004)), "`rain`", "row 2 (2004)")
})

test_that("terms keep the scale and levels of the fitted years", {
  weather <- data.frame(
    year = 2001:2005, rain = c(3, 1, 4, 1, 5), mast = c("no", "yes", "yes", "no", "no")
  )
  fit <- fit_fidelity(
    simulated_birds(20), site_effort,
    survival = ~ poly(rain, 2) + mast + I(year), covariates = weather,
    control = seeded(chains = 1, draws = 20, warmup = 50, thin = 1, min_ess = 0)
  ) |> suppressWarnings()
  expect_equal(predict(fit, weather[4, ])$estimate, coef(fit, "survival[2004]")$estimate)
  expect_refusal(predict(fit, weather[-1]), "Give a `year`")
  expect_refusal(predict(fit, changed(weather, "mast", 2, "some")), "row 2", "\"some\"")
})
