# The account of one species: what it draws on, and its sections.

# Either of `fit` and `pairs` may be NULL. The fit's shape is worked out once, for all that follows.
new_account <- function(fit, pairs) {
  account <- list()
  if (!is.null(pairs)) {
    account$finds <- as_finds(pairs)
    account$summaries <- find_tables(account$finds)
    account$selection <- selection_sentence(pairs, "The records met")
  }
  if (is.null(fit)) {
    return(account)
  }
  fit <- with_shape(fit)
  main <- main_rows(fit)
  check <- if (is_mcmc(fit)) diagnostic_check(fit)
  c(account, list(
    fit = fit, main = main, estimates = as.data.frame(summary(fit)), check = check,
    diagnosis = diagnosis_of(fit, check),
    shares = if (main$parameter[1L] == "proportion" && !all(is.na(main$estimate))) share_table(fit)
  ))
}

# Adds what needs the places: the `centres` of the birds, and whether the map is a `surface`.
with_places <- function(account, setting) {
  scene <- setting$canvas$scene
  if (is.null(scene) || is.null(account$shares)) {
    return(account)
  }
  placed <- all(levels(account$shares$region) %in% scene$regions$anchor$label)
  if (placed && (is_crowded(account$shares) || !is.null(account$shares[["season"]]))) {
    account$centres <- quietly(distribution_centres(account$fit, setting$regions, setting$origins))
  }
  account$surface <- is_surface(scene) && !is.null(account$centres)
  account
}

# For a further result, which the page goes without if the fit or its places do not allow it. What
# there is to say of the places was said when they were read for the maps.
quietly <- function(code) tryCatch(suppressMessages(code), reencounter_error = \(error) NULL)

# `setting` is what all species share: the `notes`, the `canvas` of the fit's maps or NULL, and the
# arguments of report() on maps. `prefix` tells this account's files and shapes from the others'.
account_body <- function(account, setting, prefix = NULL) {
  notes <- setting$notes
  file <- function(name) paste(c(prefix, name), collapse = "-")
  section <- function(title, ...) if (length(c(...)) > 0L) c(html_tag("h2", title), ...)
  fit <- account$fit
  mapped <- !is.null(setting$canvas) && !is.null(account$shares)
  placed <- !is.null(account$finds) && has_positions(account$finds)
  finds_map <- function(by_month) {
    finds_year(account$finds, setting, file(if (by_month) "months" else "finds"), by_month)
  }
  c(
    html_tag("p", paste(opening_sentences(account), collapse = " "), "answer"),
    if (mapped) section("Where the birds are", account_maps(account, setting, file)),
    if (mapped) section("Through the year", account_journeys(account, setting, file)),
    if (mapped) section("Where rings are reported", account_reporting(account, setting)),
    if (!mapped && placed) section("Where the rings were found", finds_map(TRUE)),
    if (!is.null(account$finds)) {
      section(
        "The records", if (!is.null(fit)) html_tag("p", finds_count(account$finds)),
        if (placed) finds_map(FALSE), report_finds(account$summaries, notes, file)
      )
    },
    if (!is.null(fit)) {
      c(
        section("Estimates", account_estimates(account, notes, file, mapped)),
        section("Checks", report_checks(account, notes, file))
      )
    },
    section("Methods", report_methods(account, file))
  )
}

account_maps <- function(account, setting, file) {
  c(
    report_year(account, setting$canvas, setting$notes),
    html_details("The shares on the maps", mapped_shares(account$shares), file("shares"))
  )
}

# The paths of the origins with most finds, as many as give six panels.
account_journeys <- function(account, setting, file) {
  centres <- account$centres
  if (length(unique(centres[["season"]])) < 2L) {
    return(NULL)
  }
  finds <- sort(tapply(centres$reencounters, centres$origin, sum), decreasing = TRUE)
  panels <- cumsum(table(centres$origin)[names(finds)]) / length(unique(centres$season))
  shown <- seq_len(max(sum(panels <= 6L), 1L))
  count <- panels[[max(shown)]]
  path <- quietly(map_centres(
    account$fit, setting$regions, setting$origins,
    sets = names(finds)[shown], projection = setting$projection
  ))
  timing <- quietly(migration_timing(account$fit, setting$regions, setting$origins))
  caption <- noted("The centre of the birds in each season. It is not a route.", setting$notes)
  c(
    if (!is.null(path)) html_figure(path, caption, if (count > 3L) 7 else 4.5, half = count == 1L),
    if (!all(is.na(timing$day))) {
      c(
        html_tag("p", timing_legend),
        html_table(timing, file("timing"), timing_rows(timing))
      )
    },
    html_details("Centre, spread and distance from home", centres, file("centres"))
  )
}

