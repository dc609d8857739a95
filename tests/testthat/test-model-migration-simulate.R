loglik_of <- function(tables, parameters = attr(tables, "truth")$parameters) {
  given <- intersect(names(tables), c("reencounters", "ringed", "seasons", "follow_up", "tracks"))
  do.call(loglik_migration, c(list(parameters), tables[given]))
}

test_that("the likelihood is that of the plain R version, for each kind of table", {
  for (name in names(migration_examples())) {
    tables <- migration_examples()[[name]]
    if (name == "terms") tables$reencounters$sex <- factor(tables$reencounters$sex)
    expect_equal(loglik_of(tables), attr(tables, "loglik"), label = name)
  }
})

test_that("so it is with deviations, unknown numbers ringed and tracks", {
  ringed <- ring_sets(origin = c("x", "y", "z"))
  truth <- migration_truth(ringed, timed = FALSE)
  found <- withr::with_seed(1, plain_migration(truth, ringed, c(0.3, -0.2, 0), unknown = 3))
  effects <- data.frame(
    parameter = "set_effect", origin = ringed$origin, estimate = exp(c(0.3, -0.2, 0))
  )
  tables <- list(
    reencounters = found, ringed = changed(ringed, "n", 3, NA),
    tracks = data.frame(origin = "y", region = three_regions, n = c(2, 0, 5))
  )
  expect_equal(
    loglik_of(tables, stack_tables(list(truth$parameters, effects))),
    attr(found, "loglik") + dmultinom(
      c(2, 0, 5), prob = truth$proportion(list(origin = "y")), log = TRUE
    )
  )
  found <- withr::with_seed(1, plain_migration(truth, ringed, unknown = 1:3))
  expect_equal(loglik_migration(truth$parameters, found), attr(found, "loglik"))
})

test_that("without deviations it is the papers' likelihood, recaptures included", {
  parameters <- coef(nightingale_fit())
  tables <- nightingale[c("reencounters", "recaptures")]
  expect_equal(
    do.call(loglik_migration, c(list(parameters), tables)),
    do.call(loglik_connectivity, c(list(parameters), tables))
  )
  monthly <- coef(months_fit())
  s <- monthly$estimate[1]
  yearly <- changed(monthly, "estimate", 1, s^12)
  rates <- yearly$parameter == "recovery"
  yearly[rates, c("parameter", "estimate")] <- list(
    "recovery_rate", yearly$estimate[rates] * (1 - s)
  )
  expect_equal(
    loglik_migration(yearly, months_found, months_ringed, seasons = halves),
    loglik_seasonal(monthly, months_found, months_ringed, seasons = halves)
  )
})

test_that("simulated counts have the plain R version's means", {
  for (name in c("plain", "months", "dated")) {
    tables <- migration_examples()[[name]]
    truth <- attr(tables, "truth")
    ringed <- transform(tables$ringed, n = 1e7)
    last_year <- if (name == "dated") 2005
    found <- simulate_migration(
      truth$parameters, ringed,
      seasons = tables$seasons, follow_up = tables$follow_up, last_year = last_year, seed = 1
    )$reencounters
    if (name == "plain") truth$survival[] <- 0
    for (i in c(1, nrow(ringed))) {
      cells <- plain_set_cells(
        truth, as.list(ringed[i, ]), tables$seasons,
        last_year = last_year, follow_up = tables$follow_up
      )
      both <- merge(cells, merge(found, ringed[i, names(ringed) != "n"]))
      expect_equal(nrow(both), nrow(cells))
      expect_near(both$n, 1e7 * both$chance, 4.5 * sqrt(1e7 * both$chance))
    }
  }
})

test_that("sets deviate as far as their standard deviation says", {
  parameters <- data.frame(
    parameter = c("recovery", "proportion", "proportion", "set_total_sd"),
    region = c(NA, "A", "B", NA), estimate = c(0.1, 0.5, 0.5, 0.3)
  )
  found <- simulate_migration(
    parameters, data.frame(origin = 1:400, n = 1e6), seed = 1
  )$reencounters
  expect_near(sd(qlogis(rowsum(found$n, found$origin) / 1e6)), 0.3, 0.035)
})

test_that("impossible values are refused", {
  tables <- migration_examples()$plain
  parameters <- attr(tables, "truth")$parameters
  with_young <- function(value) changed(parameters, "estimate", 3, value)
  expect_refusal(simulate_migration(with_young(50), tables$ringed), "above one", "young")
  expect_equal(loglik_of(tables, with_young(50)), -Inf)
  expect_refusal(loglik_of(tables, with_young(-1)), "row 3", "factors")
  expect_refusal(simulate_migration(parameters, changed(tables$ringed, "n", 2, NA)), "row 2")
})
