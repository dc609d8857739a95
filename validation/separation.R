# Whether the `separation` finding of diagnose() picks out the fits whose proportions are wrong.
# The simulated origins range from very different to nearly alike, which the prior does not expect.
# Usage: Rscript validation/separation.R
library(reencounter)
source("validation/cases.R")

one_study <- function(seed) {
  set.seed(seed)
  regions <- sample(2:4, 1)
  origins <- regions + sample(0:5, 1)
  likeness <- sample(c(1, 3, 10, 30, 100), 1)
  birds <- sample(c(1e3, 1e4, 1e5), 1)
  shapes <- regions * likeness * proportions(rgamma(regions, 2))
  truth <- proportions(matrix(rgamma(regions * origins, shapes) + 0.01, regions), 2)
  recovery <- exp(runif(regions, log(0.003), log(0.05)))
  found <- expand.grid(region = seq_len(regions), origin = seq_len(origins))
  found$n <- rpois(nrow(found), birds * truth * recovery)
  fit <- suppressWarnings(fit_connectivity(
    found, data.frame(origin = seq_len(origins), n = birds),
    control = mcmc_control(threads = 1)
  ))
  checks <- setdiff(as.data.frame(diagnose(fit))$check, "model") # see validation/cautions.R
  estimates <- summary(fit, "proportion")
  data.frame(
    finding = c("separation", "another", "none")[
      match(TRUE, c("separation" %in% checks, length(checks) > 0, TRUE))
    ],
    error = mean(abs(estimates$estimate - truth)),
    coverage = mean(estimates$lower < truth & truth < estimates$upper)
  )
}

studies <- do.call(rbind, lapply(1:500, one_study))
table <- do.call(rbind, lapply(split(studies, studies$finding), function(own) {
  data.frame(
    finding = own$finding[1], fits = nrow(own), mean_error = mean(own$error),
    error_above_0.1 = sum(own$error > 0.1), coverage = mean(own$coverage)
  )
}))
# A check is worth its words if the fits that it flags are at least twice as far off as the rest.
table$ok <- table$finding != "separation" | table$mean_error > 2 * table["none", "mean_error"]
finish(table)
