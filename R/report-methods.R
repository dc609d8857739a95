# The methods paragraph of a report. A model's definition has `methods`, which returns its part.

works <- c(
  "Kania and Busse 1987" = paste(
    "Kania W, Busse P (1987). An analysis of the recovery distribution based on finding",
    "probabilities. Acta Ornithologica 23: 121-128."
  ),
  "Korner-Nievergelt et al. 2012" = paste(
    "Korner-Nievergelt F, Liechti F, Hahn S (2012). Migratory connectivity derived from sparse",
    "ring reencounter data with unknown numbers of ringed birds. Journal of Ornithology",
    "153: 771-782. doi:10.1007/s10336-011-0793-z"
  ),
  "Korner-Nievergelt et al. 2014" = paste(
    "Korner-Nievergelt F, Liechti F, Thorup K (2014). A bird distribution model for ring recovery",
    "data: where do the European robins go? Ecology and Evolution 4: 720-731. doi:10.1002/ece3.977"
  ),
  "CES-Hungary" = paste(
    "CES-Hungary, Appendix A: formal description of the model.",
    "https://github.com/TobiasRoth/CES-Hungary"
  ),
  "Vehtari et al. 2021" = paste(
    "Vehtari A, Gelman A, Simpson D, Carpenter B, B\u00fcrkner P-C (2021). Rank-normalization,",
    "folding, and localization: an improved R-hat for assessing convergence of MCMC. Bayesian",
    "Analysis 16: 667-718."
  )
)

cited_works <- function(text) {
  works[vapply(names(works), function(work) any(grepl(work, text, fixed = TRUE)), logical(1))]
}

prior_words <- function(prior, regions = NULL) {
  switch(prior$family,
    beta = sprintf("Beta(%g, %g)", prior$shape1, prior$shape2),
    gamma = sprintf("Gamma(shape %g, rate %g)", prior$shape, prior$rate),
    weights = "uniform weights, normalised to sum to one",
    dirichlet = sprintf("Dirichlet(%s)", paste(regions, prior$alpha, collapse = ", ")),
    stick_breaking = paste(
      "uniform stick-breaking in the order", some_of(regions[prior$order], Inf)
    )
  )
}

# `labels` gives, by parameter, what its priors may differ by.
priors_sentence <- function(priors, labels, regions = NULL) {
  priors <- priors[lengths(priors) > 0L]
  parts <- unlist(Map(function(each, parameter) {
    words <- vapply(each, prior_words, character(1), regions)
    if (length(unique(words)) > 1L) {
      groups <- vapply(split(labels[[parameter]], in_order(words)), some_of, character(1), Inf)
      words <- paste(unique(words), "for", groups, collapse = ", and ")
    }
    paste0(gsub("_", " ", parameter, fixed = TRUE), ": ", words[1L])
  }, priors, names(priors)))
  paste0("The priors were as follows. ", parameter_title(paste(parts, collapse = "; ")), ".")
}

tracks_sentence <- "Tracks were taken as a multinomial sample of the proportions."
bounds_sentence <- "The prior weights of some regions were capped, as the bounds list."

distribution_methods <- function(data, priors = data$priors) {
  regions <- data$regions
  labels <- list(
    proportion = data$origins, recapture = data$origins[data$recaptured], recovery = regions,
    recovery_shape1 = regions, recovery_shape2 = regions
  )
  c(
    if (sum(data$tracked) > 0) tracks_sentence,
    priors_sentence(priors, labels, regions),
    if (any(data$upper < 1)) bounds_sentence
  )
}

connectivity_methods <- function(fit) {
  data <- fit$data
  recaptured <- length(data$recaptured) > 0L
  paste(collapse = " ", c(
    "We estimated the proportion of the birds of each origin that go to each region with a",
    "multinomial model of ring reencounters (Korner-Nievergelt et al. 2012). It assumes that the",
    "chance of a reencounter differs between regions, but not between origins.",
    if (recaptured) {
      c(
        "A Cormack-Jolly-Seber model, conditional on first recapture and covering",
        dim(data$recaptures)[1L], "years, was fitted jointly, with one return rate and a recapture",
        "probability per origin. Where the number ringed was unknown, it was derived from these,",
        "and the reencounters were taken as Poisson."
      )
    },
    distribution_methods(data, data$priors[recaptured | names(data$priors) != "return_rate"])
  ))
}

