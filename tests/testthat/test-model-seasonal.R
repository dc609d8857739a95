random_parameters <- function() {
  cells <- expand.grid(
    region = c("North", "South"), season = names(halves), ringing_month = c(4, 9),
    origin = c("Coast", "Hills"), stringsAsFactors = FALSE
  )
  recovery <- transform(cells[1:4, ], origin = NA, ringing_month = NA)
  cbind(
    parameter = rep(c("proportion", "recovery", "survival"), c(16, 4, 1)),
    rbind(cells, recovery, NA),
    estimate = c(proportions(matrix(runif(16), 2), 2), runif(4, 0, 0.3), runif(1, 0.5, 1))
  )
}

plain_cells <- function(parameters, set) {
  value <- parameters$estimate
  m <- matrix(value[4 * set - 3:0], 2)
  plain_seasonal_cells(value[21], m, value[17:20], months_ringed$ringing_month[set], halves)
}

test_that("the likelihood is that of plain R", {
  withr::local_seed(1)
  for (i in 1:10) {
    parameters <- random_parameters()
    expected <- sum(vapply(1:4, function(set) {
      plain_multinomial(
        months_found$n[4 * set - 3:0], months_ringed$n[set], plain_cells(parameters, set)
      )
    }, numeric(1)))
    found <- loglik_seasonal(parameters, months_found, months_ringed, seasons = halves)
    expect_equal(found, expected, tolerance = 1e-10)
  }
})

test_that("simulated recoveries have the expected means", {
  parameters <- withr::with_seed(2, random_parameters())
  ringed <- transform(months_ringed, n = 1e7)
  found <- simulate_seasonal(parameters, ringed, seasons = halves, seed = 1)$reencounters
  expected <- 1e7 * unlist(lapply(1:4, plain_cells, parameters = parameters))
  expect_equal(found$season, parameters$season[1:16])
  expect_near(found$n, expected, 4.5 * sqrt(expected))
})

test_that("a fit of many birds finds the values that they were simulated from", {
  parameters <- withr::with_seed(3, random_parameters())
  ringed <- transform(months_ringed, n = 1e7)
  tables <- simulate_seasonal(parameters, ringed, seasons = halves, seed = 1)
  fit <- fit_seasonal(tables$reencounters, ringed, seasons = halves, control = seeded())
  both <- merge(summary(fit), parameters, names(parameters)[1:5])
  expect_equal(nrow(both), 21)
  expect_near(both$estimate.x, both$estimate.y, 4.5 * both$sd)
})

test_that("tied months each get a row, and share their draws", {
  table <- summary(robin_fit(), "proportion")
  expect_equal(nrow(table), 2 * 12 * 4 * 8)
  expect_type(table$ringing_month, "integer")
  month <- function(j) table$estimate[table$ringing_month == j]
  expect_identical(month(1), month(12))
  expect_identical(month(6), month(7))
  expect_false(any(month(8) == month(7)))
  expect_true(glance(robin_fit())$converged)
  capped <- subset(table, region == "Fennoscandia" & season == "winter")
  expect_lt(max(capped$median), 0.02)
})

test_that("months may be names, seasons may be given directly, and empty months drop out", {
  named <- transform(months_found, ringing_month = month.abb[ringing_month], recovery_month = NULL)
  named$season <- rep(c("Summer", "winter"), each = 2)
  ringed <- rbind(months_ringed, data.frame(origin = "Coast", ringing_month = 1, n = 0))
  ringed$ringing_month <- toupper(month.name[ringed$ringing_month])
  fit <- unheeded(update(months_fit(), reencounters = named, ringed = ringed))
  expect_identical(summary(fit), summary(months_fit()))
})

test_that("recovery may be constant, or have a fixed prior", {
  constant <- coef(unheeded(update(months_fit(), recovery = "constant")), "recovery")
  expect_equal(constant$region, c("North", "South"))
  expect_true(all(is.na(constant$season)))
  sure <- unheeded(update(months_fit(), priors = list(recovery = prior_beta(1e6, 99e6))))
  expect_equal(coef(sure, "recovery")$estimate, rep(0.01, 4), tolerance = 1e-3)
})

test_that("a set and a region without reencounters, and a single region, are ordinary", {
  found <- rbind(months_found[1:12, ], transform(months_found[1, ], region = "Sahara", n = 0))
  expect_caution(fit <- update(months_fit(), reencounters = found), "found in \"Sahara\"")
  expect_false(anyNA(summary(fit)[c("estimate", "lower", "upper", "overlap")]))
  single <- update(months_fit(), reencounters = transform(months_found, region = "all"))
  expect_equal(unique(coef(single, "proportion")$estimate), 1)
})

test_that("bad months, seasons and bounds are refused", {
  fit <- function(...) update(months_fit(), ...)
  expect_refusal(
    fit(reencounters = changed(months_found, "recovery_month", 5, 94)), "`reencounters`",
    "row 5 (94)"
  )
  expect_refusal(fit(ringed = changed(months_ringed, "ringing_month", 2, "Mai")), "row 2 (\"Mai\")")
  expect_refusal(fit(reencounters = months_found[-4]), "recovery_month", "season")
  expect_refusal(
    fit(reencounters = transform(months_found[-4], season = "spring")), "unknown season", "winter"
  )
  expect_refusal(fit(reencounters = transform(months_found, season = "summer")), "rows 3")
  expect_refusal(fit(seasons = list(a = 1:6, b = 6:12)), "overlap in June")
  expect_refusal(fit(seasons = list(a = 1:6, b = 8:12)), "leaves out July")
  expect_refusal(fit(seasons = list(1:6, 7:12)), "name")
  expect_refusal(fit(tied_months = 6:7), "list of month vectors")
  expect_refusal(fit(tied_months = list(c(4, 13))), "unknown months")
  expect_refusal(fit(recovery = "yearly"), "`recovery`", "constant")
  expect_refusal(fit(ringed = months_ringed[-2, ]), "more birds found than ringed", "September")
  expect_refusal(
    fit(bounds = data.frame(region = "South", season = "summer", upper = 0)), "never", "rows 2"
  )
  expect_refusal(fit(bounds = data.frame(region = "Sud", upper = 0.5)), "`bounds`", "Sud")
  expect_refusal(fit(bounds = data.frame(region = "South", upper = 5)), "out of range")
  expect_refusal(fit(bounds = data.frame(region = c("North", "South"), upper = 0)), "no region")
})
