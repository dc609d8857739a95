# A table with a header, from delimited text or a workbook. A "sheet" is a list of `header`,
# `header_line`, `columns` (of text), `line` and `count` (of fields) for each row, `notes`, and the
# `decimal_mark` to expect, which is sure only for a workbook.

# `known` are the column names that the caller looks for; they tell the header from title rows.
read_sheet <- function(path, known, sheet = NULL, encoding = NULL) {
  check_path(path)
  check_encoding(encoding)
  workbook <- is_workbook(path)
  if (!workbook && !is.null(sheet)) {
    abort(c("{.file {path}} is not an Excel workbook.", i = "Leave out {.arg sheet}."))
  }
  lines <- if (workbook) read_workbook_lines(path, sheet) else read_lines(path, encoding)
  header <- find_header(lines$text, name_key(known), if (workbook) "\t" else separators, path)
  result <- read_below_header(lines$text, header, path)
  result$notes <- rbind(lines$notes, result$notes)
  result$decimal_mark <- if (header$separator == ";") "," else "."
  result$workbook <- workbook
  result
}

# What is left of a name without case, spaces and punctuation.
name_key <- function(x) gsub("[^\\p{L}\\p{N}]", "", tolower(x), perl = TRUE)

# Among the first rows, the header is the one with most known names; failing that, the first that
# is as full as the rows around it.
find_header <- function(text, known, separators, path) {
  line <- utils::head(which(!is_empty_line(utils::head(text, 5000L))), 100L)
  candidates <- lapply(separators, function(separator) {
    marked <- mark_fields(text[line], separator)
    cells <- lapply(strsplit(marked, field_mark, fixed = TRUE), unquote)
    count <- count_fields(marked)
    filled <- vapply(cells, \(row) 1L + sum(nzchar(row[-1L])), 1L)
    data.frame(
      separator = rep(separator, length(line)), line = line, width = count,
      known = vapply(cells, \(row) sum(known %in% name_key(row)), 1L),
      filled = pmin(filled, max(most_common(count[count > 1L]), 0L)),
      support = rep(sum(count > 1L), length(line))
    )
  })
  candidates <- do.call(rbind, candidates)
  candidates <- candidates[candidates$filled > 1L, ]
  if (nrow(candidates) == 0L) {
    abort(c(
      "{.file {path}} holds no table.",
      i = "It needs a header and at least two columns, separated by commas, semicolons or tabs."
    ))
  }
  candidates[order(-candidates$known, -candidates$support, -candidates$filled)[1L], ]
}

read_below_header <- function(text, header, path) {
  above <- seq_len(header$line - 1L)
  line <- seq.int(header$line, length(text))
  rows <- mark_records(text[line], line, header$separator, header$width)
  # Separators with nothing between them at the end of a line are not fields.
  over <- which(rows$count > header$width)
  rows$text[over] <- sub("[\\x1f ]+$", "", rows$text[over], perl = TRUE)
  rows$count[over] <- pmax(count_fields(rows$text[over]), 1L)
  empty <- is_empty_line(text[rows$line])
  long <- rows$count > header$width
  keep <- !empty & !long
  columns <- split_fields(rows$text[keep], rows$count[keep], header$width, path)
  names <- vapply(columns, `[`, "", 1L)
  line <- rows$line[keep]
  is_header <- Reduce(`&`, Map(`==`, columns, names))
  used <- nzchar(names) | vapply(columns, \(column) any(nzchar(column)), logical(1))
  notes <- rbind(
    rows$notes,
    note(above, NA, text[above], "above the header", "skipped"),
    note_where(empty, rows$line, NA, text[rows$line], "empty", "skipped"),
    note_where(is_header & line > header$line, line, NA, text[line], "the header again", "skipped"),
    note_where(
      long & !empty, rows$line, NA, text[rows$line],
      "more fields than the header has; put quotes round text that holds the separator"
    )
  )
  if (all(is_header)) abort_nothing_read(notes, path)
  list(
    header = names[used], header_line = header$line,
    columns = lapply(columns[used], `[`, !is_header), line = line[!is_header],
    count = findInterval(rows$count[keep][!is_header], which(used)), notes = notes
  )
}

# A line with too few fields may have been cut. It is read only if it reaches the columns `needed`.
note_short_lines <- function(sheet, needed) {
  cut <- sheet$count < max(needed, na.rm = TRUE)
  short <- !cut & sheet$count < length(sheet$header)
  first <- sheet$columns[[1L]]
  rbind(
    note_where(cut, sheet$line, NA, first, "too few fields; the line may be cut"),
    note_where(short, sheet$line, NA, first, "last fields are missing, read as empty", "mended")
  )
}

# The rows of a worksheet as quoted, tab-separated lines, so that one path serves both formats.
read_workbook_lines <- function(path, sheet) {
  need_package("readxl", "to read Excel files")
  unreadable <- function(e) {
    abort(c(
      "{.file {path}} could not be opened as an Excel workbook.",
      x = "{conditionMessage(e)}",
      i = "If it is a zip archive, unpack it. Otherwise save it again as .xlsx or CSV."
    ))
  }
  format <- readxl::format_from_signature(path)
  if (identical(format, "xlsx")) {
    parts <- tryCatch(utils::unzip(path, list = TRUE), error = unreadable)
    check_limit(sum(parts$Length), "bytes", path)
  }
  # readxl trusts a file's ending over its content.
  copy <- tempfile(fileext = paste0(".", format))
  on.exit(unlink(copy))
  file.copy(path, copy)
  sheet <- choose_worksheet(sheet, tryCatch(readxl::excel_sheets(copy), error = unreadable), path)
  cells <- tryCatch(
    readxl::read_excel(
      copy, sheet,
      range = readxl::cell_rows(c(1L, NA)), col_names = FALSE, col_types = "list",
      .name_repair = "minimal"
    ),
    error = unreadable
  )
  fields <- lapply(unname(as.list(cells)), function(column) {
    sprintf("\"%s\"", gsub("\"", "\"\"", gsub("[\x01-\x1f]+", " ", cell_text(column))))
  })
  list(text = do.call(paste, c(fields, sep = "\t")))
}

choose_worksheet <- function(sheet, sheets, path) {
  if (is.null(sheet)) {
    if (length(sheets) > 1L) {
      inform("Reading {.val {sheets[1L]}}, the first of {length(sheets)} sheets: see {.arg sheet}.")
    }
    return(1L)
  }
  index <- if (is.character(sheet)) match(tolower(sheet), tolower(sheets)) else sheet
  if (!is_number(index) || !index %in% seq_along(sheets)) {
    abort(c(
      "{.arg sheet} must be the name or number of one sheet of {.file {path}}.",
      x = "It is {describe_value(sheet)}.",
      i = "The sheets are {.val {sheets}}."
    ))
  }
  index
}

cell_text <- function(cells) {
  kind <- vapply(cells, \(cell) if (is.na(cell)) "empty" else class(cell)[1L], "")
  values <- function(of) unlist(cells[kind %in% of])
  text <- character(length(cells))
  text[kind %in% c("character", "logical")] <- as.character(values(c("character", "logical")))
  text[kind == "numeric"] <- sprintf("%.15g", as.numeric(values("numeric")))
  text[kind == "POSIXct"] <- format(.POSIXct(as.numeric(values("POSIXct")), "UTC"))
  text
}
