# The columns that input tables have, and the reading of each as the type of its role. A column is
# read into its `value` and `notes`.

count_spellings <- list(
  origin = "origin",
  ringing_year = c(
    "ringing year", "banding year", "year ringed", "year banded", "year of ringing",
    "year of banding", "year marked"
  ),
  ringing_month = c("ringing month", "banding month", "month ringed", "month of ringing"),
  age = c("age", "age at ringing", "age at banding", "ringing age", "age class"),
  last_year = "last year", region = "region",
  recovery_year = c("recovery year", "year of recovery", "year recovered", "year found"),
  year_after_ringing = c("year after ringing", "year after banding"),
  recovery_month = c("recovery month", "month of recovery", "month found"), season = "season",
  method = "method", release_year = "release year", recapture_year = "recapture year",
  bird = c("bird", "ring", "band"), species = "species", site = "site", year = "year", day = "day",
  date = "date",
  n = c("n", "count", "number", "freq", "birds", "reencounters", "recoveries", "ringed", "banded"),
  days = "days", upper = "upper", likelihood = "likelihood", lon = c("lon", "longitude", "long"),
  lat = c("lat", "latitude"), area = c("area", "area km2"), abundance = "abundance"
)

measure_roles <- c("upper", "likelihood", "lon", "lat", "area", "abundance")
ringing_roles <- c("species", "origin", "ringing_year", "ringing_month", "age", "last_year")
finding_roles <- c(
  "region", "recovery_year", "year_after_ringing", "recovery_month", "season", "method",
  "release_year", "recapture_year"
)

is_ringed_table <- function(layout) {
  identical(layout$value, "n") && !any(c(names(layout$keys), layout$across) %in% finding_roles)
}

# A season such as 1963/64 is named after its first year. read.csv() puts an X before a heading.
parse_year <- function(text) {
  by_value(text, function(values) {
    values <- sub("^[Xx](?=[0-9])", "", values, perl = TRUE)
    first <- parse_digits(substr(values, 1L, 4L))
    second <- parse_digits(substring(values, 6L))
    season <- grepl("^[0-9]{4}[-/.\u2013]([0-9]{2}){1,2}$", values) & (second - first) %% 100L == 1L
    replace(parse_digits(values), which(season), first[which(season)])
  })
}

is_never <- function(text) is_blank(text) | grepl("^(never|not[ ._])", lower_case(text))

parse_key <- function(role, text, line, optional = FALSE) {
  value <- if (endsWith(role, "_month")) {
    parse_month(text)
  } else if (grepl("year|^day$", role)) {
    parse_year(text)
  } else {
    # NA is a fair label for North America or North Africa.
    replace(text, !nzchar(text), NA)
  }
  absent <- if (role == "recapture_year") is_never(text) else optional & is_blank(text)
  reason <- if (is.character(value)) "empty; repeat the label in every row" else "not valid here"
  list(value = value, notes = note_where(is.na(value) & !absent, line, role, text, reason))
}

# The text of a column. Where a file quotes its text, as write.csv() does, a bare NA is missing.
label_text_of <- function(sheet, at) {
  text <- sheet$columns[[at]]
  bare <- !(sheet$quoted[[at]] %||% TRUE) & text == "NA"
  replace(text, bare & any(sheet$quoted[[at]], all(bare | text %in% c("TRUE", "FALSE"))), "")
}

read_keys <- function(sheet, layout, is_total, options) {
  roles <- names(layout$keys)
  # A bound without an origin or a season holds for all of them.
  general <- if (layout$kind %in% c("bounds", "places", "covariates") && length(roles) > 1L) {
    setdiff(roles, "region")
  }
  optional <- c("day", "species", "age", "last_year", general)
  Map(function(role, at) {
    text <- label_text_of(sheet, at)
    if (role == "date") {
      text[is_total] <- ""
      read <- parse_dates(text, sheet$line, role, options$date_order, options$path)
      bad <- note_where(is.na(read$date), sheet$line, role, text, "not a date")
      return(list(value = read$date, notes = rbind(read$notes, bad)))
    }
    if (role %in% general && is.null(sheet$quoted)) text[is_blank(text)] <- ""
    # Spans of years are labels.
    if (role == "ringing_year" && all(is.na(parse_year(text)))) role <- "period"
    parse_key(role, text, sheet$line, role %in% optional)
  }, roles, layout$keys)
}

