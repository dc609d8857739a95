# The checks that need conda-forge: the newest R for which it has our dependencies, with its own
# compiler, and actionlint. Sourced by .ci/run.

in_conda() {
  [[ -d $work/conda ]] || { echo "The newest R is not installed: see newest_r_install." && return 1; }
  env -u R_LIBS -u R_MAKEVARS_USER micromamba run -p "$work/conda" "$@"
}

newest_r_install() {
  command -v micromamba || { echo "micromamba is not on PATH. Install it to go on." && return 1; }
  local packages
  packages=$(Rscript -e 'source("tools/install.R")
    wanted <- names(declared(c("Imports", "LinkingTo", "Suggests")))
    cat(paste0("r-", tolower(setdiff(wanted, rownames(installed.packages(priority = "base"))))))')
  micromamba create -y -q -p "$work/conda" --override-channels -c conda-forge \
    'r-base>=4.5' actionlint $packages
  echo "note: $(in_conda Rscript -e 'cat(R.version.string)')"
}

# Builds in a copy, so that no object file is shared with Debian's compiler.
newest_r_tests() {
  copy_sources "$work/newest"
  cd "$work/newest"
  in_conda Rscript tools/test.R
}

# With what newest_r_tests installed, as a user has it: a library, and no sources beside it.
newest_r_fits() {
  local root=$PWD
  mkdir "$work/user"
  mv "$work/newest/.lib" "$work/user/library"
  rm -r "$work/newest"
  cd "$work/user"
  in_conda env R_LIBS="$PWD/library" Rscript "$root/.ci/real-data.R" "$root"
}

workflows() { in_conda actionlint .github/workflows/*; }
