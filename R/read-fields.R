# From lines to columns of text. data.table::fread() does the splitting, but is handed only lines
# of one known width, so that none of its guesses about headers, quotes or ragged lines can drop
# or shift a line unseen.

separators <- c("\t", ";", "|", ",")

# Stands for a separator outside quotes. No line holds it: see decode_lines().
field_mark <- "\x1f"

# A quote protects separators only if it opens a field and its partner closes that field.
mark_fields <- function(text, separator) {
  pattern <- sprintf(
    "(?<![^%1$s]) *\"(?:[^\"]++|\"\")*+\" *(?![^%1$s])(*SKIP)(*FAIL)|[%1$s]", separator
  )
  marked <- gsub(pattern, field_mark, text, perl = TRUE, useBytes = TRUE)
  `Encoding<-`(marked, "UTF-8")
}

# Confirming the `usual` number of fields is much quicker than counting them.
count_fields <- function(text, separator = field_mark, usual = 1L) {
  usual <- min(usual, 200L)
  pattern <- sprintf("^(?:[^%1$s]*+[%1$s]){%2$d}[^%1$s]*+$", separator, usual - 1L)
  other <- which(!grepl(pattern, text, perl = TRUE, useBytes = TRUE))
  kept <- gsub(sprintf("[^%s]+", separator), "", text[other], perl = TRUE, useBytes = TRUE)
  replace(rep(usual, length(text)), other, nchar(kept, "bytes") + 1L)
}

# Marks the fields of every line, and joins the lines of a record whose quoted field holds line
# breaks. Returns `text`, `line`, `count` (of fields) and `notes`.
mark_records <- function(text, line, separator, width) {
  marked <- mark_fields(text, separator)
  count <- count_fields(marked, usual = width)
  unclosed <- "(^|\\x1f) *\"(?:[^\"]++|\"\")*+$"
  first <- grep(unclosed, marked, perl = TRUE)
  odd <- if (length(first)) which(count_fields(text, "\"") %% 2L == 0L) else integer()
  last <- odd[findInterval(first, odd) + 1L]
  # Stray quotes must not swallow whole records. A line break in the first column leaves a line with
  # all its fields, and cannot be told from two damaged lines, so that line is set aside.
  whole <- cumsum(count >= width)
  likely <- which(last - first <= 50L & whole[last] == whole[first])
  ends <- last[which(count[first] == 1L & last == first + 1L & count[last] >= width)]
  spans <- Map(seq.int, first[likely], last[likely])
  joined <- mark_fields(vapply(spans, \(rows) paste(text[rows], collapse = " "), ""), separator)
  absorbed <- logical(length(text))
  reason <- rep(NA_character_, length(text))
  reason[first] <- "a quote is never closed, so it is read as a letter"
  for (i in which(count_fields(joined) == width & !grepl(unclosed, joined, perl = TRUE))) {
    rows <- spans[[i]]
    if (absorbed[rows[1L]]) next
    marked[rows[1L]] <- joined[i]
    count[rows[1L]] <- width
    absorbed[rows[-1L]] <- TRUE
    reason[rows[1L]] <- sprintf("a quoted field runs on to line %d", line[max(rows)])
  }
  noted <- which(!is.na(reason) & !absorbed)
  list(
    text = marked[!absorbed], line = line[!absorbed], count = count[!absorbed],
    notes = rbind(
      note(line[noted], NA, text[noted], reason[noted], "mended"),
      note_where(absorbed, line, NA, text, "read as part of the line before", "skipped"),
      note(line[ends], NA, text[ends], "the first field seems to start on the line before")
    )
  )
}

# A list of `width` columns. Short lines are filled with empty fields; none may be longer.
split_fields <- function(text, count, width, path, separator = field_mark) {
  check_limit(as.numeric(length(text)) * width, "cells", path)
  if (length(text) == 0L) {
    return(rep(list(character()), width))
  }
  short <- which(count < width)
  text[short] <- paste0(text[short], strrep(separator, width - count[short]))
  scratch <- tempfile()
  on.exit(unlink(scratch))
  writeLines(text, scratch, useBytes = TRUE)
  columns <- data.table::fread(
    file = scratch, sep = separator, quote = "", header = FALSE, skip = 0L, dec = ".",
    colClasses = "character", na.strings = NULL, encoding = "UTF-8", strip.white = TRUE,
    showProgress = FALSE, data.table = FALSE, nThread = 1L
  )
  if (!identical(dim(columns), c(length(text), as.integer(width)))) {
    abort(c("{.file {path}} could not be split into fields.", i = "Save it again as a CSV file."))
  }
  unname(as.list(columns))
}

# Also undoes ="007", which is how people keep leading zeros safe from a spreadsheet.
unquote <- function(x) {
  inner <- grep("^\"(?:[^\"]++|\"\")*+\"$", x, perl = TRUE)
  x[inner] <- gsub("\"\"", "\"", substr(x[inner], 2L, nchar(x[inner]) - 1L), fixed = TRUE)
  trim_spaces(sub("^=\"([^\"]*)\"$", "\\1", x, perl = TRUE))
}

is_empty_line <- function(text) !grepl("[^\\h\\v,;|\"]", text, perl = TRUE)
