# What diagnose() says of a fit of the migration model, beyond the shared checks.

find_empty_regions <- function(data) {
  birds <- rowSums(located_by_group(data))
  empty <- data$regions[birds == 0 & rowSums(data$upper == 1) > 0]
  finding(
    "data",
    sprintf("No bird was found in %s, so the counts cannot say how many go there.", quoted(empty)),
    paste(
      "Counts cannot tell an empty region from one that never reports. If you know that few birds",
      "go there, cap it with `bounds`; else merge it with a neighbour."
    )
  )
}

find_confounded_terms <- function(data) {
  alone <- setdiff(data$variables$proportion, c(data$variables$recovery, "species"))
  if (isTRUE(data$without_rings)) alone <- character()
  finding(
    "data",
    sprintf(
      "%s is in `proportion` and not in `recovery`: a change in reporting would look the same.",
      quoted(alone)
    ),
    sprintf(
      "Allow for it with recovery = ~ %s, before you claim that the birds differ.",
      paste(c(data$variables$recovery, alone), collapse = " + ")
    )
  )
}

of_species <- function(data, index) {
  if (is.null(data$species)) {
    return(character(length(index)))
  }
  sprintf(" of %s", quoted(data$species[index]))
}

# The first year's finds give (1 - survival) x reporting. Only the later finds, set against those of
# a known number of adults, give survival by itself.
find_first_year_ridge <- function(data) {
  layout <- data$layout
  free <- (length(layout$terms$young) > 0L && !is_fixed(layout$priors$young_effect[[1L]])) ||
    (isTRUE(data$ages$at_finding) && "age" %in% data$variables$recovery)
  if (!free || (layout$survivals > 0L && is_fixed(layout$priors$survival[[1L]]))) {
    return(NULL)
  }
  species <- species_index(data, data$sets)
  young <- is_young(data$sets)
  counted <- !is.na(data$set$ringed)
  shown <- unique(species[young & is_shown(data, data$sets)])
  alone <- setdiff(shown, species[!young])
  anchored <- intersect(species[young & counted], species[!young & counted])
  uncounted <- setdiff(shown, c(alone, anchored))
  causes <- c(
    sprintf("Only young birds%s were ringed", of_species(data, alone)),
    if (layout$survivals > 0L) {
      sprintf("The numbers%s ringed are not known for both ages", of_species(data, uncounted))
    }
  )
  effect <- if (layout$survivals > 0L) {
    "the data cannot tell first-year survival from first-year reporting"
  } else {
    "recovery rests on the prior of `young_effect`"
  }
  finding("data", sprintf("%s, so %s.", causes, effect), paste(
    "Add a known number of birds ringed as adults. Or assume that young and old are reported",
    "alike: priors = list(young_effect = 1), and no `age` in `recovery`."
  ))
}

# With a survival for every age that the birds reach, one level of reporting fits as well as any.
find_age_ridge <- function(data) {
  young <- is_young(data$sets)
  reached <- min(length(data$years), data$follow_up)
  free <- !is_fixed(data$layout$priors$recovery[[1L]]) &&
    !any(vapply(data$layout$priors$survival, is_fixed, NA))
  if (all(young, free, reached > 2L, (seq_len(reached) - 1L) %in% data$ages$classes)) {
    finding(
      "data",
      "Only young were ringed, and no age's own survival can be told from reporting.",
      "Give `age_classes` fewer classes, so that the oldest birds share one."
    )
  }
}

find_last_year_ridge <- function(fit) {
  if (has_free_years(fit, "survival") && has_free_years(fit, "recovery")) {
    finding(
      "data",
      sprintf(
        "With both free by year, the data cannot tell survival from reporting in the last, %d.",
        max(fit$data$years)
      ),
      "Leave that year's estimates out, or put `year` in place of one `factor(year)`."
    )
  }
}

# What the model's form keeps the data from telling apart.
find_ridges <- function(fit, first_year = TRUE) {
  stack_tables(list(
    if (first_year) find_first_year_ridge(fit$data), find_age_ridge(fit$data),
    find_last_year_ridge(fit)
  ))
}

# A prior of the user's own on `young_effect` is an answer to the first of them. Returns the fit.
warn_of_ridges <- function(fit) {
  asked <- fit$data$layout$survivals > 0L && is.null(fit$arguments$priors[["young_effect"]])
  found <- find_ridges(fit, asked)
  for (rows in split(seq_len(nrow(found)), found$advice %||% character())) {
    lines <- c("{utils::head(found$finding[rows], 3L)}", i = "{found$advice[rows[1L]]}")
    warn(lines, check = "model")
  }
  fit
}

