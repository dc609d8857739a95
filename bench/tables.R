# Simulated tables of any size, for measuring how the sampler scales.

# `origins` times 12 sets, with the paper's eight seasons. Recovery differs tenfold and more
# between regions, and about one bird in 250 is found.
simulated_seasonal <- function(origins = 2, regions = 4, birds = 20000, seed = 1) {
  set.seed(seed)
  seasons <- names(eval(formals(fit_seasonal)$seasons))
  regions <- paste0("R", seq_len(regions))
  ringed <- expand.grid(origin = paste0("O", seq_len(origins)), ringing_month = 1:12, n = birds)
  cells <- expand.grid(
    region = regions, season = seasons, origin = unique(ringed$origin), ringing_month = 1:12
  )
  weights <- matrix(runif(nrow(cells)), length(regions))
  recovery <- expand.grid(region = regions, season = seasons, origin = NA, ringing_month = NA)
  level <- exp(seq(log(0.001), log(0.01), length.out = length(regions)))
  parameters <- rbind(
    data.frame(parameter = "proportion", cells, estimate = c(proportions(weights, 2))),
    data.frame(parameter = "recovery", recovery, estimate = level * rgamma(nrow(recovery), 3, 3)),
    data.frame(parameter = "survival", recovery[1, ][NA, ][1, ], estimate = 0.9)
  )
  simulate_seasonal(parameters, ringed)
}

simulated_captures <- function(captures, seed = 1) {
  parameters <- data.frame(
    parameter = c("survival", "fidelity", "capture", "capture_elsewhere"),
    estimate = c(0.5, 0.8, 0.05, 0.05)
  )
  effort <- expand.grid(site = 1:50, year = 2004:2015, days = 9)
  marked <- expand.grid(site = 1:50, year = 2004:2015, sex = c("F", "M"))
  marked$n <- ceiling(captures / nrow(marked))
  tables <- simulate_fidelity(parameters, marked, effort, by = "sex", seed = seed)
  set.seed(seed)
  birds <- tables$captures$bird
  rows <- utils::head(order(sample(max(birds))[birds]), captures)
  tables$captures <- tables$captures[sample(rows), ]
  tables$captures$bird <- sprintf("R%07d", tables$captures$bird)
  c(tables, by = "sex")
}
