# The methods of a report: the model's own paragraph, the sampler's, and the works that they cite.

report_methods <- function(fit) {
  definition <- definition_of(fit)
  c(
    html_tag("p", c(definition$methods(fit), if (is_mcmc(fit)) sampler_methods(fit))),
    html_tag("p", c(definition$citations, if (is_mcmc(fit)) sampler_citation), "reference")
  )
}

sampler_methods <- function(fit) {
  about <- glance(fit)
  paste(
    sprintf("The posterior was sampled with the R package reencounter %s,", fit$package_version),
    sprintf(
      "in %s of %s kept draws, thinned by %s after %s discarded sweeps.",
      count_of(about$chains, "chain"), with_commas(about$draws), about$thin,
      with_commas(about$warmup)
    ),
    "Convergence was judged by rank-normalised R-hat and effective sample sizes",
    "(Vehtari et al. 2021).", convergence_line(fit),
    "Estimates are posterior means with equal-tailed 95% credible intervals."
  )
}

sampler_citation <- paste(
  "Vehtari A, Gelman A, Simpson D, Carpenter B, B\u00fcrkner P-C (2021). Rank-normalization,",
  "folding, and localization: an improved R-hat for assessing convergence of MCMC. Bayesian",
  "Analysis 16: 667-718."
)
