test_that("a sweep of the atlas keeps the joint distribution of parameters and data", {
  skip_on_cran()
  expect_geweke(atlas_problem(), sweeps = 4)
})

test_that("so does each move that the regression enters", {
  skip_on_cran()
  problem <- atlas_problem()
  for (move in problem$moves) expect_geweke(problem, move, chains = 400, turns = 1, sweeps = 25)
})

test_that("the test notices a wrong prior on the deviations", {
  skip_on_cran()
  problem <- atlas_problem()
  inputs <- problem$inputs
  problem$inputs <- function(values) {
    wrong <- inputs(values)
    wrong$sd_priors[1, 3] <- wrong$sd_priors[1, 3] + 1
    wrong
  }
  scores <- withr::with_seed(1, geweke_scores(problem, "deviation_scale", turns = 1))
  expect_gt(max(abs(scores)), 4.5)
})

test_that("the likelihood is the sum of the species' own", {
  values <- coef(atlas_fit())
  each <- vapply(c("Thrush", "Wren", "Owl"), function(name) {
    own <- function(table) table[table$species %in% name, ]
    tracks <- if (name == "Owl") atlas_tracks
    loglik_seasonal(
      own(values), own(atlas_found), own(atlas_ringed),
      seasons = halves, tracks = tracks
    )
  }, numeric(1))
  whole <- loglik_atlas(values, atlas_found, atlas_ringed, seasons = halves, tracks = atlas_tracks)
  expect_equal(whole, sum(each))
})

test_that("simulated counts have the means of the model, species by species", {
  parameters <- data.frame(
    parameter = rep(c("survival", "recovery", "proportion"), each = 2),
    species = c("a", "b", "a", "b", NA, NA), region = c(NA, NA, NA, NA, "N", "S"),
    estimate = c(0.95, 0.7, 0.1, 0.02, 0.3, 0.7)
  )
  ringed <- data.frame(species = c("a", "b"), origin = "x", ringing_month = c(3, 8), n = 1e7)
  found <- simulate_atlas(parameters, ringed, seasons = halves, seed = 1)$reencounters
  m <- matrix(c(0.3, 0.7), 2, 2)
  expected <- 1e7 * c(
    plain_seasonal_cells(0.95, m, 0.1, 3, halves), plain_seasonal_cells(0.7, m, 0.02, 8, halves)
  )
  expect_equal(found$species, rep(c("a", "b"), each = 4))
  expect_near(found$n, expected, 4.5 * sqrt(expected))
})

test_that("a covariate's effect is found, in its own unit, and a rare species borrows", {
  regions <- paste0("R", 1:6)
  people <- data.frame(region = rev(regions), people = c(600, 100, 400, 200, 500, 300))
  recovery <- plogis(-6 + 0.005 * rev(people$people))
  parameters <- data.frame(
    parameter = rep(c("survival", "recovery", "proportion"), c(1, 6, 6)),
    region = c(NA, regions, regions), estimate = c(0.9, recovery, rep(1 / 6, 6))
  )
  ringed <- expand.grid(species = c("a", "b", "rare"), origin = "x", ringing_month = 1:8)
  ringed$n <- c(20000, 20000, 50)
  tables <- simulate_atlas(parameters, ringed, seasons = halves, seed = 1)
  fit <- small_atlas(
    tables$reencounters, ringed,
    formula = ~people, covariates = people, recovery = "constant"
  )
  effect <- summary(fit, "covariate_effect")
  expect_equal(effect$covariate, "people")
  expect_near(effect$estimate, 0.005, 3 * effect$sd)
  expect_gt(effect$lower, 0)

  rare <- lapply(tables, function(table) table[table$species == "rare", ])
  alone <- suppressWarnings(fit_seasonal(
    rare$reencounters, rare$ringed,
    seasons = halves, recovery = "constant", control = seeded()
  ))
  error <- function(fit) mean(abs(log(summary(fit, "recovery")$median / recovery)))
  expect_lt(error(subset(fit, "rare")), error(alone) / 2)
})

