# Proportions and recovery for birds that need not have been ringed; see R/fit-predict.R.

migration_extrapolate <- function(fit, newdata, parameter) {
  data <- fit$data
  choices <- c(if (!is.null(data$regions)) "proportion", "recovery", recovery_name(data))
  parameter <- parameter %||% choices[1L]
  if (!parameter %in% choices) {
    return(NULL)
  }
  shares <- parameter == "proportion"
  known <- if (shares) shown_labels(data, data$members) else data$kinds
  birds <- take_rows(known, is_shown(data, known))
  if (!is.null(newdata)) birds <- new_birds(newdata, known, data)
  labels <- cell_labels(data, birds, if (!shares && period_count(data) > 1L) data$years)
  check_prediction_size(fit, nrow(labels))
  list(
    parameter = if (shares) "proportion" else recovery_name(data), labels = labels,
    draws = (if (shares) new_proportions else new_recovery)(fit, birds)
  )
}

new_birds <- function(newdata, known, data) {
  birds <- described_birds(newdata, known)
  if (!is.null(birds$origin)) {
    refuse_newdata(
      is.na(same_birds(birds[intersect(set_columns[1:2], names(birds))], data$groups)),
      "an origin in which that species was not ringed", birds$origin, "Remove the row."
    )
  }
  birds
}

# Draws by cells: the sums of the effects of one part of the model, for these birds.
new_sums <- function(fit, birds, part) {
  data <- fit$data
  name <- if (part == "weight") "proportion" else "recovery"
  known <- if (part == "weight") data$groups else data$kinds
  # Evaluated beside the fitted birds, so that each term keeps its levels.
  both <- stack_tables(list(known, birds), names(known))
  terms <- lapply(migration_terms(data, fit$arguments[[name]], name, both), function(term) {
    levels <- unique(term$level[seq_len(nrow(known))])
    term[c("level", "x")] <- lapply(term[c("level", "x")], `[`, -seq_len(nrow(known)))
    refuse_newdata(
      !term$level %in% levels, "levels that never occur together in the fit",
      gsub("\r", ", ", term$level), "An interaction has no estimate for them: remove the row."
    )
    c(term, list(levels = levels))
  })
  blocks <- if (part == "weight") {
    weight_blocks(data, terms)
  } else {
    recovery_blocks(data, terms, data$layout$priors, nrow(birds))
  }
  effects <- draw_matrix(fit, columns = data$layout$columns$effect)
  Reduce(`+`, Map(function(block, before) {
    x <- rep_len(block$x, length(block$at))
    effects[, before + block$at, drop = FALSE] * rep(x, each = nrow(effects))
  }, blocks, data$layout$before[[part]]), 0)
}

new_recovery <- function(fit, birds) {
  data <- fit$data
  sums <- new_sums(fit, birds, "recovery")
  if (is.null(data$seasons)) {
    return(stats::plogis(sums))
  }
  adults <- matrix(data$layout$columns$survival, data$layout$survivals)[1L, ]
  adults <- adults[species_index(data, birds)]
  survival <- draw_matrix(fit, columns = rep(adults, each = ncol(sums) / nrow(birds)))
  exp(sums) * (1 - survival^(1 / 12))
}

new_proportions <- function(fit, birds) {
  data <- fit$data
  layout <- data$layout
  regions <- region_count(data)
  places <- regions * season_count(data)
  cells <- function(members) (rep(members, each = places) - 1L) * places + seq_len(places)
  tied <- birds
  if (!is.null(tied$ringing_month)) tied$ringing_month <- data$tie[tied$ringing_month]
  group <- same_birds(tied, data$groups)
  like <- same_birds(birds[intersect(set_columns[1:2], names(birds))], data$groups)
  draws <- draw_matrix(
    fit, columns = layout$columns$proportion[cells(ifelse(is.na(group), like, group))]
  )
  new <- rep(is.na(group), each = places)
  if (!any(new)) {
    return(draws)
  }
  levels <- layout$levels$weight[seq_len(layout$stored_levels)]
  before <- sum(vapply(levels, max, integer(1))[-length(levels)])
  weights <- draw_matrix(
    fit, columns = layout$columns$weight[cells(before + levels[[length(levels)]][like])]
  )
  spread <- layout$columns$sd[layout$sds$parameter == "group_sd"]
  if (length(spread) + length(data$variables$proportion) == 0L) {
    abort(c("The fit cannot say how other groups differ.", i = "Predict for the birds ringed."))
  }
  if (length(spread) > 0L) {
    weights <- weights + draw_matrix(fit, columns = spread)[, 1L] * stats::rnorm(length(weights))
  }
  weights <- weights + new_sums(fit, birds, "weight")
  caps <- data$upper[cells(like)]
  for (at in split(which(new), (which(new) - 1L) %/% regions)) {
    draws[, at] <- capped_softmax(weights[, at, drop = FALSE], caps[at])
  }
  draws
}
