# Shared by the other scripts here: installs missing packages, and this one, into .lib/.

local_library <- normalizePath(file.path(getwd(), ".lib"), mustWork = FALSE)
if (!file.exists("DESCRIPTION")) stop("Run this from the root of the repository.", call. = FALSE)
dir.create(local_library, showWarnings = FALSE)
.libPaths(c(local_library, .libPaths()))
Sys.setenv(R_LIBS = paste(.libPaths(), collapse = .Platform$path.sep))
if (!nzchar(Sys.getenv("MAKEFLAGS"))) Sys.setenv(MAKEFLAGS = "-j2")
r_command <- file.path(R.home("bin"), "R")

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
  unique(names(wanted)[!mapply(has, names(wanted), wanted)])
}

# Whether R can make a library from this C++17, with the compiler and flags that packages get.
builds <- function(code, libraries = "") {
  folder <- tempfile()
  dir.create(folder)
  before <- setwd(folder)
  on.exit(setwd(before))
  writeLines(code, "probe.cpp")
  writeLines(c("CXX_STD = CXX17", paste("PKG_LIBS =", libraries)), "Makevars")
  system2(r_command, c("CMD", "SHLIB", "probe.cpp"), stdout = FALSE, stderr = FALSE)
  file.exists(paste0("probe", .Platform$dynlib.ext))
}

check_compiler <- function() {
  if (!builds("#include <optional>\nstd::optional<int> probe() { return 1; }")) {
    stop(
      "R cannot compile C++17 here. Install a C++ compiler and GNU make, then run this again:\n",
      "  Windows: Rtools, in the version for your R\n",
      "  macOS: xcode-select --install\n",
      "  Debian or Ubuntu: apt-get install r-base-dev",
      call. = FALSE
    )
  }
}

# What these packages and their missing dependencies need from the system, if they are compiled.
check_prerequisites <- function(packages) {
  # Posit's package manager serves built packages for Linux under such addresses.
  if (.Platform$pkgType != "source" || any(grepl("__linux__", getOption("repos")))) {
    return(invisible())
  }
  indirect <- unlist(tools::package_dependencies(packages, recursive = TRUE))
  compiled <- c(packages, setdiff(indirect, .packages(all.available = TRUE)))
  need_cmake <- intersect(c("RcppParallel", "fs"), compiled)
  cmake <- c(Sys.getenv("CMAKE", "cmake"), "/Applications/CMake.app/Contents/bin/cmake")
  absent <- c(
    if (length(need_cmake) > 0 && !any(nzchar(Sys.which(cmake)))) {
      paste0("cmake, for ", paste(need_cmake, collapse = " and "), " (Debian or Ubuntu: cmake)")
    },
    if ("RcppEigen" %in% compiled && !builds("", "$(LAPACK_LIBS) $(BLAS_LIBS) $(FLIBS)")) {
      "gfortran, BLAS and LAPACK, for RcppEigen (Debian or Ubuntu: r-base-dev)"
    }
  )
  if (length(absent) > 0) {
    stop(
      "Some R packages must be compiled. Install what they need, then run this again:",
      paste0("\n  ", absent),
      call. = FALSE
    )
  }
}

# Debian's packages come built, which saves ten minutes of compiling. They need root, and serve
# only Debian's own R.
install_from_debian <- function(packages) {
  root <- Sys.info()[["effective_user"]] == "root"
  if (!root || R.home() != "/usr/lib/R" || !nzchar(Sys.which("apt-get"))) {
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
  check_compiler()
  all <- c(wanted, optional)
  if (length(lacking(all)) > 0) {
    message("Installing ", paste(lacking(all), collapse = ", "))
    install_from_debian(lacking(all))
  }
  if (length(lacking(all)) > 0) {
    if (identical(unname(getOption("repos")["CRAN"]), "@CRAN@")) utils::chooseCRANmirror(ind = 1)
    if (length(lacking(wanted)) > 0) check_prerequisites(lacking(wanted))
    # Without this, fs (which testthat needs) asks for the system's libuv.
    Sys.setenv(USE_BUNDLED_LIBUV = "1")
    utils::install.packages(lacking(all), lib = local_library, Ncpus = 2)
  }
  if (length(lacking(wanted)) > 0) stop("Could not install ", toString(lacking(wanted)))
}

install_reencounter <- function(also = character(), optional = character()) {
  install_missing(c(declared(c("Imports", "LinkingTo")), also), optional)
  message("Installing reencounter; the first time, compiling takes a minute or two")
  log <- tempfile()
  arguments <- c("CMD", "INSTALL", "-l", shQuote(local_library), ".")
  if (system2(r_command, arguments, stdout = log, stderr = log) != 0) {
    stop(paste(c("The installation failed:", utils::tail(readLines(log), 30)), collapse = "\n"))
  }
}
