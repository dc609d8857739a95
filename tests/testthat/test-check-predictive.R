test_that("the predictive check of a beta posterior is the beta-binomial", {
  fit <- fit_connectivity(data.frame(origin = "a", region = "b", n = 4), c(a = 20),
    priors = list(recovery = prior_beta(30, 30)), control = seeded()
  )
  exact <- choose(20, 0:20) * beta(34 + 0:20, 46 + 20:0) / beta(34, 46)
  check <- predictive_check(fit, draws = 4000, seed = 1)
  expect_equal(check$cells$expected, 20 * 34 / 80, tolerance = 0.01)
  expect_equal(check$cells$tail_probability, 2 * sum(exact[1:5]), tolerance = 0.1)
  expect_near(ecdf(check$replicated)(0:20), cumsum(exact), 0.03)
})

test_that("every count of every table is checked", {
  tracks <- data.frame(origin = "E Europe", region = c("West", "East"), n = c(1, 5))
  fit <- update(nightingale_fit(), tracks = tracks)
  cells <- as.data.frame(predictive_check(fit, seed = 1))
  again <- nightingale$recaptures$n[!is.na(nightingale$recaptures$recapture_year)]
  expect_equal(c(rowsum(cells$observed, cells$table)), c(sum(again), 28, 6))
  expect_equal(sum(cells$expected[cells$table == "tracks"]), 6)
  expect_gt(min(cells$tail_probability), 0.01)
})

test_that("each count has a name of its own", {
  cells <- predictive_check(nightingale_fit(), draws = 20, seed = 1)$cells
  expect_equal(anyDuplicated(cell_names(cells)), 0)
  expect_true("recaptures[E Europe,0,2]" %in% cell_names(cells))
})
