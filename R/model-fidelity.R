#' True survival and site fidelity from constant-effort ringing
#'
#' Separates death from dispersal, using birds that turn up at another site of the scheme or are
#' found dead. It can allow for transients and young birds, and let survival and capture differ by
#' year, site and weather.
#'
#' Each year a bird at its site of marking survives with probability `survival`, and if so stays
#' with probability `fidelity`. A bird that has dispersed survives as before and never returns. At
#' its own site it is caught with probability \eqn{1 - (1 - p)^{days}}, where \eqn{p} is the daily
#' `capture`. Once dispersed it is caught with the yearly probability `capture_elsewhere`, which is
#' the same for all groups, in any year in which another site works. `apparent_survival` is
#' survival times fidelity. All priors are uniform by default.
#'
#' If no bird ever changes site and there are no `recoveries`, the data inform only apparent
#' survival, and a warning says so. With few dispersers, survival and fidelity stay uncertain: see
#' their `overlap` in the summary.
#'
#' @section Further parts:
#' Each is off by default. They combine with each other and with `by`.
#'
#' * **Transients.** A newly marked bird is a `resident` with a probability for each group.
#'   Otherwise it is passing through, and is never caught again, though it survives and is found
#'   dead as others are. If the captures have days, a bird caught twice in its first year, at least
#'   ten days apart, is known to be resident; `caught_twice` is the chance of that for residents of
#'   each group. Without this part, [diagnose()] tests for transients.
#' * **Young.** A bird marked young has its own survival and fidelity for `young_years`, and an
#'   adult's afterwards. They are labelled by `age`, as in `priors`: `"young"`, or `"F,young"`.
#'   Capture and the resident share do not differ by age.
#' * **Dead recoveries.** A bird that dies, wherever it is, is reported with probability `recovery`,
#'   in every interval up to the latest one in `recoveries`. Leave out the deaths of a last interval
#'   that is not yet over. A `date` is put in its interval by the median day of the captures, unless
#'   the bird was caught earlier in that calendar year.
#'
#' @section Formulas:
#' `survival` and `capture` add terms on the logit scale. Each group of `by` keeps its own level, as
#' does each age for survival, and all share the terms unless these name them.
#'
#' | term | meaning |
#' | --- | --- |
#' | `year` | a normal deviation for each year, with the SD `year_sd`, whose log is N(-1, 1) |
#' | `I(year)` | a trend |
#' | `factor(year)` | a free effect in each year |
#' | `rain` | a `slope` per unit of a column of `covariates`, with the prior N(0, 1) per SD |
#' | `sex`, `wing` | an effect or slope of a column of `captures`, as recorded at marking |
#' | `age:rain`, `sex:year` | a slope, or deviations, for each age or sex |
#' | `offset(x)` | a term with a slope of one |
#' | `site`, `nets` | for `capture`: an effect of each site, and a slope of a column of `effort` |
#'
#' `survival` and `apparent_survival` then have a row for each `year` in which an interval begins,
#' and `capture` one for each `site` and `year` at which a bird could be caught again, as far as the
#' terms tell these apart. `typical_survival` and `typical_capture` have no deviation and all terms
#' at their means, and take the priors given for `survival` and `capture`. The terms of capture have
#' `capture_slope` and `capture_year_sd`. Effects of categories sum to zero, each with an SD of 1.5,
#' but terms of survival that differ only by year have the slopes of [glm()].
#'
#' A slope without `year` beside it assumes that the covariate explains all differences between
#' years; otherwise its interval is too narrow. With `factor(year)` in both formulas, the last
#' year's survival and capture cannot be told apart.
#'
#' @section Fixed values:
#' A number in `priors` holds a quantity fixed: `list(fidelity = 1)`,
#' `list(capture = list(M = 0.1))` or `list(slope = list(rain = 0))`. `year_sd = 0` removes the
#' deviations.
#'
#' @section One site:
#' With `recoveries`, one site gives Burnham's joint model, which has survival and fidelity. Without
#' them it gives the Cormack-Jolly-Seber model, which has `apparent_survival` in their place, also
#' in `priors` and for the terms of `survival`. Only a call with `effort` and no further part still
#' lists survival and fidelity, which then rest on their priors.
#'
#' @section How captures are read:
#' Rows may be in any order. Each warning below holds all the birds concerned in its `birds` field.
#'
#' * A bird's state in a year is that of its first capture. If it was at two sites and the days do
#'   not say which came first, the site of marking is taken, with a warning.
#' * If a bird returns after a year elsewhere, its captures from the return on are left out, with a
#'   warning.
#' * A bird first caught in the last year adds nothing.
#' * A bird's group is the one recorded in its year of marking. If none was (`NA`, blank,
#'   `"unknown"`, `"?"`, `"-"`, or `"U"` for sex), the bird is left out with a warning. Filling it
#'   in from later captures would bias survival. A conflicting sex is a warning too.
#' * The same holds for the `age` at marking, if `young_years` is above 0.
#' * A recovery of a bird that was never marked, a capture after death and two deaths are errors.
#' * A site has no effort in the years that `effort` leaves out. A capture there is an error, and
#'   so is one ring on two species.
#' * There is a warning for years of work without captures, or intervals without recoveries, where
#'   many were to be expected, and for a few rows whose year lies far from all others.
#' * If `effort` has a column `species`, the rows of the captures' species are used. A further
#'   column that would change the answer, such as a number of birds or of nets, is named in a
#'   warning.
#'
#' The limits are 200 years, and 1,000 combinations of `by` and the formulas' columns of `captures`.
#'
#' @param captures A data frame with a row per capture of one species: `bird`, `site`, either
#'   `date` or `year` and an optional `day` (of the year, or of the `month` if there is one), and
#'   the columns in `by`. For `young_years` also `age`: `"young"` or `"adult"`. A study of one site
#'   may leave `site` out of this and `effort`.
#' @param effort A data frame with `site`, `year` and `days`; see [capture_effort()]. If `NULL`,
#'   each site works equally in the years in which it has a capture and not in others, and `capture`
#'   is the chance per year.
#' @param by A character vector of grouping columns of `captures`, or `NULL`. In `priors` and in
#'   the names of quantities, a group is called by its labels joined with commas, as in `"F,adult"`.
#' @param transients `TRUE` or `FALSE`: whether a newly marked bird may be passing through.
#' @param young_years A whole number from 0 to 20: for how many years a bird marked young is young.
#' @param survival,capture One-sided formulas; see "Formulas".
#' @param covariates `NULL`, or a data frame with the variables of the formulas. For `survival` it
#'   has a row for each `year` in which an interval begins. For `capture` it has one for each `year`
#'   of recapture, each `site`, or both.
#' @param recoveries `NULL`, or a data frame of the birds found dead: `bird`, and either the `year`
#'   in which its last interval began or the `date` of its death. See [tabulate_captures()].
#' @inheritParams fit_seasonal
#' @return A [reencounter_fit] with the parameters `survival`, `fidelity`, `capture`,
#'   `capture_elsewhere` (with more than one site), `apparent_survival`, and those of the further
#'   parts.
#' @references The model is that of Appendix A in <https://github.com/TobiasRoth/CES-Hungary>.
#' @examples
#' # Simulated captures, in which females disperse more.
#' parameters <- data.frame(
#'   parameter = c("survival", "fidelity", "fidelity", "capture", "capture_elsewhere"),
#'   sex = c(NA, "F", "M", NA, NA),
#'   estimate = c(0.55, 0.7, 0.9, 0.06, 0.2)
#' )
#' effort <- expand.grid(site = LETTERS[1:5], year = 2011:2020, days = 9)
#' marked <- expand.grid(site = LETTERS[1:5], year = 2011:2019, sex = c("F", "M"), n = 30)
#' simulated <- simulate_fidelity(parameters, marked, effort, by = "sex", seed = 1)
#'
#' fit <- fit_fidelity(simulated$captures, effort, by = "sex")
#' fit
#' estimate_difference(fit, "fidelity[F]", "fidelity[M]")
#'
#' # Survival for each year, allowing for transients.
#' trend <- update(fit, transients = TRUE, survival = ~year)
#' plot(trend, "apparent_survival")
#' @export
fit_fidelity <- function(captures, effort = NULL, ..., by = NULL, transients = FALSE,
                         young_years = 0, survival = ~1, capture = ~1, covariates = NULL,
                         recoveries = NULL, priors = list(), control = mcmc_control()) {
  check_dots_empty(...)
  arguments <- given_arguments()
  options <- fidelity_options(by, transients, young_years, survival, covariates, capture)
  one_site <- if (is.null(effort)) "apparent" else "source"
  data <- fidelity_data(captures, effort, options, recoveries, priors, one_site)
  arguments[names(options$formulas)] <- options$formulas
  check_possible(data)
  report_slips(arguments)
  inform_of_pooling(captures, options)
  inform_of_lone_year(data)
  unsplit <- unsplit_survival(data)
  if (!is.null(unsplit)) warn(c("{unsplit$problem}", i = "{unsplit$remedy}"))
  sample_model("fidelity", data, arguments)
}

