# The species of each subspecies in EURING's species list of March 2025, up to code 20900. A shared
# first four digits prove nothing: 01842 is another teal than 01840. Where the list has a species
# both in a broad sense and in a strict one, schemes use the broad code, and so it stands for both.

# Subspecies whose species has the same code with a last digit of 0.
plain_subspecies <- c(
  21:22, 31:32, 221, 521:522, 721:722, 801:802, 1181:1182, 1531:1532, 1571:1572, 1575, 1591:1592,
  1611:1612, 1631:1632, 1661:1663, 1681:1683, 1841, 1843, 1861:1862, 2061:2064, 2131, 2151, 2381,
  2471, 2671, 2692, 2871:2873, 2951, 3092, 3201:3202, 3301, 3701:3704, 4271, 4441, 4443, 4701:4702,
  4781, 4785, 4851:4852, 4961:4962, 5121:5123, 5128, 5191, 5193, 5321:5322, 5341, 5461:5462, 5691,
  5901:5902, 5911:5914, 5921, 5928, 5981:5982, 6271:6272, 6341:6343, 6541, 6651:6656, 6891:6892,
  6901:6902, 7351:7352, 8461:8467, 8481:8486, 8761, 9621:9622, 9701, 9703, 9811:9812, 9814,
  9921:9922, 10171:10178, 10181:10182, 10191:10193, 10201:10204, 10501:10505, 10951:10953,
  10991:10993, 11041:11043, 11061:11064, 11211:11213, 11221:11222, 11461:11462, 11861:11862,
  11871:11873, 12001:12002, 12011:12012, 12411, 12511:12512, 12531, 12551, 12553:12555, 12651,
  12653, 12656, 12671:12672, 12681:12682, 12741:12745, 12771:12773, 12981, 13111:13114, 13118,
  13121:13123, 13141:13143, 13151, 13153, 13351, 13354, 13481, 13491:13492, 13701:13704,
  14371:14375, 14421:14422, 14611:14613, 14621, 14631:14632, 14641:14643, 14791:14793, 14861:14864,
  14901, 15151, 15201:15202, 15204:15207, 15231:15233, 15391, 15491:15492, 15571:15572,
  15601:15603, 15721:15722, 15911, 15913:15914, 15921, 16361, 16531, 16601:16604, 17101:17104,
  18501:18502, 18771:18773, 20191
)

# The others, by species.
other_subspecies <- list(
  "01666" = 1664:1665, "03200" = 3210, "05693" = c(5692, 5694:5695), "05910" = 5922:5923,
  "05926" = 5925, "05980" = 5970, "07780" = 7740, "08500" = 8510, "09521" = 9520, "09953" = 9952,
  "10145" = 10142:10143, "10881" = c(10880, 10890), "11210" = 11223, "11394" = 11396,
  "11397" = c(11393, 11395), "12510" = 20900, "12652" = 12655, "12725" = 12722:12724,
  "13115" = 13116, "13140" = 13152, "13355" = 13352:13353, "13470" = 13482, "14610" = 14600,
  "14625" = c(14622, 14624, 14626:14627), "14640" = 14650, "15141" = 15153, "15912" = 15922,
  "16367" = 16362, "16635" = c(16630:16634, 16640:16642), "16841" = 16840, "18420" = 18430,
  "20293" = 20292
)

euring_species <- function(code) {
  subspecies <- c(plain_subspecies, unlist(other_subspecies))
  species <- c(
    sprintf("%04d0", plain_subspecies %/% 10),
    rep(names(other_subspecies), lengths(other_subspecies))
  )
  by_value(code, function(codes) {
    at <- match(codes, sprintf("%05d", subspecies))
    replace(codes, !is.na(at), species[at[!is.na(at)]])
  })
}

# "Larus fuscus" from "Larus fuscus graellsii Brehm, 1857". Hybrids are left as they are.
binomial_name <- function(name) {
  by_value(name, \(names) sub("^(?!.* x )([A-Z][a-z]+ [a-z]{3,}) .*", "\\1", names, perl = TRUE))
}

# A line for the account of a file.
describe_subspecies <- function(given, species) {
  changed <- which(given != species)
  changed <- changed[!duplicated(given[changed])]
  if (length(changed)) {
    paste0("Subspecies: ", some_of(paste(given[changed], "counts as", species[changed])), ".")
  }
}
