test_that("predictions for the birds of the fit are its estimates", {
  for (fit in list(terms_fit(), seasons_fit())) {
    for (parameter in c("proportion", "recovery")) {
      predicted <- predict(fit, parameter = parameter)
      expect_equal(predicted, summary(fit, predicted$parameter[1])[names(predicted)])
    }
  }
})

test_that("a number between those fitted gives a logit between theirs", {
  newdata <- data.frame(species = "t", sex = "M", band = c(1, 1.25, 2))
  logits <- matrix(qlogis(new_recovery(terms_fit(), newdata)), ncol = 3)
  expect_equal(logits[, 2], 0.75 * logits[, 1] + 0.25 * logits[, 3])
  expect_refusal(
    predict(terms_fit(), changed(newdata, "sex", 2, "U"), parameter = "recovery"), "row 2"
  )
})

test_that("a group that was not ringed is predicted as if it had one bird", {
  ringed <- ring_sets(
    origin = c("x", "y", "z"), sex = c("F", "M"), n = c(rep(4000, 5), 1)
  )[c(1:5, 36), ]
  found <- merge(ringed[1:2], data.frame(region = c("A", "B")))
  found$n <- c(150, 20, 90, 60, 5, 0, 10, 80, 45, 55, 90, 0)
  # The Monte Carlo error of each difference is then about 0.004.
  with_one <- fit_migration(found, ringed, proportion = ~sex, control = seeded(draws = 3000))
  without <- update(with_one, ringed = ringed[-6, ])
  predicted <- predict(without, data.frame(origin = "z", sex = "M"), seed = 1)
  fitted <- summary(with_one, c("proportion[z,M,A]", "proportion[z,M,B]"))
  for (column in c("estimate", "sd")) expect_near(predicted[[column]], fitted[[column]], 0.02)
})
