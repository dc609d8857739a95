# A formula that can be saved without the frame in which it was written. It keeps the local objects
# that it names, other than its `columns`, and those that its local functions need.
portable_formula <- function(x, columns = all.vars(x)) {
  kept <- new.env(parent = topenv(environment(x)))
  keep_locals(setdiff(all.names(x), columns), environment(x), kept)
  environment(x) <- if (length(kept) > 0L) kept else parent.env(kept)
  x
}

keep_locals <- function(names, from, kept) {
  for (name in names) {
    home <- local_home(name, from)
    if (is.null(home) || exists(name, kept, inherits = FALSE)) next
    value <- kept[[name]] <- tryCatch(get(name, home), error = function(error) NULL)
    if (typeof(value) == "closure" && is_local(environment(value))) {
      kept[[name]] <- `environment<-`(utils::removeSource(value), kept)
      used <- c(all.names(body(value)), unlist(lapply(formals(value), all.names)))
      keep_locals(setdiff(used, names(formals(value))), environment(value), kept)
    }
  }
}

is_local <- function(env) !identical(env, emptyenv()) && !identical(env, topenv(env))

# The local environment that holds `name`, or NULL.
local_home <- function(name, env) {
  while (is.environment(env) && is_local(env)) {
    if (exists(name, env, inherits = FALSE)) {
      return(env)
    }
    env <- parent.env(env)
  }
}
