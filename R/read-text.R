# From a file's bytes to lines of UTF-8 text: compression, byte-order marks, code pages, line ends.

file_limits <- list(bytes = 2^30, lines = 1e7, line_bytes = 1e5, cells = 5e8, occasions = 200)

check_path <- function(path) {
  if (!is.character(path) || length(path) != 1L || is.na(path)) {
    abort_argument("path", "the name of one file", path)
  }
  if (!utils::file_test("-f", path) || file.access(path, 4L) != 0L) {
    abort(c(
      "There is no readable file {.file {path}}.",
      i = "Check the name. Relative names start from {.file {getwd()}}."
    ))
  }
  if (file.size(path) == 0) {
    abort(c("{.file {path}} is empty.", i = "Export or download it again."))
  }
  check_limit(file.size(path), "bytes", path)
  path
}

check_limit <- function(size, unit, path) {
  if (size > file_limits[[unit]]) {
    abort(c(
      "{.file {path}} holds more than the limit of {with_commas(file_limits[[unit]])} {unit}.",
      i = "Split it, by species for example, and read the parts."
    ))
  }
}

abort_long_line <- function(line, path) {
  abort(c(
    "Line {line} of {.file {path}} is too long.",
    x = "The limit for one line is {with_commas(file_limits$line_bytes)} bytes.",
    i = "Check that this is a text file with one record on each line."
  ))
}

check_encoding <- function(encoding) {
  is_known <- function() tryCatch(is.character(iconv("", encoding, "UTF-8")), error = \(e) FALSE)
  if (!is.null(encoding) && !(is.character(encoding) && length(encoding) == 1L && is_known())) {
    abort_argument("encoding", "one name from iconvlist(), such as \"windows-1250\"", encoding)
  }
  encoding
}

starts_with_bytes <- function(bytes, prefix) {
  length(bytes) >= length(prefix) && all(bytes[seq_along(prefix)] == as.raw(prefix))
}

# Both .xlsx (a zip archive) and .xls.
is_workbook <- function(path) {
  bytes <- readBin(normalizePath(path), "raw", 4L)
  starts_with_bytes(bytes, c(0x50, 0x4b, 3, 4)) ||
    starts_with_bytes(bytes, c(0xd0, 0xcf, 0x11, 0xe0))
}

# Opens a file to be read in blocks of lines. The caller closes its `connection`.
open_lines <- function(path, encoding = NULL) {
  bytes <- read_bytes(path)
  wide <- wide_encoding(bytes)
  if (!is.null(wide)) {
    bytes <- narrow_bytes(bytes, wide, path)
  }
  if (!is.null(wide) || starts_with_bytes(bytes, c(0xef, 0xbb, 0xbf))) {
    encoding <- "UTF-8"
  }
  # R strings cannot hold a zero byte. Another control character has its line set aside instead.
  zeros <- grepRaw(as.raw(0), bytes, fixed = TRUE, all = TRUE)
  if (length(zeros)) bytes[zeros] <- as.raw(1)
  list(connection = rawConnection(bytes), size = length(bytes), encoding = encoding, path = path)
}

# The next `n` lines after the `done` that were read: `text`, `line` and `notes`. A line that is no
# text is emptied.
next_lines <- function(source, done = 0L, n = min(source$size, file_limits$lines) + 1) {
  text <- readLines(source$connection, n, warn = FALSE)
  line <- done + seq_along(text)
  check_limit(done + length(text), "lines", source$path)
  long <- which(nchar(text, "bytes") > file_limits$line_bytes)
  if (length(long)) abort_long_line(line[long[1L]], source$path)
  decode_lines(text, line, source$encoding)
}

read_lines <- function(path, encoding = NULL) {
  source <- open_lines(path, encoding)
  on.exit(close(source$connection))
  next_lines(source)
}

# gzfile() also reads bzip2, xz and plain files. Reading an archive in pieces
# stops it from unpacking past the limit.
read_bytes <- function(path) {
  start <- read_start(path, 5 * file_limits$line_bytes)
  if (length(start) > 4 * file_limits$line_bytes && !any(start == 10 | start == 13)) {
    abort_long_line(1L, path)
  }
  if (identical(start, readBin(normalizePath(path), "raw", 5 * file_limits$line_bytes))) {
    return(readBin(normalizePath(path), "raw", file.size(path)))
  }
  connection <- gzfile(normalizePath(path), "rb")
  on.exit(close(connection))
  pieces <- list(raw())
  size <- 0
  while (length(piece <- read_piece(connection, 2^22, path))) {
    size <- size + length(piece)
    check_limit(size, "bytes", path)
    pieces[[length(pieces) + 1L]] <- piece
  }
  bytes <- unlist(pieces)
  if (is_cut_gzip(path, bytes)) abort_damaged(path)
  bytes
}

