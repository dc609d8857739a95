# One origin and one region: recovery has a beta posterior.
beta_overlap <- function(found, ringed, prior = c(1, 1)) {
  fit <- fit_connectivity(
    data.frame(origin = "a", region = "b", n = found), c(a = ringed),
    priors = list(recovery = prior_beta(prior[1], prior[2])), control = seeded()
  )
  # The sum of the smaller probability over a fine grid of logits.
  edges <- c(0, plogis(seq(-25, 25, 0.001)), 1)
  posterior <- diff(pbeta(edges, prior[1] + found, prior[2] + ringed - found))
  c(summary(fit, "recovery")$overlap, sum(pmin(diff(pbeta(edges, prior[1], prior[2])), posterior)))
}

test_that("overlap matches the closed form for betas, also near 0 and 1", {
  for (case in list(c(0, 1), c(1, 2), c(3, 10), c(0, 30), c(30, 30), c(200, 400))) {
    both <- beta_overlap(case[1], case[2])
    expect_near(both[1], both[2], 0.03)
  }
  expect_equal(beta_overlap(0, 1)[2], 0.75, tolerance = 1e-6)
})

test_that("overlap is right for probabilities of 0.0001", {
  both <- beta_overlap(10, 1e5)
  expect_near(both[1], both[2], 0.002)
  both <- beta_overlap(2, 20000, prior = c(1, 1e4))
  expect_near(both[1], both[2], 0.03)
})

test_that("without data it is nearly one, under every prior and with bounds", {
  found <- data.frame(origin = "a", region = c("A", "B", "C", "D"), n = 0)
  bounds <- data.frame(region = c("B", "D"), upper = c(0.01, 0))
  for (prior in list(
    prior_weights(), prior_dirichlet(c(A = 0.5, B = 2, C = 1, D = 1)),
    prior_stick_breaking(c("C", "D", "A", "B"))
  )) {
    for (limits in list(NULL, bounds)) {
      table <- summary(suppressWarnings(fit_connectivity(
        found, c(a = 0),
        bounds = limits, priors = list(proportion = prior), control = seeded()
      )))
      expect_equal(is.na(table$overlap), table$sd == 0)
      expect_gt(min(table$overlap, na.rm = TRUE), 0.95)
    }
  }
})

test_that("overlap is right for a bounded weight", {
  # With two regions and a cap of u on the second, its odds are u times a ratio of two uniforms.
  tracks <- data.frame(origin = "a", region = c("A", "B"), n = c(300, 1))
  fit <- suppressMessages(suppressWarnings(fit_connectivity(
    transform(tracks, n = 0),
    tracks = tracks, bounds = data.frame(region = "B", upper = 0.01), control = seeded()
  )))
  m <- plogis(seq(-20, 8, 0.001))
  ratio <- m / (1 - m) / 0.01
  prior <- diff(ifelse(ratio < 1, ratio / 2, 1 - 1 / (2 * ratio)))
  posterior <- proportions(prior * (m * (1 - m)^300)[-1])
  expect_near(summary(fit, "proportion[a,B]")$overlap, sum(pmin(prior, posterior)), 0.03)
})

test_that("overlap is right for the hierarchical prior on recovery", {
  # Nobody is ever in the far region, so its recovery keeps its prior.
  found <- rbind(months_found, transform(months_found[1, ], region = "far", n = 0))
  never <- data.frame(region = "far", upper = 0)
  for (priors in list(list(), list(recovery_shape1 = prior_gamma(4, 2)))) {
    fit <- unheeded(update(months_fit(), reencounters = found, bounds = never, priors = priors))
    table <- summary(fit, "recovery")
    expect_gt(min(table$overlap[table$region == "far"]), 0.95)
  }
  # The robin paper reports 0.1% to 5% for recovery, and 6% for survival.
  expect_lt(max(summary(robin_fit(), "recovery")$overlap), 0.15)
  expect_near(summary(robin_fit(), "survival")$overlap, 0.06, 0.02)
})

test_that("prior draws are tallied as R would count them", {
  data <- seasons_fit()$data
  tally <- function(knots, count) {
    cpp_tally_prior("migration", migration_inputs(data), list(1L), list(matrix(knots)), count)[[1]]
  }
  prior <- sd_priors(data$layout)[[1]]
  chances <- c(0, 0.1, 0.5, 0.5, 0.9, 1)
  counts <- tally(qlnorm(chances, prior$meanlog, prior$sdlog), 2001L)
  expect_near(as.vector(counts) / 2001, chances, 0.04)
  expect_equal(counts[c(1, 3, 6)], c(0, counts[4], 2001))
})

test_that("a summary of some quantities is those rows of the whole", {
  fit <- effect_fit("year")
  whole <- summary(fit)
  rows <- c(2, max(which(whole$parameter == "proportion")), nrow(whole))
  expect_equal(summary(fit, variable_names(fit$quantities)[rows]), take_rows(whole, rows))
  expect_equal(summary(fit, "survival"), take_rows(whole, whole$parameter == "survival"))
})
