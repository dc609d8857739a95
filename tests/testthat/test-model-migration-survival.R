young_only <- lapply(mallard, function(table) table[table$age == "young", ])

mallard_model <- function(...) {
  tables <- list(reencounters = mallard$reencounters, ringed = mallard$ringed)
  tables[names(list(...))] <- list(...)
  migration_model(do.call(migration_arguments, tables))
}

test_that("survival free by age and year is that of Brownie's model", {
  # Maximum-likelihood estimates, in the years in which their standard error is under 0.1.
  classic <- data.frame(
    age = rep(c("adult", "young"), c(5, 7)), year = c(1964:1965, 1967:1969, 1963:1969),
    survival = c(639, 626, 653, 555, 576, 474, 509, 553, 594, 480, 655, 467) / 1000,
    se = c(76, 74, 73, 58, 67, 60, 70, 67, 72, 61, 73, 68) / 1000
  )
  both <- merge(classic, summary(brownie_fit(), "survival"))
  expect_equal(nrow(both), 12)
  expect_near(both$estimate, both$survival, 0.5 * both$se)
  expect_false("set_total_sd" %in% brownie_fit()$quantities$parameter)
  asked <- mallard_model(survival = ~ factor(year), priors = list(set_total_sd = 0.1))
  expect_true("set_total_sd" %in% names(asked$layout$levels$total))
})

test_that("an origin that was followed for fewer years has the survival of the other", {
  ringed <- twice_over(mallard$ringed)
  ringed$last_year <- ifelse(ringed$origin == "early", 1971, NA)
  both <- summary(classic_fit(twice_over(mallard$reencounters), ringed), "survival")
  one <- summary(classic_fit(), "survival")
  expect_near(both$estimate, one$estimate, 0.2 * one$sd)
  expect_near(both$sd / one$sd, sqrt(0.5), 0.1)
})

test_that("what the data cannot tell apart gets a warning, and a finding", {
  expect_caution(
    fit <- classic_fit(young_only$reencounters, young_only$ringed, priors = list()),
    "first-year survival from first-year reporting"
  )
  expect_no_warning(warn_of_ridges(ponds_fit()))
  expect_caution(warn_of_ridges(brownie_fit()), "1971")
  expect_match(find_traded_survival(fit, fit_shape(fit))$finding, "young_effect")
  expect_equal(NROW(find_traded_survival(ponds_fit(), fit_shape(ponds_fit()))), 0)

  of_young <- function(...) {
    mallard_model(reencounters = young_only$reencounters, ringed = young_only$ringed, ...)
  }
  expect_null(find_first_year_ridge(of_young(priors = list(young_effect = 1))))
  expect_match(find_first_year_ridge(of_young(recovery = ~age))$finding, "Only young")
  expect_match(find_first_year_ridge(mallard_model(ringed = NULL))$finding, "not known")
  expect_match(find_age_ridge(of_young(age_classes = setNames(0:8, letters[1:9])))$advice, "fewer")
  expect_null(find_age_ridge(of_young(age_classes = setNames(0:3, letters[1:4]))))
})

test_that("bad input to a survival formula is refused by its cause", {
  expect_refusal(mallard_model(survival = ~ponds, covariates = ponds[-5, ]), "covariates", "1967")
  expect_refusal(mallard_model(age_classes = c(young = 0, adult = 3, second = 1)), "age_classes")
  expect_refusal(
    mallard_model(survival = ~ponds, covariates = transform(ponds, ponds = 1)), "ponds", "vary"
  )
  doubled <- transform(ponds, water = 2 * ponds + 1)
  expect_refusal(mallard_model(survival = ~ ponds + water, covariates = doubled), "aliased")
  expect_refusal(mallard_model(survival = ~ factor(year) + ponds, covariates = ponds), "aliased")
  sexed <- merge(mallard$ringed, data.frame(sex = c("F", "M")))
  expect_refusal(mallard_model(ringed = sexed, survival = ~sex), "sex", "reencounters")
})

test_that("the size of a number changes only its slope, and update() keeps a local function", {
  fit_within <- function() {
    shrunk <- function(x) x * 1e-40
    classic_fit(survival = ~ shrunk(ponds), covariates = ponds)
  }
  tiny <- update(fit_within(), control = seeded(2))
  plain <- classic_fit(survival = ~ponds, covariates = ponds)
  slope <- summary(plain, "survival_slope")
  expect_near(summary(tiny, "survival_slope")$estimate * 1e-40, slope$estimate, 0.2 * slope$sd)
  expect_near(summary(tiny, "survival_slope")$sd * 1e-40, slope$sd, 0.2 * slope$sd)
  expect_near(summary(tiny, "survival")$estimate, summary(plain, "survival")$estimate, 0.005)

  least <- transform(ponds, ponds = ponds * 1e-200)
  expect_refusal(mallard_model(survival = ~ponds, covariates = least), "ponds", "other units")
  expect_equal(
    mallard_model(recovery = ~ponds, covariates = least)$layout$inputs,
    mallard_model(recovery = ~ponds, covariates = ponds)$layout$inputs
  )
})

# The two models that have coordinates of their own; see src/models/migration/survival_ridges.h.
ridge_arguments <- function(ages, ...) {
  ringed <- ring_sets(age = ages, ringing_year = 2001:2003, n = 150)
  found <- withr::with_seed(1, scattered_finds(ringed, recovery_year = 2001:2003, mean = 4))
  list(
    "survival", reencounters = found, ringed = ringed, covariates = NULL,
    age_classes = c(young = 0, adult = 1), ...
  )
}
free_years <- ~ age:factor(year)
ridge_examples <- once(list(
  ridge_arguments(ringing_ages, survival = free_years, recovery = free_years),
  ridge_arguments("young", survival = ~1, recovery = ~1)
))

test_that("the gradient is that of the density along the ridges of survival and recovery", {
  for (arguments in ridge_examples()) {
    inputs <- migration_inputs(do.call(effect_data, arguments))
    for (seed in 1:3) {
      slopes <- cpp_gradient("migration", inputs, 48, 1e-5, seed)
      expect_near(slopes[, 1], (slopes[, 2] - slopes[, 3]) / 2e-5, 1e-5 * (1 + abs(slopes[, 1])))
      expect_near(slopes[, 4], slopes[, 1], 1e-3 * (1 + abs(slopes[, 1])))
    }
  }
})

test_that("the move keeps the joint distribution along those ridges", {
  skip_on_cran()
  for (arguments in ridge_examples()) {
    priors <- list(recovery = prior_lognormal(-2.5, 0.3), region_effect = prior_lognormal(0, 0.2))
    problem <- do.call(effect_problem, c(arguments, list(priors = priors)))
    expect_geweke(problem, "hamiltonian", chains = 200, turns = 1, sweeps = 8)
  }
})

test_that("Brownie's model of the mallards converges without thinning", {
  fit <- suppressWarnings(fit_migration(
    mallard$reencounters, mallard$ringed,
    survival = free_years, recovery = free_years, control = seeded(thin = 1)
  ))
  expect_gt(min(summary(fit)$ess_bulk), 800)
})
