# Simulation-based calibration (Talts et al. 2018), through the exported functions. Parameters come
# from proper priors in plain R, data from simulate_*(), and each fit has default settings. The
# rank of a true value among independent posterior draws must then be uniform.
# Usage: Rscript validation/calibration.R
library(reencounter)
source("validation/cases.R")
source("tests/testthat/helper-plain-models.R")

data_sets <- 500
kept <- 99
regions <- c("A", "B", "C")

rows <- function(parameter, estimate, ...) {
  table <- data.frame(parameter, estimate, ...)
  table[setdiff(c("origin", "ringing_month", "region", "season", "sex"), names(table))] <- NA
  table
}

# The model takes the number of birds recaptured as given, and simulate_connectivity() draws it. The
# two origins with recaptures are therefore simulated here.
connectivity <- function() {
  origins <- c("a", "b", "c", "d")
  psi <- rbeta(1, 8, 12)
  p <- rbeta(2, 5, 8)
  m <- c(
    plain_proportions("weights", c(1, 1, 0.1)), plain_proportions("dirichlet", c(1, 1, 1), 1),
    plain_proportions("stick_breaking", c(1, 1, 1)), plain_proportions("weights", c(1, 1, 1))
  )
  r <- rbeta(3, 2, c(40, 150, 400))
  totals <- plain_ringed(c(60, 200), psi, p)
  truth <- rbind(
    rows("return_rate", psi), rows("recapture", p, origin = origins[3:4]),
    rows("ringed", totals, origin = origins[3:4]), rows("recovery", r, region = regions),
    rows("proportion", m, origin = rep(origins, each = 3), region = regions)
  )
  tables <- simulate_connectivity(truth[truth$parameter != "ringed", ], c(a = 3000, b = 1500))
  tables$reencounters <- rbind(tables$reencounters, data.frame(
    origin = rep(origins[3:4], each = 3), region = regions,
    n = rpois(6, m[7:12] * r * rep(totals, each = 3))
  ))
  tables$recaptures <- do.call(rbind, Map(m_array, origins[3:4], c(60, 200), psi, p))
  list(truth = truth, tables = tables, options = list(
    bounds = data.frame(origin = "a", region = "C", upper = 0.1),
    priors = list(
      return_rate = prior_beta(8, 12), recapture = prior_beta(5, 8),
      recovery = list(A = prior_beta(2, 40), B = prior_beta(2, 150), C = prior_beta(2, 400)),
      proportion = list(b = prior_dirichlet(), c = prior_stick_breaking(regions))
    )
  ))
}

m_array <- function(origin, first_caught, psi, p) {
  released <- c(first_caught, numeric(7))
  table <- NULL
  for (i in 0:6) {
    caught <- plain_draw(released[i + 1], plain_next_capture(psi, p, i, 7))
    n <- c(caught, released[i + 1] - sum(caught))
    table <- rbind(table, data.frame(origin, release_year = i, recapture_year = c(1:7, NA), n))
    released[-1] <- released[-1] + caught
  }
  table[table$n > 0, ]
}

seasonal <- function() {
  seasons <- list(spring = 3:6, autumn = 7:10, winter = c(11:12, 1:2))
  cells <- expand.grid(region = regions, season = names(seasons), stringsAsFactors = FALSE)
  sets <- expand.grid(origin = c("a", "b"), ringing_month = c(4, 9), stringsAsFactors = FALSE)
  upper <- matrix(c(rep(1, 6), 0.05, 1, 1), 3)
  m <- replicate(4, apply(upper, 2, plain_proportions, family = "weights"))
  truth <- rbind(
    rows("survival", rbeta(1, 18, 2)),
    rows("recovery", rbeta(9, rgamma(3, 4, 2), rgamma(3, 4, 0.02)), cells),
    rows("proportion", as.vector(m), merge(cells, sets))
  )
  tables <- simulate_seasonal(truth, cbind(sets, n = c(8000, 3000, 12000, 500)), seasons = seasons)
  list(truth = truth, tables = c(tables, list(seasons = seasons)), options = list(
    bounds = data.frame(region = "A", season = "winter", upper = 0.05),
    priors = list(
      survival = prior_beta(18, 2), recovery_shape1 = prior_gamma(4, 2),
      recovery_shape2 = prior_gamma(4, 0.02)
    )
  ))
}

fidelity <- function() {
  sex <- c("F", "M")
  truth <- rbind(
    rows("survival", runif(2), sex), rows("fidelity", runif(2), sex),
    rows("capture", rbeta(2, 2, 30), sex), rows("capture_elsewhere", rbeta(1, 1, 5))
  )
  effort <- expand.grid(site = 1:3, year = 2001:2007)
  effort$days <- rep_len(c(9, 6, 8, 0, 9, 7, 9), nrow(effort))
  marked <- merge(effort[effort$days > 0, 1:2], data.frame(sex, n = 25))
  list(
    truth = truth, tables = c(simulate_fidelity(truth, marked, effort, by = "sex"), by = "sex"),
    options = list(priors = list(capture = prior_beta(2, 30), capture_elsewhere = prior_beta(1, 5)))
  )
}

# For each quantity and the log-likelihood: the rank of the truth, and whether it is covered.
one_data_set <- function(model, seed) {
  set.seed(seed)
  problem <- get(model)()
  control <- list(control = mcmc_control(threads = 1))
  fit <- suppressWarnings(
    do.call(paste0("fit_", model), c(problem$tables, problem$options, control))
  )
  labels <- setdiff(names(coef(fit)), "estimate")
  at <- match(do.call(paste, coef(fit)[labels]), do.call(paste, problem$truth[labels]))
  truth <- problem$truth$estimate[at]
  draws <- matrix(as.array(fit), ncol = length(truth))
  # The compiled likelihood on many draws at once; the tests hold it against plain R.
  values <- rbind(ifelse(is.na(truth), 0, truth), draws)[, order(fit$quantities$column)]
  inputs <- reencounter:::definition_of(fit)$inputs(fit$data)
  log_lik <- reencounter:::cpp_log_likelihood(model, inputs, values)
  draws <- cbind(draws, log_lik[-1])[, !is.na(c(truth, 0))]
  truth <- stats::na.omit(c(truth, log_lik[1]))
  below <- draws < rep(truth, each = nrow(draws))
  list(
    rank = colSums(below[round(seq(1, nrow(draws), length.out = kept)), ]),
    covered = abs(colMeans(below) - 0.5) < 0.475, converged = glance(fit)$converged
  )
}

options(width = 150)
finish(do.call(rbind, lapply(c("connectivity", "seasonal", "fidelity"), function(model) {
  runs <- lapply(seq_len(data_sets), one_data_set, model = model)
  p <- apply(sapply(runs, `[[`, "rank"), 1, function(rank) {
    stats::chisq.test(tabulate(rank %/% 10 + 1, 10))$p.value
  })
  covered <- sapply(runs, `[[`, "covered")
  coverage <- rowMeans(covered)
  # Both limits are at the 1% level, shared among the model's quantities.
  margin <- stats::qnorm(1 - 0.005 / length(p)) * sqrt(0.95 * 0.05 / data_sets)
  data.frame(
    model,
    quantities = length(p), converged = sum(sapply(runs, `[[`, "converged")), smallest_p = min(p),
    p_limit = 0.01 / length(p), log_lik_p = p[length(p)], coverage = mean(coverage),
    lowest = min(coverage), highest = max(coverage), margin,
    ok = min(p) > 0.01 / length(p) && all(abs(coverage - 0.95) < margin)
  )
})))
