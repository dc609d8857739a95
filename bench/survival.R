# Survival by formula against Stan, on the cases of docs/survival.md. The measure is that of
# bench/speed.R, and the lead is over the fastest of Stan's versions.
# Usage: Rscript bench/survival.R [shared folder] [--cpu] [--cases=pattern]
source("bench/measure.R")

target <- 30 # reported; the script fails only if the posteriors differ

real_case <- function(folder, ...) {
  make_case(
    "migration", NULL,
    reencounters = read_shared("data", folder, "reencounters.csv"),
    ringed = read_shared("data", folder, "ringed.csv"), ...
  )
}
four_classes <- c(first = 0, second = 1, third = 2, adult = 3)
free <- ~ age:factor(year)
cases <- list(
  lapwings = real_case(
    "lapwing",
    survival = ~ age:frost, recovery = ~time,
    covariates = read_shared("data/lapwing/covariates.csv"),
    priors = list(year_sd = 0, young_effect = 1, set_total_sd = 0)
  ),
  herons = real_case("heron", age_classes = four_classes),
  herons_equal = real_case("heron", age_classes = four_classes, priors = list(young_effect = 1)),
  mallards = make_case(
    "migration", NULL,
    reencounters = mallard$reencounters, ringed = mallard$ringed, survival = free, recovery = free
  )
)
kinds <- c(lapwings = 1, herons = 2, herons_equal = 2, mallards = 3)

# Stan's coordinates and metric: for each case, the fastest that we found.
versions <- data.frame(
  name = c("lapwings", "lapwings", "herons", "herons_equal", "mallards", "mallards"),
  products = c(0, 0, 1, 0, 1, 2), centring = c(0, 0, 0.15, 0.3, 0, 0),
  metric = c("diag_e", "dense_e", "diag_e", "diag_e", "diag_e", "diag_e")
)

# Counted without the package.
stan_problem <- function(name) {
  tables <- cases[[name]]$arguments
  kind <- kinds[[name]]
  dead <- tables$reencounters
  years <- min(tables$ringed$ringing_year):max(dead$recovery_year)
  classes <- names(tables$age_classes %||% c(young = 0, adult = 1))
  survived <- died <- matrix(0, length(classes), length(years))
  for (row in split(dead, seq_len(nrow(dead)))) {
    lived <- match(row$ringing_year:row$recovery_year, years)
    class <- pmin(seq_along(lived) + if (row$age == "adult") Inf else 0, length(classes))
    at <- cbind(class, lived)
    last <- seq_along(lived) == length(lived)
    survived[at] <- survived[at] + row$n * !last
    died[at] <- died[at] + row$n * last
  }
  ages <- intersect(c("young", "adult"), tables$ringed$age)
  by_cohort <- function(x) unclass(xtabs(x$n ~ factor(x$age, ages) + factor(x$ringing_year, years)))
  weather <- tables$covariates[match(years, tables$covariates$year), ]
  standardised <- function(x) if (is.null(x)) numeric() else c(scale(x))
  young <- kind == 2 && is.null(tables$priors$young_effect)

  a <- seq_along(classes)
  t <- rep(seq_along(years), each = length(classes))
  by_year <- function(ours, theirs) {
    names <- sprintf("%s[%s,%d]", ours, classes, years[t])
    stats::setNames(sprintf("%s[%d,%d]", theirs, a, t), names)
  }
  yearly <- function(ours, theirs) {
    stats::setNames(sprintf(theirs, seq_along(years)), sprintf("%s[%d]", ours, years))
  }
  list(
    data = list(
      kind = kind, A = length(classes), T = length(years), survived = survived, died = died,
      R = length(ages), ringed = by_cohort(tables$ringed), found = by_cohort(dead),
      frost = standardised(weather$frost), time = standardised(weather$time), young = young + 0
    ),
    # Stan's variables, named as in our fit.
    same = switch(kind,
      c(by_year("survival", "phi"), yearly("recovery", "r[1,%d]")),
      c(
        stats::setNames(sprintf("phi[%d,1]", a), sprintf("survival[%s]", classes)),
        recovery = "r[1,1]", yearly("year_effect", "log_year[%d]"), year_sd = "log_sd[1]",
        set_total_sd = "log_sd[2]", young_effect = if (young) "log_young[1]"
      ),
      c(by_year("survival", "phi"), by_year("recovery", "r"))
    )
  )
}

run_stan <- function(version, problem, seed = 1) {
  reported <- unique(sub("[[].*", "", problem$same))
  seconds <- timed(fit <- suppressWarnings(rstan::sampling(
    model, c(problem$data, version[c("products", "centring")]),
    chains = 4, cores = 1, warmup = 400, iter = 1400, pars = reported, seed = seed, refresh = 0,
    init_r = 1, control = list(metric = version$metric)
  )))
  draws <- as.array(fit)[, , problem$same]
  is_log <- startsWith(problem$same, "log_")
  draws[, , is_log] <- exp(draws[, , is_log])
  c(result_of(draws, seconds, NA, problem$same), divergent = rstan::get_num_divergent(fit))
}

model <- compiled_stan("survival")
rows <- lapply(grep(option("cases", ""), names(cases), value = TRUE), function(name) {
  problem <- stan_problem(name)
  ours <- typical_run(cases[[name]], names(problem$same), name)
  own <- versions[versions$name == name, ]
  runs <- lapply(split(own, seq_len(nrow(own))), run_stan, problem)
  table <- cbind(own, do.call(rbind, lapply(runs, beside_stan, ours)))
  cbind(table, on_target = min(table$ratio) >= target)
})
options(width = 180)
finish(do.call(rbind, rows))
