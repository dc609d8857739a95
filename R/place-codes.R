# The outlines of countries, and of the states and provinces of large ones, by name or by code.

# EURING's first two letters of a place, where they stand for one country. Many are another
# country's in ISO 3166. Those of the second kind are the same in both.
euring_countries <- c(
  AA = "AUS", AB = "ALB", AE = "ARM", AG = "DZA", AJ = "NZL", AK = "AZE", AL = "AGO", AM = "LIE",
  AR = "SAU", AU = "AUT", BA = "BRA", BH = "BIH", BJ = "ARG", BL = "BEL", CP = "CHN", CX = "TWN",
  DD = "DEU", DF = "DEU", EA = "CAN", EK = "AND", EM = "MLI", EQ = "ETH", ER = "IRL", ET = "EST",
  EV = "ERI", EY = "DJI", FA = "FRO", FE = "MMR", FG = "LSO", FM = "NAM", FP = "ZAF", FT = "TCD",
  GD = "GRL", GG = "UGA", GN = "AFG", GP = "KEN", GQ = "GNB", GY = "GIN", HE = "CHE", HG = "HUN",
  HJ = "NPL", HT = "TZA", IA = "ITA", IP = "IRN", JH = "JPN", JI = "KWT", JR = "ARE", JZ = "YEM",
  KA = "CHL", KI = "KGZ", KJ = "PER", KN = "LUX", LE = "LBN", LI = "LTU", LT = "LBY", ML = "MLT",
  MQ = "MOZ", MY = "MWI", "NA" = "USA", ND = "ESH", NM = "MRT", NU = "SEN", NV = "NGA", OE = "PHL",
  ON = "IDN", PH = "SLE", PN = "PAK", PO = "PRT", PP = "RWA", PQ = "LBR", PX = "BDI", PY = "CIV",
  QA = "BTN", QH = "CAF", QQ = "CMR", QY = "GAB", RA = "ITA", RN = "BGD", SF = "FIN", SJ = "VEN",
  SL = "SVN", SS = "SDN", SV = "SWE", TA = "MEX", TD = "TJK", TJ = "BHS", TO = "TUN", TP = "PRK",
  TU = "TUR", TX = "KOR", UK = "UKR", VA = "USA", VM = "GMB", VU = "BFA", WG = "BWA", WP = "SWZ",
  WR = "MCO", WS = "ZWE", XH = "TGO", XQ = "BEN", XY = "BEN", YQ = "GNQ", YS = "SOM", YY = "COG",
  ZA = "SMR", ZE = "LKA", ZI = "COD"
)

euring_as_iso <- c(
  "BG", "BY", "CY", "CZ", "DE", "DK", "EG", "ES", "FK", "FR", "GB", "GE", "GF", "GH", "GR", "HR",
  "IL", "IN", "IO", "IQ", "IS", "JO", "KM", "KZ", "LV", "MA", "MD", "ME", "MG", "MK", "MN", "MU",
  "MV", "NC", "NE", "NL", "NO", "OM", "PL", "PS", "RE", "RO", "RS", "RU", "SC", "SK", "SR", "SY",
  "TF", "TM", "UZ", "YT", "ZM"
)

other_country_names <- c(
  unitedkingdom = "GBR", greatbritain = "GBR", unitedstatesofamerica = "USA", czechia = "CZE",
  thenetherlands = "NLD", thegambia = "GMB", eswatini = "SWZ", luxemburg = "LUX",
  bosniaherzegovina = "BIH", faeroes = "FRO", faroes = "FRO", europeanrussia = "RUS",
  asianrussia = "RUS"
)

# Russia's halves meet at the meridian of the Urals.
russian_halves <- list(europeanrussia = c(0, 60, 0, 90), asianrussia = c(60, 200, 0, 90))

# An outline with the `name` of each piece, from a database of the package maps.
atlas_outline <- function(database) {
  need_package("maps", "to draw coastlines")
  remembered(paste0("outline_", database), {
    world <- maps::map(database, fill = TRUE, plot = FALSE)
    piece <- cumsum(is.na(world$x)) + 1L
    outline <- new_table(
      name = world$names[piece], piece = piece, ring = piece, lon = world$x, lat = world$y
    )
    outline <- unwrap_rings(take_rows(outline, !is.na(outline$lon)))
    mark_borders(outline, outline$piece)
  })
}

geography_file <- function(name) {
  remembered(paste0("geography_", name), {
    readRDS(system.file("geography", paste0(name, ".rds"), package = "reencounter"))
  })
}

state_table <- function() {
  states <- maps::state.fips
  new_table(
    code = c(as.character(states$abb), "AK", "HI"),
    name = c(sub(":.*", "", states$polyname), "alaska", "hawaii")
  )
}

