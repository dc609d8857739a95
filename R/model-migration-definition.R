# The definition of the migration model (see R/fit-definition.R).

# A month's row has the reencounters of that month alone.
found_by_member <- function(data) {
  found <- place_found(data)
  shape <- c(region_count(data), season_count(data), nrow(data$members))
  labels <- cell_labels(data, shown_labels(data, data$members))
  labels$n <- as.vector(
    sum_into(data$found$n, shape, data$found$region, found$season, found$member)
  )
  take_rows(labels, is_shown(data, labels))
}

migration_found <- function(data) {
  found <- found_by_member(data)
  found[names(found) != "species"]
}

migration_located <- function(data) {
  live <- data$alive
  others <- data$tracked + (data$likeliest %||% 0) + sum_into(
    as.numeric(live$n), dim(data$tracked), live$region,
    member_column(data, live$member, live$season)
  )
  tracked <- cell_labels(data, shown_labels(data, group_members(data)))
  tracked$n <- as.vector(others)
  rbind(found_by_member(data), take_rows(tracked, is_shown(data, tracked)))
}

migration_expected <- function(data, values) {
  cells <- cell_counts(data, values, possible_cells(data, nrow(values)))
  counts_expected(with_other_counts(data, values, list(cells), uncertain = TRUE))
}

# Each widens or narrows the priors that weigh most where the data are weak.
migration_alternatives <- function(data) {
  priors <- data$layout$priors
  changed <- function(names, change) {
    free <- Filter(
      function(each) !any(vapply(each, is_fixed, NA)), priors[names(priors) %in% names]
    )
    lapply(free, function(each) {
      stats::setNames(lapply(each, change), if (length(each) > 1L) data$regions)
    })
  }
  times <- function(factor) \(prior) prior_lognormal(prior$meanlog + log(factor), prior$sdlog)
  widened <- function(prior) prior_lognormal(prior$meanlog, 2 * prior$sdlog)
  shares <- c("shared_sd", "species_sd", "origin_sd", "group_sd", "term_sd")
  shares <- c(shares, sub("_sd", "_smooth_sd", shares), "neighbour_sd")
  Filter(length, list(
    birds_more_even = changed(shares, times(0.5)), birds_less_even = changed(shares, times(2)),
    reporting_less_even = c(
      changed(c("region_effect", "young_effect"), widened),
      changed(c("region_sd", "recovery_smooth_sd"), times(2))
    ),
    sets_less_alike = changed(c("origin_total_sd", "set_total_sd"), times(2))
  ))
}

migration_set_priors <- function(priors, alternative) {
  if (is_prior(alternative) || !is_named_list(alternative)) {
    abort(c(
      "For this model, each element of {.arg priors} is itself a list of priors by parameter.",
      i = "For example, {.code list(wide = list(origin_sd = prior_lognormal(1, 1)))}."
    ))
  }
  replace(priors, names(alternative), alternative)
}

migration_add_rings <- function(data, values, origin, n) {
  further <- data
  sets <- data$sets$origin == origin & !is.na(data$set$ringed)
  added <- share_out(n, data$set$ringed[sets])
  further$set$ringed[sets] <- added
  data$set$ringed[sets] <- data$set$ringed[sets] + added
  drawn <- draw_reencounters(further, values)
  cells <- rbind(data$found, take_rows(drawn, drawn$n > 0 & sets[drawn$set]))
  data$found <- sum_by(cells[c("set", "region", "time")], cells$n)
  data
}

migration_add_tracks <- function(data, values, origin, n, measure = NULL) {
  groups <- which(data$groups$origin == origin)
  first_units <- data$segments$unit[!duplicated(data$segments$set)]
  ringed <- sum_into(data$set$ringed, nrow(data$groups), data$units$group[first_units])
  birds <- rep(share_out(n, ringed[groups]), each = season_count(data))
  columns <- which(rep(data$groups$origin == origin, each = season_count(data)))
  shares <- matrix(values[data$layout$columns$proportion], nrow(data$tracked))
  if (!is.null(measure)) {
    return(add_measured_birds(data, shares, sum_into(birds, ncol(shares), columns), measure))
  }
  for (i in seq_along(columns)) {
    drawn <- stats::rmultinom(1L, birds[i], shares[, columns[i]])
    data$tracked[, columns[i]] <- data$tracked[, columns[i]] + drawn
  }
  data
}

