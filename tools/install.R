# Shared by the other scripts here: installs missing packages, and this one, into .lib/.

local_library <- normalizePath(file.path(getwd(), ".lib"), mustWork = FALSE)
if (!file.exists("DESCRIPTION")) stop("Run this from the root of the repository.", call. = FALSE)
dir.create(local_library, showWarnings = FALSE)
.libPaths(c(local_library, .libPaths()))
Sys.setenv(R_LIBS = paste(.libPaths(), collapse = .Platform$path.sep))
if (!nzchar(Sys.getenv("MAKEFLAGS"))) Sys.setenv(MAKEFLAGS = "-j2")

# The least version of each package in these fields of DESCRIPTION.
declared <- function(fields) {
  entries <- trimws(unlist(strsplit(stats::na.omit(read.dcf("DESCRIPTION", fields)[1, ]), ",")))
  versions <- ifelse(grepl(">=", entries), gsub(".*>= *|[)]", "", entries), "0.0")
  stats::setNames(versions, sub("[ (].*", "", entries))
}

lacking <- function(wanted) {
  has <- function(package, version) {
    nzchar(system.file(package = package)) && utils::packageVersion(package) >= version
  }
  names(wanted)[!mapply(has, names(wanted), wanted)]
}

# Debian's packages come built, which saves ten minutes of compiling. They need root.
install_from_debian <- function(packages) {
  if (Sys.info()[["effective_user"]] != "root" || !nzchar(Sys.which("apt-get"))) {
    return(invisible())
  }
  system2("apt-get", c("update", "-qq"))
  known <- system2("apt-cache", c("pkgnames", "r-cran-"), stdout = TRUE)
  names <- intersect(paste0("r-cran-", tolower(packages)), known)
  system2(
    "apt-get", c("install", "-y", "-qq", "--no-install-recommends", names),
    env = "DEBIAN_FRONTEND=noninteractive", stdout = FALSE
  )
}

install_missing <- function(wanted, optional = character()) {
  all <- c(wanted, optional)
  if (length(lacking(all)) > 0) {
    message("Installing ", paste(lacking(all), collapse = ", "))
    install_from_debian(lacking(all))
  }
  if (length(lacking(all)) > 0) {
    if (identical(unname(getOption("repos")["CRAN"]), "@CRAN@")) utils::chooseCRANmirror(ind = 1)
    utils::install.packages(lacking(all), lib = local_library, Ncpus = 2)
  }
  if (length(lacking(wanted)) > 0) stop("Could not install ", toString(lacking(wanted)))
}

install_reencounter <- function(also = character(), optional = character()) {
  install_missing(c(declared(c("Imports", "LinkingTo")), also), optional)
  message("Installing reencounter; the first time, compiling takes a minute or two")
  log <- tempfile()
  arguments <- c("CMD", "INSTALL", "-l", shQuote(local_library), ".")
  if (system2(file.path(R.home("bin"), "R"), arguments, stdout = log, stderr = log) != 0) {
    stop(paste(c("The installation failed:", utils::tail(readLines(log), 30)), collapse = "\n"))
  }
}
