# Fits the reference cases of the migration model with the default call, and compares medians and
# 95% limits with long Stan runs, on the logit or log scale, in units of both runs' Monte Carlo
# error.
# Usage: Rscript validation/migration-references.R [folder of shared files] [pattern of cases]
library(reencounter)
source("validation/cases.R")
shared <- shared_folder()
cases <- migration_tables()
cases <- cases[grepl(c(commandArgs(TRUE)[-1], ".")[1], names(cases))]

compare <- function(arguments, name) {
  time <- system.time(fit <- migration_fit(arguments, seed = 1))
  theirs <- read.csv(file.path(shared, "peers", "posteriors", paste0("migration_", name, ".csv")),
    na.strings = ""
  )
  labels <- names(theirs)[seq_len(match("estimate", names(theirs)) - 1)]
  labels <- labels[colSums(!is.na(theirs[labels])) > 0]
  ours <- summary(fit)
  at <- match(do.call(paste, theirs[labels]), do.call(paste, ours[labels]))
  stopifnot(!anyNA(at))
  draws <- as.array(fit)
  probabilities <- c(median = 0.5, lower = 0.025, upper = 0.975)
  scores <- t(vapply(seq_along(at), function(i) {
    chance <- theirs$parameter[i] %in% c("proportion", "survival", "recovery")
    link <- if (chance) qlogis else log
    x <- link(draws[, , at[i]])
    error <- posterior::mcse_quantile(x, probabilities)
    ess <- posterior::ess_quantile(x, probabilities)
    value <- unlist(theirs[i, names(probabilities)])
    # Stan's error is ours scaled to its bulk ESS, or half of that in the tails. Its results have
    # four digits.
    rounding <- abs(link(value * (1 - 10^(floor(log10(value)) - 3) / value / 2)) - link(value))
    both <- sqrt(error^2 * (1 + ess / (theirs$ess[i] * c(1, 0.5, 0.5))) + rounding^2)
    gap <- quantile(x, probabilities) - link(value)
    c(gap / both, abs(gap[1]) / sd(x))
  }, numeric(4)))
  z <- scores[, 1:3]
  about <- glance(fit)
  data.frame(
    case = name, quantities = length(at), seconds = time[["elapsed"]], thin = about$thin,
    ess = round(about$min_ess_bulk), largest_gap_sd = max(scores[, 4]), rms_z = sqrt(mean(z^2)),
    largest_z = max(abs(z)), beyond_3 = mean(abs(z) > 3),
    # An estimated error has heavier tails than a normal one, so single scores may pass 3.
    ok = about$converged && sqrt(mean(z^2)) < 1.5 && mean(abs(z) > 3) < 0.03 && max(abs(z)) < 6
  )
}

finish(do.call(rbind, Map(compare, cases, names(cases))))
