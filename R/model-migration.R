#' Where the birds are, and how many survive
#'
#' Estimates from ring reencounters where the birds of each population are in each season, and how
#' many survive, corrected for the unequal chance of a report. It uses whatever columns the tables
#' have, and `print()` says what it took from them.
#'
#' | the tables have | you also get |
#' | --- | --- |
#' | `origin`, `region` | `proportion` and `recovery` |
#' | `ringing_month`, and `recovery_month` or `season` | these for each season, and `survival` |
#' | `ringing_year`, `recovery_year` | `survival` and `year_effect`; recent birds may yet be found |
#' | `year_after_ringing` (1 is the first) | `survival`, also if all cohorts are pooled |
#' | `age` | proportions and survival for each age, and `young_effect` |
#' | `species` | all of it for each species, with the regions' reporting pooled |
#'
#' Give `regions` whenever you can: geography is what makes the corrected map better than the raw
#' one. With years and no `region`, it is the classic survival analysis of dead recoveries. Months
#' and years need birds found dead, or at least at the end of their lives; those met alive go in
#' `live`.
#'
#' @section The model:
#' A *set* is the birds ringed with the same value in every column. A *group* is the birds that
#' share their proportions: one species, origin, tied month, age and value of each `proportion`
#' term.
#'
#' **Proportions** are, in each season, a softmax over the regions of normal deviations for all
#' birds, the species, the origin, each term and the group. Their standard deviations are estimated,
#' so the data say whether origins are alike, and all birds may shun a region.
#'
#' **Recovery** is the chance that a bird is reported. Its logit is a level plus effects of the
#' region, season, species, terms and covariates. With months the link is the log, because deaths
#' are not spread evenly over the year, and the result is `recovery_rate`: the chance that an adult
#' there dies and is reported in one month, at the adults' typical survival. `year_effect`, a random
#' walk, multiplies it in each year, and `young_effect` in a young bird's first year. A formula
#' that names `year` replaces the first, and one that names `age` at finding the second.
#'
#' **Survival** is yearly, for each species and age class. Its formula adds to the logit of
#' `typical_survival`, and `survival` then has a row for each kind of bird and, if anything varies
#' by year, each calendar year. A bird is at risk from the month after ringing. Without months it is
#' at risk from its year of ringing, so let years begin at the ringing season. Birds are followed to
#' the last `recovery_year` in the table; a row with `n = 0` extends that, and `last_year` in
#' `ringed` ends it for a set. Years without a row, in which many finds would be expected, get a
#' warning.
#'
#' The share of a set's birds that is reported may deviate a little, by origin and by set, as it
#' does when rings and ringers differ. With `factor(year)` in `survival`, a set that is a whole
#' cohort has no deviation unless `priors` asks for it. `vignette("mathematics")` has the
#' equations, and `vignette("survival")` sets MARK's models beside these.
#'
#' @section Formulas:
#' | term | gives |
#' | --- | --- |
#' | `sex` | an effect for each label, or a slope for a number |
#' | `age:frost` | a slope for each age class |
#' | `year`, `age:year` | a deviation for each year, with an estimated SD |
#' | `I(year)` | a trend |
#' | `factor(year)` | a free effect in each year |
#' | `offset(log(effort))` | a known addition on the scale of the link |
#'
#' A variable is a column of both tables or of `covariates`. Species and age classes always have
#' their own survival, and share the other terms unless these name them. `survival_slope` is on the
#' logit, for one unit of the number. `covariate_effect` (on recovery) and `proportion_effect` (on
#' the log weight of a region) are for one standard deviation. Put a term of `proportion` on
#' `recovery` too, or a change in reporting will pass for a shift of the birds.
#'
#' @section Geography:
#' With `regions`, a region's weight starts from its area, or from `abundance`. All birds, and each
#' species, origin, term and group, add a smooth field over the map. Neighbouring origins go to
#' neighbouring places, and the weight falls with the distance from the origin, to the power `home`.
#' Recovery is a smooth field too. Neighbouring seasons inform each other, and a group is expected
#' near its origin around its month of ringing. An origin where nothing was ringed is `extrapolated`
#' from the others.
#'
#' With `whole_population = TRUE` the origins, ringed or not, must together fill the map. That
#' settles each region's chance of a report, and rescues a zone that hardly reports. The groups of
#' one origin count as equally many birds.
#'
#' @section What decided a proportion:
#' `summary()` and [combine_regions()] have a column `decided_by`. A share *can be quoted* if twice
#' its SD is at most 0.1, and it would move by at most 0.1 if the chance of a report were 15 times
#' lower or higher than the model assumes, there or in some other part of the map. The move is a
#' cautious estimate from the draws. An area that seems to report 15 times less than the rest is
#' taken to move in full, unless a map or 30 tracks show its birds. With over 40 regions, a share
#' under 0.1 must be known to within its own size, or to within four even shares if that is more.
#'
#' * `"data"`: it can be quoted, and the group's own birds of that season would give at least half
#'   the precision needed.
#' * `"pooling"`: it can be quoted, but rests on similar groups, seasons or places, or on the map.
#'   An extrapolated origin gets no more than this.
#' * `"prior"`: it cannot be quoted, or its overlap with the prior is above 0.9. Either the birds
#'   are too few, or the counts cannot tell few birds from few reports. Give its interval, and no
#'   single number. `print()` and [diagnose()] name what is likely to help most.
#' * `"bounds"`: it is capped at 0.05 or less, or the rest of the map is.
#'
#' The verdict allows for other reporting, and not for a wrong range map or a region left out.
#'
#' @section Priors:
#' `priors` can replace these. Those with two numbers are [prior_lognormal()], with that `meanlog`
#' and `sdlog`. A plain number holds a quantity fixed, and an SD of 0 removes its term. So
#' `list(region_effect = 1)` assumes equal reporting in all regions, and `list(year_sd = 0,
#' young_effect = 1, set_total_sd = 0)` leaves only what the formulas say, as in MARK.
#'
#' | name | of | prior | with `regions` |
#' | --- | --- | --- | --- |
#' | `shared_sd` | deviations in where all birds are | 0.2, 0.5 | -0.3, 0.5 |
#' | `species_sd` | those of species | 0, 1 | -0.3, 0.5 |
#' | `origin_sd` | those of origins | 0, 1 | -1, 0.7 |
#' | `term_sd`, `group_sd` | those of each term's levels, and of groups | -0.7, 1 | -1.2, 0.7 |
#' | `shared_smooth_sd` | the field of all birds | | 0.7, 1 |
#' | `species_smooth_sd` | those of species | | 0.3, 1 |
#' | `neighbour_sd` | the field that is smooth over origins too | | 0, 1 |
#' | `origin_smooth_sd`, `term_smooth_sd`, `group_smooth_sd` | further fields | | -0.7, 1 |
#' | `home` | a number, or by default | | normal(0, 1) |
#' | `home_sd` | its change with the season and around ringing | | 0, 0.5 |
#' | `season_decay` | how much less a faster wave through the year varies | | 0.18, 0.4 |
#' | `recovery` | the level of recovery, as odds (with months, a rate) | -4.5, 2 | same |
#' | `region_effect` | the factor on it in a region; may differ by region | 0, 1.5 | |
#' | `recovery_smooth_sd` | its field | | 0, 0.7 |
#' | `region_sd` | its deviations by region | | -0.6, 0.6 |
#' | `season_sd` | those by region and season | -0.5, 0.7 | -1.4, 0.7 |
#' | `recovery_term_sd` | those by region and species, or term | -1, 0.7 | -1.4, 0.7 |
#' | `season_smooth_sd`, `recovery_term_smooth_sd` | their fields | | -1.2, 0.7 |
#' | `zone_sd` | deviations for labels of regions in `covariates` | 0.3, 0.7 | same |
#' | `year_sd` | the yearly steps of `year_effect` | -2.3, 1 | same |
#' | `survival_year_sd`, `recovery_year_sd` | the term `year` | -1, 1 | same |
#' | `young_effect` | | 0, 0.5 | same |
#' | `origin_total_sd`, `set_total_sd` | deviations in the share reported | -2.3, 0.7 | same |
#' | `live_sd` | `live_reporting` by region | 0.4, 0.5 | 0, 0.6 |
#' | `live_smooth_sd` | its field | | 0.2, 0.7 |
#' | `live_season_sd` | it by region and season | -0.5, 0.7 | same |
#' | `live_species_sd` | it by region and species | -1, 0.7 | same |
#' | `survival` (by age class), `return_rate`, `recapture` | | uniform, [prior_beta()] | same |
#'
#' With `abundance` for every species and season, `shared_sd` and `species_sd` are -1.2, 0.5, and
#' for a whole population their fields are too. With `regions` and several seasons,
#' `origin_total_sd` is -1.8, 0.8 and `young_effect` 0, 0.8; with `abundance` as well, those two
#' fields are -0.7, 0.5. Otherwise a far region without finds soaks up the differences in the share
#' reported.
#'
#' On the scale of the link, the effects of species on recovery, of labels on survival and of
#' `factor(year)` are normal with SD 1.5, but 2.5 for that term on recovery. Other effects of
#' labels, and slopes for one standard deviation, have SD 1. A level of deviations is left out if it
#' has the same members as the one above.
#'
#' @section Many species:
#' Given what they share, species are independent. If no more than a quarter of them fall short of
#' convergence, these are sampled again on their own, each for as long as it needs. That work goes
#' wherever `future::plan()` says, with the same results. A species that does not converge even so
#' is named in a warning, and `subset()` gives the fit of the others. All this keeps every
#' parameter's draws while sampling, so it is done only if they fit into half of `max_gib`. On a
#' grid of 200 cells and four seasons, the default allows about 35 species.
#'
#' @section Limits:
#' 5,000 regions, a calendar of 200 years, and a million sets or combinations of group, region,
#' season and, where anything differs by it, year. Each proportion and effect keeps all its
#' draws, within `max_gib` of [mcmc_control()]: 32 kB by default, or 8 kB if they are packed. One
#' sweep counts as ten against its `max_sweeps`.
#'
#' @param reencounters A data frame with `n`; with `region`, or years, or months, as above; and with
#'   any of `species`, `origin`, `age` (`"young"` or `"adult"`, at ringing) and the columns of the
#'   terms. A matrix of origin by region does too, and `NULL` if there are `tracks`. See
#'   [input_tables].
#' @param ringed A data frame with `n` and the same columns of ringing, or a vector named by origin:
#'   all birds ringed, found or not. `n` is `NA` for a set whose number is unknown, and `NULL`
#'   makes all unknown. An optional `last_year` is the last calendar year in which the set's finds
#'   were counted, or `NA` for the end of the table.
#' @param seasons A named list of month vectors that holds each month once, or `NULL` for the eight
#'   of [fit_seasonal()].
#' @param follow_up A whole number: the years after ringing for which reencounters were counted.
#'   `NULL` means all. With 1 and no months there is no survival, and `recovery` is the chance of a
#'   report in the first year.
#' @param proportion,recovery,survival One-sided formulas, such as `~ sex + age:frost + year`.
#' @param age_classes A named vector of whole numbers, rising from 0: the age in years at which each
#'   class starts. Birds ringed young start in the first, and those ringed adult are in the last.
#' @param age_at `"finding"` gives a bird the proportions of the class that it has reached, and that
#'   class is `age` in the formulas. It needs years of recovery. Without them, or with `"ringing"`,
#'   "young" in proportions and recovery means ringed young, and found at any age.
#' @param covariates A data frame with any of `region`, `season` and `year`, or `NULL`. Every other
#'   column is a variable, such as frost or [people_density()]. It acts where a formula names it,
#'   and else on recovery. Labels of regions, such as their continent, let reporting change in a
#'   step at the border.
#' @param regions The regions' places, or `NULL`: a data frame with `region`, `lon`, `lat` and
#'   `area` (km2), a grid from [grid_regions()], or any areas that [assign_region()] takes. They
#'   must cover all places where the birds go.
#' @param origins The origins' places, or `NULL`: a data frame with `origin`, `lon`, `lat` and
#'   optionally `abundance`, or areas. It may list origins where nothing was ringed. Origins that
#'   are named like regions need none. Birds of uncertain origin need only `origin` and `abundance`.
#' @param abundance What is known of where the species is, or `NULL`: a data frame with `region` (or
#'   `lon` and `lat`), `abundance` and optionally `season` and `species`; a range polygon; or a
#'   raster with a layer for each season. Zero means never there.
#' @param whole_population `TRUE` or `FALSE`: whether the origins are all the birds on the map. It
#'   needs their sizes: the `abundance` of `origins`, or else a map of the breeding season.
#' @param live A data frame of birds met alive, or `NULL`: the columns that tell groups apart, the
#'   place and time as in `reencounters`, `n`, and optionally `method`. Each method has its own
#'   `live_reporting`, of which only the ratios between regions mean anything. These birds say
#'   nothing of survival. A row with `n = NA` says that its origin's birds were not counted in its
#'   region at any time, as near their own ringers. [tabulate_live()] makes it, counting a bird once
#'   in a season.
#' @param bounds A data frame with `region` and `upper`, or `NULL`. `upper`, from 0 to 1, is a hard
#'   cap on the proportion there. `season` or `recovery_month`, and any column that tells groups
#'   apart, say when and for whom (`NA` for all). Where rows overlap, the smallest holds.
#' @param tracks A data frame with `region`, `n`, the columns that tell groups apart and, with
#'   months, `season`; or `NULL`. These are birds located by a device, taken as a random sample.
#'   For geolocators, isotopes and genes, `bird` and `likelihood` replace `n`, and a list may hold
#'   several tables; see [uncertain_tracks].
#' @param recaptures The m-array as for [fit_connectivity()], or `NULL`. It gives the number ringed
#'   of an origin that `ringed` lacks, in tables of one species that have one set for that origin.
#' @param years A whole number up to 100: the years that `recaptures` covers.
#' @inheritParams fit_seasonal
#' @return A [reencounter_fit] with the parameters above. `subset()` returns one that shows some
#'   species; it keeps all draws.
#' @seealso [simulate_migration()], [diagnose()], [report()]. To reproduce the papers, use
#'   [fit_connectivity()] and [fit_seasonal()].
#' @examples
#' # Real counts: where woodcock go, and how mallards survive.
#' fit_migration(woodcock$reencounters, woodcock$ringed)
#'
#' fit <- fit_migration(mallard$reencounters, mallard$ringed)
#' fit
#' plot(fit, "year_effect")
#' @export
fit_migration <- function(reencounters, ringed = NULL, ..., seasons = NULL, tied_months = NULL,
                          follow_up = NULL, proportion = ~1, recovery = ~1, covariates = NULL,
                          bounds = NULL, tracks = NULL, recaptures = NULL, years = 7,
                          priors = list(), control = mcmc_control(), survival = ~1,
                          age_classes = c(young = 0, adult = 1), age_at = c("finding", "ringing"),
                          regions = NULL, origins = NULL, abundance = NULL,
                          whole_population = FALSE, live = NULL) {
  check_dots_empty(...)
  arguments <- portable_geography(given_arguments())
  data <- migration_model(arguments)
  arguments[formula_names] <- lapply(arguments[formula_names], portable_formula)
  report_slips(replace(arguments, "tracks"[has_likelihoods(tracks)], list(NULL)))
  suggest_geography(data)
  sample_model("migration", data, arguments, warn_of_ridges)
}

