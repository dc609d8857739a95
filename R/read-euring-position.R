# The coordinates of a EURING record.

# +DDMMSS+DDDMMSS, or in the 2020 code decimal degrees in fields of their own.
euring_position <- function(fields, line) {
  text <- fields$coordinates
  read <- by_value(text, parse_euring_coordinates)
  notes <- rbind(
    note_where(read$bad, line, "coordinates", text, "not +DDMMSS+DDDMMSS, so unread", "emptied"),
    note_where(read$sixty, line, "coordinates", text, "60 minutes or seconds carried", "mended"),
    note_where(read$zero, line, "coordinates", text, "0 N 0 E is read as no position", "mended")
  )
  if (!is.null(fields$longitude)) {
    exact <- parse_position(fields$latitude, fields$longitude, line, c("latitude", "longitude"))
    apart <- great_circle(read$lat, read$lon, exact$lat, exact$lon) > 10
    notes <- rbind(notes, exact$notes, note_where(
      apart, line, "coordinates", text, "over 10 km from the decimal position, so neither is read",
      "emptied"
    ))
    given <- which(!is.na(exact$lat + exact$lon))
    read$lat[given] <- exact$lat[given]
    read$lon[given] <- exact$lon[given]
    read$lat[which(apart)] <- read$lon[which(apart)] <- NA
  }
  list(lat = read$lat, lon = read$lon, notes = notes)
}

parse_euring_coordinates <- function(text) {
  valid <- grepl("^[+-][0-9]{4}([0-9]{2}|--)[+-][0-9]{5}([0-9]{2}|--)$", text, perl = TRUE)
  digits <- gsub("--", "00", replace(text, !valid, NA), fixed = TRUE)
  angle <- function(sign_at, last) {
    packed <- as.integer(substr(digits, sign_at + 1L, last))
    minutes <- packed %/% 100L %% 100L
    seconds <- packed %% 100L
    sign <- 1 - 2 * (substr(digits, sign_at, sign_at) == "-")
    list(
      value = sign * (packed %/% 10000L + minutes / 60 + seconds / 3600),
      most = pmax(minutes, seconds)
    )
  }
  lat <- angle(1L, 7L)
  lon <- angle(8L, 15L)
  most <- pmax(lat$most, lon$most)
  valid <- valid & most <= 60L & abs(lat$value) <= 90 & abs(lon$value) <= 180
  zero <- valid & lat$value == 0 & lon$value == 0
  list(
    lat = replace(as.numeric(lat$value), !valid | zero, NA),
    lon = replace(as.numeric(lon$value), !valid | zero, NA),
    bad = !valid & !grepl("^[.-]*$", text, perl = TRUE), sixty = valid & most == 60L, zero = zero
  )
}
