# What the distribution models warn of, and what diagnose() says of their data.

# Each group with reencounters gives one equation for the regions' recovery probabilities, and a
# tracked group can give them all. NULL if there are enough.
too_few_origins <- function(data) {
  informative <- unique(data$sets$group[colSums(data$found) > 0])
  regions <- max(colSums(upper_by_cell(data) > 0))
  has_tracks <- colSums(data$tracked) > 0
  tracked <- any(has_tracks[informative]) || all(has_tracks)
  if (length(informative) >= regions || regions == 1L || tracked) {
    return(NULL)
  }
  unit <- if (is.null(data$seasons)) "origin" else "ringing set"
  sprintf(
    "The data cannot separate the regions: there are %d, and reencounters from only %s.",
    regions, count_of(length(informative), unit)
  )
}

few_origins_remedy <- "The estimates lean on the prior. Merge regions, or add origins or tracks."

warn_of_few_origins <- function(data) {
  problem <- too_few_origins(data)
  if (!is.null(problem)) warn(c("{problem}", i = "{few_origins_remedy}"))
}

distribution_findings <- function(fit, shape) {
  data <- fit$data
  problem <- too_few_origins(data)
  capped <- capped_parts(data)
  capped <- c(logical(length(shape$prior_rank) - length(capped)), capped)
  rank <- shape$prior_rank
  stack_tables(list(
    if (!is.null(problem)) finding("data", problem, few_origins_remedy),
    flag_columns(
      fit, "bound", capped & rank > 0.975, 100 * rank,
      "its median is above %.1f%% of what `bounds` allows for.",
      "The data put more birds there than `bounds` does. Raise `upper`, or check those records."
    )
  ))
}
