# The results in a report: of one fit, or of each of its species as an atlas.

report_verdict <- function(fit) {
  diagnosis <- diagnose(fit)
  findings <- diagnosis$findings[c("check", "quantity", "finding")]
  c(
    html_tag("pre", paste(diagnosis_lines(diagnosis), collapse = "\n")),
    if (nrow(findings) > 0L) html_details("All findings", findings)
  )
}

column_legend <- paste(
  "The estimate is the posterior mean, and lower and upper are the limits of its 95% interval.",
  "Rhat and the effective sample sizes (ess) show whether the sampler converged. The overlap is",
  "that of posterior and prior: near 1, the estimate only repeats the prior."
)

decided_legend <- paste(
  "Decided_by says whether a proportion rests mostly on the data of its own birds, on pooling with",
  "similar birds, on the prior or on the bounds."
)

noted <- function(text, notes) paste(c(text, notes), collapse = " ")

filled_columns <- function(rows) {
  rows[!vapply(rows, function(x) all(is.na(x)), TRUE) | names(rows) == "estimate"]
}

# The verdict, the maps if there are `places`, and the estimates.
report_results <- function(fit, notes, places) {
  table <- summary(fit)
  legend <- noted(column_legend, if (!all(is.na(table$decided_by))) decided_legend)
  c(
    html_tag("h2", "How far to trust the estimates"), report_verdict(fit),
    if (!is.null(places)) c(html_tag("h2", "Maps"), report_maps(fit, notes, places)),
    html_tag("h2", "Estimates"), if (is_mcmc(fit)) html_tag("p", legend),
    report_estimates(fit, table, notes), if (is_mcmc(fit)) report_check(fit, notes)
  )
}

# One for each season, in which an origin's ringing months count equally.
report_maps <- function(fit, notes, places) {
  seasons <- proportion_labels(fit)$season
  if (is.null(seasons)) {
    map <- map_connectivity(fit, places$regions, places$origins)
    return(html_figure(map, noted("Where the birds go.", notes), 2.6))
  }
  sets <- unique(proportion_quantities(fit)[c("origin", "ringing_month")])
  unlist(lapply(seasons, function(season) {
    map <- map_connectivity(fit, places$regions, places$origins, sets = sets, season = season)
    caption <- sprintf("Where the birds are in %s, averaged over the ringing months.", season)
    html_figure(map, noted(caption, notes), 2.6)
  }))
}

# A figure of more estimates cannot be read.
most_plotted <- 2000L

report_estimates <- function(fit, table, notes) {
  definition <- definition_of(fit)
  auxiliary <- table$parameter %in% definition$auxiliary
  parameters <- table$parameter[!auxiliary]
  sections <- lapply(union(intersect(definition$headline, parameters), parameters), function(name) {
    rows <- filled_columns(take_rows(table[-1L], table$parameter == name))
    c(
      html_tag("h3", parameter_title(name)),
      if (nrow(rows) > 1L && nrow(rows) <= most_plotted && !all(is.na(rows$estimate))) {
        html_figure(plot(fit, name), noted("Estimates with 95% intervals.", notes))
      },
      if (nrow(rows) > 40L) html_details("Table", rows) else html_table(rows)
    )
  })
  c(unlist(sections), if (any(auxiliary)) {
    html_details("Standard deviations", filled_columns(take_rows(table, auxiliary)))
  })
}

report_check <- function(fit, notes) {
  check <- plot(predictive_check(fit, seed = 1L))
  c(
    html_tag("h3", "Predictive check"),
    html_figure(check, noted("Counts and their replicates.", notes))
  )
}

# An index, then each species with its own estimates, and last those that they share.
report_atlas <- function(fit, species, notes, places) {
  whole <- summary(fit)
  parts <- lapply(species, function(name) subset(fit, name))
  decided <- table(factor(whole$species, species), factor(whole$decided_by, names(decided_words)))
  index <- new_table(species = species, "birds located" = vapply(parts, nobs, numeric(1)))
  if (sum(decided) > 0L) index[paste("proportions by", colnames(decided))] <- asplit(decided, 2L)
  anchors <- paste0("species-", seq_along(species))
  sections <- Map(function(part, name, anchor) {
    c(
      sprintf("<h2 id=\"%s\">%s</h2>", anchor, html_escape(name)),
      html_tag("p", paste0(definition_of(fit)$describe(part$data)[1L], ".")), report_verdict(part),
      if (!is.null(places)) report_maps(part, notes, places),
      report_estimates(
        part, take_rows(whole[names(whole) != "species"], whole$species %in% name), notes
      )
    )
  }, parts, species, anchors)
  links <- sprintf("<a href=\"#%s\">%s</a>", anchors, html_escape(species))
  c(
    html_tag("h2", "Index"), html_table(list2DF(lapply(index, \(x) with_commas(as.vector(x))))),
    paste0("<p>", paste(links, collapse = " &middot; "), "</p>"),
    html_tag("p", noted(column_legend, decided_legend)), unlist(sections),
    html_tag("h2", "All species"),
    report_estimates(fit, take_rows(whole, is.na(whole$species)), notes),
    report_check(fit, notes)
  )
}
