findings <- function(fit, check) {
  table <- as.data.frame(diagnose(fit))
  table[table$check %in% check, ]
}

rich_tables <- function(recovery = c(0.02, 0.005, 0.004, 0.015), seed = 1) {
  ringed <- expand.grid(origin = c("x", "y", "z"), ringing_month = c(2, 6, 10), n = 1e5)
  cells <- expand.grid(region = c("N", "S"), season = names(halves), origin = c("x", "y", "z"))
  north <- c(0.8, 0.2, 0.5, 0.5, 0.25, 0.75)
  parameters <- cbind(
    parameter = rep(c("proportion", "recovery", "survival"), c(12, 4, 1)),
    rbind(cells, transform(cells[1:4, ], origin = NA), NA),
    estimate = c(rbind(north, 1 - north), recovery, 0.9)
  )
  simulate_seasonal(parameters, ringed, seasons = halves, seed = seed)
}

rich_fit <- function(tables, ...) {
  fit_seasonal(tables$reencounters, tables$ringed,
    seasons = halves, tied_months = list(c(2, 6, 10)), control = seeded(), ...
  )
}

test_that("rich data from the model raise nothing", {
  fit <- rich_fit(rich_tables())
  expect_equal(nrow(as.data.frame(diagnose(fit))), 0)
  expect_output(print(diagnose(fit)), "No problem found")
  expect_false(any(grepl("diagnose", capture.output(print(fit)))))
})

test_that("the nightingale's NE birds have two modes under stick-breaking only", {
  modes <- findings(nightingale_fit(), "modes")
  expect_setequal(modes$origin, "NE central Europe")
  expect_true("Central" %in% modes$region)
  expect_equal(nrow(findings(update(nightingale_fit(), priors = list()), "modes")), 0)
  expect_output(print(nightingale_fit()), "diagnose(fit)", fixed = TRUE)
})

test_that("the robin's barely ringed months repeat the prior, and its busy ones do not", {
  north <- subset(findings(robin_fit(), "prior"), origin == "Fennoscandia")
  expect_equal(sum(north$ringing_month == 12), 8)
  expect_gte(sum(north$ringing_month == 6), 6)
  expect_false(any(north$ringing_month %in% c(4, 9, 10) & north$season == "winter"))
  expect_output(print(diagnose(robin_fit())), "Fennoscandia\\s+ringed\\s+in\\s+Dec")
})

test_that("estimates against 1 or against a cap are found", {
  nearly_all <- fit_connectivity(cbind(b = c(a = 30)), c(a = 30), control = seeded())
  expect_equal(findings(nearly_all, "bound")$quantity, "recovery[b]")
  capped <- rich_fit(rich_tables(), bounds = data.frame(region = "S", origin = "z", upper = 0.01))
  expect_setequal(findings(capped, "bound")$origin, "z")
})

test_that("a count that the model cannot produce is found", {
  tables <- rich_tables()
  tables$reencounters$n[5] <- round(1.6 * tables$reencounters$n[5])
  fit <- rich_fit(tables)
  expect_true("reencounters[x,6,N,summer]" %in% findings(fit, "prediction")$quantity)
  expect_lt(predictive_check(fit, seed = 1)$p_value, 0.01)
  expect_output(print(predictive_check(fit, seed = 1)), "reencounters[x,6,N,summer]", fixed = TRUE)
})

test_that("unconverged chains are found", {
  fit <- suppressWarnings(update(nightingale_fit(), control = seeded(draws = 30, thin = 1)))
  expect_gt(nrow(findings(fit, "convergence")), 0)
})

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

test_that("the fidelity check counts recaptures by years since marking, and dispersers", {
  captures <- simulated_birds()
  first <- match(captures$bird, captures$bird)
  lag <- captures$year - captures$year[first]
  moved <- unique(captures[captures$site != captures$site[first], c("bird", "sex")])
  check <- predictive_check(birds_fit(), seed = 1)
  cells <- check$cells
  expect_equal(
    cells$observed, c(table(captures$sex, lag)[, -1], table(moved$sex)), ignore_attr = TRUE
  )
  expect_near(colMeans(check$replicated), cells$expected, 0.3 * sqrt(cells$expected))
  expect_gt(check$p_value, 0.01)

  # Birds that pass through and are never seen again are no part of the model.
  second_year <- captures[lag != 1 | captures$bird %% 4 == 0, ]
  misfit <- findings(update(birds_fit(), captures = second_year), "prediction")
  expect_gt(nrow(misfit), 0)
})

test_that("loo, WAIC and DIC prefer seasonal recovery only when it is seasonal", {
  skip_if_not_installed("loo")
  compare <- function(tables) {
    fits <- list(seasonal = rich_fit(tables), constant = rich_fit(tables, recovery = "constant"))
    loos <- suppressWarnings(lapply(fits, loo::loo))
    gain <- loos$seasonal$pointwise[, "elpd_loo"] - loos$constant$pointwise[, "elpd_loo"]
    criteria <- do.call(information_criteria, fits)
    expect_equal(criteria$model, names(fits))
    list(
      z = sum(gain) / (sd(gain) * sqrt(length(gain))), gain = diff(criteria$waic),
      dic = diff(criteria$dic)
    )
  }
  seasonal <- compare(rich_tables())
  expect_gt(seasonal$z, 2)
  expect_gt(min(seasonal$gain, seasonal$dic), 20)
  expect_lt(compare(rich_tables(c(0.02, 0.005, 0.02, 0.005)))$z, 2)
})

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

test_that("prior sensitivity shows the moves that Stan found", {
  # Long Stan runs give 0.91 under stick-breaking and 0.60 under uniform weights.
  result <- prior_sensitivity(nightingale_fit())
  row <- subset(result, prior == "weights" & origin == "S central Europe" & region == "Central")
  expect_near(c(row$original, row$estimate, row$shift), c(0.91, 0.60, -0.31), 0.03)
  expect_setequal(prior_sensitivity(small_fit())$prior, c("dirichlet", "stick_breaking"))
  expect_output(print(result), "proportion[S central Europe,Central]", fixed = TRUE)
  expect_refusal(prior_sensitivity(birds_fit()), "no proportions")
})
