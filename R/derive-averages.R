#' Average the proportions of several sets of birds
#'
#' A set is the birds ringed in one origin, and in a fit with seasons in one month. They are
#' averaged draw by draw, so that the interval allows for the correlation between the sets, which
#' share their recovery probabilities.
#'
#' Each set counts by its `weight`, by default equally, however many birds were ringed in it. Tied
#' months count once each. Choose sets that the data inform: an average of sets that only repeat
#' their prior has a narrow interval and means nothing. `mean_overlap` shows this.
#'
#' @param fit A [reencounter_fit] that has proportions. Of a fit of several species, take one
#'   with `subset()`.
#' @param sets A data frame with a row per set: `origin`, for a seasonal fit `ringing_month`, and
#'   optionally a positive `weight` and a `group`. Sets of one group are averaged; by default those
#'   of one origin are. For a seasonal fit, a list of month vectors named by origin does too.
#'   Ages and the levels of a term are kept apart, unless `sets` has their column.
#' @param ... Must be empty.
#' @param season A character vector of seasons, or `NULL` for all.
#' @param level A number between 0 and 1: the probability of the intervals.
#' @return A data frame with a row per `group`, `season` (if the fit has seasons) and `region`: the
#'   `estimate`, `sd`, `median`, `lower` and `upper` of the average. `mean_overlap` is the average
#'   over the group's sets of their regions' median overlap with the prior; `NA` for
#'   [fit_division()].
#' @examples
#' # Real counts: woodcock ringed in the north and west of France, by the numbers ringed.
#' fit <- fit_connectivity(woodcock$reencounters, woodcock$ringed)
#' sets <- data.frame(group = "North and West", origin = c("North", "West"), weight = c(7125, 9661))
#' average_proportions(fit, sets)
#' @export
average_proportions <- function(fit, sets, ..., season = NULL, level = 0.95) {
  check_dots_empty(...)
  if (is.null(sets)) abort_argument("sets", "a data frame of origins and ringing months", sets)
  table <- proportion_table(fit, sets, season, level)
  columns <- c(
    "group", attr(table, "further"), "season", "region", "estimate", "sd", "median", "lower",
    "upper"
  )
  table$region <- as.character(table$region)
  cbind(table[intersect(columns, names(table))], mean_overlap = table$overlap)
}

# What every figure of proportions draws. A bar is one set, or one group of `sets`, in one season,
# and has a row per region. `top` is the sum of the proportions up to that region, `overlap` the
# bar's median, `found` the reencounters, and `variant` its further labels. Only `stacked` bars
# have the interval of `top`.
proportion_table <- function(fit, sets = NULL, season = NULL, level = 0.95,
                             cells = proportion_cells(fit), stacked = TRUE) {
  members <- proportion_bars(cells, sets, season)
  labels <- members[setdiff(names(members), bar_columns)]
  bar <- members$bar
  probabilities <- c(0.5, interval_of(level))
  table <- stack_tables(lapply(split(seq_along(bar), bar), function(rows) {
    do.call(new_table, c(
      take_rows(labels, rows[1L]),
      list(bar = bar[rows[1L]], region = cells$regions),
      summarise_bar(fit, cells, members$cell[rows], members$weight[rows], probabilities, stacked)
    ))
  }))
  table$region <- factor(table$region, cells$regions)
  further <- further_labels(labels)
  if (length(further) > 0L) table$variant <- label_text(with_age_words(table[further], fit), ", ")
  structure(table, further = further)
}

bar_columns <- c("cell", "weight", "bar")

# A row for each `cell` of each `bar`, with its `weight` there and the bar's labels.
proportion_bars <- function(cells, sets, season) {
  season <- check_among(season, cells$seasons)
  members <- if (is.null(sets)) own_bars(cells$labels) else grouped_bars(cells$labels, sets)
  if (length(season) > 0L) members <- take_rows(members, members$season %in% season)
  labels <- members[setdiff(names(members), bar_columns)]
  members$bar <- as.integer(in_order(do.call(paste, c(unname(labels), sep = "\r"))))
  members
}

