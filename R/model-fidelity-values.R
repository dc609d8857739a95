# The quantities of the site-fidelity model: their labels, their priors, and the inputs from which
# src/models/fidelity/ estimates them.

# The labels of each parameter, in the order of the values. Years run fastest. `estimate` is the
# place among FidelityPosterior::estimates().
fidelity_layout <- function(data, effects = data$effects, chances = fidelity_chances(data)) {
  words <- survival_words(data$extension)
  numbered <- effects$numbered
  cells <- nrow(effects$survival$labels)
  counts <- c(
    sds = nrow(numbered$sds), chances = sum(lengths(lapply(chances, `[[`, "first"))),
    effects = length(numbered$effects$mean), survival = cells, apparent = cells, capture = 0
  )
  before <- cumsum(counts) - counts
  placed <- function(labels, after, at = seq_len(nrow(labels))) {
    list2DF(c(labels, list(estimate = after + at)))
  }
  own <- lapply(chances, function(own) placed(own$labels, before[["chances"]] + own$before))
  of_formula <- function(name, typical) {
    sds <- which(numbered$sds$parameter == sd_words[[name]])
    slopes <- take_rows(numbered$reported, numbered$reported$parameter == slope_words[[name]])
    labels <- function(table) Filter(function(x) !all(is.na(x)), table[-1L])
    list(
      if (effects[[name]]$varies) typical, placed(labels(take_rows(numbered$sds, sds)), 0, sds),
      placed(labels(slopes[names(slopes) != "effect"]), before[["effects"]], slopes$effect)
    )
  }
  layout <- c(
    list(
      survival = placed(effects$survival$labels, before[["survival"]]), fidelity = own$fidelity,
      capture = placed(effects$capture$labels, before[["capture"]]),
      capture_elsewhere = own$capture_elsewhere,
      apparent_survival = if (!is.null(own$fidelity)) {
        placed(effects$survival$labels, before[["apparent"]])
      }
    ),
    own[intersect(c("resident", "caught_twice", "recovery"), names(own))],
    stats::setNames(of_formula("survival", own[[1L]]), c(words[2L], "year_sd", "slope")),
    stats::setNames(of_formula("capture", own[["capture"]]), capture_words)
  )
  names(layout)[1L] <- words[1L]
  stored <- if (is.null(data$lacks_effects)) before[["effects"]] + seq_len(counts[["effects"]])
  structure(Filter(function(table) NROW(table) > 0L, layout), stored = stored)
}

capture_words <- c("typical_capture", "capture_year_sd", "capture_slope")

fidelity_quantities <- function(data) {
  layout <- fidelity_layout(data)
  parameter <- rep(names(layout), vapply(layout, nrow, integer(1)))
  columns <- setdiff(unlist(lapply(layout, names)), "estimate")
  columns <- columns[order(match(columns, c("age", "site", "year", "covariate"), 0L) *
                             !columns %in% names(data$groups))]
  list2DF(c(
    list(parameter = parameter), stack_tables(layout, columns), list(column = seq_along(parameter))
  ))
}

# The columns of each parameter in the values. After the quantities come all the `effects`.
value_columns <- function(data) {
  layout <- fidelity_layout(data)
  sizes <- c(vapply(layout, nrow, integer(1)), effects = length(attr(layout, "stored")))
  Map(function(size, end) seq_len(size) + end - size, sizes, cumsum(sizes))
}

