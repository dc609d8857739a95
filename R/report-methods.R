# How a report ends: the checks, and the methods in words that a journal takes.

# The headings have no counts, since the opening has the one count of what rests on the prior.
report_checks <- function(account, notes, file) {
  findings <- account$diagnosis$findings
  sections <- lapply(intersect(names(finding_titles), findings$check), function(check) {
    rows <- take_rows(findings, findings$check == check)
    lines <- ifelse(is.na(rows$quantity), rows$finding, paste0(rows$quantity, ": ", rows$finding))
    if (length(lines) > 4L) lines <- c(lines[1:3], "The others are among all findings, below.")
    c(
      html_tag("h3", finding_titles[[check]]), html_wrap("ul", html_tag("li", lines)),
      html_tag("p", paste("Try:", unique(rows$advice)))
    )
  })
  c(
    html_tag("p", noted(
      if (nrow(findings) == 0L) "No problem found. That does not prove the model's assumptions.",
      c(if (is_mcmc(account$fit)) convergence_line(account$fit), account$diagnosis$decided)
    )),
    unlist(sections),
    if (nrow(findings) > 0L) {
      html_details("All findings", findings[c("check", "quantity", "finding")], file("findings"))
    },
    if (!is.null(account$check)) {
      c(
        html_tag("h3", "Predictive check"),
        html_figure(plot(account$check), noted("Counts and their replicates.", notes))
      )
    }
  )
}

report_methods <- function(account, file) {
  fit <- account$fit
  definition <- if (!is.null(fit)) definition_of(fit)
  c(
    if (!is.null(fit)) {
      html_tag("p", c(
        noted(selection_sentence(fit$arguments$reencounters), definition$methods(fit)),
        noted(if (is_mcmc(fit)) sampler_methods(fit), checks_methods(account))
      ))
    },
    if (!is.null(account$finds)) html_tag("p", noted(finds_methods, account$selection)),
    if (!is.null(fit)) {
      html_tag("p", c(definition$citations, if (is_mcmc(fit)) sampler_citation), "reference")
    },
    if (!is.null(definition$prior_table)) {
      html_details("The priors", definition$prior_table(fit), file("priors"))
    }
  )
}

# For records from select_records(), or a table that was counted from them.
selection_sentence <- function(x, start = "Reencounters were used only if they met") {
  tally <- selection_of(x)
  if (NROW(tally) > 0L) {
    rules <- sprintf("%s (%s removed)", tally$rule, with_commas(tally$removed))
    sprintf("%s these conditions, applied in turn: %s.", start, paste(rules, collapse = "; "))
  }
}

sampler_methods <- function(fit) {
  about <- glance(fit)
  paste(
    sprintf(
      "We sampled the posterior by Markov chain Monte Carlo with the R package reencounter %s,",
      fit$package_version
    ),
    sprintf(
      "keeping %s draws%s per chain from %s after a warm-up of %s iterations.",
      with_commas(about$draws), if (about$thin > 1L) sprintf(" (one in %s)", about$thin) else "",
      count_of(about$chains, "chain"), with_commas(about$warmup)
    ),
    if (!is.null(fit$run$resampled)) {
      sprintf(
        "The parameters of %d species were sampled again for longer, given the shared ones.",
        nrow(fit$run$resampled)
      )
    },
    sprintf(
      "The chains %s: the largest rank-normalised R-hat (Vehtari et al. 2021) was %.3f,",
      if (about$converged) "converged" else "did NOT converge", about$max_rhat
    ),
    sprintf(
      "and the smallest effective sample size %s.",
      with_commas(floor(min(about$min_ess_bulk, about$min_ess_tail)))
    ),
    "Estimates are posterior means with equal-tailed 95% credible intervals."
  )
}

# Every kind of finding gets a sentence, so that the paragraph hides no failed check.
checks_methods <- function(account) {
  findings <- account$diagnosis$findings
  among <- function(check, words) {
    named <- findings$quantity[findings$check == check]
    if (length(named) > 0L) sprintf(words, some_of(named, 3L))
  }
  worded <- c("convergence", "prediction", "modes", "bound", prior_checks)
  other <- take_rows(findings, !findings$check %in% worded)
  other <- label_text(other[c("quantity", "finding")], ": ")
  c(
    if (!is.null(account$check)) prediction_methods(account$check, findings),
    if (any(account$main$from_prior)) support_sentence(account$fit, account$main),
    if (!any(account$main$from_prior)) {
      among("prior", "The data added little to the prior of %s.")
    },
    among("modes", "The posterior had two modes for %s."),
    among("bound", "The posterior lay against an upper limit for %s."),
    if (length(other) > 0L) c("The checks also found this.", utils::head(other, 6L)),
    if (length(other) > 6L) sprintf("There were %d more such findings.", length(other) - 6L)
  )
}

prediction_methods <- function(check, findings) {
  failed <- findings$check == "prediction"
  counts <- sum(failed & !is.na(findings$quantity))
  p <- if (check$p_value < 0.01) "p < 0.01" else sprintf("p = %.2f", check$p_value)
  paste0(
    if (any(failed)) "The model failed" else "The model passed",
    " a posterior predictive check (Freeman-Tukey discrepancy, ", p,
    if (counts > 0L) {
      sprintf("; %d of %s far from those predicted", counts, count_of(nrow(check$cells), "count"))
    },
    ")", if (any(failed)) ", so the intervals may be too narrow", "."
  )
}

sampler_citation <- paste(
  "Vehtari A, Gelman A, Simpson D, Carpenter B, B\u00fcrkner P-C (2021). Rank-normalization,",
  "folding, and localization: an improved R-hat for assessing convergence of MCMC. Bayesian",
  "Analysis 16: 667-718."
)
