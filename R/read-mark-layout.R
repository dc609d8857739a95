# Capture histories as MARK's input or as a table with a column of them. The reader of each layout
# returns what frequency_rows() does. `options` holds the arguments of read_mark().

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

refuse_summaries <- function(text, path) {
  for (name in Filter(\(name) has_statement(text, name), c("known fate", "nest survival"))) {
    abort(c(
      "{.file {path}} holds MARK's summary of {name} data, which none of the models takes.",
      i = "The models are for birds that may be missed. Fit these data in MARK."
    ))
  }
}

# From statements such as "glabel(1)=Adults;", which may stand in a comment.
group_labels <- function(text) {
  pattern <- "(?i)glabel\\h*[(]\\h*([0-9]+)\\h*[)]\\h*=\\h*([^;*]*[^;*\\h])"
  text <- grep("glabel", utils::head(text, 1000L), ignore.case = TRUE, value = TRUE)
  found <- unlist(regmatches(text, gregexpr(pattern, text, perl = TRUE)))
  stats::setNames(sub(pattern, "\\2", found, perl = TRUE), sub(pattern, "\\1", found, perl = TRUE))
}

# NULL unless a header names a column of histories.
table_of_histories <- function(text, lines, path) {
  words <- strsplit(utils::head(text, 100L), "[\t;|,\"]")
  spaced <- strsplit(utils::head(text, 100L), "[\\h\"]+", perl = TRUE)
  has_header <- function(words) any(name_key(unlist(words)) %in% name_key(history_spellings))
  if (has_header(words) && max(lengths(words)) > 1L && any(grepl("[\t;|,].", text))) {
    lines_as_sheet(lines, history_spellings, path)
  } else if (has_header(spaced)) {
    text <- gsub("\\h+", "\t", trim_spaces(text), perl = TRUE)
    first <- match(TRUE, vapply(spaced, has_header, TRUE))
    # write.table() leaves the row names without a heading.
    width <- count_fields(text[first], "\t")
    if (isTRUE(most_common(count_fields(text[-seq_len(first)], "\t")) == width + 1L)) {
      text[first] <- paste0("\t", text[first])
      width <- width + 1L
    }
    read_below_header(text, list(line = first, separator = "\t", width = width), path)
  }
}

frequency_spellings <- c("freq", "frequency", "n", "count")

history_table <- function(table, options) {
  if (!is.null(c(options$groups, options$covariates))) {
    abort(c(
      "{.file {options$path}} is a table, whose columns have names of their own.",
      i = "Leave out {.arg groups} and {.arg covariates}, which are for .inp files."
    ))
  }
  spellings <- list(history = history_spellings, n = frequency_spellings)
  table$at <- locate_columns(table$header, spellings, options$path)
  if (!has_role(table, "history")) {
    abort(c(
      "{.file {options$path}} has no column of histories.",
      x = "Its columns are {.val {table$header}}.",
      i = "Call it {.val ch}."
    ))
  }
  counts <- if (has_role(table, "n")) role_text(table, "n") else rep("1", length(table$line))
  others <- setdiff(seq_along(table$header), table$at)
  read <- frequency_rows(
    role_text(table, "history"), cbind(counts), table$line, NULL,
    stats::setNames(table$columns[others], table$header[others])
  )
  total <- by_value(table$columns[[1L]], is_total_label)
  notes <- rbind(note_short_lines(table, table$at), read$notes)
  read$notes <- rbind(
    table$notes, notes[!notes$line %in% table$line[total], ],
    note_where(total, table$line, NA, table$columns[[1L]], "totals", "skipped")
  )
  read
}

# For each history and group: the `history`, its `line`, the number of birds `n`, and `others`
# (further columns). `counts` is a matrix of text with a column for each of the `groups`.
frequency_rows <- function(history, counts, line, groups, others) {
  n <- matrix(parse_frequency(counts), nrow(counts))
  row <- rep(seq_along(history), each = ncol(n))
  bad <- max.col(is.na(n), "first")
  list(
    # People add quotes to keep a spreadsheet from dropping the leading zeros.
    history = gsub("^[\"']+|[\"';]+$", "", history)[row], line = line[row],
    n = c(t(replace(n, is.na(n), 0))),
    others = c(if (length(groups)) list(group = rep(groups, nrow(n))), lapply(others, `[`, row)),
    notes = note_where(
      is.na(rowSums(n)), line, NA, counts[cbind(seq_along(bad), bad)], "not a number of birds"
    )
  )
}

parse_frequency <- function(text) {
  by_value(c(text), function(values) {
    n <- parse_decimal(plain_digits(sub("^-", "", sub("\\h*;$", "", values, perl = TRUE))))
    list(replace(n, which(n != round(n) | n < 0), NA) * ifelse(startsWith(values, "-"), -1, 1))
  })[[1L]]
}

