design <- list(days = matrix(c(6, 9), 2, 4), young_years = 1, followed = 3)
lives <- withr::with_seed(1, {
  plain_lives(marked_birds(design, 5), random_truth(all_parts, 3), design)
})
do.call(fit_fidelity, c(lives_tables(lives, design), list(
  by = "sex", transients = TRUE, young_years = 1, survival = ~ year + rain,
  covariates = data.frame(year = 2001:2003, rain = c(3, 1, 4)), control = control
)))
