test_that("a species sampled given the shared draws has its posterior in the whole model", {
  skip_on_cran()
  examples <- list(
    effect_data("year"),
    effect_data("year", whole_population = FALSE, live = NULL, survival = ~1, recovery = ~1),
    migration_model(do.call(migration_arguments, migration_examples()$terms))
  )
  for (data in examples) {
    inputs <- migration_inputs(data)
    whole <- finished_run("migration", inputs, run_settings(chains = 2, draws = 500, thin = 1))
    shared <- draw_matrix(whole, columns = which(whole$blocks == 0))
    alone <- finished_run(
      "migration_block", c(inputs, list(block = 1, shared = shared)),
      run_settings(chains = 2, draws = 500, thin = 3, seed = 2)
    )
    own <- which(whole$blocks == 2)
    before <- draw_matrix(whole, columns = own)
    after <- draw_matrix(alone)
    varies <- apply(before, 2, sd) > 0
    expect_identical(after[, !varies], before[, !varies])
    # Ranks, since some of the values have long tails. A tenth of their range is 0.35 SD.
    ranks <- apply(rbind(before, after)[, varies], 2, rank) / 2000
    expect_lt(max(abs(colMeans(ranks[1:1000, ]) - 0.5)), 0.05)
    expect_lt(max(abs(log(apply(ranks[1:1000, ], 2, sd) / apply(ranks[-(1:1000), ], 2, sd)))), 0.2)
    # They also go with the shared draws as they did.
    links <- function(draws) cor(shared, draws[, varies], method = "spearman")
    strong <- which(abs(suppressWarnings(links(before))) > 0.4)
    expect_gt(length(strong), 0)
    expect_lt(max(abs(suppressWarnings(links(after) - links(before))[strong])), 0.2)
  }
})

test_that("a slow species gets more work than the others, here or on workers", {
  skip_on_cran()
  fit <- straggling_fit(2)
  expect_true(glance(fit)$converged)
  expect_equal(fit$data$species[fit$run$resampled$block], "h")
  expect_gt(fit$run$resampled$thin, 4 * glance(fit)$thin)
  # C and D are alike, so each is the answer half the time.
  shares <- as.matrix(fit, c("proportion[h,y,C]", "proportion[h,y,D]"))
  expect_near(mean(shares[, 1] > shares[, 2]), 0.5, 0.04)
  expect_match(sampler_methods(fit), "sampled again")

  local_workers()
  expect_identical(straggling_fit(2)$draws, fit$draws)
})

test_that("a species that cannot converge is named, and does not hold up the others", {
  skip_on_cran()
  expect_caution(fit <- straggling_fit(1000, max_sweeps = 25000), "for \"h\".*other species")
  expect_false(glance(fit)$converged)
  expect_equal(glance(fit)$thin, 1)
  expect_true(glance(subset(fit, letters[1:7]))$converged)
  expect_match(paste(capture.output(fit), collapse = " "), "NOT converged for \"h\"")
})

test_that("new chains that found only one of the answers are not believed", {
  before <- list(rhat = c(1.6, 1.02, NA), sd = c(0.4, 0.1, 0))
  expect_true(hides_a_mode(before, list(sd = c(0.05, 0.1, 0))))
  expect_false(hides_a_mode(before, list(sd = c(0.35, 0.04, 0))))
})