migration_annotate <- function(data, labels) {
  shares <- labels$parameter == "proportion"
  of <- rep(c("reporting", "survival", "proportion"), c(length(reporting_effects), 1L, 1L))
  effects <- c(reporting_effects, "survival_slope", "proportion_effect")
  acts_on <- of[match(labels$parameter, effects)]
  has_effects <- !is.null(reporting_line(data)) || nrow(data$layout$reported) > 0L
  Filter(Negate(is.null), list(
    acts_on = if (has_effects) acts_on,
    extrapolated = if (!is.null(data$geography)) {
      replace(rep(NA, length(shares)), shares, is_extrapolated(data, take_rows(labels, shares)))
    }
  ))
}

migration_definition <- function() {
  list(
    title = "Migration and survival",
    headline = c(
      "proportion", "survival", "typical_survival", "survival_slope", "survival_year_sd",
      "covariate_effect", "proportion_effect", "recovery", "recovery_rate", "young_effect",
      "return_rate", "ringed", "year_effect"
    ),
    columns = c(
      set_columns, place_and_time, distribution_columns, "release_year", "recapture_year",
      "last_year", names(lag_columns), "method", "bird", "likelihood", "uncertain", "year"
    ),
    whole_tables = c("covariates", "regions", "origins", "abundance"),
    unbounded = c(
      "ringed", "young_effect", "year_effect", "covariate_effect", "set_effect", "recovery_rate",
      "survival_slope", "proportion_effect", "live_reporting", "home", migration_sds
    ),
    auxiliary = c(migration_sds, "home"),
    upgrade = upgrade_migration,
    annotate = migration_annotate,
    sweep_cost = 10L,
    may_pack = function(data) all(abs(log10(setdiff(data$layout$effects$scale, 0))) < 20),
    quantities = migration_quantities,
    value_count = function(data) max(unlist(data$layout$columns)),
    inputs = migration_inputs,
    describe = migration_summary,
    nobs = function(data) {
      sum(unlist(migration_birds_counted(data)[c("found", "tracked", "alive", "uncertain")]))
    },
    simulate = migration_tables,
    marginals = migration_marginals,
    expected = migration_expected,
    mean_expected = migration_mean_expected,
    given = \(fit) if (isTRUE(fit$data$without_rings)) list2DF() else distribution_given(fit),
    predictive = migration_predictive,
    extrapolate = migration_extrapolate,
    pointwise = migration_pointwise,
    birds = migration_birds,
    bird_places = migration_bird_places,
    methods = migration_methods,
    prior_table = migration_prior_table,
    citations = c(
      paste(
        "Brownie C, Anderson DR, Burnham KP, Robson DS (1985). Statistical inference from band",
        "recovery data: a handbook. 2nd edition. U.S. Fish and Wildlife Service."
      ),
      connectivity_citation, seasonal_citation
    ),
    findings = migration_findings,
    atlas_species = function(data) data$shown %||% data$species,
    decided_by = migration_decided_by,
    judge_sums = migration_judge_sums,
    proportions = list(
      labels = function(data) {
        list(origin = data$origins, region = data$regions, season = names(data$seasons))
      },
      ringed_young = is_ringed_young, found = migration_found, located = migration_located,
      ringed = function(data) {
        plain <- is.null(data$seasons) && nrow(data$groups) == length(data$origins)
        origin <- match(data$sets$origin, data$origins)
        as.vector(sum_into(data$set$ringed, length(data$origins), origin)) * if (plain) 1 else NA
      }
    ),
    sensitivity = list(alternatives = migration_alternatives, set = migration_set_priors),
    design = list(
      origins = function(data) {
        list(tracks = data$origins, rings = data$sets$origin[!is.na(data$set$ringed)])
      },
      add_rings = migration_add_rings, add_tracks = migration_add_tracks,
      add_tags = migration_add_tracks
    )
  )
}
