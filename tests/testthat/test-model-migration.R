test_that("the gradient is that of the density, before and after the coordinates are tuned", {
  some <- data.frame(
    origin = "x", age = "young", ringing_month = 5, season = "winter", region = "B"
  )
  data <- c(lapply(names(migration_examples()), example_data), list(
    example_data(
      "months",
      tied_months = list(c(5, 12)), tracks = cbind(some, n = 4),
      bounds = data.frame(region = c("A", "C"), season = "summer", upper = c(0.3, 0.6))
    ),
    migration_model(do.call(migration_arguments, nightingale[c("reencounters", "recaptures")]))
  ))
  inputs <- lapply(data, migration_inputs)
  for (one in c(inputs, lapply(inputs[6:7], replace, "part_size", 1))) {
    for (warmup in c(0, 48)) {
      slopes <- cpp_gradient("migration", one, warmup, 1e-5, 1)
      expect_near(slopes[, 1], (slopes[, 2] - slopes[, 3]) / 2e-5, 1e-5 * (1 + abs(slopes[, 1])))
      # The rough gradient, in single precision.
      expect_near(slopes[, 4], slopes[, 1], 1e-3 * (1 + abs(slopes[, 1])))
    }
  }
})

test_that("working on the species apart changes no value", {
  for (name in c("dated", "terms")) {
    inputs <- migration_inputs(example_data(name))
    size <- nrow(cpp_gradient("migration", inputs, 0, 1, 1))
    reported <- max(unlist(example_data(name)$layout$columns))
    point <- c(numeric(reported), sin(seq_len(size)) - 1)
    values <- function(part_size) {
      cpp_sweep("migration", replace(inputs, "part_size", part_size), point, character(), 0, 0, 1)
    }
    expect_equal(values(1), values(1e6), tolerance = 1e-12)
  }
})

test_that("a chain that shares its species among threads gives the same draws", {
  ringed <- ring_sets(species = letters[1:5], origin = c("x", "y"))
  found <- withr::with_seed(1, plain_migration(migration_truth(ringed, timed = FALSE), ringed))
  inputs <- migration_inputs(migration_model(
    migration_arguments(reencounters = found, ringed = ringed)
  ))
  draws <- function(threads) {
    settings <- run_settings(chains = 1, draws = 20, warmup = 50, thin = 1)
    settings$threads <- threads
    finished_run("migration", replace(inputs, "part_size", 1), settings)$draws
  }
  expect_identical(draws(2), draws(1))
  expect_gt(min(apply(draws(2), 3, sd)), 0)
})

test_that("the move keeps the joint distribution of parameters and data", {
  skip_on_cran()
  problem <- migration_problem()
  expect_equal(moves_of(problem), "hamiltonian")
  expect_geweke(problem, "hamiltonian", chains = 250, turns = 1, sweeps = 10)
})

test_that("that test notices a wrong prior", {
  skip_on_cran()
  problem <- migration_problem()
  inputs <- problem$inputs
  problem$inputs <- function(values) within(inputs(values), effect_mean[1] <- -3)
  scores <- withr::with_seed(1, geweke_scores(problem, chains = 120, turns = 1, sweeps = 10))
  expect_gt(max(abs(scores)), 4.5)
})

test_that("the mallards and the woodcock agree with long runs of Stan", {
  expect_true(glance(mallard_fit())$converged && glance(woodcock_fit())$converged)
  table <- summary(mallard_fit())[1:5, ]
  expect_equal(table$parameter, c(
    "survival", "survival", "recovery", "young_effect", "year_effect"
  ))
  expect_near(table$median, c(0.652, 0.5369, 0.1903, 1.155, 0.8883), 0.1 * table$sd)
  expect_near(table$lower, c(0.6265, 0.4785, 0.1737, 0.9401, 0.7304), 0.25 * table$sd)
  table <- summary(woodcock_fit(), c(
    "proportion[Central North,Scandinavian]", "recovery[Scandinavian]"
  ))
  expect_near(log(table$median), log(c(0.07361, 0.00975)), 0.08)
})

test_that("birds with unequal follow-up and two ages give back their proportions and survival", {
  ringed <- ring_sets(
    origin = c("x", "y", "z"), age = ringing_ages, ringing_year = 2001:2003, n = 4000
  )
  ringed$ringing_year <- ringed$ringing_year + c(0, 2, 5)
  truth <- migration_truth(ringed)
  truth$proportion <- function(set) 0.1 + 0.7 * (c("x", "y", "z") == set$origin)
  found <- withr::with_seed(1, plain_migration(truth, ringed, last_year = 2008))
  fit <- fit_migration(found, ringed, control = short_run())
  shares <- summary(fit, "proportion")
  true <- 0.1 + 0.7 * (match(
    shares$origin, c("x", "y", "z")
  ) == match(shares$region, three_regions))
  expect_near(shares$estimate, true, pmin(3 * shares$sd, 0.08))
  survival <- summary(fit, "survival")
  expect_near(survival$estimate, c(0.6, 0.35), pmin(3 * survival$sd, 0.06))
})

test_that("a seed gives the same draws on any number of threads, and a saved fit is small", {
  run <- function(threads) {
    ballast <- numeric(1e6)
    control <- mcmc_control(
      draws = 50, warmup = 50, thin = 1, min_ess = 0, threads = threads, seed = 1
    )
    suppressWarnings(fit_migration(two_by_two, two_ringed, recovery = ~1, control = control))
  }
  expect_identical(run(1)$draws, run(2)$draws)
  expect_lt(length(serialize(run(1), NULL)), 1e6)
})