# The checked data. For `one_site`, see fidelity_extension().
fidelity_data <- function(captures, effort, options = fidelity_options(), recoveries = NULL,
                          priors = list(), one_site = "source") {
  tables <- at_one_site(list(captures = captures, effort = effort))
  report_unread_columns(captures, effort, recoveries, options)
  worked <- effort_of_species(tables$effort, captures)
  if (!is.null(effort)) effort <- effort_days(worked)
  by <- c(options$by, formula_columns(options, tables$captures, "captures", worked))
  table <- captures_table(tables$captures, by, options$young_years)
  when <- capture_times(table)
  effort <- effort %||% assumed_effort(table, when$year)
  caught <- sorted_captures(table, when, effort, by)
  states <- yearly_states(caught, by)

  died <- integer(length(caught$names))
  if (!is.null(recoveries)) {
    year <- death_years(recoveries, caught, effort$years)
    effort <- effort_through(effort, max(year, na.rm = TRUE))
    died <- match(year, effort$years, nomatch = 0L)
  }
  has_days <- !all(is.na(when$day))
  parts <- fidelity_extension(options, effort, max(died), has_days, one_site)
  marks <- list(
    young = if (parts$young_years > 0L) marked_young(caught) else logical(length(died)),
    twice = if (parts$twice) caught_twice(caught) else logical(length(died)), died = died
  )
  states$group[is.na(marks$young)] <- NA
  histories <- distinct_histories(states, length(effort$years), marks)
  if (length(histories$birds) == 0L) {
    abort(c(
      "Every bird was first caught in the last year, {max(effort$years)}.",
      i = "Survival can be estimated only from birds that had a later year to be caught in."
    ))
  }
  history_of <- histories$of_bird[order(as_label(caught$names), method = "radix")]
  histories$of_bird <- NULL
  groups <- with_numbers(states$groups, table, options$by)
  data <- c(fidelity_design(effort, groups, parts, options, priors, worked), list(
    histories = histories, history_of = history_of[!is.na(history_of)],
    marked_last = sum(!is.na(states$group)) - sum(histories$birds)
  ))
  data$unaligned <- unaligned_years(caught, when$year, effort, died)
  data
}

