quick <- seeded(chains = 1, draws = 100, warmup = 150, thin = 1, min_ess = 0)
fit_quickly <- function(...) suppressMessages(suppressWarnings(fit_fidelity(..., control = quick)))

# Three sites with unlike capture, and males that survive better, in plain R.
effects_design <- list(days = matrix(c(6, 9, 12), 3, 6), young_years = 0, followed = 0)
effects_truth <- list(
  survival = array(rep(c(0.45, 0.7), each = 10), c(5, 2, 2)), fidelity = matrix(0.8, 2, 2),
  capture = c(0.06, 0.06), elsewhere = 0.3, resident = c(1, 1), twice = c(0, 0), recovery = 0,
  capture_shift = outer(c(-0.8, 0, 0.8), c(0, 0.5, -0.5, 0, 0.4, -0.4), "+")
)
effects_lives <- once(withr::with_seed(1, {
  plain_lives(marked_birds(effects_design, 60, 1:5), effects_truth, effects_design)
}))
effects_tables <- once(lives_tables(effects_lives(), effects_design))
fit_effects <- function(...) fit_quickly(effects_tables()$captures, effects_tables()$effort, ...)
effects_fit <- once(fit_effects(survival = ~sex, capture = ~ site + year))

test_that("capture by site and year, and survival by a column, are found again", {
  capture <- summary(effects_fit(), "capture")
  expect_equal(tidy(effects_fit(), "capture")$term[2], "capture[1,2003]")
  shifts <- effects_truth$capture_shift[cbind(as.integer(capture$site), capture$year - 2000)]
  expect_near(capture$estimate, plogis(qlogis(0.06) + shifts), 3.5 * capture$sd)
  survival <- summary(effects_fit(), "survival")
  expect_equal(survival$sex, c("F", "M"))
  expect_near(survival$estimate, c(0.45, 0.7), 3.5 * survival$sd)
  expect_equal(tidy(effects_fit(), "fidelity")$term, "fidelity")
  cells <- predictive_check(effects_fit(), draws = 50, seed = 1)$cells
  expect_near(cells$observed, cells$expected, 4.5 * sqrt(cells$expected) + 2)
  expect_match(fidelity_methods(effects_fit()), "capture followed the formula ~site \\+ year")
})

test_that("the likelihood with capture by site and year is that of plain R", {
  cells <- expand.grid(site = 1:3, year = 2002:2006)
  parameters <- rbind(
    data.frame(
      parameter = c("survival", "survival", "fidelity", "capture_elsewhere"), site = NA, year = NA,
      sex = c("F", "M", NA, NA), estimate = c(0.45, 0.7, 0.8, 0.3)
    ),
    data.frame(
      parameter = "capture", cells, sex = NA,
      estimate = plogis(qlogis(0.06) + c(effects_truth$capture_shift[, -1]))
    )
  )
  lives <- plain_lives(marked_birds(effects_design, 2, 1:5), effects_truth, effects_design)
  tables <- lives_tables(lives, effects_design)
  loglik <- function(parameters, effort, capture) {
    loglik_fidelity(parameters, tables$captures, effort, survival = ~sex, capture = capture)
  }
  expected <- sum(log(plain_life_chances(lives, effects_truth, effects_design)))
  expect_equal(loglik(parameters, tables$effort, ~ site + year), expected)

  # The same from a column of the effort, as a slope and as an offset.
  effort <- transform(tables$effort, nets = c(effects_truth$capture_shift))
  parameters <- changed(parameters[1:5, c(1, 4, 5)], "estimate", 5, 0.06)
  expect_equal(expect_silent(loglik(parameters, effort, ~ offset(nets))), expected)
  parameters[6, ] <- list("capture_slope", NA, 1)
  expect_equal(loglik(parameters, effort, ~nets), expected)
})

test_that("predict() gives capture at a site in fitted and in new years", {
  own <- summary(effects_fit(), "capture")
  predicted <- predict(effects_fit(), own[c("site", "year")], parameter = "capture")
  expect_equal(predicted$estimate, own$estimate)
  new <- predict(effects_fit(), data.frame(site = 3, year = 2010), parameter = "capture", seed = 1)
  expect_gt(new$sd, max(own$sd[own$site == "3"]))
  expect_refusal(predict(effects_fit(), data.frame(site = 4), parameter = "capture"), "row 1")
})

weather <- data.frame(
  year = 2001:2005, rain = c(3, 1, 4, 1, 5), frost = c(2, 7, 1, 8, 3),
  mast = c("yes", "no", "no", "yes", "no"), flood = c(TRUE, FALSE, TRUE, FALSE, FALSE)
)

test_that("slopes of yearly variables have the names and the scale of glm()", {
  formulas <- c(~ rain * frost, ~ mast * rain, ~ flood + I(rain - mean(rain)), ~ factor(year))
  for (formula in formulas) {
    fit <- fit_effects(survival = formula, covariates = weather)
    x <- scale(model.matrix(formula, weather)[, -1], scale = FALSE)
    expect_equal(coef(fit, "slope")$covariate, colnames(x))
    draw <- split(as.matrix(fit)[1, ], coef(fit)$parameter)
    expect_equal(
      qlogis(draw$survival), qlogis(draw$typical_survival) + c(x %*% draw$slope),
      ignore_attr = TRUE
    )
  }
})