month_words <- function(months) paste(month.abb[months], collapse = "/")

seasons_sentences <- function(seasons, tied_months) {
  tie <- split(1:12, tie_of_month(tied_months))
  tie <- vapply(tie[lengths(tie) > 1L], month_words, character(1))
  seasons <- sprintf("%s (%s)", names(seasons), vapply(seasons, month_words, character(1)))
  c(
    paste0("The seasons were ", some_of(seasons, Inf), "."),
    if (length(tie) > 0L) {
      paste0(
        "Within an origin, proportions were shared by birds ringed in ", some_of(tie, Inf), "."
      )
    }
  )
}

seasonal_methods <- function(fit) {
  data <- fit$data
  paste(collapse = " ", c(
    "We estimated the proportion of the birds of each origin and ringing month that are in each",
    "region in each season with a product-multinomial model of ring recoveries",
    "(Korner-Nievergelt et al. 2014). It assumes constant monthly survival, and a recovery",
    "probability that differs between",
    if (data$seasonal_recovery) "regions and seasons," else "regions,",
    "but not between origins or ringing months.",
    seasons_sentences(data$seasons, fit$arguments$tied_months),
    if (is.null(data$priors[["recovery"]])) {
      "A region's recovery probabilities shared a beta distribution with estimated shapes."
    },
    distribution_methods(data)
  ))
}

fidelity_methods <- function(fit) {
  data <- fit$data
  labels <- rep(list(label_text(data$groups, ", ")), 3L)
  paste(collapse = " ", c(
    "We estimated yearly survival and site fidelity with a multistate capture-recapture model",
    "(CES-Hungary) whose states, at the site of marking, dispersed and dead, were summed",
    "out. Dispersed birds survive like the others and never return. Capture at the site of marking",
    "depends on its capture days; capture elsewhere has one probability, in years when another",
    "site works. A bird's first capture in a year set its state.",
    if (ncol(data$groups) > 0L) {
      c("Survival, fidelity and capture differed by", some_of(names(data$groups)), "at marking.")
    },
    priors_sentence(data$priors, stats::setNames(labels, group_parameters))
  ))
}

division_methods <- function(fit) {
  exact <- length(fit$data$origins) == length(fit$data$regions)
  paste(
    "We estimated the proportion of the birds of each origin that go to each region with the",
    "division coefficient (Kania and Busse 1987), solving for the birds ringed per reencounter in",
    "each region", if (exact) "exactly." else "by least squares.", "It assumes that this ratio is",
    "the same for all origins. Intervals are percentiles of a parametric bootstrap with",
    "multinomial reencounters, in which an empty cell had the rate of half a reencounter.",
    bootstrap_line(fit)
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

atlas_methods <- function(fit) {
  data <- fit$data
  terms <- colnames(data$covariates)
  any_part <- function(has) any(vapply(data$parts, has, logical(1)))
  priors <- c(
    list(survival = lapply(data$parts, function(part) part$priors$survival[[1L]])),
    data$priors["proportion"], stats::setNames(lapply(data$priors$spreads, list), spread_parameters)
  )
  paste(collapse = " ", c(
    "We fitted a product-multinomial model of ring recoveries (Korner-Nievergelt et al. 2014) to",
    data$fitted_species %||% length(data$parts), "species at once. Each had its own constant",
    "monthly survival, and proportions for each origin, ringing month, region and season. Logit",
    "recovery was the sum of an intercept and normal effects of the species, of the",
    if (data$seasonal_recovery) "region in each season," else "region,",
    "and of their combination, with estimated standard deviations.",
    do.call(sprintf, c("The intercept had the prior N(%g, SD %g).", as.list(intercept_prior))),
    if (length(terms) > 0L) {
      sprintf(
        "The centred covariates were %s, with the priors N(0, SD %g per SD of the covariate).",
        some_of(terms, Inf), slope_prior_sd
      )
    },
    seasons_sentences(data$seasons, fit$arguments$tied_months),
    if (any_part(function(part) sum(part$tracked) > 0)) tracks_sentence,
    priors_sentence(
      priors, list(survival = names(data$parts), proportion = data$origins), data$regions
    ),
    if (any_part(function(part) any(part$upper < 1))) bounds_sentence
  ))
}
