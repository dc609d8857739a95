# What diagnose() finds in real data, how often it raises a false alarm, and whether model
# comparison prefers seasonal recovery only when recovery is seasonal.
# Usage: Rscript validation/diagnosis.R [shared folder]
library(reencounter)
source("validation/cases.R")

findings_of <- function(case) {
  as.data.frame(diagnose(suppressWarnings(fit_case(case, seed = 1, threads = 1))))
}
row <- function(what, count, of, ok) data.frame(what, count, of, ok)
found <- function(what, findings, hits) row(what, sum(hits), nrow(findings), any(hits))

cases <- distribution_cases()
brant <- findings_of(cases$brant)
stick <- findings_of(cases$nightingale_stick)
robins <- findings_of(cases$robin)
moved <- vapply(ces_cases(), function(case) {
  captures <- case$arguments$captures
  captures <- captures[order(captures$bird, captures$year, captures$day), ]
  captures <- captures[!duplicated(captures[c("bird", "year")]), ]
  any(captures$site != captures$site[match(captures$bird, captures$bird)])
}, logical(1))
flagged <- vapply(ces_cases(), function(case) "data" %in% findings_of(case)$check, logical(1))
print(predictive_check(fit_case(cases$brant, seed = 1), seed = 1))
print(brant[brant$check %in% c("bound", "prediction"), c("quantity", "finding")], right = FALSE)

# Rich data: every proportion and probability is well inside its range, with many reencounters.
shares <- function(cells, regions) {
  as.vector(proportions(matrix(rgamma(cells * regions, 2) + 0.3, regions), 2))
}
rich_seasonal <- function(recovery) {
  seasons <- list(winter = c(12, 1, 2), spring = 3:5, summer = 6:8, autumn = 9:11)
  blocks <- expand.grid(region = c("A", "B", "C"), season = names(seasons))
  sets <- expand.grid(origin = c("x", "y"), ringing_month = c(2, 5, 8, 11))
  unlabelled <- cbind(blocks, origin = NA, ringing_month = NA)
  parameters <- cbind(
    parameter = rep(c("proportion", "recovery", "survival"), c(96, 12, 1)),
    rbind(merge(blocks, sets), unlabelled, NA),
    estimate = c(shares(32, 3), rep_len(recovery, 12), 0.9)
  )
  tables <- simulate_seasonal(parameters, cbind(sets, n = 2e5), seasons = seasons)
  fit_seasonal(tables$reencounters, tables$ringed, seasons = seasons, control = one_thread)
}
one_thread <- mcmc_control(threads = 1)
rich <- list(
  connectivity = function() {
    regions <- c("A", "B", "C")
    parameters <- data.frame(
      parameter = rep(c("proportion", "recovery"), c(24, 3)),
      origin = c(rep(1:8, each = 3), NA, NA, NA), region = regions,
      estimate = c(shares(8, 3), runif(3, 0.003, 0.03))
    )
    tables <- simulate_connectivity(parameters, data.frame(origin = 1:8, n = 1e5))
    fit_connectivity(tables$reencounters, tables$ringed, control = one_thread)
  },
  seasonal = function() rich_seasonal(runif(12, 0.003, 0.03)),
  fidelity = function() {
    parameters <- data.frame(
      parameter = c("survival", "fidelity", "capture", "capture_elsewhere"),
      estimate = runif(4, c(0.4, 0.6, 0.03, 0.15), c(0.7, 0.85, 0.1, 0.4))
    )
    effort <- expand.grid(site = 1:4, year = 2001:2010, days = 9)
    marked <- expand.grid(site = 1:4, year = 2001:2009, sex = c("F", "M"), n = 150)
    captures <- simulate_fidelity(parameters, marked, effort, by = "sex")$captures
    fit_fidelity(captures, effort, by = "sex", control = one_thread)
  }
)
alarms <- vapply(rich, function(make) {
  sum(vapply(1:50, function(seed) {
    set.seed(seed)
    any(as.data.frame(diagnose(make()))$check != "model") # validation/cautions.R measures that one
  }, logical(1)))
}, numeric(1))

# Seasonal recovery is preferred if it is ahead in elpd_loo by more than two standard errors.
comparison <- lapply(c(seasonal = 12, constant = 3), function(distinct) {
  rowSums(vapply(1:10, function(seed) {
    set.seed(seed)
    fit <- rich_seasonal(runif(distinct, 0.003, 0.03))
    fits <- list(fit, update(fit, recovery = "constant"))
    loos <- suppressWarnings(lapply(fits, loo::loo, unit = "cell"))
    gain <- loos[[1]]$pointwise[, "elpd_loo"] - loos[[2]]$pointwise[, "elpd_loo"]
    c(
      sum(gain) > 2 * sd(gain) * sqrt(length(gain)), sum(gain) > 0,
      sum(loos[[1]]$diagnostics$pareto_k > 0.7)
    )
  }, numeric(3)))
})

options(width = 150)
finish(rbind(
  found("brant: winter recovery at 1", brant, brant$check == "bound" & brant$season %in% "winter"),
  found(
    "nightingale: NE has two modes", stick, stick$check == "modes" & grepl("^NE", stick$origin)
  ),
  found(
    "robin: Fennoscandia in Dec-Feb, Jun-Jul repeats the prior", robins,
    robins$check == "prior" & robins$origin %in% "Fennoscandia" & robins$ringing_month %in% c(
      12, 1, 2, 6, 7
    )
  ),
  row("CES species without dispersers flagged", sum(flagged), sum(!moved), all(flagged == !moved)),
  row(paste("false alarms:", names(alarms)), alarms, 50, alarms <= 5),
  row(
    paste("seasonal recovery preferred, truly", names(comparison)), sapply(comparison, `[`, 1), 10,
    sapply(comparison, `[`, 1) == c(10, 0)
  ),
  row(paste("  ahead at all, truly", names(comparison)), sapply(comparison, `[`, 2), 10, TRUE),
  row(
    paste("  Pareto k above 0.7, truly", names(comparison)), sapply(comparison, `[`, 3), 960, TRUE
  )
))
