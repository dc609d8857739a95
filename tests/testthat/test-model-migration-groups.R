test_that("the likelihood follows each bird through its classes, years and follow-up", {
  withr::local_seed(1)
  ringed <- ring_sets(
    age = ringing_ages, sex = c("F", "M"), ringing_month = c(6, 12), ringing_year = 2001:2002
  )
  ringed$last_year <- ifelse(ringed$sex == "F", 2005, 2006)
  value <- function(parameter, range, ...) {
    table <- expand.grid(parameter = parameter, ..., stringsAsFactors = FALSE)
    cbind(table, estimate = runif(nrow(table), range[1], range[2]))
  }
  classes <- names(three_classes)
  survival <- value("survival", c(0.3, 0.8), age = classes, sex = c("F", "M"), year = 2001:2006)
  rate <- value(
    "recovery_rate", c(0.001, 0.01), region = c("A", "B"), season = names(halves), age = classes
  )
  year <- value("year_effect", c(0.5, 2), year = 2001:2006)
  share <- value(
    "proportion", c(0.1, 0.9), region = "A", season = names(halves), age = classes, year = 2001:2006
  )
  share <- rbind(share, transform(share, region = "B", estimate = 1 - estimate))
  parameters <- stack_tables(list(
    survival, rate, year, share,
    data.frame(parameter = c("young_effect", "typical_survival"), estimate = c(1.4, 0.6))
  ))
  at <- function(table, life) {
    keys <- setdiff(names(table), c("parameter", "estimate"))
    table$estimate[match(do.call(paste, life[keys]), do.call(paste, table[keys]))]
  }
  loglik <- 0
  found <- do.call(rbind, lapply(seq_len(nrow(ringed)), function(i) {
    set <- ringed[i, ]
    step <- 0:47
    month <- (set$ringing_month + step) %% 12 + 1
    life <- data.frame(
      month, sex = set$sex, year = set$ringing_year + (set$ringing_month + step) %/% 12,
      age = if (set$age == "young") classes[c(1, 2, 2, 3)][step %/% 12 + 1] else "adult",
      season = ifelse(month %in% halves[[1]], names(halves)[1], names(halves)[2])
    )[set$ringing_year + (set$ringing_month + step) %/% 12 <= set$last_year, ]
    s <- at(survival, life)^(1 / 12)
    life$dies <- cumprod(c(1, s))[seq_along(s)] * (1 - s) * at(year, life) *
      ifelse(life$age == "young", 1.4, 1)
    life <- merge(life, data.frame(region = c("A", "B")))
    chance <- life$dies * at(share, life) * at(rate, life) / (1 - 0.6^(1 / 12))
    n <- rmultinom(1, set$n, c(chance, 1 - sum(chance)))
    loglik <<- loglik + dmultinom(n, prob = c(chance, 1 - sum(chance)), log = TRUE)
    data.frame(
      set[1:4], region = life$region, recovery_month = life$month, recovery_year = life$year,
      n = head(n, -1), row.names = NULL
    )
  }))
  ours <- loglik_migration(
    parameters, found, ringed, seasons = halves, follow_up = 4, age_classes = three_classes
  )
  expect_equal(ours, loglik)
})

test_that("young birds that go south in their first year are found to, unless age is at ringing", {
  ringed <- ring_sets(origin = c("x", "y"), age = ringing_ages, ringing_year = 2001:2003, n = 4000)
  truth <- migration_truth(ringed, regions = 2)
  truth$recovery <- function(set) c(0.06, 0.06)
  truth$proportion <- function(set) if (set$age == "young") c(0.95, 0.05) else c(0.2, 0.8)
  found <- withr::with_seed(1, plain_migration(truth, ringed, last_year = 2008))
  fit <- fit_migration(found, ringed, priors = list(region_effect = 1), control = short_run())
  south <- function(fit) summary(fit, c("proportion[x,young,A]", "proportion[x,adult,A]"))$estimate
  expect_near(south(fit), c(0.95, 0.2), 0.04)
  old <- update(fit, age_at = "ringing")
  expect_lt(south(old)[1], 0.8)
  expect_output(print(old), "ringed young")
  expect_no_match(paste(capture.output(print(fit)), collapse = " "), "ringed young")
})

test_that("tables by years since ringing are those by year, and may pool their cohorts", {
  found <- transform(mallard$reencounters, year_after_ringing = recovery_year - ringing_year + 1)
  found$recovery_year <- NULL
  parameters <- coef(mallard_fit())
  expect_equal(
    loglik_migration(parameters, found, mallard$ringed),
    loglik_migration(parameters, mallard$reencounters, mallard$ringed)
  )
  pooled <- data.frame(year_after_ringing = 1:4, n = c(40, 20, 12, 5))
  constant <- data.frame(parameter = c("survival", "recovery"), estimate = c(0.55, 0.1))
  chances <- 0.55^(0:3) * 0.45 * 0.1
  expect_equal(
    loglik_migration(constant, pooled, 900),
    dmultinom(c(pooled$n, 900 - 77), prob = c(chances, 1 - sum(chances)), log = TRUE)
  )
  fit <- fit_migration(pooled, 900, control = short_run())
  expect_equal(augment(fit)[c("year_after_ringing", "n")], pooled)
  expect_named(simulate(fit, seed = 1)[[1]]$reencounters, names(pooled))
  expect_refusal(update(fit, survival = ~year), "no years")
})

