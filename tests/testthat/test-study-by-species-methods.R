two_species <- once(suppressWarnings(fit_by_species(
  rbind(cbind(species = "Thrush", two_by_two), cbind(species = "Tit, blue", two_by_two[4:1, ])),
  merge(data.frame(species = c("Thrush", "Tit, blue")), two_ringed),
  model = "connectivity", control = seeded()
)))

test_that("tables are those of each species, one after the other", {
  fits <- two_species()
  for (method in list(summary, coef, glance, augment, predict)) {
    table <- method(fits)
    one <- method(fits[["Tit, blue"]])
    expect_equal(unique(table$species), names(fits))
    expect_equal(as.list(table[table$species == "Tit, blue", names(one)]), as.list(one))
  }
  expect_equal(names(summary(fits))[1:3], c("parameter", "species", "origin"))
  predicted <- predict(fits, data.frame(species = "Tit, blue", origin = "two"))
  expect_equal(predicted$estimate, coef(fits[[2]], "proportion")$estimate[3:4])
  expect_refusal(predict(fits, data.frame(species = "Owl", origin = "two")), "row 1", "Owl")
})

test_that("counts and draws have the species in their names", {
  fits <- two_species()
  expect_equal(fitted(fits)[["reencounters[Thrush,two,A]"]], fitted(fits$Thrush)[[3]])
  expect_equal(unname(fitted(fits) + residuals(fits)), two_by_two$n[c(1:4, 4:1)])
  draws <- as.data.frame(fits, parameter = "recovery")
  expect_equal(draws[["recovery[Tit; blue,A]"]], as.vector(as.array(fits[[2]], "recovery[A]")))
  expect_equal(species_names("survival", "Thrush"), "survival[Thrush]")
  expect_equal(nrow(ggplot2::autoplot(fits)$data), 8)
  expect_output(print(fits), "$Thrush", fixed = TRUE)
  skip_if_not_installed("bayesplot")
  expect_refusal(bayesplot::pp_check(fits), "one species", "Thrush")
})

test_that("a failed fit is left out with a warning", {
  fits <- two_species()
  fits[1] <- list(NULL)
  expect_caution(table <- augment(fits), "Thrush")
  expect_equal(unique(table$species), "Tit, blue")
  fits[2] <- list(NULL)
  expect_refusal(fitted(fits), "Every fit failed")
})
