# Default calls of fit_migration() on large tables, with summary() and a map.
# Usage: Rscript bench/migration-defaults.R [shared folder] [--cases=pattern]
# All cases take over an hour. Needs Linux, the installed package and callr. Run nothing beside it.
source("bench/measure.R")
source("bench/migration-tables.R")
options(width = 150)

# The longest silence is the longest that Ctrl-C would wait while the whole model is sampled.
default_call <- function(tables) {
  source("bench/measure.R")
  heard <- sweeps <- 0
  silence <- 0
  listen <- function(show) {
    function(done, planned) {
      now <- proc.time()
      if (heard > 0) silence <<- max(silence, now[["elapsed"]] - heard)
      heard <<- now[["elapsed"]]
      if (planned > sweeps) cat(round(sum(now[1:2])), "s of processor: on to sweep", planned, "\n")
      sweeps <<- planned
    }
  }
  utils::assignInNamespace("progress_reporter", listen, "reencounter")
  fitting <- system.time(fit <- suppressMessages(migration_fit(tables, seed = 1)))
  about <- glance(fit)
  message("largest R-hat ", round(about$max_rhat, 4), "; peak ", round(peak_mib()), " MiB so far")
  reading <- system.time({
    species <- summary(fit)$species
    season <- names(tables$seasons)[1]
    if (!is.null(tables$regions)) drawn(map_proportions(fit, species = species[1], season = season))
  })
  data.frame(
    seconds = fitting[["elapsed"]] + reading[["elapsed"]], of_them_after = reading[["elapsed"]],
    processor = sum(fitting[1:2], reading[1:2]), gib = peak_mib() / 1024, silence,
    thin = about$thin, alone = NROW(fit$run$resampled), converged = about$converged
  )
}

# Each with its limits on seconds and GiB.
cases <- c(
  list(
    brant = list(\() migration_tables()$brant, 10, 0.5),
    ducks = list(all_ducks, 600, 4),
    grid_200 = list(\() simulated_grid(200, 12), 10, 0.5),
    grid_1000 = list(\() simulated_grid(1000, 20), 180, 2),
    year = list(\() simulated_grid(500, 12, months = TRUE), 600, 4)
  ),
  lapply(setNames(1:5, paste0("regions_", 1:5)), function(seed) {
    list(\() simulated_atlas(seed = seed), 600, 4)
  }),
  list(grid_atlas = list(simulated_grid_atlas, 7200, 8))
)

finish(do.call(rbind, lapply(grep(option("cases", ""), names(cases), value = TRUE), function(name) {
  own <- cases[[name]]
  run <- cbind(case = name, callr::r(default_call, list(own[[1]]()), show = TRUE))
  message(paste(names(run), format(run, digits = 3), collapse = ", "))
  transform(run, ok = converged & seconds <= own[[2]] & gib <= own[[3]] & silence <= 1)
})))
