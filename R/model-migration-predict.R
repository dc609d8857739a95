#' Predict proportions or recovery for other birds
#'
#' Gives the estimates for the birds that each row of `newdata` describes. They need not have been
#' ringed: any combination of the fit's origins and the levels of its terms will do, and any value
#' of a numeric term. Such a new group gets a deviation of its own, drawn from the estimated spread
#' of the groups, which widens its interval.
#'
#' @param object A fit of [fit_migration()].
#' @param newdata A data frame with the labels that `parameter` has in [summary()][reencounter_fit],
#'   other than `region`, `season` and `year`. `NULL` takes the birds of the fit.
#' @param ... Must be empty.
#' @param parameter `"proportion"` or `"recovery"`, which with months gives `recovery_rate`. `NULL`
#'   takes the first if there are regions.
#' @param level A number between 0 and 1: the probability of the intervals.
#' @param seed A whole number, or `NULL` to use R's generator as it stands.
#' @return A data frame with a row for each row of `newdata`, region and season: `parameter`, the
#'   labels, and `estimate`, `sd`, `median`, `lower` and `upper` as in the summary.
#' @examples
#' # Made-up counts. No males were ringed inland.
#' ringed <- data.frame(origin = c("Coast", "Coast", "Inland"), sex = c("F", "M", "F"), n = 9000)
#' found <- data.frame(
#'   ringed[c(1:3, 1:3), 1:2],
#'   region = rep(c("West", "East"), each = 3), n = c(150, 110, 30, 8, 20, 45)
#' )
#' fit <- fit_migration(found, ringed, proportion = ~sex, recovery = ~sex)
#' predict(fit, data.frame(origin = "Inland", sex = "M"))
#' @export
predict.reencounter_migration <- function(object, newdata = NULL, ..., parameter = NULL,
                                          level = 0.95, seed = NULL) {
  check_dots_empty(...)
  data <- check_fit(object)$data
  choices <- c(if (!is.null(data$regions)) "proportion", "recovery")
  shares <- check_choice(parameter %||% choices[1L], choices) == "proportion"
  known <- if (shares) shown_labels(data, data$members) else data$kinds
  birds <- take_rows(known, is_shown(data, known))
  if (!is.null(newdata)) birds <- new_birds(newdata, known, data)
  labels <- cell_labels(data, birds, if (!shares && period_count(data) > 1L) data$years)
  check_memory(3 * draw_count(object) * as.numeric(nrow(labels)), 4, "Give fewer rows at a time.")
  draws <- with_seed(
    check_seed(seed), (if (shares) new_proportions else new_recovery)(object, birds)
  )
  numbers <- summarise_derived(rbind(0, draws), TRUE, c(0.5, interval_of(level)))
  do.call(new_table, c(
    list(parameter = if (shares) "proportion" else recovery_name(data)), labels, numbers
  ))
}

new_birds <- function(newdata, known, data) {
  if (!is.data.frame(newdata) || nrow(newdata) == 0L) {
    abort_argument("newdata", "a data frame with a row for each kind of bird", newdata)
  }
  fixed <- names(Filter(function(x) length(unique(x)) == 1L, known))
  table <- as_input_table(
    newdata, "newdata", plain_name(setdiff(names(known), fixed)), plain_name(fixed)
  )
  birds <- Map(function(values, column) {
    if (is.null(table[[column]])) {
      rep(values[1L], nrow(newdata))
    } else if (is.character(values)) {
      unique(values)[known_labels(table, column, unique(values))]
    } else if (column == "ringing_month") {
      month_column(table, column)
    } else {
      number_column(table, column)
    }
  }, known, plain_name(names(known)))
  birds <- list2DF(birds, nrow(newdata))
  if (!is.null(birds$origin)) {
    refuse_rows(
      table, is.na(same_birds(birds[intersect(set_columns[1:2], names(birds))], data$groups)),
      "an origin in which that species was not ringed", birds$origin, "Remove the row."
    )
  }
  birds
}

same_birds <- function(birds, known) {
  match(label_text(birds, "\r"), label_text(known[names(birds)], "\r"))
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
    refuse_rows(
      structure(list(), name = "newdata"), !term$level %in% levels,
      "levels that never occur together in the fit", gsub("\r", ", ", term$level),
      "An interaction has no estimate for them: remove the row."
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
