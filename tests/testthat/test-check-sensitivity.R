test_that("prior sensitivity shows the moves that Stan found", {
  # Long Stan runs give 0.91 under stick-breaking and 0.60 under uniform weights.
  result <- prior_sensitivity(nightingale_fit())
  row <- subset(result, prior == "weights" & origin == "S central Europe" & region == "Central")
  expect_near(c(row$original, row$estimate, row$shift), c(0.91, 0.60, -0.31), 0.03)
  expect_setequal(prior_sensitivity(small_fit())$prior, c("dirichlet", "stick_breaking"))
  expect_output(print(result), "proportion[S central Europe,Central]", fixed = TRUE)
  expect_refusal(prior_sensitivity(birds_fit()), "no proportions")
})
