# The coverage of the division coefficient's 95% bootstrap intervals, on simulated tables.
# Usage: Rscript validation/division.R
library(reencounter)

# The paper's example, and the same with a third origin, at three sizes.
coverage <- function(origins, scale, data_sets = 1000) {
  in_a <- c(0.5, 0.2, 0.8)[seq_len(origins)]
  truth <- data.frame(
    parameter = rep(c("ratio", "proportion"), c(2, 2 * origins)),
    origin = c(NA, NA, rep(seq_len(origins), each = 2)), region = c("A", "B"),
    estimate = c(50, 500, rbind(in_a, 1 - in_a))
  )
  ringed <- data.frame(
    origin = seq_len(origins), n = scale * c(1e4, 15000, 12000)[seq_len(origins)]
  )
  runs <- vapply(seq_len(data_sets), function(seed) {
    tables <- simulate_division(truth, ringed, seed = seed)
    fit <- tryCatch(
      suppressWarnings(fit_division(tables$reencounters, ringed, seed = seed)),
      reencounter_error = function(error) NULL
    )
    if (is.null(fit)) {
      return(c(sum(tables$reencounters$n), NA, NA, NA))
    }
    limits <- confint(fit, c("ratio", "proportion"))
    covered <- limits[, 1] <= truth$estimate & truth$estimate <= limits[, 2]
    warned <- nrow(as.data.frame(diagnose(fit))) > 0
    c(nobs(fit), mean(covered[1:2]), mean(covered[-(1:2)]), warned)
  }, numeric(4))
  solved <- !is.na(runs[2, ])
  data.frame(
    origins,
    reencounters = round(mean(runs[1, ])), with_estimate = mean(solved),
    warned = mean(runs[4, solved]), ratio = mean(runs[2, solved]),
    proportion = mean(runs[3, solved], na.rm = TRUE)
  )
}

designs <- expand.grid(origins = 2:3, scale = c(10, 1, 0.1))
print(do.call(rbind, Map(coverage, designs$origins, designs$scale)), digits = 3, row.names = FALSE)
