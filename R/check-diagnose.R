#' How far can each estimate be trusted?
#'
#' Runs all checks on a fit and gives a short verdict, with what to try for each finding.
#'
#' * `convergence`: R-hat above 1.01, or an effective sample size below `min_ess`.
#' * `divergences`: Hamiltonian trajectories whose energy exploded, also with a third of the step.
#' * `data`: too few origins, no dispersers, or a requirement of [fit_division()] that fails. For
#'   [fit_migration()]: a region or species without reencounters, no adults or numbers ringed, a
#'   term that is on `proportion` and not on `recovery`, years without the finds expected, or
#'   survival and reporting that the model's form cannot tell apart.
#' * `model`: the papers' models have met origins that are alike, a region that is empty or shunned
#'   by all, or tables summed over ages or over unequal follow-up. They also warn of it when fitted.
#' * `transients`: in [fit_fidelity()] without them, newly marked birds are caught again less often
#'   than others of their group, site and year (test 3.SR, one-sided, p below 0.01).
#' * `prior`: the estimate mostly repeats its prior. The two densities share more than 0.9 of their
#'   area, their *overlap*; a set's proportions are one finding if their median is that high.
#' * `separation`: the counts cannot tell few birds in a region from few reports. This happens when
#'   the *sets*, the birds ringed in one origin and month, all go to much the same places. A
#'   recovery is listed if it has under a third of its precision (on the log scale) from the counts,
#'   tracks and bounds, and the rest from priors. Only the worst region of each season is listed,
#'   and [fit_atlas()] lacks this check. For [fit_migration()] it lists each proportion that
#'   cannot be quoted, or with over 40 regions each group and season that has such.
#' * `modes`: a density that falls to under half between two peaks.
#' * `bound`: a probability whose interval runs up against 1, or a capped proportion whose median
#'   is above 97.5% of its prior (for [fit_migration()], above 90% of its cap).
#' * `prediction`: a count whose tail probability is below 0.05 divided by the number of counts, or
#'   an overall p-value below 0.01.
#'
#' The last uses [predictive_check()] with 250 draws. A fit without findings can still be wrong: the
#' data cannot show, for example, that a region with no chance of a report was left out.
#'
#' @param fit A [reencounter_fit].
#' @param ... Must be empty.
#' @return An object of class `reencounter_diagnosis`. `as.data.frame()` gives a row per finding:
#'   `check`; the name of the `quantity` or count, its `parameter` and its labels, where they
#'   apply; the `value` that raised it; and the `finding` and the `advice` in words.
#' @examples
#' # The recaptures are reconstructed; see ?nightingale.
#' fit <- fit_connectivity(
#'   nightingale$reencounters,
#'   recaptures = nightingale$recaptures,
#'   priors = list(proportion = prior_stick_breaking(c("Central", "West", "East")))
#' )
#' diagnose(fit)
#' @export
diagnose <- function(fit, ...) {
  check_dots_empty(...)
  diagnosis_of(check_fit(fit))
}

diagnosis_of <- function(fit, predicted = diagnostic_check(fit)) {
  shape <- fit_shape(fit)
  found <- lapply(checks_of(fit, predicted), function(check) check(fit, shape))
  empty <- finding(character(), character(), character(), labels_of(fit, integer()))
  findings <- stack_tables(c(list(empty), found), names(empty))
  structure(
    list(findings = findings, bayesian = is_mcmc(fit), decided = decided_line(fit, shape)),
    class = "reencounter_diagnosis"
  )
}

decided_words <- c(
  data = "their own birds", pooling = "pooling with similar birds", bounds = "the bounds"
)

