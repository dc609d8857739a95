# Builds HTML from text. All text passes through html_escape(), and nothing in it is evaluated.

most_report_rows <- 5000L

html_escape <- function(text) {
  entities <- c("&" = "&amp;", "<" = "&lt;", ">" = "&gt;", "\"" = "&quot;")
  for (character in names(entities)) {
    text <- gsub(character, entities[[character]], text, fixed = TRUE)
  }
  text
}

noted <- function(text, notes) paste(c(text, notes), collapse = " ")

html_tag <- function(tag, text, class = NULL) {
  opening <- if (is.null(class)) tag else sprintf("%s class=\"%s\"", tag, class)
  sprintf("<%s>%s</%s>", opening, html_escape(as.character(text)), tag)
}

# `name` is that of the CSV file, which has all rows at full precision. `shown` is the same table
# as it is to be displayed.
html_table <- function(whole, name, shown = whole) {
  rows <- nrow(whole)
  table <- take_rows(shown, seq_len(min(rows, most_report_rows)))
  classes <- ifelse(vapply(table, is.numeric, logical(1)), "number", "text")
  cells <- Map(function(column, name, class) {
    text <- if (name %in% c("rhat", "overlap")) {
      sprintf(if (name == "rhat") "%.3f" else "%.2f", column)
    } else if (is.double(column)) {
      short_number(column)
    } else {
      column
    }
    c(html_tag("th", name, class), html_tag("td", ifelse(is.na(column), "", text), class))
  }, table, names(table), classes)
  c(
    "<div class=\"wide\"><table>", paste0("<tr>", do.call(paste0, unname(cells)), "</tr>"),
    "</table></div>", html_download(whole, name),
    if (rows > nrow(table)) {
      html_tag("p", paste(count_of(rows - nrow(table), "more row"), "in the CSV only."))
    }
  )
}

# The file is inside the link, so the page needs no script and no other file.
html_download <- function(table, name) {
  sprintf(
    "<p class=\"save\"><a download=\"%s.csv\" href=\"data:text/csv;base64,%s\">Save as CSV</a></p>",
    gsub("[^A-Za-z0-9_]+", "-", name, perl = TRUE), base64(csv_bytes(table))
  )
}

html_details <- function(title, table, name = title, ...) {
  summary <- html_tag("summary", sprintf("%s (%s)", title, count_of(nrow(table), "row")))
  c("<details>", summary, html_table(table, name, ...), "</details>")
}

# In inches: it follows the rows of panels and the items on a vertical axis.
figure_height <- function(plot) {
  panels <- max(ggplot2::ggplot_build(plot)$layout$layout$ROW)
  items <- if (inherits(plot$coordinates, "CoordFlip")) nrow(plot$data) else 0L
  min(max(1.2 + 0.22 * items, 1.2 + 1.1 * panels, if (items == 0L) 3.5), 22)
}

html_figure <- function(plot, caption, height = figure_height(plot)) {
  file <- tempfile(fileext = ".png")
  on.exit(unlink(file))
  ggplot2::ggsave(file, plot, width = 7.5, height = height, dpi = 130, bg = "white")
  sprintf(
    "<figure><img alt=\"%s\" src=\"data:image/png;base64,%s\">%s</figure>", html_escape(caption),
    base64(readBin(file, "raw", file.size(file))), html_tag("figcaption", caption)
  )
}

base64 <- function(bytes) {
  padding <- -length(bytes) %% 3L
  words <- colSums(matrix(c(as.integer(bytes), integer(padding)), 3L) * 256^(2:0))
  digits <- c(LETTERS, letters, 0:9, "+", "/")[rep(words, each = 4L) %/% 64^(3:0) %% 64 + 1]
  digits[length(digits) + 1L - seq_len(padding)] <- "="
  paste(digits, collapse = "")
}

html_page <- function(title, body) {
  c(
    "<!DOCTYPE html>", "<html lang=\"en\">", "<head>", "<meta charset=\"utf-8\">",
    "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">",
    html_tag("title", title), "<style>",
    "body { font: 16px/1.5 sans-serif; max-width: 56em; margin: 2em auto; padding: 0 1em; }",
    "h2 { border-bottom: 1px solid #ccc; margin-top: 1.6em; }",
    "table { border-collapse: collapse; font-size: 0.85em; margin: 0.5em 0; }",
    "th, td { padding: 0.15em 0.6em; border-bottom: 1px solid #ddd; }",
    ".text { text-align: left; } .number { text-align: right; } .wide { overflow-x: auto; }",
    ".note { background: #fff4d6; padding: 0.5em 0.8em; }",
    ".answer { background: #eaf2f8; padding: 0.7em 0.9em; border-left: 4px solid #0072b2; }",
    ".save { font-size: 0.85em; margin: 0 0 1em; } @media print { .save { display: none; } }",
    "body { overflow-wrap: break-word; } td { white-space: pre-line; }",
    ".reference, figcaption { font-size: 0.85em; color: #444; }",
    "pre { background: #f5f5f5; padding: 0.8em; font-size: 0.85em; white-space: pre-wrap; }",
    ".code { max-height: 30em; overflow-y: auto; } figure { margin: 0; } img { max-width: 100%; }",
    "</style>", "</head>", "<body>", body, "</body>", "</html>"
  )
}