read_start <- function(path, n) {
  connection <- gzfile(normalizePath(path), "rb")
  on.exit(close(connection))
  read_piece(connection, n, path)
}

read_piece <- function(connection, n, path) {
  piece <- tryCatch(readBin(connection, "raw", n), warning = \(w) NULL, error = \(e) NULL)
  piece %||% abort_damaged(path)
}

abort_damaged <- function(path) {
  abort(c("The compressed file {.file {path}} is cut or damaged.", i = "Fetch it again."))
}

# R reads a cut gzip file up to the cut without a word. A whole one ends in the unpacked length,
# where a cut one has noise. If several were joined, it is the length of the last alone.
is_cut_gzip <- function(path, bytes) {
  connection <- file(normalizePath(path), "rb", raw = TRUE)
  on.exit(close(connection))
  if (!starts_with_bytes(readBin(connection, "raw", 2L), c(0x1f, 0x8b))) {
    return(FALSE)
  }
  seek(connection, max(file.size(path) - 4, 0))
  stated <- sum(as.integer(readBin(connection, "raw", 4L))[1:4] * 256^(0:3), na.rm = TRUE)
  ends_line <- as.integer(bytes[length(bytes)]) %in% c(0L, 10L, 13L)
  stated > length(bytes) || (stated < length(bytes) && !ends_line)
}

# UTF-16 and UTF-32 show by their mark, or by the zero bytes that pad every Latin letter.
wide_encoding <- function(bytes) {
  marks <- list(
    "UTF-32LE" = c(0xff, 0xfe, 0, 0), "UTF-32BE" = c(0, 0, 0xfe, 0xff),
    "UTF-16LE" = c(0xff, 0xfe), "UTF-16BE" = c(0xfe, 0xff)
  )
  marked <- vapply(marks, starts_with_bytes, logical(1), bytes = bytes)
  if (any(marked)) {
    return(names(marks)[marked][1L])
  }
  pairs <- matrix(bytes[seq_len(2L * min(length(bytes) %/% 2L, 1000L))], nrow = 2L)
  padded <- rowSums(pairs == as.raw(0)) > ncol(pairs) / 2
  if (sum(padded) == 1L) c("UTF-16BE", "UTF-16LE")[padded]
}

narrow_bytes <- function(bytes, encoding, path) {
  text <- tryCatch(iconv(list(bytes), encoding, "UTF-8"), error = function(e) NA)
  if (is.na(text)) {
    abort(c(
      "{.file {path}} starts as {encoding} text but is cut or damaged.",
      i = "Save it again as UTF-8."
    ))
  }
  charToRaw(text)
}

decode_lines <- function(text, line, encoding) {
  rows <- grep("[^\\t\\x20-\\x7e]", text, perl = TRUE, useBytes = TRUE)
  # Files that were joined have a mark at each seam, and DOS ends a file with Ctrl-Z.
  odd <- gsub("^(\\xef\\xbb\\xbf)+|\\x1a$", "", text[rows], perl = TRUE, useBytes = TRUE)
  guessed <- is.null(encoding) & !validUTF8(odd)
  decoded <- iconv(odd, encoding %||% "UTF-8", "UTF-8")
  # Beside accents in UTF-8, a stray byte is damage and no sign of a code page.
  guessed <- guessed & !grepl("[\\xc3-\\xc5][\\x80-\\xbf]", odd, perl = TRUE, useBytes = TRUE)
  decoded[guessed] <- iconv(odd[guessed], "CP1252", "UTF-8", sub = "?")
  broken <- is.na(decoded) | !validUTF8(decoded) |
    grepl("[\\x01-\\x08\\x0e-\\x1f]", decoded, perl = TRUE, useBytes = TRUE)
  text[rows] <- usual_characters(replace(decoded, broken, ""))
  shown <- encodeString(iconv(odd, "latin1", "ASCII", sub = "byte"))
  list(text = text, line = line, notes = rbind(
    note_where(broken, line[rows], NA, shown, "holds bytes that are not text; see `encoding`"),
    note_where(
      guessed, line[rows], NA, decoded,
      "not UTF-8, so read as Windows-1252; give `encoding` if letters are wrong", "mended"
    )
  ))
}

# One spelling for text that looks the same, so that a label does not fall into two groups.
usual_characters <- function(text) {
  # No-break spaces, and the full-width stop, minus, digits and letters of East Asian keyboards.
  wide <- c(0xff0d:0xff0e, 0xff10:0xff19, 0xff21:0xff3a, 0xff41:0xff5a)
  plain <- intToUtf8(c(wide[1L] - 0xfee0, 32, 32, wide[-1L] - 0xfee0))
  composed(chartr(intToUtf8(c(wide[1L], 0xa0, 0x202f, wide[-1L])), plain, text))
}
