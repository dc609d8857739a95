# The parameters of the migration model: its priors and levels, and their places among the
# values, which src/models/migration/migration.cpp lists.

migration_priors <- function() {
  list(
    shared_sd = prior_lognormal(0.2, 0.5), species_sd = prior_lognormal(0, 1),
    origin_sd = prior_lognormal(0, 1), group_sd = prior_lognormal(-0.7, 1),
    term_sd = prior_lognormal(-0.7, 1), recovery = prior_lognormal(-4.5, 2),
    region_effect = prior_lognormal(0, 1.5), season_sd = prior_lognormal(-0.5, 0.7),
    recovery_term_sd = prior_lognormal(-1, 0.7), year_sd = prior_lognormal(-2.3, 1),
    young_effect = prior_lognormal(0, 0.5), origin_total_sd = prior_lognormal(-2.3, 0.7),
    set_total_sd = prior_lognormal(-2.3, 0.7), survival = prior_beta(), return_rate = prior_beta(),
    recapture = prior_beta()
  )
}

migration_sds <- c(
  "shared_sd", "species_sd", "origin_sd", "group_sd", "term_sd", "season_sd", "recovery_term_sd",
  "year_sd", "origin_total_sd", "set_total_sd"
)

# A level with the same members as the one above is left out. `codes` are named by their SD.
nested_levels <- function(codes, above = 0L) {
  sizes <- vapply(codes, max, integer(1))
  codes[sizes > c(above, utils::head(sizes, -1L))]
}

weight_levels <- function(data, terms) {
  groups <- data$groups
  if (is.null(data$regions)) {
    return(list())
  }
  named_by_term <- any(vapply(terms, \(t) !t$numeric && !anyDuplicated(t$level), NA))
  nested_levels(c(
    list(
      shared_sd = codes_of(groups, NULL), species_sd = codes_of(groups, "species"),
      origin_sd = codes_of(groups, c("species", "origin"))
    ),
    if (!named_by_term) list(group_sd = seq_len(nrow(groups)))
  ))
}

# The species have their own level of recovery, so a lone origin needs no deviation.
total_levels <- function(data) {
  if (all(is.na(data$set$ringed)) && length(data$recaptured) == 0L) {
    return(list())
  }
  codes <- list(
    origin_total_sd = codes_of(data$sets, c("species", "origin")),
    set_total_sd = seq_len(nrow(data$sets))
  )
  nested_levels(codes, species_count(data))
}

# The verdict needs the top level of the weights. predict() needs those above the groups, if it can
# say anything of a new group.
stored_levels <- function(levels, terms) {
  above <- sum(names(levels) != "group_sd")
  if (above < length(levels) || length(terms) > 0L) above else min(above, 1L)
}

migration_prior_list <- function(data, priors, survivals) {
  labels <- list(
    survival = age_classes[seq_len(survivals)], region_effect = data$regions %||% "",
    recapture = data$origins[data$recaptured]
  )
  defaults <- migration_priors()
  Map(function(default, name) {
    priors_by_label(priors, name, labels[[name]] %||% "", default)
  }, defaults, names(defaults))
}

# Without `terms`, the layout serves for the likelihood alone.
migration_layout <- function(data, terms = list(), priors = list()) {
  young <- any(is_young(data$sets))
  timed <- step_count(data) > 1L || (!is.null(data$years) && !identical(data$follow_up, 1L))
  survivals <- timed * (1L + young)
  check_prior_names(priors, names(migration_priors()))
  chosen <- migration_prior_list(data, priors, survivals)
  species <- species_count(data)
  waves <- max(length(data$years) - 1L, 0L)
  parts <- list(
    recovery = recovery_blocks(data, terms$recovery, chosen),
    weight = weight_blocks(data, terms$proportion),
    young = if (young) list(lognormal_block(species, NULL, chosen$young_effect)),
    year = if (waves > 0L) list(effect_block(waves * species, sd = "year_sd"))
  )
  blocks <- unlist(unname(parts), recursive = FALSE)
  field <- function(name) unlist(lapply(blocks, `[[`, name))
  by_effect <- function(name) unlist(lapply(blocks, \(block) rep_len(block[[name]], block$size)))
  part <- rep(names(parts), lengths(parts))
  before <- cumsum(field("size")) - field("size")
  levels <- list(weight = weight_levels(data, terms$proportion), total = total_levels(data))
  own_sd <- !is.na(field("sd"))
  sds <- stack_tables(list(
    new_table(
      parameter = as.character(field("sd")[own_sd]), covariate = field("covariate")[own_sd]
    ),
    new_table(parameter = as.character(unlist(lapply(levels, names), use.names = FALSE)))
  ))
  starts_shift <- (sequence(field("size")) - 1L) %% pmax(by_effect("shift"), 1L) == 0L
  places <- region_count(data) * season_count(data)
  design <- function(name, cells) block_design(parts[[name]], before[part == name], cells)
  layout <- list(
    sds = sds, levels = levels, survivals = survivals, before = split(before, part),
    effects = new_table(
      part = rep(part, field("size")), mean = by_effect("mean"), scale = by_effect("scale"),
      sd = rep(own_sd * cumsum(own_sd), field("size")), covariate = by_effect("covariate"),
      reported = by_effect("reported"),
      shift = by_effect("shift") * starts_shift
    ),
    recovery = design("recovery", places * period_count(data) * nrow(data$kinds)),
    weight = design("weight", places * nrow(data$groups)),
    stored_levels = stored_levels(levels$weight, terms$proportion)
  )
  used <- c(
    sds$parameter, "recovery", "region_effect", if (young) "young_effect", if (timed) "survival",
    if (length(data$recaptured) > 0L) c("return_rate", "recapture")
  )
  check_prior_names(priors, intersect(names(chosen), used))
  c(layout, list(
    priors = chosen[names(chosen) %in% used], columns = migration_columns(data, layout)
  ))
}

migration_columns <- function(data, layout) {
  places <- region_count(data) * season_count(data)
  recaptured <- length(data$recaptured)
  stored <- vapply(layout$levels$weight[seq_len(layout$stored_levels)], max, integer(1))
  sizes <- c(
    sd = nrow(layout$sds), survival = layout$survivals * species_count(data),
    return_rate = min(recaptured, 1L), recapture = recaptured, ringed = sum(data$recapture_set > 0),
    young_effect = sum(layout$effects$part == "young"),
    covariate_effect = sum(layout$effects$reported), recovery = ncol(layout$recovery$index),
    year_effect = (length(data$years) > 1L) * length(data$years) * species_count(data),
    proportion = (!is.null(data$regions)) * places * nrow(data$groups),
    deviation = nrow(data$sets), effect = nrow(layout$effects), weight = places * sum(stored)
  )
  Map(function(size, end) end - size + seq_len(size), sizes, cumsum(sizes))
}
