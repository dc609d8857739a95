# The values of the migration model: their labels, and the inputs of its C++ class.

recovery_name <- function(data) if (is.null(data$seasons)) "recovery" else "recovery_rate"

# Labels for each region and season (and each of the `years`) of each row of `labels`.
cell_labels <- function(data, labels, years = NULL) {
  regions <- region_count(data)
  places <- regions * season_count(data)
  each <- places * max(length(years), 1L)
  do.call(new_table, c(
    take_rows(labels, rep(seq_len(nrow(labels)), each = each)),
    list(
      .rows = seq_len(each * nrow(labels)), region = data$regions,
      season = rep(names(data$seasons), each = regions), year = rep(years, each = places)
    )
  ))[-(length(labels) + 1L)]
}

# Proportions are told apart by age only if some birds were young.
shown_labels <- function(data, labels) {
  labels[setdiff(names(labels), if (!any(is_young(data$members))) "age")]
}

migration_quantities <- function(data) {
  layout <- data$layout
  columns <- layout$columns
  species <- function(each) rep(data$species, each = each)
  rows <- function(name, ..., parameter = name) {
    if (length(columns[[name]]) > 0L) {
      new_table(parameter = parameter, ..., column = columns[[name]])
    }
  }
  cells <- function(parameter, labels, column) {
    list2DF(c(list(parameter = rep(parameter, length(column))), labels, list(column = column)))
  }
  places <- region_count(data) * season_count(data)
  table <- stack_tables(list(
    if (!is.null(data$regions)) {
      at <- (rep(data$member_group, each = places) - 1L) * places + seq_len(places)
      cells(
        "proportion", cell_labels(data, shown_labels(data, data$members)), columns$proportion[at]
      )
    },
    rows(
      "survival", species = species(layout$survivals), age = age_classes[seq_len(layout$survivals)]
    ),
    cells(
      recovery_name(data), cell_labels(data, data$kinds, if (period_count(data) > 1L) data$years),
      columns$recovery
    ),
    rows("young_effect", species = data$species),
    rows("year_effect", species = species(length(data$years)), year = data$years),
    rows("covariate_effect", covariate = layout$effects$covariate[layout$effects$reported]),
    rows("return_rate"), rows("recapture", origin = data$origins[data$recaptured]),
    rows("ringed", origin = data$sets$origin[data$recapture_set]),
    rows("sd", covariate = layout$sds$covariate, parameter = layout$sds$parameter)
  ))
  labels <- c(names(data$sets), "age", "region", "season", "year", "covariate")
  labels <- labels[order(match(labels, set_columns[1:4]))]
  labels <- Filter(function(name) !all(is.na(table[[name]])), unique(labels))
  table[c("parameter", labels, "column")]
}

level_inputs <- function(levels, prefix, sds, observations) {
  above <- c(list(rep(1L, observations)), levels)
  parents <- Map(\(own, up) up[!duplicated(own)] - 1L, levels, above[seq_along(levels)])
  inputs <- c(
    list(match(names(levels), sds$parameter) - 1L, above[[length(above)]] - 1L), unname(parents)
  )
  stats::setNames(inputs, paste0(prefix, c("sd", "member", sprintf("parent%d", seq_along(levels)))))
}

sd_priors <- function(layout) unname(lapply(layout$priors[layout$sds$parameter], `[[`, 1L))

chance_priors <- function(data) {
  priors <- data$layout$priors
  c(rep(priors[["survival"]], species_count(data)), priors[["return_rate"]], priors[["recapture"]])
}

# `found` may be any cells to predict for.
migration_inputs <- function(data, found = data$found, margins = FALSE) {
  layout <- data$layout
  effects <- layout$effects
  shifts <- which(effects$shift > 0L & !is.null(data$regions))
  c(
    list(
      regions = region_count(data), seasons = season_count(data), species = species_count(data),
      groups = nrow(data$groups), periods = period_count(data), follow_up = data$follow_up %||% 0L,
      survivals = layout$survivals, year_basis = year_basis(length(data$years)),
      season = if (is.null(data$seasons)) 0L else season_of_month(data$seasons) - 1L,
      group_species = species_index(data, data$groups) - 1L,
      kind_species = species_index(data, data$kinds) - 1L, unit_group = data$units$group - 1L,
      unit_kind = data$units$kind - 1L, set_unit = data$set$unit - 1L,
      set_young = as.numeric(is_young(data$sets)), set_start = data$set$start,
      set_ringed = data$set$ringed, found = found$n, found_set = found$set - 1L,
      found_region = found$region - 1L, found_time = found$time - 1L, tracked = data$tracked,
      upper = data$upper, recapture_set = data$recapture_set,
      recaptures = matrix(data$recaptures, dim(data$recaptures)[1L]),
      sd_prior = prior_matrix(sd_priors(layout)), chance_prior = prior_matrix(chance_priors(data)),
      effect_mean = effects$mean, effect_scale = effects$scale, effect_sd = effects$sd,
      young_effects = which(effects$part == "young") - 1L,
      year_effects = matrix(which(effects$part == "year") - 1L, ncol = species_count(data)),
      reported_effects = which(effects$reported) - 1L, recovery_index = layout$recovery$index - 1L,
      recovery_factor = layout$recovery$factor, weight_index = layout$weight$index - 1L,
      weight_factor = layout$weight$factor, stored_levels = layout$stored_levels,
      shift_first = shifts - 1L, shift_size = effects$shift[shifts], margins = as.numeric(margins),
      part_size = 2500L
    ),
    level_inputs(layout$levels$weight, "weight_", layout$sds, nrow(data$groups)),
    level_inputs(layout$levels$total, "total_", layout$sds, nrow(data$sets))
  )
}
