# The data of the migration model, and their sizes. src/models/migration/inputs.h explains the
# words.
#
#   sets, groups, kinds   their labels. A group has the first of its tied months
#   members               the labels that get proportions, with `member_group`
#   set                   for each set: its `unit`, `start` and number `ringed`
#   units                 their `group` and `kind`
#   found                 the cells with reencounters: `set`, `region`, `time` and `n`
#   tracked, upper        region by season and group

region_count <- function(data) max(length(data$regions), 1L)
step_count <- function(data) if (is.null(data$seasons)) 1L else 12L
species_count <- function(data) max(length(data$species), 1L)
is_young <- function(labels) (labels[["age"]] %||% character(nrow(labels))) == "young"

species_index <- function(data, labels) {
  if (is.null(data$species)) rep(1L, nrow(labels)) else match(labels$species, data$species)
}

codes_of <- function(labels, columns) {
  key <- label_text(labels[intersect(columns, names(labels))], "\r")
  match(key, unique(key))
}

period_count <- function(data) {
  if (isTRUE(data$recovery_by_year)) length(data$years) else 1L
}

is_shown <- function(data, labels) {
  is.null(data$shown) | (labels[["species"]] %||% NA) %in% c(data$shown, NA) | logical(nrow(labels))
}

found_by_set <- function(data) as.vector(sum_into(data$found$n, nrow(data$sets), data$found$set))

season_of_time <- function(data, time) {
  if (is.null(data$years)) {
    return(time)
  }
  if (is.null(data$seasons)) time^0 else season_of_month(data$seasons)[(time - 1) %% 12 + 1]
}

# Region by season and group.
found_by_group <- function(data) {
  found <- data$found
  group <- data$units$group[data$set$unit[found$set]]
  column <- (group - 1L) * season_count(data) + season_of_time(data, found$time)
  sum_into(found$n, dim(data$tracked), found$region, column)
}

as_plain_labels <- function(labels) {
  list2DF(lapply(labels, function(x) if (is.factor(x)) as.character(x) else x), nrow(labels))
}
