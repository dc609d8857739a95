# The layouts of capture histories. Each reader returns, for each history and group, the `history`,
# its `line`, the number of birds `n` and `others` (further columns); and `notes`.

read_histories <- function(path, groups, covariates, sheet, encoding) {
  if (is_workbook(path) || !is.null(sheet)) {
    table <- read_sheet(path, history_spellings, sheet, encoding)
  } else {
    lines <- read_lines(path, encoding)
    text <- without_comments(lines$text, path)
    words <- strsplit(utils::head(text, 100L), "[\t;|,\"]")
    spaced <- strsplit(utils::head(text, 100L), "[\\h\"]+", perl = TRUE)
    has_header <- function(words) any(name_key(unlist(words)) %in% name_key(history_spellings))
    if (has_header(words) && max(lengths(words)) > 1L) {
      table <- read_sheet(path, history_spellings, NULL, encoding)
    } else if (has_header(spaced)) {
      text <- gsub("\\h+", "\t", trim_spaces(text), perl = TRUE)
      first <- match(TRUE, vapply(spaced, has_header, TRUE))
      header <- list(line = first, separator = "\t", width = count_fields(text[first], "\t"))
      table <- read_below_header(text, header, path)
    } else {
      return(read_inp(text, lines, groups, covariates, path))
    }
  }
  if (!is.null(c(groups, covariates))) {
    abort(c(
      "{.file {path}} is a table, whose columns have names of their own.",
      i = "Leave out {.arg groups} and {.arg covariates}, which are for .inp files."
    ))
  }
  history_table(table, path)
}

# Comments may run over several lines, whose numbers must stay as they are.
without_comments <- function(text, path) {
  if (!any(grepl("/*", text, fixed = TRUE))) {
    return(text)
  }
  open <- FALSE
  for (i in seq_along(text)) {
    line <- gsub("/[*].*?[*]/", " ", paste0(if (open) "/*", text[i]), perl = TRUE)
    open <- grepl("/*", line, fixed = TRUE)
    text[i] <- sub("/[*].*", "", line)
  }
  if (open) abort(c("A comment in {.file {path}} is never closed.", i = "End it with {.code */}."))
  text
}

history_table <- function(table, path) {
  spellings <- list(history = history_spellings, n = c("freq", "frequency", "n", "count"))
  table$at <- locate_columns(table$header, spellings, path)
  if (!has_role(table, "history")) {
    abort(c(
      "{.file {path}} has no column of histories.",
      x = "Its columns are {.val {table$header}}.",
      i = "Call it {.val ch}."
    ))
  }
  text <- if (has_role(table, "n")) role_text(table, "n") else rep("1", length(table$line))
  n <- parse_frequency(text)
  others <- setdiff(seq_along(table$header), table$at)
  list(
    history = role_text(table, "history"), line = table$line, n = replace(n, is.na(n), 0L),
    others = stats::setNames(table$columns[others], table$header[others]),
    notes = rbind(
      table$notes, note_short_lines(table, table$at),
      note_where(is.na(n), table$line, role_field(table, "n"), text, "not a number of birds")
    )
  )
}

parse_frequency <- function(text) {
  parse_digits(sub("^-", "", text)) * ifelse(startsWith(text, "-"), -1L, 1L)
}

read_inp <- function(text, lines, groups, covariates, path) {
  ended <- grepl("[0-9A-Za-z]\\h+[-+0-9.][^;]*;\\h*$", text, perl = TRUE)
  text <- trim_spaces(sub(";\\h*$", "", text, perl = TRUE))
  likely <- ended | grepl("^[0-9A-Za-z.]*[0-9][0-9A-Za-z.]*(\\h+[-+0-9.,]+)*$", text, perl = TRUE)
  filled <- !is_empty_line(text)
  if (!isTRUE(mean(likely[filled]) > 0.5)) {
    abort(c(
      "{.file {path}} holds no capture histories.",
      i = "A line is like {.code 10100 2 1;}, or the file is a table with a column {.val ch}."
    ))
  }
  empty <- !filled | (cumsum(likely) == 0L & !grepl("^[0-9.]{2}", text))
  line <- lines$line
  words <- strsplit(text, "\\h+", perl = TRUE)
  width <- most_common(lengths(words)[likely])
  whole <- lengths(words) == width & likely
  cells <- matrix(unlist(words[whole]), ncol = width, byrow = TRUE)
  if (width == 1L) cells <- cbind(cells, "1")
  n_groups <- check_groups(cells[, -1L, drop = FALSE], groups, covariates, path)
  n <- matrix(parse_frequency(cells[, 1L + seq_len(n_groups)]), ncol = n_groups)
  row <- rep(seq_len(nrow(cells)), each = n_groups)
  others <- lapply(stats::setNames(seq_along(covariates), covariates), function(i) {
    parse_decimal(cells[row, 1L + n_groups + i])
  })
  if (n_groups > 1L || !is.null(groups)) {
    others <- c(list(group = rep(groups %||% as.character(seq_len(n_groups)), nrow(cells))), others)
  }
  list(
    history = cells[row, 1L], line = line[whole][row], n = c(t(replace(n, is.na(n), 0L))),
    others = others, notes = rbind(
      lines$notes, note_where(empty, line, NA, lines$text, "a comment or title", "skipped"),
      note_where(!whole & !empty, line, NA, text, "not a history with the usual count of numbers"),
      note_where(is.na(rowSums(n)), line[whole], NA, text[whole], "not a number of birds")
    )
  )
}

# Returns the number of groups. A covariate that is taken for a group would count birds twice.
check_groups <- function(numbers, groups, covariates, path) {
  n_groups <- ncol(numbers) - length(covariates)
  counts <- matrix(parse_frequency(numbers[, seq_len(max(n_groups, 0L))]), nrow(numbers))
  named <- is.null(groups) || length(groups) == n_groups
  if (n_groups < 1L || !named || any(colMeans(is.na(counts)) > 0.25)) {
    abort(c(
      "The numbers in {.file {path}} do not fit the groups and covariates.",
      x = "The first history is followed by {some_of(numbers[1L, ], 8L)}.",
      i = "Name each column of birds in {.arg groups}, and each further one in {.arg covariates}."
    ))
  }
  single <- apply(counts, 1L, \(row) cumsum(abs(row)) == 1L)
  if (is.null(groups) && n_groups > 1L && any(rowMeans(single)[-n_groups] %in% 1)) {
    warn(c(
      "Each line starts with one bird, so the numbers after it may be covariates.",
      i = "They are read as birds of further groups. Give {.arg groups} or {.arg covariates}."
    ))
  }
  n_groups
}
