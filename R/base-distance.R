earth_radius <- 6371.0088
km_per_degree <- earth_radius * pi / 180

# Kilometres on a sphere of the Earth's mean radius, by the haversine formula.
great_circle <- function(lat1, lon1, lat2, lon2) {
  haversine <- function(degrees) sinpi(degrees / 360)^2
  h <- haversine(lat2 - lat1) + cospi(lat1 / 180) * cospi(lat2 / 180) * haversine(lon2 - lon1)
  2 * earth_radius * asin(sqrt(pmin(pmax(h, 0), 1)))
}

# Degrees clockwise from north, at the start of the great circle from the first place to the second.
compass_bearing <- function(lat1, lon1, lat2, lon2) {
  turn <- (lon2 - lon1) / 180
  east <- sinpi(turn) * cospi(lat2 / 180)
  north <- cospi(lat1 / 180) * sinpi(lat2 / 180) -
    sinpi(lat1 / 180) * cospi(lat2 / 180) * cospi(turn)
  (atan2(east, north) * 180 / pi) %% 360
}

compass_points <- c(
  "N", "NNE", "NE", "ENE", "E", "ESE", "SE", "SSE", "S", "SSW", "SW", "WSW", "W", "WNW", "NW", "NNW"
)

compass_sector <- function(bearing) floor(bearing * 16 / 360 + 0.5) %% 16 + 1