test_that("a term can differ between groups", {
  fit <- fit_effects(by = "sex", survival = ~ sex + sex:rain + sex:year, covariates = weather)
  expect_equal(tidy(fit, c("year_sd", "slope"))$term, c(
    "year_sd[sex:year]", "slope[F,rain]", "slope[M,rain]"
  ))
  own <- summary(fit, "survival")
  expect_equal(predict(fit, own[c("sex", "year")])$estimate, own$estimate)
  expect_refusal(predict(fit, data.frame(sex = "F", year = 2009)), "no `rain`")
})

test_that("capture by year is listed in order, whichever site began first", {
  late <- subset(effects_tables()$captures, !bird %in% bird[site == 1 & year < 2003])
  effort <- subset(effects_tables()$effort, site > 1 | year >= 2003)
  fit <- fit_quickly(late, effort, capture = ~year)
  own <- coef(fit, "capture")
  expect_equal(own$year, 2002:2006)
  expect_equal(predict(fit, own["year"], parameter = "capture")$estimate, own$estimate)
})

test_that("a number in priors fixes a quantity", {
  fit <- fit_effects(
    by = "sex", survival = ~ year + rain + frost, covariates = weather,
    priors = list(fidelity = list(M = 0.75), year_sd = 0, slope = list(rain = 0.1))
  )
  table <- summary(fit, c("fidelity", "slope"))
  expect_equal(table$estimate[2:3], c(0.75, 0.1))
  expect_equal(table$sd > 1e-9, c(TRUE, FALSE, FALSE, TRUE))
  expect_false("year_sd" %in% coef(fit)$parameter)
  expect_equal(nrow(coef(fit_effects(survival = ~year, priors = list(year_sd = 0)))), 5)
  expect_refusal(fit_effects(priors = list(fidelity = 1)), "rule out", "fidelity")
  expect_refusal(fit_effects(priors = list(survival = 50)), "from 0 to 1")
  expect_refusal(fit_effects(priors = list(slope = 0)), "does not have")
})

test_that("with perfect capture and fidelity, survival has its beta posterior", {
  captures <- data.frame(bird = c(1:30, 1:12), site = "a", year = rep(2001:2002, c(30, 12)))
  effort <- data.frame(site = "a", year = 2001:2002, days = 3)
  fit <- expect_silent(fit_fidelity(
    captures, effort,
    priors = list(fidelity = 1, capture = 1, capture_elsewhere = 0), control = seeded()
  ))
  table <- summary(fit, "survival")
  expected <- qbeta(c(0.025, 0.5, 0.975), 13, 19)
  expect_near(unlist(table[c("lower", "median", "upper")]), expected, 0.02)
  expect_equal(nrow(as.data.frame(diagnose(fit))), 0)
})

test_that("formulas that cannot be fitted are refused", {
  expect_refusal(fit_effects(survival = ~ age:rain, covariates = weather), "young_years")
  expect_refusal(fit_effects(capture = ~rain, covariates = weather), "no row for \"2006\"")
  expect_refusal(fit_effects(survival = ~ factor(year) + rain, covariates = weather), "aliased")
  expect_refusal(fit_effects(capture = ~ site + days), "aliased")
  expect_refusal(fit_effects(by = "site", capture = ~year, survival = "year"), "one-sided")
  expect_refusal(fit_effects(by = "year", survival = ~year), "labels this model's own")
})

test_that("a study of two years may have a deviation for its one interval", {
  tables <- lapply(effects_tables()[c("captures", "effort")], \(x) x[x$year <= 2002, ])
  fit_two <- function(...) {
    suppressWarnings(fit_fidelity(tables$captures, tables$effort, by = "sex", ..., control = quick))
  }
  expect_message(fit <- fit_two(survival = ~year), "one year only", class = "reencounter_message")
  # As version 0.2.0 named them.
  expect_equal(tidy(fit, "survival")$term, c("survival[F,2001]", "survival[M,2001]"))
  logits <- function(name) qlogis(as.matrix(fit, tidy(fit, name)$term))
  deviation <- unname(logits("survival") - logits("typical_survival"))
  expect_equal(deviation[, 1], deviation[, 2])
  expect_gt(sd(deviation[, 1]), 0.05)
  later <- predict(fit, data.frame(sex = "F", year = 2001:2002))
  expect_equal(later$estimate[1], summary(fit, "survival")$estimate[1])
  expect_false(later$estimate[2] == later$estimate[1])

  expect_message(fit_two(capture = ~year), "capture_year_sd")
  expect_no_message(fit_two(survival = ~year, priors = list(year_sd = 0)))
  tables$captures$wing <- match(tables$captures$bird, tables$captures$bird) %% 3
  for (formula in c(~ I(year), ~ factor(year), ~ wing:year)) {
    expect_error(fit_two(survival = formula), "has one level", class = "reencounter_error")
  }
})