migration_model <- function(arguments) {
  model <- c(migration_variables(arguments), arguments[migration_settings])
  model["places"] <- list(migration_places(arguments))
  data <- migration_data(arguments, model)
  idle <- !vapply(arguments[c("proportion", "survival")], \(own) identical(own[[2L]], 1), NA) &
    c(is.null(data$regions), !has_survival(data))
  if (idle[[1L]]) abort(c("{.arg proportion} needs at least two regions.", i = "Leave it out."))
  if (idle[[2L]]) {
    abort(c(
      "{.arg survival} needs finds from more than the first year, by year or by month.",
      i = "{idle_remedies[['ringing_year']]}"
    ))
  }
  compiled <- compile_all(data, arguments)
  groups <- predictor_columns(data, "proportion")$birds
  check_migration_terms(
    compiled$proportion$terms,
    list(species = codes_of(groups, "species"), origin = codes_of(groups, set_columns[1:2])),
    "proportion"
  )
  kinds <- predictor_columns(data, "recovery")$birds
  check_migration_terms(
    compiled$recovery$terms, list(species = codes_of(kinds, "species")), "recovery"
  )
  data$layout <- migration_layout(data, compiled, arguments$priors)
  data
}

suggest_geography <- function(data) {
  if (is.null(data$geography) && region_count(data) > 2L && is.null(process$told_of_geography)) {
    process$told_of_geography <- TRUE
    inform(c(
      "Give {.arg regions} too: the map is better if the model knows where they lie.",
      i = "See ?fit_migration. This is said once in a session."
    ))
  }
}

#' @rdname fit_migration
#' @param x A fit of `fit_migration()`.
#' @param species A character vector: the species to show.
#' @export
subset.reencounter_migration <- function(x, species, ...) {
  check_dots_empty(...)
  known <- check_fit(x)$data$shown %||% x$data$species
  x$data$shown <- check_among(
    check_strings(if (!missing(species)) species, name = "species"), known, "species"
  )
  x$quantities <- take_rows(x$quantities, is_shown(x$data, x$quantities))
  x
}

# All species are fitted again, and those of a subset are then shown.
#' @export
update.reencounter_migration <- function(object, ...) {
  fit <- NextMethod()
  if (is.null(object$data$shown)) fit else subset(fit, object$data$shown)
}