timing_legend <- paste(
  "The day by which the birds' centre has done half of each journey, where the fit is sure that",
  "they move. The dates are no finer than the seasons."
)

timing_rows <- function(timing) {
  day <- function(x) day_words((round(x) - 1) %% 365 + 1)
  birds <- label_text(timing[seq_len(match("extrapolated", names(timing)) - 1L)], ", ")
  interval <- ifelse(
    timing$upper - timing$lower > 330, "all year", paste(day(timing$lower), "to", day(timing$upper))
  )
  list2DF(list(
    Birds = paste0(birds, ifelse(timing$extrapolated, " (extrapolated)", "")),
    Journey = timing$journey, Direction = timing$direction, Date = timing$date,
    "95% interval" = replace(interval, is.na(timing$day), NA),
    km = as.integer(signif(timing$distance, 2L))
  ))
}

account_reporting <- function(account, setting) {
  rates <- account$estimates$parameter %in% dead_reporting
  season <- intersect(main_season(account$shares), account$estimates[["season"]][rates])
  map <- quietly(suppressWarnings(classes = "reencounter_warning", map_reporting(
    account$fit, setting$regions,
    season = if (length(season) > 0L) season, projection = setting$projection,
    extent = setting$extent
  )))
  if (!is.null(map)) {
    caption <- "The correction: where the colour is light, each find stands for many birds."
    html_figure(map, noted(caption, setting$notes), 4.5, half = nlevels(map$data$panel) == 1L)
  }
}

column_legend <- paste(
  "The estimate is the posterior mean, and lower and upper are the limits of its 95% interval.",
  "Rhat and the effective sample sizes (ess) show whether the sampler converged. The overlap is",
  "that of posterior and prior: near 1, the estimate only repeats the prior."
)

decided_legend <- paste(
  "Decided_by says whether a proportion can be quoted, from the data of its own birds or by",
  "pooling with similar birds. Of one marked prior, quote only the interval."
)

# `decided_by` stands beside the interval, where a narrow window still shows it.
filled_columns <- function(rows) {
  place <- replace(seq_along(rows), names(rows) == "decided_by", match("upper", names(rows)))
  rows <- rows[order(place)]
  rows[!vapply(rows, function(x) all(is.na(x)), TRUE) | names(rows) == "estimate"]
}

# A figure of more estimates cannot be read.
most_plotted <- 2000L

account_estimates <- function(account, notes, file, mapped) {
  fit <- account$fit
  table <- account$estimates
  definition <- definition_of(fit)
  auxiliary <- table$parameter %in% definition$auxiliary
  parameters <- table$parameter[!auxiliary]
  sections <- lapply(union(intersect(definition$headline, parameters), parameters), function(name) {
    rows <- filled_columns(take_rows(table[-1L], table$parameter == name))
    # What the maps show needs no second figure.
    figure <- if (is_plottable(rows) && !(mapped && name == "proportion")) {
      html_figure(plot(fit, name), noted("Estimates with 95% intervals.", notes))
    }
    parameter_section(parameter_title(name), figure, rows, file(name))
  })
  legend <- noted(column_legend, if (!all(is.na(table$decided_by))) decided_legend)
  c(
    html_tag("p", paste0(sub("[.]$", "", definition$describe(fit$data)), ".", collapse = " ")),
    if (is_mcmc(fit)) html_tag("p", legend, "small"), unlist(sections),
    if (any(auxiliary)) {
      html_details("Standard deviations", filled_columns(take_rows(table, auxiliary)), file("sd"))
    }
  )
}

is_plottable <- function(rows) {
  nrow(rows) > 1L && nrow(rows) <= most_plotted && !all(is.na(rows$estimate)) &&
    length(unique(rows[["region"]])) <= most_in_a_list
}

# A long table is folded away, and so is not printed.
parameter_section <- function(title, figure, rows, name) {
  if (nrow(rows) <= if (is.null(figure)) 40L else 12L) {
    return(c(html_tag("h3", title), figure, html_table(rows, name)))
  }
  c(if (!is.null(figure)) html_tag("h3", title), figure, html_details(title, rows, name))
}
