# The two real EURING exports: every date and position, and the shrikes through to a fit.
# Usage: Rscript validation/files-euring.R [shared folder]

library(reencounter)
shared <- c(commandArgs(trailingOnly = TRUE), "../shared")[1]
euring <- function(name) file.path(shared, "data", "euring", name)

# Dates and positions against a plain reading of their characters ----

compare <- function(records, date, position) {
  digits <- function(text, from, to) as.numeric(substr(text, from, to))
  angle <- function(sign, last) {
    size <- digits(position, sign + 1, last - 4) + digits(position, last - 3, last - 2) / 60 +
      digits(position, last - 1, last) / 3600
    ifelse(substr(position, sign, sign) == "-", -size, size)
  }
  day <- as.Date(ISOdate(digits(date, 5, 8), digits(date, 3, 4), digits(date, 1, 2)))
  same <- records$date == day & abs(records$lat - angle(1, 7)) < 1e-9 &
    abs(records$lon - angle(8, 15)) < 1e-9
  cat(sum(same), "of", length(date), "lines have the right date and position\n")
  stopifnot(nrow(records) == length(date), all(same))
}

lines <- readLines(euring("RBShrike2000.TXT"))
shrikes <- read_euring(euring("RBShrike2000.TXT"))
compare(shrikes, substr(lines, 44, 51), substr(lines, 61, 75))
fields <- utils::read.table(euring("REEWAExport_50.psv"), sep = "|", colClasses = "character")
compare(read_euring(euring("REEWAExport_50.psv")), fields$V21, fields$V25)

# Distance and time against the databank's own derived fields ----

print(table(check_histories(shrikes)$problem))
# Radolfzell codes its reencounters as ringings.
pairs <- pair_records(shrikes, keep = "ringed twice")
derived <- subset(pairs, grepl("^[0-9]{5}$", source_elapsed))
cat("Days apart from the databank's elapsed time, in", nrow(derived), "reencounters:\n")
print(table(derived$elapsed - as.numeric(derived$source_elapsed)))
cat("Km apart from the databank's distance:\n")
print(stats::quantile(abs(derived$distance - as.numeric(derived$source_distance)), c(0.5, 0.99, 1)))

# To an m-array and a fit ----

pairs <- assign_origin(
  pairs, list(Brussels = "BLB", Hiddensee = "DEH", Radolfzell = "DER"), by = "scheme"
)
south <- data.frame(
  region = c("Mediterranean", "Tropics"), west = -20, east = 60,
  south = c(25, -35), north = c(45, 25)
)
reencounters <- pairs |> assign_region(south) |> tabulate_reencounters()
# Under the paper's rules (by a ringer, 5 May to 15 July) Brussels has no recapture, and so no
# number ringed. Any live reencounter north of 45 degrees gives it one.
recaptures <- pairs |> subset(lat > 45) |> tabulate_recaptures()
print(stats::xtabs(n ~ origin + region, reencounters))
print(recaptures)
fit <- fit_connectivity(reencounters, recaptures = recaptures, control = mcmc_control(seed = 1))
print(fit)
