# A fit of the migration model in words, for print() and report().

migration_birds_counted <- function(data) {
  sets <- is_shown(data, data$sets)
  groups <- rep(is_shown(data, data$groups), each = season_count(data))
  list(
    found = sum(found_by_set(data)[sets]), ringed = data$set$ringed[sets],
    tracked = sum(data$tracked[, groups])
  )
}

time_words <- function(data) {
  c(
    if (!is.null(data$seasons)) paste("months in", count_of(length(data$seasons), "season")),
    if (any(is_young(data$sets))) if (all(is_young(data$sets))) "young birds" else "two ages",
    if (!is.null(data$years)) paste("years", min(data$years), "to", max(data$years)),
    if (!is.null(data$follow_up)) paste(count_of(data$follow_up, "year"), "of follow-up")
  )
}

migration_summary <- function(data) {
  birds <- migration_birds_counted(data)
  unknown <- sum(is.na(birds$ringed))
  terms <- Filter(length, c(data$variables, list(covariates = colnames(data$covariates))))
  taken <- c(
    if (species_count(data) > 1L) paste(species_count(data), "species"),
    if (data$has_origin) count_of(length(data$origins), "origin"),
    if (is.null(data$regions)) "no regions" else count_of(length(data$regions), "region"),
    time_words(data), if (any(data$upper < 1)) "bounds",
    if (length(data$recaptured) > 0L) "recaptures",
    sprintf("%s by %s", sub("covariates", "recovery", names(terms)), vapply(terms, some_of, ""))
  )
  c(
    paste0(
      count_of(birds$found, "reencounter"),
      if (unknown == 0L) paste(" of", count_of(sum(birds$ringed), "ringed bird")),
      " in ", count_of(length(birds$ringed), "set"),
      if (unknown > 0L) sprintf(" (%s with no number ringed)", with_commas(unknown)),
      if (birds$tracked > 0) paste(", and", count_of(birds$tracked, "track"))
    ),
    paste("Taken from the tables:", paste(taken, collapse = "; ")),
    if (!is.null(data$shown)) paste("Shown:", some_of(data$shown, 3L))
  )
}

migration_methods <- function(fit) {
  data <- fit$data
  sds <- data$layout$sds$parameter
  levels <- c(
    shared_sd = "all birds", species_sd = "the species", origin_sd = "the origin",
    group_sd = "each group of sets"
  )
  by_recovery <- c(
    if (!is.null(data$regions)) "region", if (!is.null(data$seasons)) "season",
    names(data$kinds), colnames(data$covariates), if ("year_sd" %in% sds) "year (a random walk)",
    if (any(is_young(data$sets))) "whether a bird was in its first year"
  )
  paste(collapse = " ", c(
    "We fitted a hierarchical multinomial model of ring reencounters, which extends those of",
    "Brownie et al. (1985) and Korner-Nievergelt et al. (2012, 2014).",
    if (!is.null(data$regions)) {
      c(
        "The proportions in the regions were a softmax of normal deviations, with estimated",
        "standard deviations, for",
        paste0(some_of(c(levels[names(levels) %in% sds], data$variables$proportion), Inf), ".")
      )
    },
    if (length(by_recovery) > 0L) {
      paste0("The chance of a report depended on ", some_of(by_recovery, Inf), ".")
    },
    if (data$layout$survivals > 0L) {
      ages <- c("for all birds", "for adults, and in the first year")[data$layout$survivals]
      paste0("Survival was constant ", ages, ".")
    },
    if (!is.null(data$years)) sprintf("Birds were followed to the end of %d.", max(data$years)),
    if (!is.null(data$follow_up)) {
      sprintf("Each set was followed for %s at most.", count_of(data$follow_up, "year"))
    },
    if (length(data$layout$levels$total) > 0L) {
      "The logit of the share reported had normal deviations by origin or by set."
    },
    if (!is.null(data$seasons)) seasons_sentences(data$seasons, fit$arguments$tied_months),
    if (length(data$recaptured) > 0L) {
      "Unknown numbers ringed came from a Cormack-Jolly-Seber model of recaptures, fitted jointly."
    },
    if (sum(data$tracked) > 0) tracks_sentence,
    if (any(data$upper < 1)) "Some regions' proportions were capped, as the bounds list.",
    priors_sentence(data$layout$priors, list(
      survival = age_classes[seq_len(data$layout$survivals)], region_effect = data$regions,
      recapture = data$origins[data$recaptured]
    ))
  ))
}
