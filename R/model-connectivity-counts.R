# The counts that the connectivity model predicts, and the tables simulated from them.

connectivity_counts <- function(data, values) {
  predicted <- cpp_predict("connectivity", connectivity_inputs(data), values)
  found <- distribution_counts(data, predicted, values)
  if (length(data$recaptured) == 0L) {
    return(found)
  }
  by_lag <- predicted[, -seq_along(data$found), drop = FALSE]
  caught <- recapture_counts(data, by_lag, max(found$counts$trial))
  list(
    counts = stack_tables(list(found$counts, caught$counts)),
    chances = cbind(found$chances, caught$chances)
  )
}

connectivity_tables <- function(data, values, first_caught = first_recaptured(data)) {
  predicted <- cpp_predict("connectivity", connectivity_inputs(data), t(values))
  tables <- distribution_tables(data, distribution_counts(data, predicted, t(values)))
  if (length(data$recaptured) > 0L) {
    by_lag <- asplit(matrix(predicted[-seq_along(data$found)], ncol = length(first_caught)), 2L)
    origins <- data$origins[data$recaptured]
    tables$recaptures <- stack_tables(Map(simulate_m_array, origins, first_caught, by_lag))
  }
  tables
}

# Draws the number recaptured from the number ringed, where the fitted model takes it as given.
simulate_birds <- function(data, values, birds) {
  if (length(birds) == 0L) {
    return(connectivity_tables(data, values))
  }
  return_rate <- values[1L]
  recapture <- values[1L + seq_along(birds)]
  if (return_rate == 0 || any(recapture == 0)) {
    abort(c(
      "No bird can be recaptured if {.field return_rate} or {.field recapture} is 0.",
      i = "Give values above 0 in {.arg parameters}."
    ))
  }
  ever <- return_rate * recapture / (1 - return_rate * (1 - recapture))
  data$recaptures[1L, dim(data$recaptures)[2L], ] <- birds * ever
  connectivity_tables(data, values, stats::rbinom(length(birds), round(birds), ever))
}