test_that("where the data say nothing, the posterior is the prior that overlap assumes", {
  tables <- migration_examples()$months
  fit <- unheeded(fit_migration(
    transform(tables$reencounters, n = 0),
    seasons = halves, bounds = data.frame(region = "A", upper = 0.3), control = seeded()
  ))
  table <- summary(fit)
  expect_gt(min(table$overlap), 0.93)
  expect_lte(
    max(as.array(fit, "proportion")[, , table$region[table$parameter == "proportion"] == "A"]), 0.3
  )
  expect_true(all(table$decided_by[table$parameter == "proportion"] == "prior"))
})

test_that("print() says what it took from the tables", {
  expect_output(print(mallard_fit()), "no regions; two ages; years 1963 to 1971")
  expect_output(print(seasons_fit()), "2 origins; 3 regions; months in 2 seasons; two ages")
  expect_lte(length(capture.output(print(woodcock_fit()))), 24)
})

test_that("priors are used, and those of absent parameters refused", {
  fit <- update(mallard_fit(), priors = list(
    survival = list(young = prior_beta(3e5, 7e5)), young_effect = prior_lognormal(log(0.8), 0.001)
  ), control = short_run())
  expect_near(coef(fit, c("survival[young]", "young_effect"))$estimate, c(0.3, 0.8), 0.005)
  expect_refusal(update(mallard_fit(), priors = list(origin_sd = prior_lognormal())), "origin_sd")
  expect_refusal(update(mallard_fit(), priors = list(recovery = prior_beta())), "prior_lognormal")
})

test_that("unknown numbers ringed come from recaptures", {
  fit <- fit_migration(
    nightingale$reencounters, recaptures = nightingale$recaptures, control = short_run()
  )
  ours <- summary(fit, "return_rate")
  expect_near(ours$estimate, coef(nightingale_fit(), "return_rate")$estimate, 0.3 * ours$sd)
  expect_named(simulate(fit, seed = 1)[[1]], c("reencounters", "recaptures"))
  expect_true("recaptures" %in% predictive_check(fit, draws = 50)$cells$table)
  expect_true(is.finite(information_criteria(fit)$waic))
})

test_that("the shared methods work on fits with seasons, ages, species and terms", {
  for (fit in list(seasons_fit(), terms_fit(), mallard_fit())) {
    tables <- simulate(fit, seed = 1)[[1]]
    again <- migration_model(utils::modifyList(fit$arguments[-(1:2)], c(tables), keep.null = TRUE))
    expect_equal(again$sets, fit$data$sets)
    check <- predictive_check(fit, draws = 1000, seed = 1)
    totals <- rowsum(check$cells$observed, check$cells$table)
    expect_true(all(totals == nobs(fit)))
    expect_near(rowsum(check$cells$expected, check$cells$table), nobs(fit), 0.02 * nobs(fit))
    expect_renders(plot(fit))
  }
  expect_renders(plot(mallard_fit(), "year_effect"))
  expect_renders(plot_proportions(seasons_fit()))
  expect_renders(plot_predictive(predictive_check(seasons_fit(), draws = 50)))
  expect_renders(plot_flows(woodcock_fit()))
  expect_refusal(plot_proportions(mallard_fit()), "no proportions")
})

test_that("averages keep ages apart, unless the sets name them", {
  fit <- seasons_fit()
  shares <- coef(fit, "proportion")
  shares <- shares[shares$origin == "x" & shares$season == "winter" & shares$region == "A", ]
  apart <- average_proportions(fit, list(x = c(5, 12)), season = "winter")
  expect_equal(
    apart$estimate[apart$region == "A"], as.vector(tapply(shares$estimate, shares$age, mean))
  )
  sets <- data.frame(origin = "x", ringing_month = 5, age = ringing_ages)
  together <- average_proportions(fit, sets, season = "winter")
  expect_equal(together$estimate[1], mean(shares$estimate[shares$ringing_month == 5]))
})

test_that("further tracks narrow the intervals, and other priors move the estimates", {
  design <- study_design(
    woodcock_fit(),
    tracks = 400, rings = 1e5, origins = "North", replicates = 2, control = short_run()
  )
  north <- subset(as.data.frame(design), origin == "North" & added == "tracks")
  expect_lt(max(north$width), 0.11)
  expect_equal(summary(design)$replicates, c(2, 2))
  moves <- prior_sensitivity(update(woodcock_fit(), control = short_run()))
  moves <- subset(as.data.frame(moves), parameter == "shared_sd")
  expect_equal(sign(moves$shift[1:2]), c(-1, 1))
})

test_that("a subset shows one species, with the estimates of the whole fit", {
  one <- subset(terms_fit(), "t")
  whole <- summary(terms_fit())
  expect_equal(summary(one), take_rows(whole, whole$species %in% c("t", NA)))
  found <- migration_examples()$terms$reencounters
  expect_equal(nobs(one), sum(found$n[found$species == "t"]))
  expect_equal(unique(predictive_check(one, draws = 20)$cells$species), "t")
  expect_equal(unique(simulate(one)[[1]]$ringed$species), "t")
  expect_refusal(subset(one, "s"), "no species \"s\"")
  expect_refusal(plot_proportions(terms_fit()), "subset(")
})

test_that("tables need no origin", {
  found <- data.frame(region = c("A", "B"), n = c(5, 9))
  fit <- fit_migration(found, data.frame(n = 500), control = short_run())
  expect_equal(coef(fit, "proportion")$origin, c("all", "all"))
  expect_identical(update(fit, ringed = 500)$draws, fit$draws)
})
