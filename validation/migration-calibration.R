# Simulation-based calibration (Talts et al. 2018) of the migration model. Parameters and data are
# drawn in plain R, so the rank of each true value among independent posterior draws must be
# uniform.
# Usage: Rscript validation/migration-calibration.R
library(reencounter)
source("validation/cases.R")
helpers <- new.env(parent = asNamespace("reencounter"))
invisible(testthat::source_test_helpers("tests/testthat", helpers))

data_sets <- 200
control <- mcmc_control(chains = 1, draws = 99, thin = 8, min_ess = 0, threads = 1)

# Two species, two ages, three years, a term, a covariate, a cap, tracks and an unknown number
# ringed.
terms <- with(helpers, function(control) {
  problem <- migration_problem()
  function() {
    values <- problem$prior()
    inputs <- problem$inputs(values)
    data <- problem$data
    data$tracked <- inputs$tracked
    data$found <- with(inputs, new_table(
      set = found_set + 1, region = found_region + 1, time = found_time + 1, n = found
    ))
    u <- values[-seq_len(max(unlist(data$layout$columns)))]
    sets <- problem$plain(u)
    columns <- data$layout$columns
    list(
      fit = sample_model("migration", data, list(control = control)),
      columns = with(columns, c(
        sd, survival, covariate_effect, recovery[1:3], proportion, deviation
      )),
      truth = c(
        exp(u[1:10]), plogis(u[11:14]), u[35], sets[[1]]$r, sapply(sets, `[[`, "m"),
        sapply(sets, `[[`, "deviation")
      )
    )
  }
})

# Months in two seasons, two ages and two origins, without years, through the exported function.
months <- with(helpers, function(control) {
  ringed <- ring_sets(origin = c("x", "y"), age = c("adult", "young"), ringing_month = 5, n = 400)
  priors <- list(
    recovery = prior_lognormal(-3.5, 0.3), region_effect = prior_lognormal(0, 0.5),
    season_sd = prior_lognormal(-1.2, 0.3)
  )
  function() {
    sd <- rlnorm(6, c(0.2, 0, -0.7, -1.2, -2.3, -2.3), c(0.5, 1, 1, 0.3, 0.7, 0.7))
    normal <- function(n, sd) replicate(n, matrix(rnorm(4, 0, sd), 2), FALSE)
    weights <- Map(
      \(...) exp(Reduce(`+`, list(...))), normal(1, sd[1]), normal(2, sd[2]), normal(4, sd[3])
    )
    m <- lapply(weights, prop.table, 2)
    r <- exp(rnorm(1, -3.5, 0.3) + rnorm(2, 0, 0.5) + normal(1, sd[4])[[1]])
    truth <- list(
      survival = c(adult = runif(1), young = runif(1)), young_effect = rlnorm(1, 0, 0.5),
      proportion = function(set) m[[1 + (set$origin == "y") + 2 * (set$age == "young")]],
      recovery = function(set) r
    )
    deviation <- rnorm(2, 0, sd[5]) + rnorm(4, 0, sd[6])
    found <- plain_migration(truth, ringed, deviation, seasons = halves, follow_up = 4)
    fit <- fit_migration(
      found, ringed, seasons = halves, follow_up = 4, priors = priors, control = control
    )
    columns <- fit$data$layout$columns
    list(
      fit = fit, columns = with(columns, c(sd, survival, young_effect, recovery, proportion)),
      truth = c(
        sd[c(4, 1:3, 5:6)], truth$survival, truth$young_effect,
        r * (1 - truth$survival[1]^(1 / 12)), unlist(m[c(1, 3, 2, 4)])
      )
    )
  }
})

set.seed(1)
finish(do.call(rbind, lapply(c("terms", "months"), function(name) {
  one <- get(name)(control)
  ranks <- replicate(data_sets, {
    run <- suppressWarnings(one())
    rowSums(t(run$fit$draws[, 1, run$columns]) < run$truth)
  })
  p <- apply(ranks, 1, function(rank) chisq.test(tabulate(rank %/% 10 + 1, 10))$p.value)
  data.frame(
    problem = name, quantities = length(p), smallest_p = min(p), p_limit = 0.01 / length(p),
    coverage_90 = mean(ranks >= 5 & ranks < 95), ok = min(p) > 0.01 / length(p)
  )
})))
