# Small made-up tables, and fits of them that several tests share.

# Kania and Busse's hypothetical example.
two_by_two <- data.frame(
  origin = rep(c("one", "two"), each = 2), region = c("A", "B"), n = c(100, 10, 60, 24)
)
two_ringed <- data.frame(origin = c("one", "two"), n = c(10000, 15000))

three_regions <- c("A", "B", "C")
halves <- list(summer = 4:9, winter = c(10:12, 1:3))
months_ringed <- data.frame(
  origin = rep(c("Coast", "Hills"), each = 2), ringing_month = c(4, 9), n = c(900, 1500, 700, 1100)
)
months_found <- data.frame(
  origin = rep(c("Coast", "Hills"), each = 8), ringing_month = rep(c(4, 9), each = 4),
  region = c("North", "South"), recovery_month = rep(c(6, 1), each = 2),
  n = c(14, 1, 2, 5, 11, 0, 6, 12, 6, 3, 0, 7, 5, 2, 1, 15)
)

site_effort <- data.frame(site = rep(c("a", "b", "c"), each = 6), year = 2001:2006, days = 6:11)
fidelity_truth <- data.frame(
  parameter = c("survival", "fidelity", "fidelity", "capture", "capture_elsewhere"),
  sex = c(NA, "F", "M", NA, NA), estimate = c(0.6, 0.6, 0.85, 0.08, 0.3)
)
simulated_birds <- function(each = 60, seed = 1, parameters = fidelity_truth) {
  marked <- expand.grid(site = c("a", "b", "c"), year = 2001:2005, sex = c("F", "M"), n = each)
  simulate_fidelity(parameters, marked, site_effort, by = "sex", seed = seed)$captures
}

seeded <- function(seed = 1, ...) mcmc_control(seed = seed, threads = 2, ...)

# Without the warning that a paper's model does not suit the table, and with all others.
unheeded <- function(code) {
  withCallingHandlers(code, reencounter_warning = function(warning) {
    if (identical(warning$check, "model")) invokeRestart("muffleWarning")
  })
}

# Evaluates `code` once, at the first call.
once <- function(code) function() unheeded(code)

stick_order <- list(proportion = prior_stick_breaking(c("Central", "West", "East")))
nightingale_fit <- once(fit_connectivity(
  nightingale$reencounters,
  recaptures = nightingale$recaptures, priors = stick_order, control = seeded()
))
robin_fit <- once(fit_seasonal(
  robin$reencounters, robin$ringed,
  tied_months = robin$tied_months, bounds = robin$bounds, control = seeded()
))
small_fit <- once(fit_connectivity(two_by_two, two_ringed, control = seeded()))
months_fit <- once(fit_seasonal(months_found, months_ringed, seasons = halves, control = seeded()))
birds_fit <- once(fit_fidelity(simulated_birds(), site_effort, by = "sex", control = seeded()))

# A `reencounter_error` whose message has all of the given pieces.
expect_refusal <- function(code, ...) {
  error <- testthat::expect_error(code, class = "reencounter_error")
  for (piece in c(...)) testthat::expect_match(conditionMessage(error), piece, fixed = TRUE)
}

expect_caution <- function(code, pattern) {
  testthat::expect_warning(code, pattern, class = "reencounter_warning")
}

expect_near <- function(actual, expected, within) {
  if (min(length(actual), length(expected), length(within)) == 0L) {
    return(testthat::fail("There is nothing to compare."))
  }
  testthat::expect_equal(length(actual) %% length(expected), 0)
  testthat::expect_lt(max(abs(actual - expected) / within), 1)
}

changed <- function(table, column, row, value) {
  table[[column]][row] <- value
  table
}

# As sample_model() gives them to the engine.
run_settings <- function(..., seed = 1, packed = FALSE) {
  c(unclass(seeded(seed, ...)), max_rhat = 1.01, packed = packed, spare_bytes = 1e9)
}

# Workers load the installed package, which under load_all() is not the one being tested.
local_workers <- function(env = parent.frame()) {
  testthat::skip_if_not_installed("future")
  installed <- file.exists(system.file("Meta", "package.rds", package = "reencounter"))
  testthat::skip_if_not(installed, "the package is not installed")
  old <- future::plan(future::multisession, workers = 2)
  withr::defer(future::plan(old), env)
}
