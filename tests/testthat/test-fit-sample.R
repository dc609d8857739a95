# Stops a run at its `calls`-th report of progress, as Ctrl-C would, and then lets it go on.
stopped_and_resumed <- function(model, inputs, settings, calls) {
  engine <- cpp_start_run(model, inputs, settings)
  stops <- 0
  for (call in c(calls, Inf)) {
    heard <- 0
    listen <- function(done, planned) if ((heard <<- heard + 1) == call) stop("stopped")
    result <- tryCatch(cpp_advance(engine, 1 + stops %% 2, listen), error = function(error) NULL)
    stops <- stops + is.null(result)
  }
  c(result, stops = stops)
}

test_that("a run that is stopped anywhere goes on to the same draws", {
  inputs <- migration_inputs(effect_data("places"))
  for (packed in c(FALSE, TRUE)) {
    # It cannot converge, so it doubles twice.
    settings <- run_settings(
      chains = 2, draws = 41, warmup = 60, min_ess = 90, max_sweeps = 230, packed = packed
    )
    whole <- finished_run("migration", inputs, settings)
    expect_equal(whole$thin, 4)
    resumed <- stopped_and_resumed("migration", inputs, settings, c(1, 2, 3, 1, 1, 2, 3, 1))
    expect_gte(resumed$stops, 5)
    expect_identical(resumed[names(whole)], whole)
  }
})

test_that("resume_fit() gives the fit of a call that was interrupted", {
  skip_on_cran()
  skip_on_os("windows")
  skip_if_not_installed("callr")
  result <- callr::r(function() {
    library(reencounter)
    fit <- function() {
      control <- mcmc_control(threads = 2, thin = 12, seed = 3)
      suppressMessages(fit_migration(mallard$reencounters, mallard$ringed, control = control))
    }
    whole <- fit()
    once <- function(show) {
      function(done, planned) {
        if (done > 0 && done < planned && is.null(told)) tools::pskill(Sys.getpid(), tools::SIGINT)
      }
    }
    utils::assignInNamespace("progress_reporter", once, "reencounter")
    told <- NULL
    first <- withCallingHandlers(
      tryCatch(update(whole), interrupt = function(condition) "interrupted"),
      message = function(message) told <<- conditionMessage(message)
    )
    list(first, told, identical(resume_fit(), whole), class(try(resume_fit(), silent = TRUE)))
  })
  expect_equal(result[-2], list("interrupted", TRUE, "try-error"))
  expect_match(result[[2]], "resume_fit()", fixed = TRUE)
  small_fit()
  expect_refusal(resume_fit(), "No fit was interrupted")
})

test_that("draws beyond a quarter of max_gib are packed, within their stated error", {
  fit <- function(max_gib, threads) {
    control <- mcmc_control(
      chains = 2, draws = 101, warmup = 60, thin = 1, seed = 1, threads = threads, max_gib = max_gib
    )
    suppressWarnings(do.call(fit_migration, c(effect_arguments("year"), list(control = control))))
  }
  exact <- fit(8, 2)
  gib <- 8 * length(exact$draws) / 2^30
  packed <- fit(gib, 2)
  expect_lt(length(packed$draws) / 2^30, 0.28 * gib)
  expect_identical(fit(gib, 1)$draws, packed$draws)
  expect_refusal(fit(gib / 5, 1), "max_gib")

  truth <- draw_matrix(exact)
  stored <- draw_matrix(packed)
  expect_true(any(truth == 0) && any(truth < 0))
  expect_true(all(abs(stored - truth) <= 0.004 * abs(truth)))
  positive <- apply(truth > 0, 2, all)
  ranges <- apply(log(truth[, positive]), 2, function(x) diff(range(x)))
  errors <- apply(abs(log(stored[, positive] / truth[, positive])), 2, max)
  expect_true(all(errors < ranges / 20000 + 1e-7))
  expect_identical(draw_matrix(packed, c(150, 3, 102), 9:8), stored[c(150, 3, 102), 9:8])
  expect_equal(as.array(packed), as.array(exact), tolerance = 1e-3)
  expect_equal(summary(packed)$lower, summary(exact)$lower, tolerance = 1e-3)
  expect_error(draw_matrix(packed, 203), "no draw or value 203")
})