# For each code, a country's three letters, a US state's name in lower case, another division's
# code in ISO 3166-2, or NA.
identify_places <- function(codes, name) {
  need_package("maps", "to draw countries")
  countries <- maps::iso3166[maps::iso3166$a3 != "???", ]
  states <- state_table()
  key <- name_key(codes)
  find <- function(keys, values) unname(values[match(key, name_key(keys), incomparables = NA)])
  state <- find(c(states$name, paste0("us", states$code)), rep(states$name, 2L))
  plain <- !grepl("[:(]", countries$mapname) & !duplicated(countries$a3) &
    !duplicated(countries$a3, fromLast = TRUE)
  found <- find(
    c(countries$a3, countries$ISOname, countries$mapname[plain], names(other_country_names)),
    c(countries$a3, countries$a3, countries$a3[plain], other_country_names)
  )
  # Georgia is the state among other states, and else the country.
  as_state <- !is.na(state) & (is.na(found) | any(!is.na(state) & is.na(found)))
  found[as_state] <- state[as_state]
  land <- unique(sub(":.*", "", unique(atlas_outline("world")$name)))
  found[is.na(found)] <- find(land, land)[is.na(found)]
  divisions <- geography_file("divisions")$names
  found[is.na(found)] <- find(unlist(divisions), rep(divisions$code, 2L))[is.na(found)]
  short <- grepl("^[A-Za-z]{2}(--|00)?$", trim_spaces(codes))
  found[short] <- identify_two_letters(substr(upper_case(key[short]), 1L, 2L), countries, name)
  found
}

# Two letters are read in the system that knows most of them.
identify_two_letters <- function(codes, countries, name) {
  iso <- stats::setNames(countries$a3, replace(countries$a2, countries$a3 == "NAM", "NA"))
  states <- state_table()
  usa <- stats::setNames(states$name, states$code)
  canada <- unique(grep("^CA-", geography_file("divisions")$names$code, value = TRUE))
  readings <- list(
    "ISO 3166" = iso[codes], EURING = c(euring_countries, iso[euring_as_iso])[codes],
    "US state" = usa[codes],
    "US and Canadian" = c(usa, stats::setNames(canada, substring(canada, 4L)))[codes]
  )
  unknown <- vapply(readings, function(x) sum(is.na(x)), integer(1))
  words <- function(x) {
    whole <- !duplicated(countries$a3)
    ifelse(x %in% countries$a3, countries$ISOname[whole][match(x, countries$a3[whole])], x)
  }
  clash <- which(readings[[1L]] != readings[[2L]])
  if (all(unknown[1:2] == min(unknown)) && length(clash) > 0L) {
    abort(c(
      "The codes in {.arg {name}} could be those of ISO 3166 or of EURING.",
      x = paste(
        "{quoted(codes[clash[1L]])} is {words(readings[[1L]][clash[1L]])} in one, and",
        "{words(readings[[2L]][clash[1L]])} in the other."
      ),
      i = "Give the names of {some_of(quoted(unique(codes[clash])))}, or ISO's three letters."
    ))
  }
  best <- which.min(unknown)
  if (unknown[best] < length(codes)) {
    meanings <- unique(paste(codes, "is", words(readings[[best]]))[!is.na(readings[[best]])])
    meanings <- some_of(meanings, 8L)
    inform("Read {.arg {name}} as {names(best)} codes: {meanings}.")
  }
  if (names(best) == "EURING" && "UK" %in% codes) {
    warn(c(
      "In {.arg {name}}, \"UK\" is read as Ukraine, as in EURING's codes.",
      i = "Write \"United Kingdom\" or \"Ukraine\"."
    ))
  }
  unname(readings[[best]])
}

place_outline <- function(place) {
  divisions <- geography_file("divisions")$outline
  if (place %in% levels(divisions$name)) {
    return(take_rows(divisions, divisions$name == place))
  }
  states <- state_table()$name
  in_states <- place %in% setdiff(states, c("alaska", "hawaii"))
  outline <- atlas_outline(if (in_states) "state" else "world")
  pattern <- maps::iso3166$mapname[maps::iso3166$a3 == place]
  if (length(pattern) == 0L) pattern <- paste0(if (!in_states && place %in% states) "USA:", place)
  names <- unique(outline$name)
  pattern <- sprintf("^(%s)(:|$)", paste(pattern, collapse = "|"))
  take_rows(outline, outline$name %in% names[grepl(pattern, names, TRUE, perl = TRUE)])
}

code_vertices <- function(table) {
  codes <- as.character(table$code)
  places <- identify_places(replace(codes, is.na(codes), ""), attr(table, "name"))
  keys <- name_key(codes)
  outlines <- Map(function(place, key) {
    outline <- if (!is.na(place)) place_outline(place)
    if (key %in% names(russian_halves)) clip_rings(outline, russian_halves[[key]]) else outline
  }, places, keys)
  sizes <- vapply(outlines, NROW, integer(1))
  labels <- table[[1L]]
  remedy <- paste(
    "Give countries, states or provinces by their English names, or by codes of one system.",
    "Other places need polygons or boxes; see ?map_areas."
  )
  known <- sizes > 0L
  refuse_rows(table, !labels %in% labels[known], "an area with no known outline", codes, remedy)
  whole <- ifelse(keys %in% names(russian_halves), keys, places)
  refuse_rows(
    table, known & labels != labels[match(whole, whole)], "a place in more than one area", codes,
    "List each place once."
  )
  if (!all(known)) {
    warn(c(
      "{.arg {attr(table, 'name')}} has places whose outline is not known, which are left out.",
      x = "See {name_rows(which(!known), codes[!known])}.", i = "{remedy}"
    ))
  }
  kept <- known & !duplicated(whole)
  vertices <- stack_tables(outlines[kept], c("piece", "ring", "lon", "lat"))
  vertices$row <- rep(which(kept), sizes[kept])
  for (part in c("piece", "ring")) {
    vertices[[part]] <- cumsum(starts_run(vertices[[part]]) | starts_run(vertices$row))
  }
  vertices
}
