# Errors, warnings and messages. Each takes lines of cli inline markup: the first says what is
# wrong, and lines named "x" (what was given) or "i" (the remedy) follow. Users' text must enter
# through `{braces}`, never by pasting, so that it is shown and not evaluated.

abort <- function(lines, ..., env = parent.frame()) {
  stop(errorCondition(format_lines(lines, env), ..., class = "reencounter_error"))
}

warn <- function(lines, ..., env = parent.frame()) {
  warning(warningCondition(format_lines(lines, env), ..., class = "reencounter_warning"))
}

inform <- function(lines, env = parent.frame()) {
  message(structure(
    list(message = paste0(format_lines(lines, env), "\n"), call = NULL),
    class = c("reencounter_message", "message", "condition")
  ))
}

format_lines <- function(lines, env) {
  text <- vapply(lines, function(line) cli::format_inline(line, .envir = env), character(1))
  bullet <- c(x = cli::symbol$cross, i = cli::symbol$info)[names(lines) %||% ""]
  paste0(ifelse(is.na(bullet), "", paste0(bullet, " ")), text, collapse = "\n")
}

# "a, b, c and 4 more", for naming rows or labels without flooding the screen.
some_of <- function(x, most = 5L) {
  if (length(x) > most) {
    return(paste(paste(x[seq_len(most)], collapse = ", "), "and", length(x) - most, "more"))
  }
  if (length(x) < 2L) {
    return(paste(x, collapse = ""))
  }
  paste(paste(x[-length(x)], collapse = ", "), "and", x[length(x)])
}

quoted <- function(x) encodeString(as.character(x), quote = "\"")

with_commas <- function(x) format(x, big.mark = ",", scientific = FALSE, trim = TRUE)

# "row 3 (-1)" or "rows 3 (-1) and 7 (2.5)".
name_rows <- function(rows, values = NULL, noun = "row") {
  shown <- if (is.numeric(rows)) format(rows, scientific = FALSE, trim = TRUE) else rows
  if (!is.null(values)) {
    shown <- paste0(shown, " (", if (is.numeric(values)) values else quoted(values), ")")
  }
  paste0(noun, if (length(rows) != 1L) "s", " ", some_of(shown))
}

need_package <- function(package, purpose) {
  if (!requireNamespace(package, quietly = TRUE)) {
    abort(c(
      "The package {.pkg {package}} is needed {purpose}.",
      i = "Install it with {.code install.packages(\"{package}\")}."
    ))
  }
}

`%||%` <- function(x, y) if (is.null(x)) y else x
