all_fits <- function() list(nightingale_fit(), months_fit(), birds_fit())

test_that("the summary has the promised columns, and the statistics of the draws", {
  table <- summary(nightingale_fit(), level = 0.8)
  expect_named(table, c(
    "parameter", "origin", "region", "estimate", "sd", "median", "lower", "upper", "rhat",
    "ess_bulk", "ess_tail", "overlap"
  ))
  draws <- as.array(nightingale_fit())
  expect_equal(dim(draws), c(1000, 4, 24))
  expected <- apply(draws, 3, function(x) c(mean(x), sd(x), quantile(x, c(0.5, 0.1, 0.9))))
  expect_equal(as.matrix(table[4:8]), t(expected), ignore_attr = TRUE)
  one <- "proportion[E Europe,West]"
  expect_equal(summary(nightingale_fit(), one)$estimate, mean(draws[, , one]))
  expect_equal(confint(nightingale_fit(), one, 0.8)[1, ], expected[4:5, one], ignore_attr = TRUE)
  expect_equal(tidy(nightingale_fit(), conf.level = 0.8)$conf.low, table$lower)
  expect_equal(tidy(nightingale_fit())$term, dimnames(draws)[[3]])
  expect_equal(coef(nightingale_fit()), table[1:4])
  expect_equal(nobs(nightingale_fit()), 28)
})

test_that("wrong names and levels are refused", {
  expect_refusal(summary(small_fit(), "proportions"), "nothing called", "\"proportion\"")
  expect_refusal(summary(small_fit(), level = 95), "`level`")
  expect_refusal(summary(small_fit(), levle = 0.9), "`levle`")
  expect_refusal(update(small_fit(), prior = list()), "`prior`")
})

test_that("a fit prints on one screen, and says that it converged", {
  for (fit in c(all_fits(), list(robin_fit()))) {
    lines <- capture.output(print(fit))
    expect_lte(length(lines), 24)
    expect_lte(max(nchar(lines)), 80)
    expect_match(lines, "The chains converged", all = FALSE)
  }
})

test_that("the reported seed repeats a fit, and a saved fit is whole", {
  fit <- fit_connectivity(two_by_two, two_ringed)
  expect_identical(update(fit, control = seeded(glance(fit)$seed))$draws, fit$draws)
  for (fit in all_fits()) {
    expect_s3_class(fit, "reencounter_fit")
    expect_identical(unserialize(serialize(fit, NULL)), fit)
  }
  fit$format_version <- 99L
  expect_refusal(summary(fit), "newer reencounter", "Update")
})

test_that("simulated data sets can be fitted again", {
  for (fit in all_fits()) {
    sets <- simulate(fit, 2, seed = 1)
    expect_false(identical(sets[[1]], sets[[2]]))
    again <- suppressWarnings(do.call(update, c(list(fit), sets[[1]])))
    expect_equal(coef(again)$parameter, coef(fit)$parameter)
  }
})

test_that("fitting, summarising and printing load no heavy package", {
  skip_on_cran()
  skip_if_not_installed("callr")
  loaded <- callr::r(function() {
    library(reencounter)
    control <- mcmc_control(seed = 1)
    found <- rbind(one = c(A = 100, B = 10), two = c(A = 60, B = 24))
    fit <- fit_connectivity(found, c(one = 10000, two = 15000), control = control)
    other <- fit_migration(woodcock$reencounters, woodcock$ringed, control = control)
    utils::capture.output(print(fit), summary(fit), print(other))
    loadedNamespaces()
  })
  expect_equal(intersect(loaded, c("reencounter", "cli", "data.table", "ggplot2")), "reencounter")
})
