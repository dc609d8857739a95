#' European robins ringed in Fennoscandia and Central Europe, with simulated recoveries
#'
#' The setting of Korner-Nievergelt, Liechti and Thorup (2014), for [fit_seasonal()]. The numbers
#' ringed and the published estimates are real. **The recoveries are simulated**, because the paper
#' prints only their totals. They were drawn from the real numbers ringed, the published survival
#' and recovery, and the proportions in `assumed`, holding the real totals of 596 from Fennoscandia
#' and 556 from Central Europe. A fit to them is no evidence about robins, and its agreement with
#' the paper is by construction. The assumed sets differ too little to separate the four regions, so
#' a fit gives back the assumed proportions only roughly; see `vignette("robin")`.
#'
#' The main tables are also CSV files in `system.file("extdata", package = "reencounter")`.
#'
#' @format A list:
#' \describe{
#'   \item{reencounters}{Simulated: `origin`, `ringing_month`, `region`, `recovery_month`, `n`.}
#'   \item{ringed}{Real (Table 1): `station`, `origin`, `ringing_month`, `n`.}
#'   \item{tied_months, bounds}{The paper's settings.}
#'   \item{published}{The paper's survival and recovery (Table 3), with `sd` or the 95% interval.}
#'   \item{published_winter}{The paper's winter proportions, averaged over `ringing_months`.}
#'   \item{assumed}{The `proportion` behind the simulation. It agrees with `published_winter`, and
#'     is otherwise our own assumption.}
#'   \item{regions, sites}{For [map_areas()]: our own approximate outlines of the regions, and the
#'     approximate positions of the ringing stations and schemes. They are for drawing only.}
#' }
#' @source Korner-Nievergelt F, Liechti F, Thorup K (2014). \doi{10.1002/ece3.977}. The birds were
#'   ringed at Ottenby, Falsterbo and Christiansø, and by the Hiddensee and Swiss schemes.
#' @examples
#' xtabs(n ~ origin + ringing_month, robin$ringed)
"robin"

#' Common nightingales of four European populations, with reconstructed recaptures
#'
#' The setting of Korner-Nievergelt, Liechti and Hahn (2012), for [fit_connectivity()]. The 28
#' reencounters, the numbers of birds recaptured and the published estimates are real. **The
#' m-arrays are reconstructed**: they are the rounded counts expected at the published return rate
#' and recapture probabilities. A fit agrees with the paper on those, and on the numbers ringed, by
#' construction, and a predictive check of the recaptures means nothing.
#'
#' The paper's proportions are closest to those under
#' `prior_stick_breaking(c("Central", "West", "East"))`. That is our inference; the paper says only
#' that its priors were uniform and summed to one. Its row for E Europe sums to 103%.
#'
#' The tables are also CSV files in `system.file("extdata", package = "reencounter")`.
#'
#' @format A list:
#' \describe{
#'   \item{reencounters}{Real: `origin`, `region` (the flyway), `n`.}
#'   \item{recaptures}{Reconstructed: `origin`, `release_year`, `recapture_year`, `n`.}
#'   \item{published}{The paper's estimates and 95% intervals.}
#'   \item{origins, regions}{For [map_areas()]: our own approximate outlines of the breeding areas
#'     and flyways, after the paper's description. They are for drawing only.}
#' }
#' @source Korner-Nievergelt F, Liechti F, Hahn S (2012). \doi{10.1007/s10336-011-0793-z}, from the
#'   EURING databank.
#' @examples
#' xtabs(n ~ origin + region, nightingale$reencounters)
"nightingale"

#' Eurasian woodcock ringed in seven parts of France
#'
#' Real counts of woodcock by the part of France where they were ringed and the flyway where they
#' were recovered, for [fit_connectivity()] and [fit_division()].
#'
#' The tables are also CSV files in `system.file("extdata", package = "reencounter")`.
#'
#' @format A list:
#' \describe{
#'   \item{reencounters}{`origin`, `region` (the Scandinavian or the Eastern flyway), `n`.}
#'   \item{ringed}{`origin`, `n`.}
#' }
#' @source Bauthian et al. (2007), *Journal of Wildlife Management* 71: 701-705, as quoted in the
#'   help of the R package birdring.
#' @examples
#' xtabs(n ~ origin + region, woodcock$reencounters)
"woodcock"

#' Mallards ringed in the San Luis Valley, Colorado
#'
#' Real counts of mallards ringed from 1963 to 1971, as adults or young, and their recoveries by
#' year, for [fit_migration()].
#'
#' The tables are also CSV files in `system.file("extdata", package = "reencounter")`.
#'
#' @format A list:
#' \describe{
#'   \item{reencounters}{`ringing_year`, `age` (at ringing), `recovery_year`, `n`.}
#'   \item{ringed}{`ringing_year`, `age`, `n`.}
#' }
#' @source Brownie C, Anderson DR, Burnham KP, Robson DS (1985). *Statistical inference from band
#'   recovery data: a handbook*, as quoted in the R package RMark.
#' @examples
#' xtabs(n ~ ringing_year + recovery_year + age, mallard$reencounters)
"mallard"
