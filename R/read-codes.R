# The schemes' code tables, and the words that all readers decode them to.

# EURING Exchange Code 2020, of which the 2000+ code has the first 60 fields and the 2000 code the
# first 33, in these widths.
euring_widths <- c(
  scheme = 3L, identification_method = 2L, ring = 10L, ring_verification = 1L, metal_ring = 1L,
  other_marks = 2L, species_reported = 5L, species_concluded = 5L, manipulated = 1L, moved = 1L,
  catching_method = 1L, catching_lures = 1L, sex_reported = 1L, sex_concluded = 1L,
  age_reported = 1L, age_concluded = 1L, status = 1L, brood_size = 2L, pullus_age = 2L,
  pullus_age_accuracy = 1L, date = 8L, date_accuracy = 1L, time = 4L, place = 4L,
  coordinates = 15L, position_accuracy = 1L, condition = 1L, circumstances = 2L,
  circumstances_presumed = 1L, code_identifier = 1L, distance = 5L, direction = 3L, elapsed = 5L
)

euring_fields <- c(
  names(euring_widths), "wing_length", "third_primary", "wing_point", "mass", "moult", "plumage",
  "hind_claw", "bill_length", "bill_method", "head_length", "tarsus", "tarsus_method",
  "tail_length", "tail_difference", "fat_score", "fat_score_method", "pectoral_muscle",
  "brood_patch", "primary_score", "primary_moult", "old_greater_coverts", "alula", "carpal_covert",
  "sexing_method", "place_name", "remarks", "reference", "latitude", "longitude", "current_place",
  "more_other_marks"
)

euring_codes <- list(
  sex = c(U = "unknown", M = "male", F = "female"),
  age = stats::setNames(
    c(
      "unknown", "nestling", "fully grown", rbind(paste("year", 1:4), paste("after year", 1:4)),
      paste("year", 5:29)
    ),
    c(0:9, LETTERS)
  ),
  condition = stats::setNames(
    c(
      "unknown", "dead", "freshly dead", "long dead", "sick, released", "sick",
      "alive, in captivity", "alive, released", "alive, released by a ringer", "alive"
    ),
    0:9
  ),
  # Hand-reared, made to fledge, held captive, transported, treated, hurt in ringing or put down.
  manipulated = stats::setNames(
    c(rep(TRUE, 8L), FALSE, NA), c("H", "K", "C", "F", "T", "M", "R", "E", "N", "U")
  ),
  # Moved before it was reported: by chance, on purpose or by water.
  moved = c("0" = FALSE, "2" = TRUE, "4" = TRUE, "6" = TRUE, "9" = NA),
  # Days either side. Code 8, "within some years", and code 9 give no bound.
  date_accuracy = stats::setNames(c(0, 1, 3, 7, 14, 42, 91, 183, NA, NA), 0:9),
  # Radius in km. Codes 9 and Z mean somewhere in the place, and 8 is not in use.
  position_accuracy = stats::setNames(
    c(
      1, 5, 10, 20, 50, 100, 500, 1000, NA, NA,
      0.001, 0.005, 0.01, 0.05, 0.1, 0.5, 1, 5, 10, 50, 100, 500, 1000, NA
    ),
    c(0:9, LETTERS[1:13], "Z")
  )
)

# The Bird Banding Laboratory's codes. Its "hatch year" is year 1 and its "local" a nestling.
bbl_codes <- list(
  sex = c("0" = "unknown", "4" = "male", "5" = "female", "6" = "male", "7" = "female"),
  age = c(
    "0" = "unknown", "1" = "after year 1", "2" = "year 1", "3" = "juvenile", "4" = "nestling",
    "5" = "year 2", "6" = "after year 2", "7" = "year 3", "8" = "after year 3"
  ),
  # Three codes each, for a band that is of unknown fate, left on or removed.
  condition = stats::setNames(
    rep(c("unknown", "dead", "alive, released", "alive, in captivity", "alive"), each = 3L), 0:14
  ),
  # Half the diagonal in km of a block of 1, 10 or 60 minutes, or 10 by 60 (33), at the equator.
  # The other codes stand for towns, counties, states and countries.
  position_accuracy = c(
    "0" = 0, "1" = 1.3, "10" = 13, "60" = 79, "33" = 56, "7" = NA, "8" = NA, "11" = NA, "12" = NA,
    "72" = NA
  )
)

# Looks codes up in a table. Returns `value`, which is `unknown` for an empty or unlisted code, and
# `notes` on the unlisted ones.
decode <- function(text, table, line, field, unknown = NA, action = "mended") {
  codes <- unique(text)
  index <- match(text, codes)
  at <- match_code(codes, table)
  unlisted <- is.na(at) & !is_blank(codes)
  reason <- if (action == "mended") "not a known code, read as unknown" else "not a known code"
  list(
    value = replace(unname(table)[at], is.na(at), unknown)[index],
    notes = note_where(unlisted[index], line, field, text, reason, action)
  )
}

match_code <- function(codes, table) {
  key <- sub("^0+(?=[0-9])", "", sub("[.,]0+$", "", upper_case(codes)), perl = TRUE)
  match(key, upper_case(names(table)))
}

# Whether a bird could fly. A "juvenile" may be either, and so may an age in the user's own words.
is_fully_grown <- function(age) {
  by_value(age, function(ages) {
    grown <- grepl("^(after )?year [0-9]+$|^fully grown$", ages)
    ifelse(grown | ages == "nestling", grown, NA)
  })
}

# "young" up to the end of the year of hatching.
age_class <- function(age) {
  by_value(age, function(ages) {
    class <- rep(NA_character_, length(ages))
    class[grepl("^(after )?year [0-9]+$|^adult$", ages)] <- "adult"
    replace(class, ages %in% c("nestling", "juvenile", "year 1", "young"), "young")
  })
}

condition_event <- function(condition) {
  by_value(condition, function(words) {
    event <- rep("unknown", length(words))
    for (state in c("alive", "sick", "dead")) event[grepl(state, words, fixed = TRUE)] <- state
    event
  })
}
