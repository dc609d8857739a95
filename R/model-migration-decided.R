# What decided each share of the migration model: that of a region, or of a sum of regions.
#
# The counts fix little more than x + R, where x is the logit of a share and R the log ratio of
# reporting inside its area to that outside. If the prior of R, with variance V, is shifted by one,
# then in the normal approximation x follows by Var(x | data) / V times n / (n + 1 / V), where n is
# the information of the finds on x + R. Tracks, a map and origins that go to different places all
# lower Var(x | data). The second factor is left out: it vanishes for an area without finds, which
# is just the one whose birds a lower reporting would hide. So this `response` is a bound on the
# slope, and it needs no second fit.

# A share must stand reporting that is so many times lower or higher than the model assumes.
reporting_factor <- 15

# A shift so large is followed further than the slope says, since the birds' standard deviations
# grow with it. validation/verdict.R shows how both numbers do.
response_margin <- 2

# With geography, each of so many parts of the map may also report otherwise as a whole.
map_parts <- 6L

# So many tracks of a species in a season would find an area that holds a tenth of its birds.
least_tracks <- 30

# An area is a column of `weights`, which has a row for each region. NULL makes each region an area.
within_areas <- function(x, weights) if (is.null(weights)) x else crossprod(weights, x)

outside_areas <- function(x, weights) {
  inside <- within_areas(x, weights)
  rep(colSums(x), each = nrow(inside)) - inside
}

# Areas by `columns`, as are all below. These are columns of the groups. `areas` is a list of
# weights, and each gets a matrix, from one pass through the draws.
logit_variances <- function(fit, columns, areas) {
  data <- fit$data
  regions <- region_count(data)
  rows <- spaced_rows(fit, min(max(2e7 %/% length(data$upper), 300L), 2000L))
  of_shares <- function(shares) {
    logits <- log((shares + 1e-12) / (abs(1 - shares) + 1e-12))
    centre <- colMeans(logits)
    pmax(colMeans(logits * logits) - centre^2, 0)
  }
  # Small chunks stay in the processor's cache.
  by_chunk <- lapply(in_chunks(columns, 16 * regions * length(rows)), function(chunk) {
    discard(8 * regions * length(rows) * length(chunk))
    draws <- draw_matrix(fit, rows, data$layout$columns$proportion[cells_of(data, chunk)])
    lapply(areas, function(weights) {
      if (is.null(weights)) {
        return(of_shares(draws))
      }
      lapply(seq_along(chunk), function(j) {
        own <- if (length(chunk) == 1L) draws else draws[, cells_of(data, j), drop = FALSE]
        of_shares(abs(own %*% weights))
      })
    })
  })
  lapply(seq_along(areas), function(i) {
    matrix(unlist(lapply(by_chunk, `[[`, i), use.names = FALSE), ncol = length(columns))
  })
}

# V, at the typical values of the standard deviations. Each region counts by its birds, `shares`.
# The slope of a covariate adds nothing, since the rest of the map would hold it in place.
reporting_variances <- function(fit, shares, weights) {
  layout <- fit$data$layout
  dead <- which(is.na(layout$recovery_columns$method))
  sds <- c(1, exp(colMeans(log(draw_matrix(fit, spaced_rows(fit, 1000L), layout$columns$sd)))))
  inside <- pmax(within_areas(shares, weights), 1e-100)
  outside <- pmax(outside_areas(shares, weights), 1e-6)
  variance_of <- function(rows) {
    terms <- Filter(function(term) term$rows$spread == rows$spread, layout$terms$recovery)
    Reduce(`+`, init = 0, lapply(terms, function(term) {
      spread <- sds[layout$effects$sd[term$first + 1L] + 1L] * term$scale
      spread^2 * sum(term$x[term$columns %in% dead]^2) / length(dead)
    }))
  }
  squares <- variance_of(rows_independent(1L)) * shares^2
  own <- within_areas(squares, weights) / inside^2
  others <- outside_areas(squares, weights) / outside^2
  # The numbers ringed may settle one side, and a tight prior on the level then settles the other.
  total <- pmin(own + others, pmin(own, others) + variance_of(rows_alike()))
  smooth <- variance_of(rows_smooth(shares))
  field <- fit$data$geography$field
  for (j in seq_len(if (smooth > 0) ncol(field) else 0L)) {
    wave <- field[, j] * shares
    contrast <- within_areas(wave, weights) / inside - outside_areas(wave, weights) / outside
    total <- total + smooth * contrast^2
  }
  total
}

