# Excel workbooks, by way of readxl.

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
    worksheets <- parts[grepl("worksheets/[^/]*xml$", parts$Name), ]
    tryCatch(warn_of_error_cells(path, worksheets), error = unreadable)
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
  list(text = do.call(paste, c(fields, sep = "\t")), from_1904 = counts_from_1904(path, format))
}

# readxl applies a workbook's date system to cells formatted as dates, but does not tell it.
counts_from_1904 <- function(path, format) {
  if (format == "xls") {
    # The record DATEMODE: its type, its length and a 1.
    bytes <- readBin(normalizePath(path), "raw", file.size(path))
    at <- grepRaw(as.raw(c(0x22, 0, 2, 0)), bytes, fixed = TRUE)
    return(identical(bytes[at + 4L], as.raw(1)))
  }
  parts <- utils::unzip(path, list = TRUE)
  part <- parts[grep("(^|/)workbook[.]xml$", parts$Name)[1L], ]
  !is.na(part$Name) &&
    length(grepRaw("date1904=[\"'](1|true)", read_part(path, part$Name, part$Length))) > 0L
}

read_part <- function(path, name, size) {
  connection <- unz(path, name, "rb")
  on.exit(close(connection))
  readBin(connection, "raw", size)
}

# readxl cannot tell a cell such as #REF! from an empty one, and an empty count is zero.
warn_of_error_cells <- function(path, parts) {
  has_errors <- function(name, size) {
    length(grepRaw(" t=\"e\"", read_part(path, name, size), fixed = TRUE)) > 0L
  }
  if (any(unlist(Map(has_errors, parts$Name, parts$Length)))) {
    warn(c(
      "{.file {basename(path)}} has cells with errors such as #REF! or #N/A.",
      i = "They are read as empty. Check that none of them is in the table."
    ))
  }
}

choose_worksheet <- function(sheet, sheets, path) {
  if (is.null(sheet)) {
    if (length(sheets) > 1L) {
      inform("Reading {.val {sheets[1L]}}, the first of {length(sheets)} sheets: see {.arg sheet}.")
    }
    return(1L)
  }
  index <- if (is.character(sheet)) match(lower_case(sheet), lower_case(sheets)) else sheet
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
