found <- data.frame(
  origin = c("Sweden", "Finland", "Poland"), region = rep(c("Iberia", "Italy"), each = 3),
  n = c(62, 25, 9, 11, 30, 41)
)
ringed <- data.frame(origin = found$origin[1:3], n = c(12000, 9000, 8000))

slips <- function(reencounters, ringed, ...) {
  report_slips(list(reencounters = reencounters, ringed = ringed, ...))
}

test_that("sound tables raise nothing", {
  expect_silent(slips(found, ringed))
  expect_silent(slips(robin$reencounters, robin$ringed))
  expect_silent(slips(nightingale$reencounters, NULL))
  by_year <- rbind(cbind(found, year = 1), cbind(found, year = 2))
  expect_silent(slips(by_year, rbind(cbind(ringed, year = 1), cbind(ringed, year = 2))))
  expect_silent(slips(rbind(found, found[1, ], changed(found, "n", 2, 7)[2, ]), ringed))
  expect_silent(slips(transform(found[rep(1:6, found$n), ], n = 1), ringed))
  for (pair in list(c("NW Africa", "NE Africa"), c("Sector 1", "Sector 2"), c("Iran", "Iraq"))) {
    expect_silent(slips(changed(found, "region", 4:6, pair[c(1, 2, 1)]), ringed))
  }
})

test_that("a region that is no place, or a misspelt one, gets a warning", {
  unknown <- rbind(found, data.frame(origin = "Poland", region = "Unknown", n = 3))
  expect_caution(
    unheeded(fit_connectivity(unknown, ringed, control = seeded())),
    "\"Unknown\" in `reencounters`, row 7"
  )
  totals <- data.frame(origin = ringed$origin, matrix(found$n, 3), Grand.Total = c(73, 55, 50))
  expect_caution(suppressMessages(slips(totals, ringed)), "Grand.Total")
  tracks <- data.frame(origin = "Poland", region = "North Africa", n = 1:2)
  dotted <- changed(found, "region", 4:6, "North.Africa")
  expect_caution(slips(dotted, ringed, tracks = tracks), "`tracks`, rows 1 and 2.*North.Africa")
  expect_caution(slips(changed(months_found, "region", 2, "Soutth"), NULL), "\"South\"")
  for (slip in c("Itlay", "Itally")) {
    expect_caution(slips(changed(found, "region", 5, slip), ringed), "row 5.*\"Italy\"")
  }
})

test_that("copied rows, merged totals and percentages are reported", {
  expect_message(fit_division(rbind(found, found[1, ]), ringed), "`reencounters`.*row 7")
  expect_message(slips(found, ringed[c(1:3, 2), ]), "`ringed`.*row 4")
  expect_caution(slips(found, merge(found[1:2], ringed)), "for each region")
  twice <- function(table) rbind(table, table)
  expect_message(slips(twice(rbind(cbind(found, year = 1), cbind(found, year = 2))), NULL), "13")
  expect_message(slips(found, NULL, recaptures = twice(nightingale$recaptures)), "`recaptures`")
  expect_message(update(birds_fit(), effort = twice(site_effort)), "`effort`.*rows 19")
  shares <- round(100 * proportions(xtabs(n ~ origin + region, found), 1))
  expect_message(slips(shares, ringed), "percentages")
  expect_message(
    unheeded(update(months_fit(), reencounters = months_found[c(1:16, 3), ])),
    "row 17"
  )
})

test_that("numbers ringed that are not known are no copies", {
  expect_silent(slips(found, transform(ringed, n = NA)))
  expect_silent(slips(found, rbind(changed(ringed, "n", 1, NA), ringed[1, ])))
})