# The `words` of each line, its `text` and `line`, whether it `ended` with a semicolon, and
# whether it holds a `total`. A `delimited` file has commas or the like between its words.
split_history_lines <- function(text, lines) {
  ended <- grepl(";[\\h\"]*$", text, perl = TRUE)
  bare <- sub("\\h*;(\"?)\\h*$", "\\1", text, perl = TRUE)
  sample <- utils::head(bare[!is_empty_line(bare)], 200L)
  typical <- function(counts) if (length(counts)) stats::median(counts) else 0
  fields <- vapply(separators, \(separator) typical(count_fields(sample, separator)), 1)
  spaced <- typical(lengths(strsplit(trim_spaces(sample), "\\h+", perl = TRUE)))
  separator <- separators[which.max(fields)]
  # Tabs in an .inp file only line the numbers up.
  delimited <- max(fields) >= max(spaced, 2) && (separator != "\t" || mean(ended) < 0.5)
  words <- if (delimited) {
    if (separator == ";" && mean(ended) <= 0.9) bare <- text
    strsplit(paste0(mark_fields(bare, separator), field_mark), field_mark, fixed = TRUE)
  } else {
    strsplit(trim_spaces(bare), "\\h+", perl = TRUE)
  }
  words[is_empty_line(text)] <- list(character())
  line <- seq_along(text)
  words <- split(by_value(unlist(words), unquote), factor(rep(line, lengths(words)), line))
  total <- by_value(vapply(words, `[`, "", 1L, USE.NAMES = FALSE), is_total_label)
  list(
    words = unname(words), text = lines$text, line = line, ended = ended, total = total,
    delimited = delimited && (separator != "\t" || lines$workbook)
  )
}

read_inp <- function(rows, options) {
  words <- lapply(rows$words, \(row) row[nzchar(row)])
  word <- function(i) vapply(words, `[`, "", i)
  is_history <- grepl("^['\"]*[0-9A-Za-z.]*[0-9][0-9A-Za-z.]*['\"]*$", word(1L))
  counted <- grepl("^[-+]?[0-9.]", word(2L))
  likely <- (rows$ended & counted & grepl("[0-9A-Za-z]$", word(1L))) |
    (is_history & (counted | lengths(words) == 1L | !is.null(options$covariates)))
  # Any table may start with a ring and a number.
  if (rows$delimited) likely <- likely & grepl("^['\"]*([01.]+|[0A-Z.]+)['\"]*$", word(1L))
  filled <- lengths(words) > 0L
  statement <- grepl("^(glabel|H:)", word(1L), ignore.case = TRUE)
  if (!isTRUE(mean(likely[filled & !statement]) > 0.5)) {
    abort(c(
      "{.file {options$path}} holds no capture histories.",
      i = "A line is like {.code 10100 2 1;}, or the file is a table with a column {.val ch}."
    ))
  }
  idle <- !filled | statement | (cumsum(likely) == 0L & !grepl("^[0-9.]{2}", word(1L)))
  whole <- lengths(words) == most_common(lengths(words)[likely]) & likely & !idle & !rows$total
  cells <- matrix(unlist(words[whole]), nrow = sum(whole), byrow = TRUE)
  options$covariates <- options$covariates %||% headed_covariates(unlist(words[statement]))
  read <- read_numbers(cells[, 1L], cells[, -1L, drop = FALSE], rows$line[whole], options)
  read$notes <- rbind(read$notes, note_other_lines(rows, whole, idle))
  read
}

# U-CARE and E-SURGE head their columns H: (history), S: (birds) and $COV:name.
headed_covariates <- function(header) {
  named <- grep("^[$]?COV:", header, ignore.case = TRUE, value = TRUE)
  if (length(named)) sub("^[^:]*:", "", named)
}

note_other_lines <- function(rows, read, idle) {
  unlike <- "not a history with the usual count of numbers"
  rbind(
    note_where(idle, rows$line, NA, rows$text, "a comment or title", "skipped"),
    note_where(rows$total & !idle, rows$line, NA, rows$text, "totals", "skipped"),
    note_where(!read & !idle & !rows$total, rows$line, NA, rows$text, unlike)
  )
}

# What follows each history: its birds in each group, and then the covariates.
read_numbers <- function(history, cells, line, options) {
  worded <- colMeans(matrix(grepl("^[[:alpha:]]", cells) & !is_blank(c(cells)), nrow(cells))) > 0.5
  covariates <- options$covariates %||% sprintf("covariate_%d", seq_len(sum(cumsum(worded) > 0L)))
  if (ncol(cells) == length(covariates) && (ncol(cells) == 0L || worded[1L])) {
    cells <- cbind("1", cells)
    worded <- c(FALSE, worded)
  }
  n_groups <- check_groups(cells, options$groups, covariates, options$path)
  others <- lapply(stats::setNames(n_groups + seq_along(covariates), covariates), function(i) {
    if (worded[i]) cells[, i] else parse_decimal(cells[, i])
  })
  counts <- cells[, seq_len(n_groups), drop = FALSE]
  read <- frequency_rows(history, counts, line, name_groups(seq_len(n_groups), options), others)
  unread <- lapply(seq_along(others), function(i) {
    text <- cells[, n_groups + i]
    lost <- is.na(others[[i]]) & !is_blank(text) & text != "."
    note_where(lost, line, covariates[i], text, "not a number", "emptied")
  })
  read$notes <- do.call(rbind, c(list(read$notes), unread))
  read
}

# NULL for a single group without a name.
name_groups <- function(numbers, options) {
  labels <- unname(options$labels[as.character(numbers)])
  if (!is.null(options$groups)) {
    options$groups
  } else if (length(labels) && !anyNA(labels) && !anyDuplicated(labels)) {
    labels
  } else if (length(numbers) > 1L) {
    as.character(numbers)
  }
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
