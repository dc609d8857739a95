apart <- rbind(x = c(A = 90, B = 4), y = c(A = 6, B = 60), z = c(A = 45, B = 30))
apart_ringed <- c(x = 9500, y = 8300, z = 8500)

caution_of <- function(found, ringed = apart_ringed) {
  expect_caution(fit <- fit_connectivity(found, ringed, control = seeded()), "fit_migration")
  findings <- as.data.frame(diagnose(fit))
  findings$finding[findings$check == "model"]
}

test_that("the papers' models warn of alike origins, and of an empty or shunned region", {
  expect_no_warning(fit_connectivity(apart, apart_ringed, control = seeded()))
  alike <- rbind(x = c(A = 50, B = 31), y = c(A = 42, B = 28), z = c(A = 45, B = 30))
  expect_match(caution_of(alike), "much the same places")
  expect_match(caution_of(cbind(apart, C = 0)), "No bird was found in \"C\"")
  expect_match(caution_of(cbind(apart, C = c(1, 0, 2))), "shun \"C\"")
  expect_match(caution_of(woodcock$reencounters, woodcock$ringed), "shun \"Scandinavian\"")
  bounds <- data.frame(region = "C", upper = 0)
  expect_no_warning(fit_connectivity(cbind(apart, C = 0), apart_ringed, bounds = bounds))
})

test_that("they warn of tables that are summed over ages or unequal follow-up", {
  found <- as.data.frame(
    as.table(apart), responseName = "n"
  ) |> setNames(c("origin", "region", "n"))
  ringed <- data.frame(origin = names(apart_ringed), n = apart_ringed)
  expect_match(caution_of(cbind(found, age = c("young", "adult"))), "summed over ages")
  expect_caution(fit_division(cbind(found, age = 1:2), ringed, seed = 1), "summed over ages")
  ringed$ringing_year <- c(2000, 2001, 2010)
  found$ringing_year <- ringed$ringing_year
  expect_match(caution_of(cbind(found, recovery_year = c(2003, 2005, 2010)), ringed), "less time")
  expect_no_warning(fit_connectivity(cbind(found, recovery_year = found$ringing_year), ringed))
  expect_no_warning(fit_connectivity(
    cbind(found, recovery_year = c(2001, 2002, 2011, 2000, 2001, 2030)), ringed
  ))
})
