// The names of counts, such as "reencounters[North,Eastern]", as a character vector whose elements
// are made when they are first read. R takes longer to store a million distinct strings than the
// model takes to be fitted, and few users read more than some of them.
#include <Rcpp.h>
// After Rcpp, which says how R's headers are to be read.
#include <R_ext/Altrep.h>

#include <string>

namespace {

R_altrep_class_t lazy_names;

// The first slot of such a vector has the two arguments of cpp_count_names(), until all names are
// made. The second has the names so far, with "" for the others.
bool is_complete(SEXP x) { return R_altrep_data1(x) == R_NilValue; }
SEXP texts_of(SEXP x) { return VECTOR_ELT(R_altrep_data1(x), 0); }
SEXP indices_of(SEXP x) { return VECTOR_ELT(R_altrep_data1(x), 1); }

R_xlen_t names_length(SEXP x) {
  return Rf_xlength(is_complete(x) ? R_altrep_data2(x) : VECTOR_ELT(indices_of(x), 0));
}

SEXP names_so_far(SEXP x) {
  if (R_altrep_data2(x) == R_NilValue)
    R_set_altrep_data2(x, Rf_allocVector(STRSXP, names_length(x)));
  return R_altrep_data2(x);
}

SEXP make_name(SEXP texts, SEXP indices, R_xlen_t i) {
  // Static, since an error in R would skip its destructor.
  static std::string name;
  const auto part = [&](R_xlen_t k) {
    return STRING_ELT(VECTOR_ELT(texts, k), INTEGER_ELT(VECTOR_ELT(indices, k), i) - 1);
  };
  name = CHAR(part(0));
  bool labelled = false;
  for (R_xlen_t k = 1; k < Rf_xlength(texts); ++k) {
    SEXP label = part(k);
    if (label == NA_STRING) continue;
    name.append(labelled ? "," : "[").append(CHAR(label));
    labelled = true;
  }
  if (labelled) name += ']';
  return Rf_mkCharCE(name.c_str(), CE_UTF8);
}

SEXP name_at(SEXP x, R_xlen_t i) {
  SEXP names = names_so_far(x);
  if (!is_complete(x) && STRING_ELT(names, i) == R_BlankString)
    SET_STRING_ELT(names, i, make_name(texts_of(x), indices_of(x), i));
  return STRING_ELT(names, i);
}

SEXP all_names(SEXP x) {
  SEXP names = names_so_far(x);
  for (R_xlen_t i = 0; !is_complete(x) && i < Rf_xlength(names); ++i) name_at(x, i);
  R_set_altrep_data1(x, R_NilValue);
  return names;
}

}  // namespace

// [[Rcpp::init]]
void register_lazy_names(DllInfo* dll) {
  lazy_names = R_make_altstring_class("count_names", "reencounter", dll);
  R_set_altrep_Length_method(lazy_names, names_length);
  R_set_altstring_Elt_method(lazy_names, name_at);
  R_set_altstring_Set_elt_method(lazy_names, [](SEXP x, R_xlen_t i, SEXP name) {
    PROTECT(name);
    SET_STRING_ELT(all_names(x), i, name);
    UNPROTECT(1);
  });
  R_set_altvec_Dataptr_method(lazy_names, [](SEXP x, Rboolean /*writable*/) -> void* {
    return const_cast<SEXP*>(STRING_PTR_RO(all_names(x)));
  });
}

// `texts` has the table and then the labels, in UTF-8 or NA. For each of them, `indices` has the
// place there of every count.
// [[Rcpp::export(rng = false)]]
SEXP cpp_count_names(const Rcpp::List& texts, const Rcpp::List& indices) {
  return R_new_altrep(lazy_names, Rcpp::List::create(texts, indices), R_NilValue);
}
