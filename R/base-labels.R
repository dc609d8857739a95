# The text of labels and column names, and the names of quantities.

plain_name <- function(x) {
  gsub("[\\h\\v.]+", "_", lower_case(trim_spaces(composed(as.character(x)))), perl = TRUE)
}

trim_spaces <- function(x) trimws(x, whitespace = "[\\h\\v]")

as_label <- function(x) {
  text <- if (is.numeric(x)) as.character(x) else composed(as.character(x))
  if (is.numeric(x)) {
    whole <- which(x == round(x))
    text[whole] <- sprintf("%.0f", x[whole])
  }
  text[is.na(x)] <- NA
  text
}

# Without case, spaces, and characters of no width such as a soft hyphen.
loose_label <- function(x) {
  lower_case(gsub("[\\h\\v\\p{Cf}]+", "", composed(as.character(x)), perl = TRUE))
}

# What is left of a name without case, spaces and punctuation.
name_key <- function(x) gsub("[^\\p{L}\\p{N}]", "", lower_case(x), perl = TRUE)

is_total_label <- function(text) {
  words <- "sum|sums|summe|summa|gesamt|insgesamt|totaal|totale|totalt|totaux|somme|suma"
  grepl(sprintf("\\b(sub)?totals?\\b|^(%s)\\W*$", words), gsub("[._]", " ", lower_case(text)))
}

label_names <- function(quantities) setdiff(names(quantities), c("parameter", "column"))

# "E Europe,West"
label_text <- function(labels, sep = ",") {
  parts <- lapply(unname(as.list(labels)), function(column) {
    distinct <- unique(column)
    replace(paste0(sep, distinct), is.na(distinct), "")[match(column, distinct)]
  })
  substring(do.call(paste0, c(list(character(nrow(labels))), parts)), nchar(sep) + 1L)
}

# "proportion[E Europe,West]". Labels that hold commas could give two quantities one name.
# `comma` stands for those commas.
variable_names <- function(quantities, comma = ",") {
  labels <- quantities[label_names(quantities)]
  if (comma != ",") labels <- list2DF(lapply(labels, chartr, old = ",", new = comma), nrow(labels))
  labels <- label_text(labels)
  make.unique(paste0(quantities$parameter, ifelse(nzchar(labels), paste0("[", labels, "]"), "")))
}
