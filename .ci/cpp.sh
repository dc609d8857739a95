# The checks of the C++ that build nothing. Sourced by .ci/run.

warnings=(-fsyntax-only -Werror -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-sign-conversion)

sources() { find src -name '*.cpp' ! -name RcppExports.cpp | sort; }

cpp_flags() {
  echo -std=c++17 -Isrc -DNDEBUG -DEIGEN_PERMANENTLY_DISABLE_STUPID_WARNINGS
  Rscript -e 'linked <- c("Rcpp", "RcppEigen", "RcppParallel")
    cat(paste("-isystem", c(R.home("include"), file.path(find.package(linked), "include"))))'
}

# Joins the files named on standard input into one, so that Eigen is read once.
unify() { sed "s|.*|#include \"$PWD/&\"|" >"$1"; }

# Compiles the sources as one file, but for those that include R's or the system's headers through
# Rcpp or RcppParallel: their macros must not reach the others.
compile_unified() {
  local unified="$work/unified-$1.cpp"
  sources | xargs grep -L '^#include <Rcpp' | unify "$unified"
  "$@" $(cpp_flags) "${warnings[@]}" "$unified" $(sources | xargs grep -l '^#include <Rcpp')
}

gcc_warnings() { compile_unified g++; }

# The compiler of Rtools. R's headers are configured for Linux, where alloca() has its own header.
mingw() {
  mkdir "$work/mingw"
  echo '#include <malloc.h>' >"$work/mingw/alloca.h"
  compile_unified x86_64-w64-mingw32-g++-posix -isystem "$work/mingw" -DRCPP_PARALLEL_USE_TBB=1
}

# The compiler and library of macOS. File by file, and with no standard header bringing in another,
# to find an #include that only libstdc++ forgives. Eigen 3.3 uses a deprecated part of the library.
clang_libcxx() {
  clang++-19 -stdlib=libc++ -D_LIBCPP_REMOVE_TRANSITIVE_INCLUDES \
    -D_LIBCPP_DISABLE_DEPRECATION_WARNINGS $(cpp_flags) "${warnings[@]}" $(sources)
}

# The analyser follows the included sources only if the file has this name. It stays out of
# templates, or it would spend most of its time inside Eigen.
tidy_cpp() {
  sources | unify "$work/UnifiedSource.cpp"
  clang-tidy --quiet --config-file=.clang-tidy "$work/UnifiedSource.cpp" -- $(cpp_flags) \
    -Xclang -analyzer-config -Xclang c++-template-inlining=false,max-nodes=75000
}

format_cpp() { clang-format --dry-run --Werror $(sources) $(find src -name '*.h'); }