# `value` is a matrix with a column for each of the layout's cells and totals.
read_count_cells <- function(sheet, layout, void, options) {
  at <- c(layout$cells, layout$totals)
  text <- as.character(unlist(sheet$columns[at]))
  line <- rep(sheet$line, length(at))
  field <- rep(sheet$header[at], each = length(sheet$line))
  counted <- seq_along(text) <= length(void)
  void <- c(void, logical(sum(!counted)))
  zeros <- c("", "-", "\u2013", "\u2014", if (identical(layout$across, "recapture_year")) "NA")
  empty <- !is.null(layout$across) & text %in% zeros
  unknown <- is_ringed_table(layout) & !empty & is_unknown_word(text)
  filled <- replace(text, empty | void | unknown, "0")
  read <- parse_counts(filled, line, field, sheet, options$decimal_mark, options$path)
  read$n[unknown | (empty & !counted)] <- NA
  first <- which(empty & counted & !void)
  first <- first[!duplicated(line[first])]
  unsaid <- unknown & counted & text %in% zeros
  list(value = matrix(read$n, nrow = length(sheet$line)), notes = rbind(
    read$notes[!read$notes$field %in% sheet$header[layout$totals], ],
    note(line[first], field[first], text[first], "empty cells are read as 0", "mended"),
    note_cells(unsaid, line, field, text, "read as not known; write 0 for none", "emptied")
  ))
}

read_measures <- function(sheet, layout, options) {
  Map(function(role, at) {
    text <- sheet$columns[[at]]
    value <- if (role %in% c("area", "abundance")) {
      parse_amounts(sheet, at, options)
    } else {
      parse_decimal(text)
    }
    hemispheres <- hemisphere_letters[[role]]
    if (length(hemispheres)) value <- first_known(value, parse_degrees(text, hemispheres))
    bad <- is.na(value) & !(is_blank(text) & layout$kind == "places")
    list(value = value, notes = note_where(bad, sheet$line, sheet$header[at], text, "not a number"))
  }, names(layout$measures), layout$measures)
}

# Further columns are numbers in the tables that hold `variables`. Among counts they may be codes,
# so they are numbers only if they have decimals, or the file quotes text and has not quoted them.
is_number_column <- function(sheet, at, variables) {
  text <- sheet$columns[[at]]
  text <- text[!is_blank(text)]
  numeric <- grepl("^[-+\u2212]?[0-9.,][0-9.,'\\h]*([eE][-+]?[0-9]+)?$", text, perl = TRUE)
  as_text <- any(sheet$quoted[[at]])
  if (variables) {
    return(isTRUE(mean(numeric) > 0.5) && (!as_text || all(unlist(sheet$quoted))))
  }
  stated <- !is.null(sheet$quoted) || any(grepl("^-?[0-9]+[.,][0-9]*[1-9]$", text))
  all(stated, !as_text, numeric, length(text) > 0L)
}

read_extras <- function(sheet, layout, options) {
  lapply(layout$extra, function(at) {
    text <- label_text_of(sheet, at)
    if (!any(sheet$quoted[[at]] %||% TRUE) && all(text %in% c("TRUE", "FALSE", ""))) {
      return(list(value = as.logical(text)))
    }
    if (!is_number_column(sheet, at, layout$kind %in% c("places", "covariates"))) {
      return(list(value = replace(text, text != sheet$columns[[at]], NA)))
    }
    value <- parse_amounts(sheet, at, options)
    list(value = value, notes = note_where(
      is.na(value) & !is_blank(text), sheet$line, sheet$header[at], text, "not a number", "emptied"
    ))
  })
}

# Numbers that may have both decimals and thousands. The other numbers of the table tell which the
# mark in 1.234 is.
parse_amounts <- function(sheet, at, options) {
  text <- sheet$columns[[at]]
  either <- "^[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}$"
  open <- grep(either, text)
  mark <- options$decimal_mark %||% if (sheet$workbook) "."
  if (is.null(mark)) {
    cells <- unlist(lapply(sheet$columns, utils::head, 1000L))
    sure <- grep("^[-+]?[0-9]*[.,][0-9]+([eE][-+]?[0-9]+)?$", cells, value = TRUE)
    mark <- unique(gsub("[^.,]", "", sure[!grepl(either, sure)]))
  }
  if (length(mark) != 1L) {
    mark <- sheet$decimal_mark
    if (!all(grepl(mark, text[open], fixed = TRUE))) {
      abort_either_mark(setdiff(c(".", ","), mark), sheet$line[open], text[open], options$path)
    }
  }
  parse_grouped(text, mark)
}
