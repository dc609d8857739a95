# The results in a report: of one fit, or of each of its species as an atlas.

report_verdict <- function(diagnosis) {
  findings <- diagnosis$findings[c("check", "quantity", "finding")]
  c(
    html_tag("pre", paste(diagnosis_lines(diagnosis), collapse = "\n")),
    if (nrow(findings) > 0L) html_details("All findings", findings, "findings")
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

# `decided_by` stands beside the interval, where a narrow window still shows it.
filled_columns <- function(rows) {
  place <- replace(seq_along(rows), names(rows) == "decided_by", match("upper", names(rows)))
  rows <- rows[order(place)]
  rows[!vapply(rows, function(x) all(is.na(x)), TRUE) | names(rows) == "estimate"]
}

# What a report draws on: the `estimates`, the `shares` if there are proportions, and the `parts`
# of an atlas (or the whole fit) with their `diagnoses` and `findings`.
report_material <- function(fit) {
  definition <- definition_of(fit)
  species <- if (!is.null(definition$atlas_species)) definition$atlas_species(fit$data)
  parts <- list(fit)
  if (length(species) > 1L) parts <- lapply(stats::setNames(nm = species), \(x) subset(fit, x))
  diagnoses <- lapply(parts, diagnose)
  estimates <- as.data.frame(summary(fit))
  list(
    estimates = estimates, parts = parts, diagnoses = diagnoses,
    findings = unique(stack_tables(lapply(diagnoses, `[[`, "findings"))),
    shares = if (!all(is.na(estimates$estimate[estimates$parameter == "proportion"]))) {
      share_table(fit)
    }
  )
}

# `maps` is from map_maker().
report_results <- function(fit, material, notes, maps) {
  table <- material$estimates
  legend <- noted(column_legend, if (!all(is.na(table$decided_by))) decided_legend)
  c(
    if (!is.null(maps)) c(html_tag("h2", "Maps"), maps(TRUE), report_shares(material$shares)),
    html_tag("h2", "How far to trust the estimates"), report_verdict(material$diagnoses[[1L]]),
    html_tag("h2", "Estimates"), if (is_mcmc(fit)) html_tag("p", legend),
    report_estimates(fit, table, notes), if (is_mcmc(fit)) report_check(fit, notes)
  )
}

# A figure of more estimates cannot be read.
most_plotted <- 2000L

report_estimates <- function(fit, table, notes, species = NULL) {
  file <- function(name) paste(c(species, name), collapse = "-")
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
      if (nrow(rows) > 40L) html_details("Table", rows, file(name)),
      if (nrow(rows) <= 40L) html_table(rows, file(name))
    )
  })
  c(unlist(sections), if (any(auxiliary)) {
    html_details("Standard deviations", filled_columns(take_rows(table, auxiliary)), file("sd"))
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
report_atlas <- function(fit, material, notes, maps) {
  whole <- material$estimates
  parts <- material$parts
  species <- names(parts)
  decided <- table(factor(whole$species, species), factor(whole$decided_by, names(decided_words)))
  index <- new_table(species = species, "birds located" = unname(vapply(parts, nobs, 1)))
  if (sum(decided) > 0L) index[paste("proportions by", colnames(decided))] <- asplit(decided, 2L)
  anchors <- paste0("species-", seq_along(species))
  sections <- Map(function(part, diagnosis, name, anchor) {
    c(
      sprintf("<h2 id=\"%s\">%s</h2>", anchor, html_escape(name)),
      html_tag("p", paste0(definition_of(fit)$describe(part$data)[1L], ".")),
      if (!is.null(maps)) maps(material$shares$species == name), report_verdict(diagnosis),
      report_estimates(
        part, take_rows(whole[names(whole) != "species"], whole$species %in% name), notes, name
      )
    )
  }, parts, material$diagnoses, species, anchors)
  index <- list2DF(lapply(index, as.vector))
  shown <- replace(index, -1L, lapply(index[-1L], with_commas))
  links <- sprintf("<a href=\"#%s\">%s</a>", anchors, html_escape(species))
  c(
    html_tag("h2", "Index"), html_table(index, "index", shown),
    paste0("<p>", paste(links, collapse = " &middot; "), "</p>"),
    html_tag("p", noted(column_legend, decided_legend)), unlist(sections),
    html_tag("h2", "All species"), if (!is.null(maps)) report_shares(material$shares),
    report_estimates(fit, take_rows(whole, is.na(whole$species)), notes),
    report_check(fit, notes)
  )
}
