# A whole model's draws, and those of its second species after so many sweeps of its own from each.
whole_and_alone <- function(arguments, sweeps) {
  inputs <- migration_inputs(
    suppressMessages(migration_model(do.call(migration_arguments, arguments)))
  )
  settings <- run_settings(chains = 2, draws = 500, max_sweeps = 900)
  engine <- cpp_start_run("migration", inputs, settings)
  whole <- cpp_advance(engine, 2, function(done, planned) NULL)
  shared <- draw_matrix(whole, columns = which(whole$blocks == 0))
  alone <- finished_run(
    "migration_block", c(inputs, list(block = 1, shared = shared, states = cpp_states(engine, 2))),
    run_settings(chains = 2, draws = 500, thin = sweeps, seed = 2)
  )
  before <- draw_matrix(whole, columns = which(whole$blocks == 2))
  list(shared = shared, before = before, after = draw_matrix(alone))
}

# Each species twice, since a run keeps the states only of four or more.
doubled_species <- function(arguments) {
  lapply(arguments, function(x) {
    if (!is.data.frame(x) || is.null(x$species)) {
      return(x)
    }
    rbind(x, replace(x, "species", list(toupper(paste0("other ", x$species)))))
  })
}

test_that("a species moved on from the whole model's draws keeps its posterior", {
  skip_on_cran()
  # With one region, the level that all share and a species' own effect are tightly bound.
  ringed <- ring_sets(species = c("s", "t"), age = ringing_ages, ringing_year = 2001:2003)
  found <- withr::with_seed(1, scattered_finds(ringed, recovery_year = 2001:2004, mean = 15))
  examples <- list(
    effect_arguments("year"), migration_examples()$terms,
    effect_arguments("year", whole_population = FALSE, live = NULL, survival = ~1, recovery = ~1),
    list(reencounters = found, ringed = ringed)
  )
  for (arguments in examples) {
    draws <- whole_and_alone(doubled_species(arguments), 2)
    varies <- apply(draws$before, 2, sd) > 0
    expect_identical(draws$after[, !varies], draws$before[, !varies])
    before <- draws$before[, varies]
    after <- draws$after[, varies]
    expect_gt(mean(abs(after - before) > 1e-3 * abs(before)), 0.8)
    # Ranks, since some of the values have long tails. A tenth of their range is 0.35 SD.
    ranks <- apply(rbind(before, after), 2, rank) / 2000
    expect_lt(max(abs(colMeans(ranks[1:1000, ]) - 0.5)), 0.05)
    expect_lt(max(abs(log(apply(ranks[1:1000, ], 2, sd) / apply(ranks[-(1:1000), ], 2, sd)))), 0.2)
    # They also go with the shared draws as they did.
    links <- function(own) suppressWarnings(cor(draws$shared, own, method = "spearman"))
    strong <- which(abs(links(before)) > 0.4)
    expect_gt(length(strong), 0)
    expect_lt(max(abs(links(after) - links(before))[strong]), 0.2)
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
