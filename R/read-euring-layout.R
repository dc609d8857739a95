# Telling the EURING layouts apart and cutting their lines into fields.

# Returns `fields` (named columns of text), the `line` of each row, and `notes`.
split_euring <- function(text, path) {
  layout <- find_euring_layout(text, path)
  empty <- is_empty_line(text)
  # Damaged records also come before the first whole one. Only they hold long runs of digits.
  above <- seq_len(layout$first - 1L)
  titles <- above[!empty[above] & !grepl("[0-9]{7}", text[above])]
  line <- which(!replace(empty, titles, TRUE))
  table <- if (nzchar(layout$separator)) {
    split_euring_separated(text[line], line, layout, path)
  } else {
    split_euring_fixed(text[line], line)
  }
  table$notes <- rbind(
    table$notes,
    note(titles, NA, text[titles], "a title or header", "skipped"),
    note_where(empty, seq_along(text), NA, text, "empty", "skipped")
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
    shown <- which.min(is_empty_line(text))
    abort(c(
      "{.file {path}} holds no records in the EURING 2000, 2000+ or 2020 code.",
      x = if (length(text)) "Line {shown} starts {quoted(substr(text[shown], 1L, 50L))}.",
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

split_euring_fixed <- function(text, line) {
  odd <- which(nchar(text) != 94L)
  text[odd] <- unquote(sub("[\\h,;]+$", "", trim(text[odd]), perl = TRUE))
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
  list(fields = cut_euring_fields(text), line = line, notes = notes)
}

# Runs of fields that take few values together are cut out whole, and each distinct run is then
# cut into its fields only once.
cut_euring_fields <- function(text) {
  openers <- c(
    "ring", "ring_verification", "manipulated", "date", "date_accuracy", "coordinates",
    "position_accuracy", "distance", "direction", "elapsed"
  )
  last <- cumsum(euring_widths)
  first <- last - euring_widths + 1L
  runs <- lapply(split(names(last), cumsum(names(last) %in% openers)), function(run) {
    offset <- first[[run[1L]]] - 1L
    by_value(substr(text, offset + 1L, max(last[run])), function(values) {
      lapply(stats::setNames(nm = run), function(name) {
        field <- substr(values, first[[name]] - offset, last[[name]] - offset)
        # Spaces in a date hold its digits in place.
        spaced <- if (name != "date") grep(" ", field, fixed = TRUE)
        replace(field, spaced, trim(field[spaced]))
      })
    })
  })
  unlist(unname(runs), recursive = FALSE)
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
  width <- max(count[!bad], 33L)
  fields <- split_fields(rows$text[!bad], count[!bad], width, path, separator)
  # Files of one code get the same columns, however many optional fields they leave out.
  all_fields <- euring_fields[seq_len(c(33L, 60L, 64L)[findInterval(width, c(0L, 34L, 61L))])]
  fields <- c(fields, rep(list(character(sum(!bad))), length(all_fields) - width))
  list(
    fields = stats::setNames(fields, all_fields), line = rows$line[!bad],
    notes = rbind(rows$notes, notes)
  )
}
