do.call(fit_migration, c(migration_examples()$dated, list(
  tied_months = list(c(5, 12)), bounds = data.frame(region = "B", season = "summer", upper = 0.8),
  recovery = ~age, covariates = data.frame(region = c("A", "B"), people = 1:2), control = control
)))