# The shape of a fit without the proportions that no bar shows.
bar_shape <- function(fit, cells, sets, season, level) {
  shown <- cells$columns[, proportion_bars(cells, sets, season)$cell]
  quantities <- fit$quantities
  fit_shape(fit, level, quantities$parameter != "proportion" | quantities$column %in% shown)
}

# Where `sets` may also be the names of origins, or NULL for all of them.
default_sets <- function(cells, sets) {
  usual <- is.character(sets) || (is.null(sets) && !is.null(cells$seasons))
  if (usual) usual_sets(cells, sets) else sets
}

# Each ringing month counts by its reencounters. Months without any only repeat the prior, and would
# pull an even average towards it; this way the raw and the corrected shares are of the same birds.
usual_sets <- function(cells, origins) {
  origins <- check_among(origins, unique(cells$labels$origin), "origin")
  keys <- cells$labels[intersect(c("origin", "ringing_month"), names(cells$labels))]
  set <- in_order(label_text(keys, "\r"))
  sets <- take_rows(keys, !duplicated(set))
  sets$weight <- as.vector(tapply(colSums(cells$found), set, sum))
  sets$weight[stats::ave(sets$weight, sets$origin) == 0] <- 1
  take_rows(sets, sets$weight > 0 & sets$origin %in% origins)
}

# Ages and the terms of a formula.
further_labels <- function(labels) {
  setdiff(names(labels), c("group", "origin", "ringing_month", "season", bar_columns))
}

own_bars <- function(labels) cbind(labels, cell = seq_len(nrow(labels)), weight = 1)

grouped_bars <- function(labels, sets) {
  seasonal <- !is.null(labels$season)
  further <- further_labels(labels)
  table <- sets_table(sets, seasonal, plain_name(further))
  chosen <- further[plain_name(further) %in% names(table)]
  known_labels(table, "origin", unique(labels$origin))
  origin <- as.character(label_column(table, "origin"))
  month <- if (seasonal) month_column(table, "ringing_month")
  group <- if (is.null(table$group)) origin else as.character(label_column(table, "group"))
  weight <- if (is.null(table$weight)) rep(1, length(origin)) else number_column(table, "weight")
  refuse_rows(
    table, !is.finite(weight) | weight <= 0, "a weight that is not positive", weight,
    "Give a number above 0, or remove the row."
  )
  words <- function(origin, month, further) {
    do.call(paste, c(list(origin, month.name[month]), lapply(unname(further), as_label)))
  }
  set <- words(origin, month, table[plain_name(chosen)])
  known <- words(labels$origin, labels$ringing_month, labels[chosen])
  cells <- split(seq_len(nrow(labels)), known)[set]
  refuse_rows(
    table, lengths(cells) == 0L,
    if (length(chosen) > 0L) "a set that was not ringed" else "a month in which no bird was ringed",
    set,
    "The fit has no estimate for it: remove the row."
  )
  refuse_rows(table, duplicated(cbind(group, set)), "a set twice in one group", set, "Keep one.")
  cell <- unlist(cells, use.names = FALSE)
  do.call(new_table, c(
    list(group = rep(group, lengths(cells))), lapply(labels[setdiff(further, chosen)], `[`, cell),
    list(season = labels$season[cell], cell = cell, weight = rep(weight, lengths(cells)))
  ))
}

sets_table <- function(sets, seasonal, further) {
  if (seasonal && !is.data.frame(sets) && is_named_list(sets) && all(lengths(sets) > 0L)) {
    sets <- new_table(origin = rep(names(sets), lengths(sets)), ringing_month = unlist(sets))
  }
  table <- as_input_table(
    sets, "sets", c("origin", if (seasonal) "ringing_month"), c("group", "weight", further)
  )
  if (length(table$origin) == 0L) abort(c("{.arg sets} has no rows.", i = "Give one per set."))
  table
}

