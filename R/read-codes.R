# The schemes' names and codes, which are tables in inst/schemes/ with the source of each row, and
# the words that all readers decode them to.

scheme_table <- function(name) {
  remembered(paste0("scheme_", name), {
    path <- system.file("schemes", paste0(name, ".csv"), package = "reencounter", mustWork = TRUE)
    utils::read.csv(path, colClasses = "character", na.strings = "")
  })
}

# The meanings of a field's codes, named by code: words, numbers or logicals. A position's accuracy
# is a radius in km (for a block, half its diagonal at the equator), and a date's is in days either
# side. NA is a known code that sets no bound.
scheme_codes <- function(scheme, field) {
  codes <- scheme_table("codes")
  rows <- codes$scheme == scheme & codes$field == field
  meaning <- utils::type.convert(codes$meaning[rows], as.is = TRUE)
  stats::setNames(if (is.integer(meaning)) as.numeric(meaning) else meaning, codes$code[rows])
}

# The meaning of each text, and NA for one that is not listed.
code_meaning <- function(text, scheme, field) {
  codes <- scheme_codes(scheme, field)
  by_value(text, \(values) list(unname(codes)[match_code(values, codes)]))[[1L]]
}

# For each role of a layout, the names that its column may have.
scheme_columns <- function(layout) {
  columns <- scheme_table("columns")
  columns <- columns[columns$layout == layout, ]
  split(columns$name, in_order(columns$role))
}

has_scheme_columns <- function(header, layout, roles) {
  vapply(scheme_columns(layout)[roles], \(names) any(name_key(names) %in% name_key(header)), TRUE)
}

# Looks codes up in a table. Returns `value`, which is `unknown` for an empty or unlisted code, and
# `notes` on the unlisted ones.
decode <- function(text, table, line, field, unknown = NA, action = "mended") {
  codes <- unique(text)
  index <- data.table::chmatch(text, codes)
  at <- match_code(codes, table)
  unlisted <- is.na(at) & !is_blank(codes)
  reason <- if (action == "mended") "not a known code, read as unknown" else "not a known code"
  list(
    value = replace(unname(table)[at], is.na(at), unknown)[index],
    notes = note_where(unlisted[index], line, field, text, reason, action)
  )
}

match_code <- function(codes, table) {
  key <- upper_case(plain_digits(sub("[.,]0+$", "", codes)))
  key <- sub("^0+(?=[0-9])", "", key, perl = TRUE)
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

released_by_ringer <- "alive, released by a ringer"

cause_names <- c(
  "shot", "found dead", "caught by a ringer", "seen", "trapped", "ring only", "other"
)

# How a bird came to be reported. EURING's code 20 stands for every bird that was taken on purpose,
# so only the condition tells a ringer's catch from a trapper's.
euring_cause <- function(text, state, by_ringer) {
  cause <- code_meaning(text, "euring", "cause")
  cause[which(by_ringer & cause %in% c(NA, "trapped"))] <- "caught by a ringer"
  first_known(cause, cause_of_state(state, parse_digits(text) %in% 0:98))
}

bbl_cause <- function(text, state) {
  listed <- names(scheme_codes("bbl", "cause"))
  code <- parse_digits(text)
  unlisted <- !code %in% c(NA, as.integer(listed))
  first_known(code_meaning(text, "bbl", "cause"), cause_of_state(state, unlisted))
}

# Where the condition is not known, "how obtained" may say that a bird was released or found dead.
bbl_state <- function(how, state) {
  implied <- code_meaning(how, "bbl", "state")
  rows <- which(state == "unknown" & !is.na(implied))
  replace(state, rows, implied[rows])
}

cause_of_state <- function(state, known) {
  replace(c("other", "found dead")[1L + (state == "dead")], !known, NA)
}

# A shared first four digits prove nothing: 01842 is another teal than 01840. Where EURING lists a
# species both in a broad sense and in a strict one, the broad code stands for both.
euring_species <- function(code) {
  listed <- scheme_table("euring-subspecies")
  by_value(code, \(codes) first_known(listed$species[match(codes, listed$subspecies)], codes))
}

# "Larus fuscus" from "Larus fuscus graellsii Brehm, 1857". Hybrids are left as they are.
binomial_name <- function(name) {
  by_value(name, \(names) sub("^(?!.* x )([A-Z][a-z]+ [a-z]{3,}) .*", "\\1", names, perl = TRUE))
}

# A line for the account of a file.
describe_subspecies <- function(given, species) {
  changed <- which(given != species)
  changed <- changed[!duplicated(given[changed])]
  if (length(changed)) {
    paste0("Subspecies: ", some_of(paste(given[changed], "counts as", species[changed])), ".")
  }
}
