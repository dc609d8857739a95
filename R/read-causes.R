# How a bird came to be reported, from the schemes' codes.

cause_names <- c(
  "shot", "found dead", "caught by a ringer", "seen", "trapped", "ring only", "other"
)

# EURING's circumstances. Code 20 stands for every bird that was taken on purpose, so only the
# condition tells a ringer's catch from a trapper's.
euring_cause <- function(text, state, by_ringer) {
  code <- parse_digits(text)
  cause <- cause_of_state(state, code %in% 0:98)
  cause[code %in% 20:26] <- "trapped"
  cause[which(by_ringer)] <- "caught by a ringer"
  cause[code %in% c(10:16, 19L)] <- "shot"
  cause[code %in% c(28:29, 80:89)] <- "seen"
  replace(cause, code %in% 2:3, "ring only")
}

# The Bird Banding Laboratory's "how obtained" for a banded bird that was trapped and released: 66,
# or in older records 89 (in another block) and 99 (in the same block).
bbl_recaptures <- c(66L, 89L, 99L)

# A skeleton, a letter that says only "obtained", and a band alone tell nothing of when a bird died.
bbl_undated <- c(50L, 56L, 98L)

bbl_cause <- function(text, state) {
  code <- parse_digits(text)
  cause <- cause_of_state(state, !code %in% c(NA, 56L))
  cause[code %in% c(1L, 91L)] <- "shot"
  cause[code %in% 4L] <- "trapped"
  cause[code %in% bbl_recaptures] <- "caught by a ringer"
  cause[code %in% c(29L, 52L, 58L)] <- "seen"
  replace(cause, code %in% c(50L, 98L), "ring only")
}

cause_of_state <- function(state, known) {
  replace(c("other", "found dead")[1L + (state == "dead")], !known, NA)
}
