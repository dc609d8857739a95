test_that("a bird counts once in a month, and doubtful dates stay apart", {
  months <- subset(summarise_records(made_up_finds()), birds > 0)
  expect_equal(months$month, c(3, 4, 1, NA))
  expect_equal(months$event, c("alive", "alive", "dead", "dead"))
  expect_equal(months$birds, c(1, 1, 2, 2))
})

test_that("distances and bearings are those of each bird's farthest find", {
  farthest <- summarise_records(made_up_finds(), "farthest")
  expect_equal(farthest$bird, c("east", "north", "seen", "ring"))
  expect_equal(farthest$distance, c(20, 10, 3, 0.1) * 111.195, tolerance = 1e-5)
  expect_equal(farthest$bearing, c(90, 0, 180, NA))
  classes <- subset(summarise_records(made_up_finds(), "distance"), birds > 0)
  expect_equal(classes$from, c(10, 200, 1000, 2000, NA))
  rose <- subset(summarise_records(made_up_finds(), "bearing"), birds > 0)
  expect_equal(rose$direction, c("N", "E", "S", NA))
  expect_equal(rose$birds, c(1, 1, 1, 2))
  moved <- made_up_finds(is_moved = 1:7 == 2)
  expect_equal(summarise_records(moved, "farthest", n = 1)$bird, "north")
  # To 45 degrees north, a quarter of the way round; and over the date line.
  expect_equal(compass_bearing(0, c(0, -179), c(45, 0), c(90, 179)), c(45, 270))
  expect_equal(compass_points[compass_sector(c(349, 11, 12))], c("N", "N", "NNE"))
})

test_that("an age is the least that the dates allow, and a ring alone has none", {
  oldest <- summarise_records(made_up_finds(), "oldest", n = 2)
  expect_equal(oldest$bird, c("vague", "east"))
  expect_equal(oldest$years, c((5448 - 183) / 365.25, 8))
})

test_that("deaths are counted by decade and cause, in the schemes' codes or the user's words", {
  causes <- summarise_records(made_up_finds(), "cause")
  expect_equal(causes, data.frame(
    decade = c(1990L, 2000L, NA), cause = c("shot", "predator", "other or unknown"),
    birds = c(1L, 1L, 2L), share = 1
  ))
  banded <- made_up_finds(circumstances = NULL, how_obt = "14", recovery_cause = "found dead")
  expect_equal(unique(summarise_records(banded, "cause")$cause), "accident or pollution")
  for (name in c("how_obtained_code", "e_how_obtained_code")) {
    renamed <- stats::setNames(banded, sub("how_obt", name, names(banded)))
    expect_equal(unique(summarise_records(renamed, "cause")$cause), "accident or pollution")
  }
  plain <- stats::setNames(banded, sub("how_obt", "how_obtained", names(banded)))
  expect_equal(unique(summarise_records(plain, "cause")$cause), "other or unknown")
  plain$scheme <- "BBL"
  expect_equal(unique(summarise_records(plain, "cause")$cause), "accident or pollution")
  own <- made_up_finds(recovery_cause = "cat")
  expect_equal(unique(summarise_records(own, "cause")$cause), "cat")
})

test_that("species stay apart, and every summary has a figure", {
  finds <- made_up_finds(species = c("b", "b", "a", "a", "a", "b", "b"))
  expect_equal(summarise_records(finds, "farthest", n = 1)[1:2], data.frame(
    species = c("a", "b"), bird = c("seen", "east")
  ))
  expect_equal(summarise_records(finds, "cause")$species, rep("b", 3))
  for (what in c("bearing", "oldest")) expect_renders(plot_records(finds, what))
  expect_match(plot_records(finds)$labels$caption, "Not shown: 2 birds")
  expect_refusal(plot_records(finds[3:5, ], "cause"), "No reencounter has")
  expect_refusal(summarise_records(finds, "speed"), "\"bearing\"")
  expect_refusal(summarise_records(finds[0, ]), "no reencounters")
})
