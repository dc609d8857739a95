# The text of labels and column names, and the names of quantities.

plain_name <- function(x) gsub("[\\h\\v.]+", "_", tolower(trim_spaces(x)), perl = TRUE)

trim_spaces <- function(x) trimws(x, whitespace = "[\\h\\v]")

as_label <- function(x) {
  text <- enc2utf8(as.character(x))
  if (is.numeric(x)) {
    whole <- which(x == round(x))
    text[whole] <- sprintf("%.0f", x[whole])
  }
  text[is.na(x)] <- NA
  text
}

loose_label <- function(x) tolower(gsub("[\\h\\v]+", "", x, perl = TRUE))

# What is left of a name without case, spaces and punctuation.
name_key <- function(x) gsub("[^\\p{L}\\p{N}]", "", tolower(x), perl = TRUE)

is_total_label <- function(text) {
  words <- "sum|sums|summe|summa|gesamt|insgesamt|totaal|totale|totalt|totaux|somme|suma"
  grepl(sprintf("\\b(sub)?totals?\\b|^(%s)\\W*$", words), gsub("[._]", " ", tolower(text)))
}

in_order <- function(x) factor(x, unique(x))

label_names <- function(quantities) setdiff(names(quantities), c("parameter", "column"))

# "E Europe,West"
label_text <- function(labels, sep = ",") {
  text <- character(nrow(labels))
  for (column in labels) {
    has <- !is.na(column)
    text[has] <- paste0(text[has], sep, column[has])
  }
  substring(text, nchar(sep) + 1L)
}

# "proportion[E Europe,West]". Labels that hold commas could give two quantities one name.
variable_names <- function(quantities) {
  labels <- label_text(quantities[label_names(quantities)])
  make.unique(paste0(quantities$parameter, ifelse(nzchar(labels), paste0("[", labels, "]"), "")))
}
