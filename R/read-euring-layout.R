# Telling the EURING layouts apart and cutting their lines into fields.

# Returns `fields` (named columns of text), the `line` of each row, and `notes`. Working in blocks
# keeps time in proportion to size: R slows down once it holds a million distinct long strings.
# `advance` is told the share of the file that has been read.
read_euring_fields <- function(path, encoding, advance, block = 20000L) {
  source <- open_lines(path, encoding)
  on.exit(close(source$connection))
  lines <- next_lines(source, n = block)
  layout <- find_euring_layout(lines$text, path)
  if (isTRUE(layout$quoted)) {
    # A quoted field may run on from one block into the next.
    rest <- next_lines(source, length(lines$line))
    lines <- list(
      text = c(lines$text, rest$text), line = c(lines$line, rest$line),
      notes = rbind(lines$notes, rest$notes)
    )
  }
  blocks <- list()
  while (length(lines$line)) {
    blocks[[length(blocks) + 1L]] <- split_euring(lines, layout, path)
    advance(seek(source$connection) / source$size)
    lines <- next_lines(source, max(lines$line), block)
  }
  list(
    fields = bind_euring_blocks(blocks, fixed = !nzchar(layout$separator)),
    line = unlist(lapply(blocks, `[[`, "line")), notes = gather_notes(blocks)
  )
}

bind_euring_blocks <- function(blocks, fixed) {
  column <- function(i) {
    unlist(lapply(blocks, \(part) part$fields[i][[1L]] %||% character(length(part$line))))
  }
  if (fixed) {
    runs <- euring_runs()
    fields <- lapply(seq_along(runs), \(i) by_value(column(i), cut_run, runs[[i]]))
    fields <- unlist(fields, recursive = FALSE)
  } else {
    # Files of one code get the same columns, however many optional fields they leave out.
    width <- max(vapply(blocks, \(part) length(part$fields), 1L))
    fields <- lapply(seq_len(c(33L, 60L, 64L)[findInterval(width, c(0L, 34L, 61L))]), column)
  }
  stats::setNames(fields, scheme_table("euring-fields")$field[seq_along(fields)])
}

split_euring <- function(lines, layout, path) {
  text <- lines$text
  line <- lines$line
  empty <- is_empty_line(text)
  # Damaged records also come before the first whole one. Only they hold long runs of digits.
  title <- line < layout$first & !empty
  title[title] <- !grepl("[0-9]{7}", text[title])
  rows <- which(!empty & !title)
  table <- if (nzchar(layout$separator)) {
    split_euring_separated(text[rows], line[rows], layout, path)
  } else {
    split_euring_fixed(text[rows], line[rows])
  }
  table$notes <- rbind(
    lines$notes, table$notes,
    note_where(title, line, NA, text, "a title or header", "skipped"),
    note_where(empty, line, NA, text, "empty", "skipped")
  )
  table
}

# The layout that most of the first lines have: its `separator` ("" for fixed width), whether
# fields may be `quoted`, its usual `width` in fields, and the `first` line that has it.
find_euring_layout <- function(text, path) {
  text <- utils::head(text, 5000L)
  patterns <- c(
    sprintf("^ *\"?[A-Za-z]{3}\"? *[%1$s](?=.*[0-9]{4})([^%1$s]*[%1$s]){28}", separators),
    "^\\h*\"?[A-Za-z]{3}[^|;,\\t]{40}[0-9 ]{8}[^|;,\\t]{9}[-+. ][^|;,\\t]{20}"
  )
  hits <- lapply(patterns, grep, x = text, perl = TRUE)
  best <- which.max(lengths(hits))
  rows <- hits[[best]]
  if (length(rows) == 0L) {
    abort(c(
      "{.file {path}} holds no records in the EURING 2000, 2000+ or 2020 code.",
      x = "It starts {quoted(substr(text[!is_empty_line(text)][1L], 1L, 50L))}.",
      i = "A record has 94 characters, or 60 or 64 fields separated by {.val |}.",
      i = "For a sheet in a layout of your own use {.fn read_records}."
    ))
  }
  separator <- c(separators, "")[best]
  layout <- list(separator = separator, first = rows[1L])
  if (nzchar(separator)) {
    # The code itself knows no quoting, so with pipes only a quoted scheme shows that it is in use.
    layout$quoted <- separator != "|" || all(grepl("^ *\"", text[rows]))
    sample <- text[rows]
    layout$width <- most_common(
      if (layout$quoted) count_fields(mark_fields(sample, separator)) else count_fields(sample, "|")
    )
  }
  layout
}