# What is known before any bird is marked. `table` is the user's effort.
fidelity_design <- function(effort, groups, parts, options, priors, table) {
  data <- Filter(Negate(is.null), list(
    sites = levels(effort$site), years = effort$years, days = effort$days, groups = groups,
    by = options$by, effort_assumed = effort$assumed, extension = parts
  ))
  with_effects(data, options, priors, table)
}

# A chance that is fixed at 0 or 1 can rule out what the birds did.
check_possible <- function(data) {
  ends <- vapply(data$priors, function(own) any(unlist(lapply(own, `[[`, "value")) %in% 0:1), NA)
  if (!any(ends[!names(ends) %in% sd_words])) {
    return(invisible())
  }
  columns <- value_columns(data)
  values <- rep(0.1, sum(lengths(columns)))
  cells <- stats::setNames(data$effects[c("survival", "capture")], c(names(columns)[1L], "capture"))
  for (name in setdiff(names(which(ends)), sd_words)) {
    fixed <- vapply(data$priors[[name]], function(own) own$value %||% 0.1, 1)
    values[columns[[name]]] <- fixed[cells[[name]]$chance %||% TRUE]
  }
  impossible <- cpp_predict("fidelity", fidelity_inputs(data), t(values)) == 0
  if (any(impossible)) {
    abort(c(
      "The values fixed in {.arg priors} rule out what some birds did.",
      x = "{count_of(sum(data$histories$birds[impossible]), 'bird')} cannot have their histories.",
      i = "Estimate {.or {.field {setdiff(names(which(ends)), sd_words)}}}, or remove those birds."
    ))
  }
}
