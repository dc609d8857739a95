#' Count live reencounters
#'
#' Makes the table `live` of [fit_migration()]: recaptures and sightings, as evidence of where birds
#' are. Give the same `months`, `ages`, `years`, `first_month` and `by` as to
#' [tabulate_reencounters()], and the same `seasons` as to the fit.
#'
#' Only the event `"alive"` is counted. A bird that was found dead later still counts for the time
#' when it was alive.
#'
#' **A bird counts once in each season and method**, however often and in however many years it was
#' met, because it tends to return to the same place. One of its days there is drawn at random. The
#' first day would favour the start of the season and the bird's youth, and the commonest place
#' would favour the regions with most observers. Without months, all the year is one season.
#'
#' **Birds met near their place of ringing are left out.** The ringers who marked them are still at
#' work there, so the chance of a report is higher for them than for birds of other origins. If the
#' positions are rough, "near" reaches as far as their two `position_accuracy` together. Without
#' positions, a bird is near if its `place` is that of its ringing, or not known. A region in which
#' that happens would have too few of that origin's birds, so none of them is counted there: it gets
#' one row with `n = NA`, and the fit compares only the other regions.
#'
#' @inheritParams tabulate_reencounters
#' @param seasons A named list of month vectors that holds each month once, or `NULL` for the eight
#'   of [fit_seasonal()]. It needs `months = TRUE`.
#' @param min_distance A number of km: birds met at most this far from their place of ringing are
#'   left out. `NULL` keeps them.
#' @param method `NULL` for `"recapture"` (by a ringer), `"sighting"` and `"other"`, from
#'   `recovery_cause`; or the name of a column with your own labels. The fit gives each method its
#'   own map of reporting.
#' @param seed A whole number for the draw of each bird's day. R's generator is left alone. `NULL`
#'   draws from R's generator instead.
#' @return A data frame with the columns of [tabulate_reencounters()], and `method` before `n`.
#' @family steps from records to counts
#' @examples
#' # Made-up records: one bird is seen in two winters, and another is retrapped at home
#' records <- data.frame(
#'   bird = c("A", "A", "A", "B", "B"), event = c("ringing", "alive", "alive", "ringing", "alive"),
#'   date = as.Date(c("2019-06-01", "2020-01-10", "2021-02-03", "2019-06-01", "2020-06-05")),
#'   lat = c(55, 37, 37, 55, 55), lon = c(12, -6, -6, 12, 12), origin = "Denmark",
#'   region = c(NA, "Spain", "Spain", NA, "Denmark"),
#'   recovery_cause = c(NA, "seen", "seen", NA, "caught by a ringer")
#' )
#' tabulate_live(pair_records(records), months = TRUE)
#' @export
tabulate_live <- function(pairs, ..., months = FALSE, ages = FALSE, years = FALSE, first_month = 1,
                          by = NULL, inexact_dates = FALSE, seasons = NULL, min_distance = 50,
                          method = NULL, seed = 1) {
  check_dots_empty(...)
  pairs <- check_pairs(pairs)
  check_number(min_distance, min = 0, null = TRUE)
  check_string(method, null = TRUE)
  seed <- check_seed(seed)
  if (!check_flag(months) && !is.null(seasons)) {
    abort(c("{.arg seasons} needs the months of the finds.", i = "Give {.code months = TRUE}."))
  }
  season <- season_of_month(check_seasons(seasons %||% default_seasons))
  refuse_taken(by, "method")
  alive <- pairs[["event"]] == "alive"
  near <- alive & is_near_ringing(pairs, min_distance)
  home <- Filter(Negate(is.null), as.list(pairs)[c("origin", "region", intersect("species", by))])
  place <- first_alike(home)
  homes <- which(near %in% TRUE & !is.na(pairs[["region"]] %||% NA))
  at_home <- alive & near %in% FALSE & place %in% place[homes]
  live <- take_rows(pairs, alive & near %in% FALSE & !at_home)
  keys <- find_keys(live, months, ages, years, first_month, by)
  keys$method <- if (is.null(method)) live_method(live) else record_column(live, method)
  usable <- which(is_countable(live, keys, months, years, first_month, inexact_dates))
  units <- list(live[["bird"]], keys$method, if (months) season[keys$recovery_month])
  days <- list(record_column(live, "date"), keys$region)
  rows <- draw_one_each(Filter(Negate(is.null), units), days, usable, seed)
  warn_of_species(live[["species"]][rows], by)
  counts <- sum_by(take_rows(keys, rows), rep(1L, length(rows)))
  birds <- count_of(length(unique(live[["bird"]][rows])), "bird")
  inform(c(
    paste0("Counted ", count_of(length(rows), "live reencounter"), " of ", birds, "."),
    i = if (length(rows)) "By method: {list_counts(table(as.character(keys$method[rows])))}.",
    i = remark(!alive, "Left out as not alive"),
    i = remark(near %in% TRUE, "Left out as near the place of ringing (see `min_distance`)"),
    i = remark(at_home, "Left out as in a region with such birds of their origin"),
    i = remark(is.na(near), "Left out as at an unknown distance"),
    i = remark(!usable %in% rows, "Left out as repeats of a bird in a season and method")
  ))
  with_uncounted(counts, take_rows(list2DF(home), homes[!duplicated(place[homes])]))
}

# A row with n = NA for each of the `homes`, whose other labels are those of the origin's first row.
with_uncounted <- function(counts, homes) {
  birds <- setdiff(names(homes), "region")
  like <- match(label_text(homes[birds], "\r"), label_text(counts[birds], "\r"))
  if (all(is.na(like))) {
    return(counts)
  }
  uncounted <- take_rows(counts, like[!is.na(like)])
  uncounted[c("region", "n")] <- list(homes$region[!is.na(like)], NA_integer_)
  rbind(counts, uncounted)
}

# NA where neither the positions nor the names of the places tell.
is_near_ringing <- function(pairs, min_distance) {
  if (is.null(min_distance)) {
    return(logical(nrow(pairs)))
  }
  column <- function(name) optional_column(pairs, name)
  same <- as.character(column("place")) == as.character(column("ringing_place"))
  first_known(column("distance") <= pmax(min_distance, position_slack(pairs)), same)
}

live_method <- function(pairs) {
  method <- rep("other", nrow(pairs))
  method[pairs[["by_ringer"]] %in% TRUE] <- "recapture"
  method[pairs[["recovery_cause"]] %in% "caught by a ringer"] <- "recapture"
  replace(method, pairs[["recovery_cause"]] %in% "seen", "sighting")
}

# Among `rows`, one for each combination of `units`, with the same chance for each of its distinct
# `days`. They are sorted first, so that the order of the records does not matter.
draw_one_each <- function(units, days, rows, seed) {
  labels <- lapply(c(units, days), \(x) if (is.factor(x)) as.character(x[rows]) else x[rows])
  sorted <- do.call(order, c(labels, method = "radix"))
  distinct <- sorted[!duplicated(first_alike(labels)[sorted])]
  shuffled <- distinct[with_seed(seed, sample.int(length(distinct)))]
  sort(rows[shuffled[!duplicated(first_alike(labels[seq_along(units)])[shuffled])]])
}
