# What happened to the bird, from the words or codes of a user's sheet.

# Single letters are left out on purpose: R is a ringing in one sheet and a retrap in the next.
event_words <- list(
  ringing = c("ringing", "ringed", "banding", "banded", "new", "first capture", "marked"),
  alive = c(
    "alive", "live", "recapture", "recaptured", "retrap", "retrapped", "control", "controlled",
    "sighting", "sighted", "resighting", "resighted", "seen"
  ),
  dead = c("dead", "found dead", "freshly dead", "long dead", "dead recovery", "shot", "killed"),
  sick = c("sick", "injured", "wounded"),
  unknown = c("unknown", "reencounter", "encounter", "found"),
  recovery = c("recovery", "recovered"),
  capture = c("capture", "captured", "caught")
)

check_events <- function(given) {
  check_strings(given, null = TRUE, name = "events")
  named <- length(given) == sum(nzchar(names(given))) && !anyDuplicated(lower_case(names(given)))
  if (!all(given %in% event_names) || !(named || length(given) == 1L)) {
    abort(c(
      "{.arg events} must give one event for each code, as in {.code c(E = \"ringing\")}.",
      x = "It holds {.val {unname(given)}}.",
      i = "The events are {.val {event_names}}."
    ))
  }
}

match_event <- function(text, own) {
  by_value(text, function(values) {
    usual <- rep(names(event_words), lengths(event_words))
    event <- usual[match(name_key(values), name_key(unlist(event_words)))]
    event[is_blank(values)] <- "unknown"
    mine <- match(lower_case(values), lower_case(names(own)))
    replace(event, !is.na(mine), own[mine[!is.na(mine)]])
  })
}

# Returns `event`, `condition` and `notes`.
sheet_events <- function(text, records, line, field, own) {
  has_column <- !is.na(field[["event"]])
  later <- if (is.null(names(own))) own
  if (has_column && !is.null(later)) {
    abort(c(
      "{.arg events} needs names, because the sheet has the column {.val {field[['event']]}}.",
      i = "Say what each code stands for, as in {.code c(E = \"ringing\")}."
    ))
  }
  stated <- match_event(text$event, own)
  event <- replace(stated, stated %in% "capture", "alive")
  event[stated %in% "recovery"] <- "dead"
  if (!has_column) event[] <- later %||% "unknown"
  condition <- match_event(text$condition, own)
  told <- condition %in% c("alive", "dead", "sick")
  overruled <- told & stated %in% c("alive", "dead", "sick") & condition != stated
  refine <- told & !event %in% c("ringing", NA)
  event[refine] <- condition[refine]
  unstated <- !has_column | stated %in% "capture"
  event[first_captures(records, unstated & event != "dead", event %in% "ringing")] <- "ringing"
  if (!has_column) {
    inform(c(
      "The sheet has no event column, so each bird's earliest record is taken as its ringing.",
      i = "{.arg columns} names an event column, and {.arg events} the event of later records."
    ))
  }
  if (anyNA(event)) {
    inform(c(
      "Event codes of unknown meaning: {some_of(quoted(unique(text$event[is.na(event)])), 12L)}.",
      i = "Say in {.arg events} which of {.val {event_names}} each stands for; see ?read_records."
    ))
  }
  note_event <- function(where, ...) note_where(where, line, field[["event"]], text$event, ...)
  list(
    event = event, condition = ifelse(told, condition, "unknown"),
    notes = rbind(
      note_event(is.na(event), "not a known event; give its meaning in `events`"),
      note_event(stated %in% "recovery" & !told, "read as dead; see `events`", "mended"),
      note_event(overruled, "the condition says otherwise, and is followed", "mended")
    )
  )
}

# The rows that open the history of a bird without a stated ringing. If one of the bird's dates is
# unreadable, the earliest is not known.
first_captures <- function(records, candidate, ringed) {
  first <- first_row(records, rep(TRUE, length(candidate)))
  closed <- records$bird[ringed | is.na(records$date)]
  which(first == seq_along(first) & candidate & !records$bird %in% closed)
}
