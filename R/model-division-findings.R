# When the division coefficient has no solution, or one that should not be trusted.

division_remedy <- "Merge regions, or use fit_connectivity(), which copes with such tables."

check_solvable <- function(data, ratio) {
  empty <- data$regions[rowSums(data$found) == 0]
  problem <- if (length(empty) > 0L) {
    paste0("There are no reencounters in ", some_of(quoted(empty)), ", so it has no ratio.")
  } else if (anyNA(ratio)) {
    too_few_origins(data) %||%
      "The origins' shares of reencounters are too alike to separate the regions."
  }
  if (!is.null(problem)) abort(c("{problem}", i = "{division_remedy}"))
}

# Bartlett's test that the table of reencounters has a rank below the number of regions, from its
# smallest canonical correlation. With two regions it is the chi-squared test of equal shares.
origins_are_alike <- function(found) {
  found <- found[, colSums(found) > 0, drop = FALSE]
  smallest <- min(svd(found / sqrt(outer(rowSums(found), colSums(found))), 0L, 0L)$d)
  statistic <- sum(found) * smallest^2
  nrow(found) > 1L && statistic < stats::qchisq(0.95, ncol(found) - nrow(found) + 1L)
}

division_findings <- function(fit, shape = NULL) {
  data <- fit$data
  run <- fit$run
  low <- run$ratio < 1 - 1e-9
  sparse <- c(data$regions[rowSums(data$found) < 10], data$origins[colSums(data$found) < 10])
  problems <- c(
    if (any(low)) {
      paste0(
        "There is no estimate: the ratio for ", some_of(quoted(data$regions[low])),
        " comes out as ",
        some_of(short_number(run$ratio[low])), ", which is fewer birds than reencounters."
      )
    } else if (run$failed > 0.2 * run$replicates) {
      paste(bootstrap_line(fit), "The intervals describe only the others.")
    },
    if (origins_are_alike(data$found)) {
      "The origins differ too little to separate the regions: chance could explain it."
    },
    if (length(sparse) > 0L) {
      paste0("There are too few reencounters (under ten) for ", some_of(quoted(sparse)), ".")
    }
  )
  if (length(problems) > 0L) finding("data", problems, division_remedy)
}

bootstrap_line <- function(fit) {
  sprintf(
    "Of %s bootstrap replicates, %s had no solution.",
    with_commas(fit$run$replicates), with_commas(fit$run$failed)
  )
}
