skip_if_not_installed("bayesplot")

# Some versions of bayesplot use parts of ggplot2 that it has deprecated.
pp_check <- function(...) {
  withr::with_options(list(lifecycle_verbosity = "quiet"), bayesplot::pp_check(...))
}

test_that("pp_check() shows the counts and replicates of the predictive check", {
  plot <- pp_check(nightingale_fit(), table = "recaptures", draws = 100, seed = 1)
  check <- predictive_check(nightingale_fit(), draws = 100, seed = 1)
  own <- check$cells$table == "recaptures"
  expect_equal(plot$data$y_obs, check$cells$observed[own])
  expect_equal(plot$data$m, apply(check$replicated[, own], 2, median))
  expect_renders(pp_check(small_fit(), seed = 1))
  grouped <- pp_check(small_fit(), "intervals_grouped", group = "region", seed = 1)
  expect_equal(as.character(grouped$data$group), two_by_two$region)
})

test_that("a division's replicates are binomial at its estimates", {
  fit <- fit_division(two_by_two, two_ringed, seed = 1)
  plot <- pp_check(fit, prob_outer = 0.8, draws = 4000, seed = 1)
  birds <- rep(two_ringed$n, each = 2)
  expect_near(plot$data$hh, qbinom(0.9, birds, two_by_two$n / birds), 1.5)
  found <- rbind(two_by_two, data.frame(origin = "three", region = "A", n = 0))
  fit <- suppressWarnings(fit_division(found, c(one = 10000, two = 15000, three = 50), seed = 1))
  expect_message(plot <- pp_check(fit), "three,A")
  expect_equal(plot$data$y_obs, two_by_two$n)
})

test_that("every saved fit has the figure", {
  for (fit in saved_fits()) expect_gt(nrow(pp_check(fit, draws = 10)$data), 1)
})

test_that("wrong types, tables and groups are refused", {
  check <- function(...) pp_check(small_fit(), ..., draws = 5)
  expect_refusal(check("rootgram"), "`type`", "\"rootogram\"")
  expect_refusal(check(table = "tracks"), "no table \"tracks\"", "\"reencounters\"")
  expect_refusal(check("stat_grouped"), "`group`", "\"origin\"")
  expect_refusal(check(group = "origin"), "no groups")
})
