estimates <- function(fit, parameter) coef(fit, parameter)$estimate

test_that("both of Kania and Busse's examples are reproduced", {
  fit <- fit_division(two_by_two, two_ringed, seed = 1)
  expect_equal(estimates(fit, "ratio"), c(50, 500))
  expect_equal(estimates(fit, "birds"), c(5000, 5000, 3000, 12000))
  expect_equal(estimates(fit, "proportion"), c(0.5, 0.5, 0.2, 0.8))
  expect_equal(estimates(fit, "naive_share"), c(100 / 110, 10 / 110, 60 / 84, 24 / 84))

  appendix <- cbind(A = c(65, 35, 34), B = c(203, 297, 202))
  rownames(appendix) <- 1:3
  fit <- fit_division(appendix, c("1" = 30000, "2" = 25000, "3" = 20000), seed = 1)
  expect_equal(round(estimates(fit, "ratio"), 1), c(314.7, 46.8))
})

test_that("the bootstrap agrees with one in plain R", {
  found <- 10 * matrix(two_by_two$n, 2, byrow = TRUE)
  ringed <- 10 * two_ringed$n
  ratios <- withr::with_seed(1, replicate(5000, {
    drawn <- rbind(
      plain_draw(ringed[1], found[1, ] / ringed[1]), plain_draw(ringed[2], found[2, ] / ringed[2])
    )
    solve(drawn, ringed)
  }))
  fit <- fit_division(
    transform(two_by_two, n = 10 * n), transform(two_ringed, n = 10 * n),
    replicates = 5000, seed = 1
  )
  expected <- t(apply(ratios, 1, quantile, c(0.025, 0.975)))
  expect_near(confint(fit, "ratio"), expected, 0.25 * apply(ratios, 1, sd))
  expect_identical(summary(update(fit)), summary(fit))
  expect_named(summary(fit), c(names(coef(fit)), "sd", "median", "lower", "upper"))
})

test_that("a negative number of birds is never an estimate", {
  expect_caution(
    fit <- fit_division(two_by_two, c(one = 10000, two = 3000), seed = 1),
    "no estimate.*\"B\".*fit_connectivity"
  )
  table <- summary(fit)
  corrected <- table$parameter != "naive_share"
  expect_true(all(is.na(table[corrected, c("estimate", "sd", "median", "lower", "upper")])))
  expect_false(anyNA(table$lower[!corrected]))
  expect_output(print(fit), "diagnose")
})

test_that("the paper's requirements are checked", {
  fit <- function(n, ringed = two_ringed) {
    fit_division(changed(two_by_two, "n", 1:4, n), ringed, seed = 1)
  }
  expect_refusal(fit_division(two_by_two[1:2, ], two_ringed[1, ]), "cannot separate", "Merge")
  expect_refusal(fit(c(100, 10, 200, 20)), "too alike")
  expect_refusal(fit(c(100, 0, 60, 0)), "no reencounters in \"B\"")
  expect_caution(fit(c(100, 50, 148, 77)), "differ too little")
  expect_caution(sparse <- fit(c(100, 0, 60, 3)), "too few reencounters.*\"B\"")
  expect_gt(summary(sparse, "proportion[one,B]")$upper, 0)
  expect_gt(glance(sparse)$failed, 0)
  expect_true(all(as.array(sparse) >= 0))
  expect_refusal(log_lik(sparse), "Bayesian")
})

test_that("an origin without reencounters has no proportions, and changes no ratio", {
  found <- rbind(two_by_two, data.frame(origin = "none", region = "A", n = 0))
  expect_caution(fit <- fit_division(found, c(one = 1e4, two = 15000, none = 30)), "\"none\"")
  expect_equal(estimates(fit, "proportion"), c(0.5, 0.5, 0.2, 0.8, NA, NA))
})

test_that("simulated tables have the expected means", {
  fit <- fit_division(two_by_two, two_ringed, seed = 1)
  found <- simulate_division(coef(fit), transform(two_ringed, n = 1e4 * n), seed = 1)$reencounters
  expect_near(found$n, 1e4 * two_by_two$n, 4.5 * sqrt(1e4 * two_by_two$n))
  expect_named(simulate(fit, seed = 1)[[1]], c("reencounters", "ringed"))
})
