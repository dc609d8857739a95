test_that("the generator's variates have their distributions", {
  for (case in list(c(0.05, 7, 0.3), c(1, 1e9, 2e-9), c(3.5, 5000, 0.4), c(400, 60, 0.98))) {
    x <- cpp_variates(50000, case[1], case[2], case[3], seed = 1, stream = 0)
    expect_gt(ks.test(x[, 1], "punif")$p.value, 1e-4)
    expect_gt(ks.test(x[, 2], "pnorm")$p.value, 1e-4)
    expect_gt(ks.test(exp(x[, 3]), "pgamma", case[1])$p.value, 1e-4)
    # A uniform share of each count's probability makes the binomial continuous.
    spread <- pbinom(x[, 4] - 1, case[2], case[3]) + x[, 1] * dbinom(x[, 4], case[2], case[3])
    expect_gt(ks.test(spread, "punif")$p.value, 1e-4)
  }
})

test_that("the normal's far tail is right, and streams are unrelated", {
  x <- cpp_variates(1e6, 1, 0, 0, seed = 2, stream = 0)[, 2]
  expected <- 2e6 * pnorm(-c(3, 3.7))
  expect_near(c(sum(abs(x) > 3), sum(abs(x) > 3.7)), expected, 4 * sqrt(expected))
  expect_near(cor(x[1:1e4], cpp_variates(1e4, 1, 0, 0, seed = 2, stream = 1)[, 2]), 0, 0.04)
})

test_that("R-hat and the effective sample sizes are those of the posterior package", {
  skip_if_not_installed("posterior")
  withr::local_seed(1)
  chains <- function(n, m, ar) replicate(m, as.vector(stats::filter(rnorm(n), ar, "recursive")))
  for (x in list(
    chains(1000, 4, 0), chains(501, 3, 0.8), chains(2000, 2, 0.998), chains(400, 1, -0.3),
    round(chains(300, 4, 0.5)), exp(chains(200, 4, 0.3) * rep(c(1, 1, 1, 5), each = 200)),
    1 + 1e-9 * chains(200, 4, 0.5)
  )) {
    ours <- cpp_diagnose(x)
    expect_equal(ours$rhat, posterior::rhat(x), tolerance = 1e-6)
    expect_equal(ours$ess_bulk, posterior::ess_bulk(x), tolerance = 1e-6)
    expect_equal(ours$ess_tail, posterior::ess_tail(x), tolerance = 1e-6)
    expect_equal(c(ours$estimate, ours$sd), c(mean(x), sd(x)))
  }
  expect_true(is.na(cpp_diagnose(matrix(1, 50, 2))$rhat))
})

test_that("quantiles are R's", {
  x <- withr::with_seed(1, c(rnorm(500), 0, 0, 0, -1e-300, 1e300))
  p <- c(0, 0.025, 0.5, 0.77, 1)
  found <- cpp_quantiles(x, 1, p, 1)
  expect_equal(as.vector(found$quantiles), quantile(x, p, names = FALSE))
  expect_equal(as.vector(found$shares), ecdf(x)(found$quantiles))
})

draws_with <- function(...) {
  fit_connectivity(nightingale$reencounters,
    recaptures = nightingale$recaptures, control = mcmc_control(...)
  )$draws
}

test_that("a seed gives the same draws on any number of threads, with either backend", {
  serial <- draws_with(seed = 5, threads = 1)
  expect_identical(draws_with(seed = 5, threads = 2), serial)
  withr::with_envvar(c(RCPP_PARALLEL_BACKEND = "tinythread"), {
    expect_identical(draws_with(seed = 5, threads = 2), serial)
  })
  expect_false(identical(draws_with(seed = 6, threads = 1), serial))
  expect_false(identical(serial[, 1, ], serial[, 2, ]))
})

test_that("a fit works in a forked process after the parent has used threads", {
  skip_on_os("windows")
  parent <- draws_with(seed = 5, threads = 2)
  children <- parallel::mclapply(1:2, function(i) draws_with(seed = 5, threads = 2), mc.cores = 2)
  expect_identical(children, list(parent, parent))
})

test_that("a forked child that loads the package itself uses one thread, for the same draws", {
  skip_on_cran()
  skip_on_os("windows")
  skip_if_not_installed("callr")
  results <- callr::r(function() {
    fit <- function(i) {
      control <- reencounter::mcmc_control(threads = 2, seed = 1, draws = 50, thin = 1)
      birds <- reencounter::mallard
      fit <- suppressWarnings(
        reencounter::fit_migration(birds$reencounters, birds$ringed, control = control)
      )
      list(draws = as.array(fit), threads = asNamespace("reencounter")$usable_threads(control))
    }
    c(parallel::mclapply(1:2, fit, mc.cores = 2), list(fit()))
  })
  expect_equal(vapply(results, `[[`, 0, "threads"), c(1, 1, 2))
  expect_identical(results[[1]]$draws, results[[3]]$draws)
})