# See src/models/fidelity/inputs.h.
fidelity_inputs <- function(data) {
  parts <- data$extension
  effects <- data$effects
  chances <- fidelity_chances(data)
  layout <- fidelity_layout(data, effects, chances)
  reported <- unlist(lapply(layout, `[[`, "estimate"), use.names = FALSE)
  priors <- unlist(data$priors[names(chances)], recursive = FALSE, use.names = FALSE)
  optional <- function(name, of) (name %in% names(chances)) * (sum(chances[[name]]$before) + of)
  group <- chances$capture$of
  cell_inputs <- function(own, before) {
    prefix <- paste0(own$name, "_")
    c(
      stats::setNames(list(before + own$chance - 1), paste0(prefix, "chance")),
      predictor_inputs(prefix, own$terms, own$offset, length(effects$numbered$effects$mean))
    )
  }
  survival <- effects$survival
  histories <- data$histories
  mark <- function(name) as.numeric(histories[[name]] %||% (0 * histories$birds))
  c(
    coefficient_inputs(effects$numbered, data$priors, priors), cell_inputs(survival, 0),
    cell_inputs(effects$capture, chances$capture$before), effort_inputs(data$days, effects$capture),
    parts[c("young_years", "followed")], coordinate_inputs(data, chances, priors),
    list(
      resident = optional("resident", group), caught_twice = optional("caught_twice", group),
      survival_cell = outer(
        seq_along(survival$kind_of), seq_along(survival$time_of), predictor_cell,
        predictor = survival
      ) - 1,
      fidelity = optional("fidelity", survival$chance), recovery = optional("recovery", 1),
      elsewhere = optional("capture_elsewhere", 1),
      state = histories$state, birds = histories$birds,
      stratum = histories$group - 1, site = histories$site - 1, young = mark("young"),
      twice = mark("twice"), died = mark("died"),
      reported = c(reported, attr(layout, "stored")) - 1, judged = length(reported)
    )
  )
}

effort_inputs <- function(days, capture) {
  at <- capture_occasions(days)
  levels <- alike_rows(new_table(time = capture$time_of, days = days[at]), c("time", "days"))
  kinds <- seq_len(max(capture$kind_of)) - 1
  list(
    level_days = rep(levels$labels$days, length(kinds)),
    level_cell = as.vector(outer(levels$labels$time - 1, kinds * max(capture$time_of), "+")),
    effort_level = replace(0 * days, at, levels$of), others_work = others_work(days) + 0,
    first_level = (capture$kind_of - 1) * length(levels$first)
  )
}

# The chances that are sampled as products, and where the chains start in those coordinates.
coordinate_inputs <- function(data, chances, priors) {
  free <- !vapply(priors, is_fixed, NA)
  at <- lapply(chances, function(own) own$before + seq_along(own$first))
  pair <- function(first, second) {
    if (!is.null(second)) cbind(first, second)[free[first] & free[second], , drop = FALSE]
  }
  leaving <- pair(at[[1L]], at$fidelity)
  caught <- NROW(leaving) > 0L && any(free[at$capture_elsewhere])
  start <- rep(-0.5, length(priors))
  start[at[["capture"]]] <- -0.5 - log(max(data$days, 1))
  start[c(at$capture_elsewhere, at$recovery)] <- -2.5
  if (caught) start[at$capture_elsewhere] <- -4
  products <- rbind(matrix(0, 0L, 2L), leaving, pair(at$resident, at$caught_twice))
  scales <- NROW(leaving) > 0L && !is_fixed(data$priors$year_sd[[1L]])
  list(
    products = products - 1, dispersing = NROW(leaving), leaving_caught = caught + 0, start = start,
    scaled_sds = scales * sum(data$effects$numbered$sds$parameter == "year_sd")
  )
}

# A chance with a beta prior of its own needs no draws.
fidelity_marginals <- function(data) {
  columns <- value_columns(data)
  count <- sum(lengths(columns))
  marginals <- rep(list(drawn_prior("fidelity", fidelity_inputs(data), count)), count)
  saved <- if (!is.null(data$lacks_effects)) saved_marginals(data)
  for (name in intersect(names(saved), names(columns))) marginals[columns[[name]]] <- saved[[name]]
  for (name in names(fidelity_chances(data))) {
    own <- columns[[paste0("typical_", name)]] %||% columns[[name]]
    marginals[own] <- lapply(data$priors[[name]], function(prior) if (!is_fixed(prior)) prior)
  }
  marginals
}
