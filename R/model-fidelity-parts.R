# Which parts beyond its source a site-fidelity model has. Data without an `extension` are the
# source's model, as are all that were saved in format 1.
#
#   disperses     FALSE for the Cormack-Jolly-Seber model, which has only apparent survival
#   elsewhere     whether there is a second site to be caught at
#   transients    whether a new bird may be passing through
#   twice         whether the captures have days, by which residents can be known
#   young_years   as the argument
#   followed      the number of intervals, from the first, in which deaths are reported
#   deviates, covariates    see yearly_terms()
parts_of <- function(data) {
  data$extension %||% list(
    disperses = TRUE, elsewhere = TRUE, transients = FALSE, twice = FALSE, young_years = 0L,
    followed = 0L, deviates = FALSE, covariates = matrix(0, ncol(data$days) - 1L, 0L)
  )
}

varies_by_year <- function(parts) parts$deviates || ncol(parts$covariates) > 0L

# The checked options of fit_fidelity() and its relatives.
fidelity_options <- function(by = NULL, transients = FALSE, young_years = 0, survival = ~1,
                             covariates = NULL) {
  list(
    by = check_by(by), transients = check_flag(transients),
    young_years = check_whole(young_years, min = 0L, max = 20L), survival = survival,
    covariates = covariates
  )
}

# `one_site` says what a study of one site without recoveries gets: the model with "apparent"
# survival alone, that with survival and fidelity "apart", or the "source" model if no part is on.
fidelity_extension <- function(options, effort, followed, has_days, one_site) {
  terms <- yearly_terms(options$survival, options$covariates, utils::head(effort$years, -1L))
  elsewhere <- sum(rowSums(effort$days) > 0) > 1L
  parts <- c(list(
    disperses = elsewhere || followed > 0L || one_site == "apart", elsewhere = elsewhere,
    transients = options$transients, twice = options$transients && has_days,
    young_years = options$young_years, followed = followed
  ), terms)
  check_free_labels(options$by, parts)
  on <- c(parts$transients, followed > 0L, parts$young_years > 0L, varies_by_year(parts))
  if (any(on) || (!elsewhere && one_site != "source")) parts
}

check_free_labels <- function(by, parts) {
  taken <- c(if (parts$young_years > 0L) "age", if (varies_by_year(parts)) c("year", "covariate"))
  clash <- by[plain_name(by) %in% taken]
  if (length(clash) > 0L) {
    abort(c(
      "{.arg by} cannot have {some_of(quoted(clash))}, which labels this model's own estimates.",
      i = "Leave it out. To group by its value at marking too, copy it under another name."
    ))
  }
}

# What is left of its years as a young bird, `since` years after marking.
years_young <- function(parts, young, since) young * pmax(parts$young_years - since, 0L)
