# What follows a fit of the migration model, as a ratio to the time of that fit in the same run.
# Usage: Rscript bench/after-fit.R [shared folder] [--cases=pattern]
# The cases "12 years" and "60 years", which have every ringing month, run only if they are named.
# Needs Linux, the installed package, maps and sf. Run nothing beside it.
source("bench/measure.R")
source("bench/migration-tables.R")
options(width = 150)

# Simulated: 5 origins, 20 regions and two ages, ringed in these months of every year.
dated_table <- function(years, months) {
  tables <- simulated_atlas(1, 5, 20, months, years, birds = 5000 / length(months))
  for (name in c("reencounters", "ringed")) {
    tables[[name]] <- merge(tables[[name]], data.frame(age = c("young", "adult")))
  }
  tables
}

tasks <- list(
  "fitted()" = fitted, "residuals()" = \(fit) residuals(fit, "pearson"), "augment()" = augment,
  "summary()" = summary, "print()" = \(fit) utils::capture.output(print(fit)),
  "map_proportions(), drawn" = \(fit) drawn(map_proportions(fit)),
  "report()" = \(fit) report(fit, tempfile(fileext = ".html"))
)
counts <- names(tasks)[1:3]
reading <- names(tasks)[4:6]

cases <- list(
  "dated brant" = list(\() migration_tables()$brant, c(counts, "report()")),
  "6 years" = list(\() dated_table(6, 1:12), counts),
  "12 summers" = list(\() dated_table(12, 7), counts),
  "60 summers" = list(\() dated_table(60, 7), counts),
  "200 cells" = list(\() simulated_grid(200, 12), c(reading, "report()")),
  "1,000 cells" = list(\() simulated_grid(1000, 20), reading),
  "12 years" = list(\() dated_table(12, 1:12), counts),
  "60 years" = list(\() dated_table(60, 1:12), counts)
)

case_rows <- function(case, name) {
  tables <- case[[1]]()
  seconds <- timed(fit <- suppressMessages(migration_fit(tables, seed = 1)))
  after <- vapply(tasks[case[[2]]], \(task) timed(task(fit)), numeric(1))
  ratio_row(paste0(name, ": ", names(after), " / fit (s)"), after, seconds, 1)
}

# Loading packages and coastlines is paid once in a session, and is left out as it is for the fit.
small <- suppressWarnings(migration_fit(simulated_grid(49, 2), draws = 20, warmup = 20, thin = 1))
for (task in tasks) task(small)

chosen <- grep(option("cases", "brant|^6 years|summers|cells"), names(cases), value = TRUE)
finish(do.call(rbind, Map(case_rows, cases[chosen], chosen)))