test_that("a subset has the same numbers as the whole fit", {
  fit <- atlas_fit()
  whole <- summary(fit)
  expect_true(glance(fit)$converged)
  expect_equal(unique(whole$origin[whole$species %in% "Wren"]), c(NA, "Coast"))
  owl <- subset(fit, "Owl")
  expect_equal(summary(owl), whole[whole$species %in% c(NA, "Owl"), ], ignore_attr = TRUE)
  expect_equal(nobs(owl), sum(atlas_found$n[atlas_found$species == "Owl"]) + 5)
  units <- attr(log_lik(fit), "units")
  expect_equal(log_lik(owl), log_lik(fit)[, units$species == "Owl"], ignore_attr = TRUE)
  expect_output(print(owl), "From a fit of 3 species: Owl")
  expect_identical(as.array(update(owl)), as.array(owl))
  expect_refusal(subset(fit, "owl"), "no species called \"owl\"", "Thrush")
})

test_that("the shared methods label their results by species", {
  fit <- atlas_fit()
  cells <- predictive_check(fit, seed = 1)$cells
  both <- merge(
    cells[cells$table == "reencounters", ],
    transform(atlas_found, season = ifelse(recovery_month == 6, "summer", "winter"))
  )
  expect_equal(nrow(both), nrow(atlas_found))
  expect_equal(both$observed, both$n)
  expect_equal(cells$species[cells$table == "tracks"], c("Owl", "Owl"))

  findings <- as.data.frame(diagnose(fit))
  expect_true("Owl" %in% findings$species[findings$check == "prior"])
  expect_false("bound" %in% findings$check)

  simulated <- simulate(fit, seed = 1)[[1]]
  expect_equal(xtabs(n ~ species, simulated$ringed), xtabs(n ~ species, atlas_ringed),
    ignore_attr = TRUE
  )
  expect_equal(sum(simulated$tracks$n), 5)
  expect_equal(nrow(ggplot2::ggplot_build(plot(fit))$layout$layout), 2 * 5)
  expect_lt(max(plot(fit, "intercept", type = "prior")$data$to), 0)
})

test_that("bounds and priors can be for one species", {
  found <- atlas_found[!(atlas_found$species == "Wren" & atlas_found$region == "South"), ]
  fit <- small_atlas(
    found,
    bounds = data.frame(species = "Wren", region = "South", upper = 0),
    priors = list(survival = list(Owl = prior_beta(5000, 5000)))
  )
  south <- subset(coef(fit, "proportion"), region == "South")
  expect_equal(south$estimate == 0, south$species == "Wren")
  expect_near(coef(fit, "survival[Owl]")$estimate, 0.5, 0.01)
  expect_gt(coef(fit, "survival[Thrush]")$estimate, 0.6)
})

test_that("bad tables are refused by the user's own row numbers", {
  expect_refusal(small_atlas(atlas_found[-1]), "reencounters", "species")
  expect_refusal(small_atlas(changed(atlas_found, "n", 30, -1)), "row 30")
  expect_refusal(small_atlas(changed(atlas_found, "species", 20, "Wern")), "row 20", "ringed")
  expect_refusal(small_atlas(changed(atlas_found, "species", 20, "wren")), "case or spaces")
  expect_refusal(small_atlas(atlas_found[1:24, ]), "`reencounters` lacks", "rows 7")
  expect_refusal(
    small_atlas(changed(atlas_found, "origin", 24, "Hills")),
    "\"Wren\"", "more birds found than ringed", "row 24"
  )
  expect_refusal(small_atlas(atlas_found[1:16, ], atlas_ringed[1:4, ]), "two species")
  expect_refusal(small_atlas(priors = list(recovery = prior_beta())), "deviation_sd")
  expect_refusal(small_atlas(priors = list(region_sd = prior_gamma())), "region_sd", "at least 1")
  many <- data.frame(species = 1:501, origin = "x", ringing_month = 1, n = 1)
  expect_refusal(small_atlas(data.frame(many, region = "N", season = "winter"), many), "500")
})
