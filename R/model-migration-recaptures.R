# Recaptures in the migration model, which give an origin's number ringed where it is unknown.

migration_recaptures <- function(recaptures, years) {
  table <- recapture_table(recaptures, check_whole(years, max = 100L))
  table$sets <- new_table(origin = table$origin)
  attr(table, "declared") <- list(origin = attr(table, "declared"))
  table
}

# The origins that were `recaptured`, their `recaptures`, and for each the `recapture_set` whose
# number ringed they give, or 0.
recaptured_origins <- function(data, table, years) {
  if (is.null(table)) {
    return(list(
      recaptured = integer(), recaptures = array(0, c(1L, 2L, 0L)), recapture_set = integer()
    ))
  }
  refuse_rows(
    table, !table$origin %in% data$sets$origin, "an origin that the other tables lack",
    as.character(table$origin),
    "Mend its spelling. If none of its birds was found, give it a row with n = 0 in `reencounters`."
  )
  recaptured <- which(data$origins %in% table$origin)
  origins <- data$origins[recaptured]
  unknown <- origins %in% data$sets$origin[is.na(data$set$ringed)]
  divided <- origins[unknown & origins %in% data$sets$origin[duplicated(data$sets$origin)]]
  if (length(divided) > 0L || species_count(data) > 1L) {
    abort(c(
      "Recaptures give one number ringed for an origin, and one return rate for all.",
      x = "The tables divide {some_of(quoted(c(divided, origins)[1L]))} into several sets.",
      i = "Give one species, without months, ages or years; or leave {.arg recaptures} out."
    ))
  }
  list(
    recaptured = recaptured, recaptures = m_arrays(table, origins, years),
    recapture_set = unknown * match(origins, data$sets$origin)
  )
}

# Draws by years since release and origin: the chance of being next caught then.
next_capture_chances <- function(data, values) {
  years <- dim(data$recaptures)[1L]
  columns <- data$layout$columns
  return_rate <- values[, columns$return_rate]
  recapture <- values[, rep(columns$recapture, each = years), drop = FALSE]
  missed <- rep(seq_len(years) - 1L, each = nrow(values))
  return_rate * recapture * (return_rate * (1 - recapture))^missed
}
