control$max_gib <- 1e-4
fit <- do.call(fit_migration, c(effect_arguments("places"), list(control = control)))
control$max_gib <- 8
stopifnot(is.raw(fit$draws))
fit