# Whether the fit finds that an area reports less than the rest by the whole factor, with no map or
# tracks to show its birds. Such an area soaks up any difference between the sets' shares reported,
# as the Arctic does for geese in winter, and its narrow interval is then no evidence.
hardly_reports <- function(fit, columns, shares, weights) {
  data <- fit$data
  kinds <- data$layout$recovery_columns
  dead <- which(is.na(kinds$method))
  rates <- matrix(fit$statistics$estimate[data$layout$columns$recovery], nrow(shares))
  season <- (kinds$species[dead] - 1L) * season_count(data) + kinds$season[dead]
  own <- species_column(data)[columns]
  found <- shares * t(rowsum(t(rates[, dead, drop = FALSE]), season))[, own, drop = FALSE]
  tracks <- rowsum(colSums(data$tracked + (data$likeliest %||% 0)), species_column(data))[own]
  unaided <- !isTRUE(data$geography$mapped) & tracks < least_tracks
  inside <- within_areas(found, weights) * outside_areas(shares, weights)
  outside <- outside_areas(found, weights) * within_areas(shares, weights)
  reporting_factor * inside < outside & rep(unaided, each = nrow(inside))
}

# The areas' `share`, and what it would be if their reporting were lower (`risen`) or higher
# (`fallen`) by the factor, as far as the caps allow.
shifted_shares <- function(fit, columns, shares, weights, variances) {
  response <- response_margin * variances / pmax(reporting_variances(fit, shares, weights), 1e-12)
  response[response > 1 | hardly_reports(fit, columns, shares, weights)] <- 1
  shift <- response * log(reporting_factor) * !isTRUE(fit$data$without_rings)
  share <- pmin(within_areas(shares, weights), 1)
  caps <- fit$data$upper[, columns, drop = FALSE]
  list(
    share = share,
    risen = pmin(stats::plogis(stats::qlogis(share) + shift), within_areas(caps, weights)),
    fallen = pmax(stats::plogis(stats::qlogis(share) - shift), 1 - outside_areas(caps, weights))
  )
}

# Maps of the regions' shares if one area had risen or fallen: in each column, the few that change
# the rest most. `area` is that of each region, and `shifted` theirs from shifted_shares().
shifted_maps <- function(shares, area, shifted) {
  maps <- lapply(shifted[c("risen", "fallen")], function(share) {
    rest <- (1 - share + 1e-9) / (1 - shifted$share + 1e-9)
    own <- share / pmax(shifted$share, 1e-300)
    ranked <- matrix(order(col(rest), -abs(rest - 1)), nrow(rest))
    lapply(seq_len(min(nrow(rest), 3L)), function(rank) {
      at <- rep(ranked[rank, ], each = nrow(shares))
      shares * ifelse(area == row(rest)[at], own[at], rest[at])
    })
  })
  unlist(maps, recursive = FALSE)
}

# The most that each area's share would move with other reporting there, in one other region, or in
# one part of the map.
share_moves <- function(fit, columns, shares, weights) {
  areas <- list(regions = NULL)
  places <- fit$data$geography$regions
  if (NROW(places) > map_parts) {
    knots <- take_rows(places, spread_knots(places, map_parts))
    part <- max.col(-chord_distances(places, knots), "first")
    areas$parts <- outer(part, seq_len(max(part)), "==") + 0
  }
  areas$own <- weights
  shifted <- Map(
    function(weights, variances) shifted_shares(fit, columns, shares, weights, variances),
    areas, logit_variances(fit, columns, areas)
  )
  maps <- shifted_maps(shares, seq_len(nrow(shares)), shifted$regions)
  if (!is.null(shifted$parts)) maps <- c(maps, shifted_maps(shares, part, shifted$parts))
  own <- shifted$own %||% shifted$regions
  others <- c(own[c("risen", "fallen")], lapply(maps, within_areas, weights = weights))
  do.call(pmax, lapply(unname(others), function(other) abs(other - own$share)))
}