# NULL if there is nothing to say of what decided the proportions.
decided_line <- function(fit, shape) {
  shares <- fit$quantities$column[fit$quantities$parameter == "proportion"]
  words <- verdict_of(fit, shape)[shares]
  counts <- table(factor(words, names(decided_words)))
  open <- sum(words %in% "prior")
  of_all <- paste(with_commas(open), "of the", count_of(length(shares), "proportion"))
  if (is.null(shape$decided_by)) {
    return(if (open > 0L) paste0("Mostly the prior decided ", of_all, "."))
  }
  parts <- sprintf("%s (%s)", decided_words, with_commas(as.vector(counts)))[counts > 0L]
  # Among many regions, those that are settled may be only the empty ones.
  held <- stats::weighted.mean(words %in% "prior", fit$statistics$estimate[shares])
  sentences <- c(
    if (open > 0L) paste0("The data do not settle ", of_all, "."),
    if (isTRUE(held - open / length(shares) > 0.25)) {
      sprintf("These hold %.0f%% of the birds.", 100 * held)
    },
    if (length(parts) > 0L) {
      which <- if (open > 0L) "rest" else "proportions"
      sprintf("The %s were decided by %s.", which, some_of(parts))
    },
    help_sentence(remedy_words(shape$remedy[shares]), fit$statistics$estimate[shares])
  )
  if (length(sentences) > 0L) paste(sentences, collapse = " ")
}

# The cheap ones first.
checks_of <- function(fit, predicted = diagnostic_check(fit)) {
  definition <- definition_of(fit)
  cautions <- if (!is.null(definition$cautions)) function(fit, shape) definition$cautions(fit)
  if (!is_mcmc(fit)) {
    return(c(definition$findings, cautions))
  }
  c(
    find_unconverged, find_divergences, definition$findings, cautions, find_uninformed,
    find_two_modes, find_at_one, definition$separation,
    function(fit, shape) find_unpredicted(fit, predicted)
  )
}

has_findings <- function(fit, shape) {
  !is.null(Find(function(check) NROW(check(fit, shape)) > 0L, checks_of(fit)))
}

#' @export
as.data.frame.reencounter_diagnosis <- function(x, ...) x$findings

finding_titles <- c(
  convergence = "The chains have not converged",
  divergences = "The sampler had divergences",
  data = "The data fall short",
  model = "This model does not suit the data",
  transients = "Signs of birds that only pass through",
  prior = "Estimates that mostly repeat the prior",
  separation = "The counts hardly tell recovery from proportions, or are few",
  modes = "Posteriors with two modes",
  bound = "Estimates pressed against a bound",
  prediction = "Counts that the model fails to predict"
)

#' @export
print.reencounter_diagnosis <- function(x, ...) {
  writeLines(c("<Diagnosis>", diagnosis_lines(x)))
  invisible(x)
}

diagnosis_lines <- function(x) {
  findings <- x$findings
  wrap <- function(text) unlist(lapply(text, strwrap, 80L, indent = 2L, exdent = 4L))
  lines <- if (nrow(findings) == 0L) {
    c("No problem found.", "That does not prove the model's assumptions: see ?diagnose.")
  } else if (x$bayesian && !"convergence" %in% findings$check) {
    "The chains converged."
  }
  lines <- c(lines, strwrap(x$decided, 80L))
  for (check in intersect(names(finding_titles), findings$check)) {
    rows <- take_rows(findings, findings$check == check)
    lines <- c(
      lines, "", sprintf("%s (%s):", finding_titles[[check]], with_commas(nrow(rows))),
      wrap(c(finding_lines(rows), paste("Try:", unique(rows$advice))))
    )
  }
  lines
}

# The worst three; or, where many belong to ringing sets, the sets that have most.
finding_lines <- function(rows) {
  lines <- ifelse(is.na(rows$quantity), rows$finding, paste0(rows$quantity, ": ", rows$finding))
  if (length(lines) <= 4L) {
    return(lines)
  }
  month <- rows[["ringing_month"]]
  if (rows$check[1L] == "prior" && !all(is.na(month))) {
    birds <- label_text(rows[intersect(c("species", "origin"), names(rows))], " of ")
    sets <- paste(birds, "ringed in", month.abb[month])[!is.na(month)]
    counts <- sort(table(factor(sets, unique(sets))), decreasing = TRUE)
    return(c(
      paste0("Seasons affected: ", some_of(paste0(names(counts), " (", counts, ")"), 12L), "."),
      utils::head(lines[is.na(month)], 3L), "All are in as.data.frame() of this diagnosis."
    ))
  }
  c(lines[1:3], sprintf("%d more are in as.data.frame() of this diagnosis.", length(lines) - 3L))
}