# Survival that is loosely known (Gimenez et al. 2009 take an overlap of 0.35 as that), and that
# moves with one quantity of reporting.
find_traded_survival <- function(fit, shape) {
  quantities <- fit$quantities
  overlap <- shape$overlap[quantities$column]
  loosest <- function(parameters, least) {
    rows <- which(quantities$parameter %in% parameters & overlap > least)
    rows <- rows[fit$statistics$sd[quantities$column[rows]] > 0]
    utils::head(rows[order(-overlap[rows])], 300L)
  }
  own <- loosest("survival", 0.35)
  others <- loosest(c("recovery", "recovery_rate", "young_effect", "year_effect"), 0)
  if (length(own) == 0L || length(others) == 0L) {
    return(NULL)
  }
  draws <- function(rows) draw_matrix(fit, spaced_rows(fit, 1000L), quantities$column[rows])
  together <- abs(stats::cor(draws(own), draws(others), method = "spearman"))
  partner <- max.col(together, "first")
  value <- together[cbind(seq_along(own), partner)]
  rows <- which(value > 0.9)
  finding(
    "data",
    sprintf(
      "the counts hardly tell it from %s (correlation %.2f).",
      variable_names(labels_of(fit, others))[partner[rows]], value[rows]
    ),
    "Give survival or `recovery` fewer terms, or report the two only with their intervals.",
    labels_of(fit, own[rows]), value[rows]
  )
}

find_unknown_rates <- function(data) {
  species <- species_index(data, data$sets)
  shown <- is_shown(data, data$sets)
  stack_tables(list(
    finding(
      "data",
      sprintf(
        "There are no reencounters%s, so the estimates are prior only.",
        of_species(data, intersect(unseen_species(data), species[shown]))
      ),
      "Do not report them as results."
    ),
    if (length(data$layout$levels$total) == 0L && all(is.na(data$set$ringed)) &&
          !isTRUE(data$without_rings)) {
      finding(
        "data", "No number ringed is known, so the level of recovery is only its prior.",
        "Add `ringed`, `recaptures` or `tracks`: they are what corrects the proportions."
      )
    }
  ))
}

# A proportion that runs up against its cap.
find_capped <- function(fit, shape) {
  data <- fit$data
  caps <- rep(1, dim(fit$draws)[3L])
  if (!is.null(data$regions)) caps[data$layout$columns$proportion] <- data$upper
  share <- 100 * shape$quantiles[, knot_of(0.5)] / caps
  flag_columns(
    fit, "bound", caps > 0 & caps < 1 & share > 90, share, "its median is %.0f%% of its cap.",
    "The data put more birds there than `bounds` does. Raise `upper`, or check those records."
  )
}

# With more regions, those of one group and season are one finding.
most_listed_regions <- 40L

# The proportions that cannot be quoted, the least sure first.
find_unquotable <- function(fit, shape) {
  rows <- which(shape$decided_by[fit$quantities$column] == "prior")
  if (length(rows) == 0L) {
    return(NULL)
  }
  at <- fit$quantities$column[rows]
  labels <- labels_of(fit, rows)
  share <- fit$statistics$estimate[at]
  remedy <- shape$remedy[at]
  if (region_count(fit$data) > most_listed_regions) {
    labels$region <- NA_character_
    set <- codes_of(labels, names(labels))
    largest <- order(set, -share)[!duplicated(sort(set))]
    labels <- take_rows(labels, largest)
    remedy <- remedy[largest]
    value <- as.vector(rowsum(share, set))
    text <- sprintf(
      "no single number can be quoted for %s of the regions, with %.0f%% of the birds.",
      with_commas(tabulate(set)), 100 * value
    )
  } else {
    value <- pmax(shape$move[at], 2 * fit$statistics$sd[at])
    text <- sprintf(
      "quote only its interval, %.2f to %.2f. Other reporting could move it by %.2f.",
      shape$extra[at, 2L], shape$extra[at, 3L], shape$move[at]
    )
  }
  advice <- paste0(parameter_title(remedy_words(remedy)), ". ", remedy_words(remedy, 2L))
  take_rows(finding("separation", text, advice, labels, value), order(-value))
}

migration_findings <- function(fit, shape) {
  data <- fit$data
  ridges <- find_ridges(fit)
  stack_tables(list(
    if (!is.null(data$regions) && is.null(data$geography)) find_empty_regions(data),
    find_confounded_terms(data), find_unknown_rates(data), ridges,
    if (nrow(ridges) == 0L) find_traded_survival(fit, shape), find_gaps(data),
    find_capped(fit, shape), find_unquotable(fit, shape)
  ))
}