test_that("live birds are multinomial under their own reporting, and say nothing of survival", {
  tables <- migration_examples()$months
  truth <- attr(tables, "truth")
  live <- data.frame(
    origin = "x", age = "adult", ringing_month = 5, season = "winter", region = three_regions,
    method = rep(c("sighting", "recapture"), each = 3), n = c(9, 0, 4, 1, 6, 2)
  )
  reporting <- data.frame(parameter = "live_reporting", live[c("region", "method")], estimate = 1:6)
  loglik <- function(parameters, ...) {
    loglik_migration(parameters, tables$reencounters, tables$ringed, seasons = halves, ...)
  }
  parameters <- stack_tables(list(truth$parameters, reporting))
  shares <- truth$proportion(as.list(live[1, 1:3]))[, match("winter", names(halves))]
  added <- dmultinom(live$n[1:3], prob = shares * 1:3, log = TRUE) +
    dmultinom(live$n[4:6], prob = shares * 4:6, log = TRUE)
  expect_equal(loglik(parameters, live = live) - loglik(parameters), added)
  parameters$estimate[parameters$parameter == "survival"] <- 0.8
  expect_equal(loglik(parameters, live = live) - loglik(parameters), added)
  # Where an origin was not counted, the other regions alone are compared.
  away <- dmultinom(live$n[2:3], prob = shares[2:3] * 2:3, log = TRUE) +
    dmultinom(live$n[5:6], prob = shares[2:3] * 5:6, log = TRUE)
  live$n[1] <- NA
  expect_refusal(loglik(parameters, live = live), "not counted", "row 4")
  expect_equal(loglik(parameters, live = live[-4, ]) - loglik(parameters), away)

  fit <- effect_fit("year")
  counts <- augment(fit)
  counts <- counts[counts$table == "live", ]
  expect_equal(
    c(sum(counts$n), sum(counts$.fitted)), rep(sum(effect_examples()$year$live$n, na.rm = TRUE), 2)
  )
  again <- do.call(effect_data, c("year", simulate(fit, seed = 1)[[1]]))
  by_stratum <- function(data) rowsum(data$alive$n, live_strata(data)$index)
  expect_equal(by_stratum(again), by_stratum(fit$data))
  expect_equal(counted_cells(again), counted_cells(fit$data))
})

test_that("a number in `priors` holds its quantity, and an SD of zero removes its term", {
  table <- summary(effect_fit("shifting"))
  expect_equal(table$sd[table$parameter == "survival" & table$age == "young"], 0)
  expect_equal(table$estimate[table$parameter == "set_total_sd"], 0.2)
  expect_equal(unique(table$year[table$parameter == "proportion"]), 2001:2004)
  # With equal reporting and no deviations the counts are multinomial, and the shares the raw ones.
  fit <- fit_migration(
    transform(two_by_two, n = 10 * n), transform(two_ringed, n = 10 * n),
    priors = list(region_effect = 1, origin_total_sd = 0),
    control = short_run()
  )
  expect_false("origin_total_sd" %in% coef(fit)$parameter)
  expect_near(coef(fit, "proportion")$estimate, two_by_two$n / c(110, 110, 84, 84), 0.01)
  expect_equal(
    coef(update(fit, priors = list(recovery = 0.01)), "recovery")$estimate, c(0.01, 0.01)
  )
  expect_refusal(update(fit, priors = list(survival = 1)), "between 0 and 1")
})

test_that("trajectories that run into a wall are counted as divergences, and advised on", {
  # Every bird was found, so the posterior presses on the wall where a chance passes one.
  ringed <- data.frame(age = c("young", "adult"), n = c(20, 200))
  found <- data.frame(age = rep(ringed$age, each = 2), region = c("A", "B"), n = c(10, 10, 20, 20))
  priors <- list(young_effect = prior_lognormal(3, 0.3), set_total_sd = prior_lognormal(1.5, 0.1))
  fit <- suppressWarnings(
    fit_migration(found, ringed, priors = priors, control = short_run(thin = 1))
  )
  expect_gt(glance(fit)$divergences, 0)
  findings <- as.data.frame(diagnose(fit))
  expect_equal(findings$value[findings$check == "divergences"], glance(fit)$divergences)
  expect_match(findings$advice[findings$check == "divergences"], "`warmup`")
  expect_equal(glance(mallard_fit())$divergences, 0)
})

test_that("the mean of the expected counts is that of each draw's", {
  for (fit in list(effect_fit("year"), seasons_fit())) {
    each <- migration_expected(fit$data, spaced_draws(fit, 70))
    expected <- stats::setNames(colMeans(each$expected), cell_names(each$cells))
    expect_equal(fitted(fit, draws = 70)[names(expected)], expected)
  }
})
