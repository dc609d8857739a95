division_truth <- data.frame(
  parameter = c("ratio", "ratio", "proportion", "proportion", "proportion", "proportion"),
  origin = c(NA, NA, "one", "one", "two", "two"), region = c("A", "B"),
  estimate = c(50, 500, 0.5, 0.5, 0.2, 0.8)
)
division_ringed <- c(one = 1e6, two = 1.5e6)
simulate_two <- function() simulate_division(division_truth, division_ringed)
fit_two <- function(tables) fit_division(tables$reencounters, tables$ringed, replicates = 100)

test_that("scores follow from estimates that are known in closed form", {
  # With the counts of Kania and Busse, the ratios are 50 and 500 times the scale of `ringed`.
  state <- list2env(list(scales = c(1, 2, 6)))
  simulate <- function() {
    on.exit(state$scales <- state$scales[-1])
    found <- rbind(one = c(A = 1e4, B = 1e3), two = c(A = 6e3, B = 2400))
    list(reencounters = found, ringed = state$scales[1] * division_ringed)
  }
  study <- simulation_study(division_truth[1:2, ], simulate, fit_two, replicates = 3, seed = 1)
  scores <- summary(study)
  error <- c(0, 50, 250)
  expect_equal(scores$region, c("A", "B"))
  expect_equal(scores$truth, c(50, 500))
  expect_equal(scores$bias, c(100, 1000))
  expect_equal(scores$rmse, sqrt(mean(error^2)) * c(1, 10))
  expect_equal(scores$bias_se, sd(error) / sqrt(3) * c(1, 10))
  expect_equal(scores$error_upper, c(240, 2400))
  expect_equal(scores$coverage, c(1, 1) / 3)
  expect_equal(study$estimates$replicate, rep(1:3, each = 2))
  expect_output(print(study), "3 replicates per scenario; in all, 0 failed")
  expect_equal(drawn_by(plot(study), "GeomPoint")[[1]]$x, c(2, 2))
  expect_equal(drawn_by(plot(study, type = "truth"), "GeomPoint")[[1]]$y, c(150, 1500))
  expect_renders(plot(study))
})

test_that("each scenario has its own truth, and failed fits are counted", {
  truth <- data.frame(parameter = "ratio", scenario = c("good", "flaky"), estimate = c(1, 2))
  state <- list2env(list(calls = 0))
  flaky <- function() if ((state$calls <- state$calls + 1) == 2) stop("lost") else simulate_two()
  expect_warning(
    study <- simulation_study(
      truth, list(good = simulate_two, flaky = flaky), fit_two, replicates = 3
    ),
    "1 of 6 fits failed (flaky 2)",
    fixed = TRUE
  )
  expect_equal(summary(study)$truth, c(1, 1, 2, 2))
  expect_equal(summary(study)$replicates, c(3, 3, 2, 2))
  expect_equal(study$problems, data.frame(
    scenario = "flaky", replicate = 2L, type = "error", message = "lost"
  ))
})

test_that("a study is the same on worker processes", {
  skip_if_not_installed("future")
  skip_if_not(file.exists(system.file("Meta", "package.rds", package = "reencounter")))
  fit <- function(tables) do.call(fit_connectivity, tables)
  run <- function() {
    simulation_study(division_truth[3:6, ], simulate_two, fit, replicates = 3, seed = 1)
  }
  here <- run()
  old <- future::plan(future::multisession, workers = 2)
  withr::defer(future::plan(old))
  expect_identical(run(), here)
})

test_that("mistakes in a study are named", {
  study <- function(truth = division_truth, simulate = simulate_two, fit = fit_two) {
    simulation_study(truth, simulate, fit, replicates = 2)
  }
  refused <- function(code, text) expect_error(code, text, class = "reencounter_error")
  refused(study(division_truth[-1, ]), "`truth` has no value for ratio\\[A\\]")
  refused(study(data.frame(parameter = "ratios", estimate = 1)), "row 1 \\(\"ratios\"\\)")
  refused(study(cbind(division_truth, scenario = "other")), "unknown scenario")
  refused(study(simulate = list(simulate_two)), "distinct names")
  refused(study(fit = identity), "must be a fit")
  fixed <- function() simulate_division(division_truth, division_ringed, seed = 1)
  expect_warning(study(simulate = fixed), "same estimates", class = "reencounter_warning")
})
