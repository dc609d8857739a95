test_that("without new data, every model predicts its estimates", {
  for (fit in saved_fits()) {
    predicted <- predict(fit, level = 0.8)
    expect_equal(predicted, summary(fit, predicted$parameter[1], level = 0.8)[names(predicted)])
  }
})

test_that("each row of new data gets the estimates of its birds", {
  division <- fit_division(two_by_two, two_ringed, seed = 1)
  predicted <- predict(division, data.frame(Origin = c("two", "one", "two")))
  expect_equal(predicted$estimate, c(0.2, 0.8, 0.5, 0.5, 0.2, 0.8))
  predicted <- predict(months_fit(), data.frame(origin = "Hills", ringing_month = "Sep"))
  own <- subset(summary(months_fit()), origin == "Hills" & ringing_month == 9)
  expect_equal(predicted, own[names(predicted)], ignore_attr = "row.names")
  males <- predict(birds_fit(), data.frame(sex = "M"), parameter = "fidelity")
  expect_equal(males$estimate, mean(as.array(birds_fit(), "fidelity[M]")))
  young <- predict(mallard_fit(), data.frame(age = "young"), parameter = "survival")
  expect_equal(young$estimate, mean(as.array(mallard_fit(), "survival[young]")))
  expect_equal(nrow(predict(months_fit(), data.frame(x = 1:3), parameter = "survival")), 3)
})

test_that("birds that a model knows nothing of are refused", {
  fit <- months_fit()
  expect_refusal(predict(fit, data.frame(origin = "Hills")), "`newdata`", "ringing_month")
  expect_refusal(predict(fit, data.frame(origin = "Sea", ringing_month = 4)), "row 1", "\"Sea\"")
  expect_refusal(
    predict(fit, data.frame(origin = "Hills", ringing_month = 4:5)), "row 2", "Hills, 5"
  )
  expect_refusal(predict(fit, "recovery"), "`newdata`")
  expect_refusal(predict(fit, parameter = "fidelity"), "no parameter \"fidelity\"")
})