# For each column of the groups: its birds that were found, met or tracked. Those of uncertain place
# count as the exact ones that would tell as much.
own_birds <- function(fit) {
  data <- fit$data
  birds <- colSums(located_by_group(data) - (data$likeliest %||% 0))
  if (is.null(data$uncertain)) {
    return(birds)
  }
  values <- t(fit$statistics$estimate)
  shares <- matrix(values[data$layout$columns$proportion], region_count(data))
  birds + colSums(uncertain_information(data, values)) / pmax(colSums(shares * (1 - shares)), 1e-9)
}

unseen_species <- function(data) {
  birds <- colSums(matrix(located_by_group(data), ncol = nrow(data$groups)))
  which(as.vector(rowsum(birds, species_index(data, data$groups))) == 0)
}

shown_columns <- function(data) seasons_of(data, which(is_shown(data, data$groups)))

mean_shares <- function(fit, columns) {
  cells <- fit$data$layout$columns$proportion[cells_of(fit$data, columns)]
  matrix(fit$statistics$estimate[cells], region_count(fit$data))
}

# The column of the groups that each of these values belongs to, or NA.
group_columns <- function(data, values) {
  (match(values, data$layout$columns$proportion) - 1L) %/% region_count(data) + 1L
}

# What would help each of some `shares` most, as a name of `remedy_phrases`. Birds that stay where
# they were ringed show its reporting, if their number is known and no group does that already.
share_remedies <- function(fit, shares, weights) {
  data <- fit$data
  tolerance <- share_tolerance(shares$estimate, shares$extent)
  few <- too_few_birds(shares$estimate, shares$birds, tolerance)
  unmapped <- !is.null(data$geography) && !data$geography$mapped
  unvisited <- rowSums(within_areas(mean_shares(fit, shown_columns(data)), weights) > 0.8) == 0
  counted <- !all(is.na(data$set$ringed))
  remedy <- rep("tracks", nrow(shares))
  remedy[counted & unvisited & !few & shares$move > tolerance] <- "destination"
  remedy[unmapped & !isTRUE(data$without_rings)] <- "map"
  remedy[few & shares$extent < 0.1] <- "zones"
  replace(remedy, shares$extrapolated, "origin")
}

# A row for each area, and then each of the `columns` of the groups. `sd` is that of its draws.
judge_migration <- function(fit, columns, weights, sd) {
  data <- fit$data
  regions <- mean_shares(fit, columns)
  estimate <- within_areas(regions, weights)
  each <- function(x) rep(x, each = nrow(estimate))
  groups <- take_rows(data$groups, (columns - 1L) %/% season_count(data) + 1L)
  shares <- new_table(
    estimate = pmin(as.vector(estimate), 1), sd = sd,
    move = as.vector(share_moves(fit, columns, regions, weights)),
    extent = if (is.null(weights)) 1 / nrow(regions) else colMeans(weights),
    birds = each(own_birds(fit)[columns]), extrapolated = each(is_extrapolated(data, groups))
  )
  word <- share_words(shares)
  word[each(species_index(data, groups) %in% unseen_species(data))] <- "prior"
  caps <- data$upper[, columns, drop = FALSE]
  closed <- function(sum_of) {
    sum_of((caps > closing_cap) + 0, weights) < 1e-9 & sum_of(caps, weights) < 2.01 * closing_cap
  }
  word[closed(within_areas) | closed(outside_areas)] <- "bounds"
  new_table(
    decided_by = word, move = shares$move, remedy = share_remedies(fit, shares, weights)
  )
}

# A row for each value, which is NA but for the groups and seasons that have a `wanted` proportion.
migration_decided_by <- function(fit, wanted) {
  data <- fit$data
  values <- seq_len(dim(fit$draws)[3L])
  columns <- if (!is.null(data$regions)) sort(unique(group_columns(data, wanted)))
  if (length(columns) == 0L) {
    none <- rep(NA_character_, length(values))
    return(new_table(decided_by = none, remedy = none))
  }
  cells <- data$layout$columns$proportion[cells_of(data, columns)]
  take_rows(judge_migration(fit, columns, NULL, fit$statistics$sd[cells]), match(values, cells))
}

migration_judge_sums <- function(fit, sets, weights, sd) {
  judge_migration(fit, group_columns(fit$data, sets), weights, sd)
}
