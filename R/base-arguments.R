# Type checks for the arguments of exported functions. Each returns its argument.

check_dots_empty <- function(...) {
  if (...length() == 0L) {
    return(invisible())
  }
  given <- ...names() %||% character(...length())
  defaults <- formals(sys.function(sys.parent()))
  known <- setdiff(names(defaults), "...")
  remedy <- paste0("The arguments are ", some_of(paste0("`", known, "`"), Inf), ".")
  if (!any(nzchar(given))) {
    abort(c(
      "Options must be given by name.",
      x = "Got {length(given)} unnamed argument{?s} too many.",
      i = remedy
    ))
  }
  given <- given[nzchar(given)]
  setting <- intersect(given, names(eval(defaults[["control"]], parent.frame())))
  if (length(setting) > 0L) remedy <- "Write {.code control = mcmc_control({setting[1L]} = ...)}."
  abort(c("Unknown argument{?s} {.arg {given}}.", i = remedy))
}

describe_value <- function(x) {
  if (is.null(x)) {
    "NULL"
  } else if (is.atomic(x) && length(x) == 1L) {
    if (is.character(x)) quoted(x) else format(x)
  } else {
    sprintf("an object of class <%s> and length %d", class(x)[1L], length(x))
  }
}

abort_argument <- function(name, wanted, x) {
  abort(c("{.arg {name}} must be {wanted}.", x = "It is {describe_value(x)}."))
}

is_number <- function(x) is.numeric(x) && length(x) == 1L && is.finite(x)

check_number <- function(x, min = -Inf, max = Inf, null = FALSE, name = deparse(substitute(x))) {
  if (!(null && is.null(x)) && !(is_number(x) && x >= min && x <= max)) {
    abort_argument(name, sprintf("one number from %s to %s", format(min), format(max)), x)
  }
  x
}

check_whole <- function(x, min = 1L, max = .Machine$integer.max, null = FALSE,
                        name = deparse(substitute(x))) {
  if (null && is.null(x)) {
    return(NULL)
  }
  if (!is_number(x) || x != round(x) || x < min || x > max) {
    range <- paste("from", with_commas(min), "to", with_commas(max))
    abort_argument(name, paste("one whole number", range), x)
  }
  as.integer(x)
}

check_seed <- function(seed) check_whole(seed, min = -.Machine$integer.max, null = TRUE)

check_level <- function(level, name = "level") {
  if (!is_number(level) || level <= 0 || level >= 1) {
    abort_argument(name, "one number between 0 and 1, such as 0.95", level)
  }
  level
}

check_flag <- function(x, name = deparse(substitute(x))) {
  if (!isTRUE(x) && !isFALSE(x)) abort_argument(name, "TRUE or FALSE", x)
  x
}

check_strings <- function(x, null = FALSE, name = deparse(substitute(x))) {
  if (!(null && is.null(x)) && (!is.character(x) || length(x) == 0L || anyNA(x))) {
    abort_argument(name, "a character vector without NA", x)
  }
  x
}

check_string <- function(x, null = FALSE, name = deparse(substitute(x))) {
  if (!(null && is.null(x)) && !(is.character(x) && length(x) == 1L && isTRUE(nzchar(x, TRUE)))) {
    abort_argument(name, "one string", x)
  }
  x
}

# The whole vector of choices, as a function's default, means the first.
check_choice <- function(x, choices, name = deparse(substitute(x))) {
  if (identical(x, choices)) {
    return(choices[1L])
  }
  if (!is.character(x) || length(x) != 1L || !x %in% choices) {
    abort_argument(name, paste("one of", paste(quoted(choices), collapse = ", ")), x)
  }
  x
}

# The arguments of the calling function by name, for update().
given_arguments <- function(env = parent.frame()) {
  formals <- formals(sys.function(sys.parent()))
  names <- setdiff(names(formals), "...")
  needed <- names[!nzchar(as.character(formals[names]))]
  absent <- Filter(function(name) eval(call("missing", as.name(name)), env), needed)
  if (length(absent) > 0L) {
    abort(c("The table{?s} {.arg {absent}} {?is/are} missing.", i = "See ?input_tables."))
  }
  stats::setNames(lapply(names, get, envir = env), names)
}

# The chosen ones among `known`, in the order of `known`; NULL means all.
check_among <- function(x, known, name = deparse(substitute(x))) {
  unknown <- check_strings(x, null = TRUE, name = name)[!as_label(x) %in% as_label(known)]
  if (length(unknown) > 0L) {
    abort(c(
      "There is no {name} {some_of(quoted(unknown))} here.",
      i = if (length(known) > 0L) "There are {some_of(quoted(known), 15L)}." else "Leave it out."
    ))
  }
  unique(known[as_label(known) %in% as_label(x %||% known)])
}

is_named_list <- function(x) {
  labels <- names(x)
  is.list(x) && length(labels) > 0L && !anyNA(labels) && all(nzchar(labels)) &&
    anyDuplicated(labels) == 0L
}
