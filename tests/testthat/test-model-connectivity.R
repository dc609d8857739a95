test_that("the likelihood is that of plain R, for known and unknown numbers ringed and tracks", {
  withr::local_seed(1)
  origins <- unique(nightingale$reencounters$origin)
  regions <- unique(nightingale$reencounters$region)
  found <- matrix(nightingale$reencounters$n, 3)
  recaptures <- subset(nightingale$recaptures, origin != origins[1])
  tracks <- data.frame(origin = origins[2], region = regions, n = c(1, 3, 0))
  for (i in 1:10) {
    m <- proportions(matrix(runif(12), 3), 2)
    r <- runif(3, 0, 0.05)
    psi <- runif(1)
    p <- runif(4)
    expected <- plain_multinomial(found[, 1], 800, m[, 1] * r) +
      dmultinom(tracks$n, prob = m[, 2], log = TRUE)
    for (g in 2:4) {
      own <- recaptures[recaptures$origin == origins[g], ]
      ringed <- plain_ringed(sum(own$n[own$release_year == 0]), psi, p[g])
      expected <- expected + sum(dpois(found[, g], m[, g] * r * ringed, log = TRUE))
      for (row in split(own, own$release_year)) {
        caught <- vapply(1:7, function(j) sum(row$n[row$recapture_year %in% j]), numeric(1))
        cells <- plain_next_capture(psi, p[g], row$release_year[1], 7)
        expected <- expected + plain_multinomial(caught, sum(row$n), cells)
      }
    }
    parameters <- data.frame(
      parameter = rep(c("proportion", "recovery", "return_rate", "recapture"), c(12, 3, 1, 4)),
      origin = c(rep(origins, each = 3), rep(NA, 4), origins),
      region = c(rep(regions, 5), rep(NA, 5)), estimate = c(m, r, psi, p)
    )
    expect_equal(tolerance = 1e-10, expected, loglik_connectivity(
      parameters[sample(20), ], nightingale$reencounters, setNames(800, origins[1]),
      recaptures = recaptures, tracks = tracks
    ))
  }
})

test_that("a single region has the beta posterior", {
  fit <- fit_connectivity(
    data.frame(origin = c("a", "b"), region = "only", n = c(3, 9)), c(a = 40, b = 60),
    priors = list(recovery = prior_beta(2, 5)), control = seeded()
  )
  found <- summary(fit, "recovery")
  expected <- c(14 / 107, qbeta(c(0.025, 0.975), 14, 93))
  expect_near(c(found$estimate, found$lower, found$upper), expected, 0.2 * found$sd)
  expect_equal(coef(fit, "proportion")$estimate, c(1, 1))
})

test_that("tracks alone have the Dirichlet posterior", {
  tracks <- data.frame(origin = "tagged", region = c("A", "B"), n = c(7, 2))
  expect_message(
    fit <- update(small_fit(), tracks = tracks, priors = list(proportion = prior_dirichlet(1.5))),
    "tracks and no ringed birds"
  )
  found <- summary(fit, "proportion[tagged,A]")
  expected <- c(8.5 / 12, qbeta(c(0.025, 0.975), 8.5, 3.5))
  expect_near(c(found$estimate, found$lower, found$upper), expected, 0.2 * found$sd)
})

test_that("counts in the tens of millions give the exact solution", {
  fit <- fit_connectivity(
    transform(two_by_two, n = n * 1e5), transform(two_ringed, n = n * 1e5),
    control = seeded()
  )
  expect_true(glance(fit)$converged)
  expect_equal(coef(fit)$estimate, c(1 / 50, 1 / 500, 0.5, 0.5, 0.2, 0.8), tolerance = 1e-3)
})

test_that("empty origins and regions, bounds of zero and awkward labels are ordinary", {
  found <- data.frame(
    origin = rep(c("\u00d8rsted, [north]", "{b}", "c", "none"), each = 3),
    region = c("C\u00f4te d'Ivoire", "a,b", "empty"), n = c(20, 3, 0, 4, 9, 0, 0, 12, 0, 0, 0, 0)
  )
  ringed <- setNames(c(900, 800, 700, 50), unique(found$origin))
  bounds <- data.frame(origin = "c", region = found$region[1], upper = 0)
  expect_silent(
    fit <- unheeded(fit_connectivity(found, ringed, bounds = bounds, control = seeded()))
  )
  table <- summary(fit, "proportion")
  expect_equal(table[c("origin", "region")], found[c("origin", "region")])
  expect_equal(unlist(table[7, c("estimate", "upper")], use.names = FALSE), c(0, 0))
  expect_equal(as.vector(rowsum(table$estimate, table$origin)), rep(1, 4))
  expect_output(print(diagnose(fit)), "Diagnosis")
})

test_that("too few origins still fit, with a warning", {
  expect_caution(
    fit <- fit_connectivity(two_by_two[1:2, ], two_ringed[1, ], control = seeded()),
    "cannot separate the regions"
  )
  expect_true("data" %in% as.data.frame(diagnose(fit))$check)
})

test_that("origins may be of both kinds, and a known number is used", {
  known <- c("W central Europe" = 1000)
  expect_message(fit <- update(nightingale_fit(), ringed = known), "known number is used")
  expect_equal(coef(fit, "ringed")$origin, unique(nightingale$reencounters$origin)[-1])
  expect_equal(nrow(coef(fit, "recapture")), 4)
})

test_that("simulated tables have the expected means, and can be fitted", {
  parameters <- coef(nightingale_fit())
  parameters$estimate[parameters$parameter == "ringed"] <- 1e7
  value <- function(name) parameters$estimate[parameters$parameter == name]
  tables <- simulate_connectivity(parameters, seed = 1)
  expected <- 1e7 * value("proportion") * value("recovery")
  expect_near(tables$reencounters$n, expected, 4.5 * sqrt(expected))
  first <- subset(tables$recaptures, origin == "E Europe" & release_year == 0)$n
  expected <- 1e7 / plain_ringed(1, value("return_rate"), value("recapture")[4]) *
    plain_next_capture(value("return_rate"), value("recapture")[4], 0, 7)
  expect_near(first[1:7], expected, 4.5 * sqrt(expected))
  fit <- do.call(fit_connectivity, c(tables, list(control = seeded())))
  expect_near(coef(fit)$estimate, parameters$estimate, 4.5 * summary(fit)$sd)
  expect_identical(simulate_connectivity(parameters, seed = 1), tables)
})

test_that("parameter values are checked", {
  loglik <- function(parameters) loglik_connectivity(parameters, two_by_two, two_ringed)
  good <- coef(small_fit())
  expect_refusal(loglik(good[-1, ]), "no value for recovery[A]")
  expect_refusal(loglik(good[c(1:6, 2), ]), "two values", "row 7")
  expect_refusal(loglik(changed(good, "estimate", 3, 0.9)), "sum to one", "one")
  expect_refusal(loglik(changed(good, "estimate", 1, 2)), "outside 0 to 1", "row 1 (2)")
  expect_equal(loglik(changed(good, "estimate", 1, 0)), -Inf)
})
