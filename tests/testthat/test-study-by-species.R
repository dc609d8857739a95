each_species <- function(found = atlas_found, ...) {
  fit_by_species(found, atlas_ringed, seasons = halves, ..., control = seeded(draws = 500))
}

test_that("each species gets the fit of its own rows, the same under any plan", {
  fits <- suppressWarnings(each_species(tracks = atlas_tracks))
  expect_named(fits, c("Thrush", "Wren", "Owl"))
  expect_equal(vapply(fits, nobs, 0), c(Thrush = 90, Wren = 51, Owl = 4 + 5))
  alone <- unheeded(fit_seasonal(
    months_found, months_ringed,
    seasons = halves, control = seeded(glance(fits$Thrush)$seed, draws = 500)
  ))
  expect_identical(as.array(fits$Thrush), as.array(alone))

  skip_on_cran()
  skip_if_not_installed("future")
  old <- future::plan(future::multisession, workers = 2)
  withr::defer(future::plan(old))
  elsewhere <- suppressWarnings(each_species(tracks = atlas_tracks))
  expect_identical(lapply(elsewhere, as.array), lapply(fits, as.array))
})

test_that("one failed fit is reported, and the others are kept", {
  expect_caution(fits <- each_species(changed(atlas_found, "n", 17, 1e5)), "failed \\(Wren\\)")
  expect_null(fits$Wren)
  expect_equal(nobs(fits$Thrush), 90)
  expect_equal(subset(attr(fits, "problems"), type == "error")$species, "Wren")
})

test_that("a species keeps the regions in which only others were found", {
  found <- atlas_found[atlas_found$species != "Wren" | atlas_found$region == "North", ]
  expect_message(fits <- suppressWarnings(each_species(found)), "South")
  expect_equal(unique(coef(fits$Wren, "proportion")$region), c("North", "South"))
})

test_that("bad arguments are refused before any fit", {
  expect_refusal(each_species(atlas_found[-1]), "species")
  expect_refusal(each_species(atlas_found[1:24, ]), "`reencounters` lacks")
  expect_refusal(each_species(tied = list(1:2)), "tied_months")
})
