# Simulated files for the benchmarks of reading.

# Two records a bird. Ringings are at 2,000 sites, and every reencounter is at a place of its own.
simulated_lines <- function(n, code) {
  draw <- function(x) sample(x, n, replace = TRUE)
  ringing <- seq_len(n) %% 2 == 1
  position <- sprintf("+%02d%02d00+%03d%02d00", draw(5:65), draw(0:59), draw(0:40), draw(0:59))
  position[ringing] <- draw(position[1:2000])[ringing]
  species <- draw(sprintf("%05d", 1000:1200 * 10))
  sex <- draw(c("M", "F", "U"))
  age <- draw(0:8)
  fields <- list(
    "XXA", "A0", sprintf("A..%07d", (seq_len(n) + 1) %/% 2), 0, ifelse(ringing, 1, 4), "ZZ",
    species, species, "N", 0, "M", "U", sex, sex, age, age, "U", "--", "--", "-",
    draw(format(as.Date("1950-01-01") + 0:25000, "%d%m%Y")), draw(0:5), "----",
    draw(sprintf("XX%02d", 0:99)), position, draw(0:3), ifelse(ringing, 8, draw(0:9)), "20", 0, 4,
    draw(sprintf("%05d", 0:5000)), draw(sprintf("%03d", 0:359)), draw(sprintf("%05d", 0:3000))
  )
  if (code == "2000+") {
    tenths <- function(x) draw(sprintf("%.1f", x / 10))
    fields <- c(fields, list(tenths(600:900), "", "", tenths(90:300)), as.list(character(23)))
  }
  do.call(paste, c(fields, sep = if (code == "2000") "" else "|"))
}

# A user's own sheet, likewise with two records a bird.
simulated_sheet <- function(n) {
  draw <- function(x) sample(x, n, replace = TRUE)
  ringing <- seq_len(n) %% 2 == 1
  c("ring,date,event,species,site,lat,lon,sex,age,wing", paste(
    sprintf("A%07d", (seq_len(n) + 1) %/% 2),
    draw(format(as.Date("1950-01-01") + 0:25000, "%d.%m.%Y")),
    ifelse(ringing, "ringing", draw(c("retrap", "sighting", "dead", "shot"))),
    draw(paste("Species", 1:200)), draw(paste("Site", 1:2000)), draw(500:6500 / 100),
    draw(-1000:4000 / 100), draw(c("M", "F", "")), draw(c("pullus", "adult", "HY")), draw(60:90),
    sep = ","
  ))
}