test_that("set.seed() works, and a given seed leaves R's generator alone", {
  first <- withr::with_seed(3, draws_with())
  expect_identical(withr::with_seed(3, draws_with()), first)
  # Where no seed was set yet, local_seed() leaves the kind changed.
  withr::defer(RNGkind("default"))
  withr::local_seed(3, .rng_kind = "L'Ecuyer-CMRG")
  before <- .Random.seed
  fit <- fit_connectivity(two_by_two, two_ringed, control = seeded())
  process$prior_samples <- NULL
  capture.output(print(fit), diagnose(fit), simulate(fit, seed = 1))
  expect_identical(.Random.seed, before)
})

test_that("a longer run keeps evenly spaced draws of the same chains", {
  for (draws in c(100, 101)) {
    run <- function(...) {
      control <- seeded(draws = draws, warmup = 100, ...)
      suppressWarnings(fit_connectivity(two_by_two, two_ringed, control = control))
    }
    doubled <- run(min_ess = 1e6, max_sweeps = 101 + 2 * draws)
    expect_equal(glance(doubled)$thin, 2)
    skipped <- glance(doubled)$warmup - 100
    whole <- suppressWarnings(update(
      doubled,
      control = seeded(draws = skipped + 2 * draws, warmup = 100, thin = 1)
    ))
    expect_identical(doubled$draws, whole$draws[skipped + 2 * seq_len(draws), , ])
  }
})

test_that("a default run converges, and one that cannot says which quantities and what to do", {
  about <- glance(nightingale_fit())
  expect_lte(about$max_rhat, 1.01)
  expect_gte(min(about$min_ess_bulk, about$min_ess_tail), 400)
  expect_caution(
    fit <- update(nightingale_fit(), control = seeded(draws = 50, thin = 1)),
    "not converged.*[a-z]\\[.*`thin`"
  )
  expect_output(print(fit), "NOT converged")
  expect_caution(update(small_fit(), control = seeded(draws = 50)), "raise `draws`")
  expect_caution(
    update(nightingale_fit(), control = seeded(min_ess = 3000, max_sweeps = 2500)), "`max_sweeps`"
  )
})

test_that("an exception in a worker reaches R as an error", {
  data <- connectivity_data(two_by_two, two_ringed)
  data$group_upper[] <- NaN
  for (backend in c("tbb", "tinythread")) {
    withr::local_envvar(RCPP_PARALLEL_BACKEND = backend)
    control <- seeded(draws = 20, warmup = 0, thin = 1)
    expect_refusal(sample_model("connectivity", data, list(control = control)), "not a finite")
  }
})

test_that("an interrupt ends a long fit, and the session goes on", {
  skip_on_cran()
  skip_on_os("windows")
  skip_if_not_installed("callr")
  child <- callr::r_bg(function() {
    library(reencounter)
    fit <- function(...) {
      fit_connectivity(nightingale$reencounters,
        recaptures = nightingale$recaptures, control = mcmc_control(threads = 2, ...)
      )
    }
    cat("ready\n")
    list(tryCatch(fit(thin = 1e6), interrupt = function(e) "interrupted"), nobs(fit()))
  })
  withr::defer(child$kill())
  child$poll_io(60000)
  Sys.sleep(1)
  child$interrupt()
  child$wait(60000)
  expect_equal(child$get_result(), list("interrupted", 28))
})

test_that("progress is shown only when asked for", {
  withr::local_options(cli.progress_show_after = 0, cli.dynamic = FALSE)
  run <- function(progress) {
    control <- seeded(progress = progress)
    capture.output(invisible(update(small_fit(), control = control)), type = "message")
  }
  expect_message(run(TRUE), "Sampling")
  expect_no_message(run(FALSE))
})

test_that("bad settings and runs past the memory limit are refused", {
  expect_refusal(mcmc_control(chains = 0), "`chains`", "whole number")
  expect_refusal(mcmc_control(seed = 1.5), "`seed`", "1.5")
  expect_refusal(mcmc_control(iterations = 10), "`iterations`", "`draws`")
  expect_refusal(fit_connectivity(two_by_two, two_ringed, control = list(seed = 1)), "mcmc_control")
  expect_refusal(update(small_fit(), control = mcmc_control(draws = 1e9)), "limit is 8 GiB")
})

test_that("a model refuses inputs that are absent, misshapen, out of range or unknown", {
  problem <- seasonal_problem()
  inputs <- withr::with_seed(1, problem$inputs(problem$prior()))
  with_input <- function(...) cpp_moves("seasonal", utils::modifyList(inputs, list(...)))
  expect_true("survival" %in% with_input())
  expect_error(with_input(ringed = NULL), "`ringed` is absent")
  expect_error(with_input(ringed = 1), "`ringed` has the wrong length")
  expect_error(with_input(upper = t(inputs$upper)), "`upper` has the wrong shape")
  expect_error(with_input(group = c(0, 0, 2)), "`group` has an index out of range")
  expect_error(with_input(survivl_prior = 1:2), "`survivl_prior` is unknown")
  expect_error(cpp_moves("nothing", inputs), "no model called nothing")
})

test_that("a lone chain that never moves has not converged", {
  many <- lapply(woodcock[c("reencounters", "ringed")], function(x) replace(x, "n", 1e4 * x$n))
  control <- seeded(chains = 1, warmup = 0, draws = 20)
  expect_caution(
    fit <- fit_migration(many$reencounters, many$ringed, control = control), "never moved.*`warmup`"
  )
  expect_false(glance(fit)$converged)
  expect_output(print(fit), "NOT converged")
})