# Tied months share their draws, so the first of them takes the weight of all.
merge_tied <- function(cells, members, weights) {
  first <- cells$columns[1L, members]
  stats::ave(weights, first, FUN = sum) * !duplicated(first)
}

# A row for each region, and below them for the sums up to each if the bar is `stacked`.
bar_limits <- function(draws, probabilities, stacked) {
  if (stacked) {
    sums <- draws
    for (k in seq_len(ncol(draws))[-1L]) sums[, k] <- sums[, k - 1L] + draws[, k]
    draws <- cbind(draws, sums)
  }
  if (anyNA(draws)) {
    return(matrix(NA_real_, ncol(draws), 3L))
  }
  cpp_quantiles(draws, ncol(draws), probabilities, 1L)$quantiles
}

# `cells` may have the `limits` of every value at these `probabilities`, which then serve a bar of
# one set.
summarise_bar <- function(fit, cells, members, weights, probabilities, stacked) {
  weights <- weights / sum(weights)
  columns <- cells$columns[, members, drop = FALSE]
  regions <- seq_len(nrow(columns))
  merged <- merge_tied(cells, members, weights)
  part <- function(j) {
    draws <- draw_matrix(fit, columns = columns[, j])
    if (merged[j] == 1) draws else merged[j] * draws
  }
  used <- which(merged > 0)
  draws <- Reduce(function(sum, j) sum + part(j), used[-1L], part(used[1L]))
  estimate <- as.vector(matrix(fit$statistics$estimate[columns], nrow(columns)) %*% weights)
  weight_of <- function(word) {
    as.vector(matrix(cells$verdict[, members] %in% word, length(regions)) %*% weights)
  }
  if (length(used) == 1L && !stacked && !is.null(cells$limits)) {
    limits <- cells$limits[columns[, used], , drop = FALSE]
    sd <- fit$statistics$sd[columns[, used]]
  } else {
    limits <- bar_limits(draws, probabilities, stacked)
    sd <- column_sds(draws)
  }
  # A few unsure members can leave an average that cannot be quoted either.
  unsure <- if (!is.null(cells$move) && length(members) > 1L) {
    move <- as.vector(cells$move[, members] %*% weights)
    !is_quotable(list(estimate = estimate, sd = sd, move = move, extent = 1 / length(regions)))
  }
  list(
    estimate = estimate, sd = sd, median = limits[regions, 1L],
    lower = limits[regions, 2L], upper = limits[regions, 3L], top = cumsum(estimate),
    top_lower = if (stacked) limits[-regions, 2L], top_upper = if (stacked) limits[-regions, 3L],
    overlap = sum(weights * cells$overlap[members]),
    from_prior = weight_of("prior") > if (is.null(unsure)) 0.5 else 0.5 * !unsure,
    from_bounds = weight_of("bounds") > 1 - 1e-9,
    chance_largest = tabulate(max.col(draws, "first"), length(regions)) / nrow(draws),
    extrapolated = all(cells$extrapolated[members]),
    found = rowSums(cells$found[, members, drop = FALSE])
  )
}

bar_origins <- function(table) table[["group"]] %||% table$origin

# The label of each row's bar, without its month and season.
bar_names <- function(table) {
  label_text(new_table(origin = bar_origins(table), variant = table[["variant"]]), ", ")
}

# Figures that have one place for each origin cannot show ringing months.
check_sets_given <- function(fit, sets) {
  labels <- proportion_labels(check_one_species(fit))
  if (is.null(sets) && !is.null(labels$season)) {
    abort(c(
      "A seasonal fit needs {.arg sets}, to say which ringing months stand for each origin.",
      i = "For example, {.code sets = list({quoted(labels$origin[1L])} = 5:7)}."
    ))
  }
  sets
}
