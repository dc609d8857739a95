#include "engine/simd.h"

#include <algorithm>

namespace reencounter {

namespace {

int widest_vector() noexcept {
#ifdef REENCOUNTER_TRIES_AVX
  __builtin_cpu_init();
  if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma")) return 16;
  const bool has_512 = __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512vl") &&
                       __builtin_cpu_supports("avx512dq");
  return has_512 ? 64 : 32;
#else
  return 16;
#endif
}

int width_in_use = widest_vector();

}  // namespace

int vector_width() { return width_in_use; }
void limit_vector_width(int bytes) { width_in_use = std::clamp(bytes, 16, widest_vector()); }

}  // namespace reencounter
