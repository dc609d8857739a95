# Calendar months, the seasons made of them, and ringing months that share their proportions.

# 1 to 12 from numbers, English names or abbreviations; NA for anything else.
as_month <- function(x) {
  text <- sub("\\.$", "", tolower(trimws(as.character(x))))
  spellings <- c(1:12, sprintf("%02d", 1:12), tolower(month.name), tolower(month.abb), "sept")
  c(rep(1:12, 4L), 9L)[match(text, spellings)]
}
