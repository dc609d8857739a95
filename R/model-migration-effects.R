# The effects of the migration model, in blocks, and how they add up.

# A random walk less its mean is a sum of cosines with independent coefficients.
year_basis <- function(years) {
  waves <- seq_len(max(years - 1L, 0L))
  outer(seq_len(years) - 0.5, waves, function(year, wave) {
    sqrt(2 / years) * cospi(wave * year / years) / (2 * sinpi(wave / (2 * years)))
  })
}

# A block of `size` effects. In a sum, cell j takes `x[j]` times its effect number `at[j]`. Each run
# of `shift` effects moves recovery alike in all regions.
effect_block <- function(size, at = NULL, x = 1, scale = 1, mean = 0, sd = NA, covariate = NA,
                         reported = FALSE, shift = 0L) {
  list(
    size = size, at = at, x = x, scale = scale, mean = mean, sd = sd, covariate = covariate,
    reported = reported, shift = shift
  )
}

lognormal_block <- function(size, at, priors, shift = 0L) {
  field <- function(name) vapply(priors, `[[`, numeric(1), name)
  effect_block(size, at, scale = field("sdlog"), mean = field("meanlog"), shift = shift)
}

# `terms` describe the kinds, or other birds to predict for.
recovery_blocks <- function(data, terms, priors, kinds = nrow(data$kinds)) {
  regions <- region_count(data)
  places <- regions * season_count(data)
  each <- places * period_count(data)
  region <- rep_len(seq_len(regions), each * kinds)
  by_term <- Map(function(term, label) {
    levels <- term$levels %||% unique(term$level)
    level <- rep(match(term$level, levels), each = each)
    x <- rep(term$x, each = each)
    list(
      effect_block(
        length(levels), level, x, if (label == "species") 1.5 else 1,
        covariate = label, reported = term$numeric && length(levels) == 1L, shift = 1L
      ),
      if (regions > 1L) {
        at <- (level - 1L) * regions + region
        effect_block(length(levels) * regions, at, x, sd = "recovery_term_sd", covariate = label)
      }
    )
  }, terms, names(terms))
  slopes <- lapply(colnames(data$covariates), function(name) {
    effect_block(1L, region^0, data$covariates[, name], covariate = name, reported = TRUE)
  })
  Filter(Negate(is.null), c(
    list(
      lognormal_block(1L, region^0, priors$recovery, shift = 1L),
      lognormal_block(regions, region, priors$region_effect),
      if (places > regions) {
        at <- rep_len(seq_len(places), length(region))
        effect_block(places, at, sd = "season_sd", shift = regions)
      }
    ),
    unlist(unname(by_term), recursive = FALSE), slopes
  ))
}

weight_blocks <- function(data, terms) {
  places <- region_count(data) * season_count(data)
  unname(Map(function(term, label) {
    levels <- term$levels %||% unique(term$level)
    at <- (rep(match(term$level, levels), each = places) - 1L) * places + seq_len(places)
    x <- rep(term$x, each = places)
    effect_block(length(levels) * places, at, x, sd = "term_sd", covariate = label)
  }, terms, names(terms)))
}

# The sums of some blocks, as matrices of blocks by cells, given the effects `before` each block.
block_design <- function(blocks, before, cells) {
  rows <- function(values) matrix(as.numeric(unlist(values)), length(blocks), cells, byrow = TRUE)
  list(
    index = rows(Map(function(block, before) block$at + before, blocks, before)),
    factor = rows(lapply(blocks, function(block) rep_len(block$x, cells)))
  )
}
