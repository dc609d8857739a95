# Numbers, counts and lists as words, for messages, reports and figures.

# "a, b, c and 4 more", for naming rows or labels without flooding the screen.
some_of <- function(x, most = 5L) {
  if (length(x) > most) {
    return(paste(paste(x[seq_len(most)], collapse = ", "), "and", length(x) - most, "more"))
  }
  if (length(x) < 2L) {
    return(paste(x, collapse = ""))
  }
  paste(paste(x[-length(x)], collapse = ", "), "and", x[length(x)])
}

quoted <- function(x) encodeString(as.character(x), quote = "\"")

thousands_mark <- function() if (identical(getOption("OutDec"), ",")) " " else ","

with_commas <- function(x) format(x, big.mark = thousands_mark(), scientific = FALSE, trim = TRUE)

# "row 3 (-1)" or "rows 3 (-1) and 7 (2.5)".
name_rows <- function(rows, values = NULL, noun = "row") {
  shown <- if (is.numeric(rows)) format(rows, scientific = FALSE, trim = TRUE) else rows
  if (!is.null(values)) {
    shown <- paste0(shown, " (", if (is.numeric(values)) values else quoted(values), ")")
  }
  paste0(noun, if (length(rows) != 1L) "s", " ", some_of(shown))
}

plural_of <- function(column) {
  if (column %in% c("origin", "region", "season", "site", "age")) {
    return(paste0(column, "s"))
  }
  if (column == "species") column else sprintf("values of `%s`", column)
}

count_of <- function(n, noun) paste0(with_commas(n), " ", noun, if (n != 1) "s")

# Three significant digits.
short_number <- function(x) {
  mark <- thousands_mark()
  vapply(x, function(one) format(signif(one, 3L), scientific = 3L, big.mark = mark), character(1))
}

# "Apparent survival"
parameter_title <- function(parameter) {
  sub("^(.)", "\\U\\1", gsub("_", " ", parameter, fixed = TRUE), perl = TRUE)
}

name_birds <- function(birds) {
  paste0(count_of(length(birds), "bird"), " (", some_of(quoted(as_label(birds)), 10L), ")")
}

# "dead: 3 and sick: 1" from named counts.
list_counts <- function(counts) some_of(paste0(names(counts), ": ", with_commas(c(counts))), 12L)

describe_range <- function(x) {
  if (all(is.na(x))) "none" else paste(unique(format(range(x, na.rm = TRUE))), collapse = " to ")
}