split_euring_separated <- function(text, line, layout, path) {
  if (layout$quoted) {
    rows <- mark_records(text, line, layout$separator, layout$width)
  } else {
    rows <- list(text = text, line = line, count = count_fields(text, "|", layout$width))
  }
  separator <- if (layout$quoted) field_mark else "|"
  over <- which(rows$count > 64L)
  surplus <- sprintf("^((?:[^%1$s]*[%1$s]){63}[^%1$s]*)[%1$s ]*$", separator)
  rows$text[over] <- sub(surplus, "\\1", rows$text[over], perl = TRUE)
  count <- replace(rows$count, over, count_fields(rows$text[over], separator))
  usual <- rows$count %in% c(layout$width, 60L, 64L)
  # Past field 60 lie the decimal coordinates, which a stray separator or a cut would change.
  bad <- count < 30L | count > 64L | (!usual & (count < 33L | count > 60L | layout$width > 60L))
  odd <- which(bad | !usual)
  notes <- note(
    rows$line[odd], NA, gsub(separator, "|", rows$text[odd], fixed = TRUE),
    sprintf("%d fields instead of %d", rows$count[odd], min(max(layout$width, 33L), 64L)),
    ifelse(bad[odd], "set aside", "mended")
  )
  fields <- split_fields(rows$text[!bad], count[!bad], max(count[!bad], 33L), path, separator)
  list(
    fields = if (layout$quoted) lapply(fields, by_value, unquote) else fields,
    line = rows$line[!bad], notes = rbind(rows$notes, notes)
  )
}

# The fixed-width EURING 2000 code.
split_euring_fixed <- function(text, line) {
  odd <- which(nchar(text) != 94L)
  text[odd] <- unquote(sub("[\\h,;]+$", "", trim_spaces(text[odd]), perl = TRUE))
  odd <- odd[nchar(text[odd]) != 94L]
  # The last 13 characters are derived by the databank, and some schemes leave them out. Digits
  # there in a line of another length mean that a character was lost or gained further left.
  whole <- grepl("^.{80}[0-9][^0-9]{0,12}$", text[odd], perl = TRUE)
  bad <- odd[!whole]
  notes <- rbind(
    note(line[bad], NA, text[bad], sprintf("%d characters instead of 94", nchar(text[bad]))),
    note_where(
      whole, line[odd], NA, text[odd], "distance, direction and elapsed time are cut", "mended"
    )
  )
  if (length(bad)) {
    text <- text[-bad]
    line <- line[-bad]
  }
  runs <- lapply(euring_runs(), \(run) substr(text, min(run$first), max(run$last)))
  list(fields = runs, line = line, notes = notes)
}

# Neighbouring fields that take few values together. Each such run is cut out of the lines whole,
# and only its distinct values are cut into fields.
euring_runs <- function() {
  openers <- c(
    "ring", "ring_verification", "manipulated", "date", "date_accuracy", "coordinates",
    "position_accuracy", "distance", "direction", "elapsed"
  )
  listed <- stats::na.omit(scheme_table("euring-fields"))
  width <- as.integer(listed$width)
  fields <- new_table(name = listed$field, first = cumsum(width) - width + 1L, last = cumsum(width))
  unname(split(fields, cumsum(fields$name %in% openers)))
}

cut_run <- function(text, run) {
  offset <- run$first[1L] - 1L
  lapply(seq_len(nrow(run)), function(i) {
    field <- substr(text, run$first[i] - offset, run$last[i] - offset)
    # Spaces in a date hold its digits in place.
    spaced <- if (run$name[i] != "date") grep(" ", field, fixed = TRUE)
    replace(field, spaced, trim_spaces(field[spaced]))
  })
}
