test_that("priors are checked", {
  fit <- function(...) fit_connectivity(two_by_two, two_ringed, priors = list(...))
  expect_refusal(fit(survival = prior_beta()), "survival", "does not have")
  expect_refusal(fit(prior_beta()), "named")
  expect_refusal(fit(recovery = prior_gamma()), "prior_beta")
  expect_refusal(fit(recovery = list(C = prior_beta())), "\"C\"")
  expect_refusal(fit(proportion = prior_stick_breaking("A")), "each region once")
  expect_refusal(fit(proportion = prior_dirichlet(c(A = 1, C = 2))), "each region once")
  expect_refusal(prior_beta(0, 1), "`shape1`")
  expect_refusal(prior_dirichlet(1:2), "named by region")
  expect_output(print(prior_beta(2, 3)), "prior_beta(shape1 = 2, shape2 = 3)", fixed = TRUE)
})

test_that("priors reach the origin and region that they name", {
  fit <- update(small_fit(), priors = list(
    recovery = list(B = prior_beta(1e6, 499e6)),
    proportion = list(two = prior_dirichlet(c(B = 7e6, A = 3e6)))
  ))
  expect_equal(coef(fit)$estimate[c(2, 5, 6)], c(0.002, 0.3, 0.7), tolerance = 1e-3)
})
