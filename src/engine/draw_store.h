// The kept draws of a run, in memory that belongs to the caller: value by value, and within each
// chain by chain.
//
// They are doubles, or packed into 16 bits each. The bits of a float rise with its logarithm. A
// packed chain keeps the lowest and highest of them, and of each draw the 16 leading bits that
// differ between those. So its error is under 0.4% of the draw, and for a value of one sign under
// 1 / 30,000 of the range of its logarithm. The bytes depend only on the draws and their order.
#ifndef REENCOUNTER_ENGINE_DRAW_STORE_H_
#define REENCOUNTER_ENGINE_DRAW_STORE_H_

#include <cstddef>
#include <vector>

#include "engine/types.h"

namespace reencounter {

struct DrawShape {
  std::size_t chain_bytes() const { return packed ? 8 + 2 * draws : sizeof(double) * draws; }
  std::size_t value_bytes() const { return chain_bytes() * chains; }

  Index draws;  // of each chain
  Index chains;
  Index values;
  bool packed;
};

// Different threads may work on different chains, or on different values.
class DrawStore {
 public:
  DrawStore(const DrawShape& shape, void* memory)
      : shape_(shape), bytes_(static_cast<unsigned char*>(memory)) {}
  const DrawShape& shape() const { return shape_; }

  // Sets a chain's draws from `first` on. Those before it must be set, and those after are lost.
  // So many leading numbers of each are `skipped`, and of the rest some `values` are taken.
  void write(Index chain, Index first, const std::vector<Vector>& draws, Index skipped,
             Span values);
  // Moves every other draw to the front, so that the last is among those `kept`.
  void keep_every_other(Index value, Index kept);
  // All draws of a value, one chain after the other. They may be put into `space`.
  const double* read(Index value, Vector& space) const;
  // Some packed ones, by their places in that.
  void unpack(Index value, const std::vector<Index>& rows, double* to) const;
  // From a store that differs only in its number of values.
  void copy(Index value, const DrawStore& from, Index its_value);

 private:
  unsigned char* at(Index value, Index chain) const {
    return bytes_ + (value * shape_.chains + chain) * shape_.chain_bytes();
  }

  DrawShape shape_;
  unsigned char* bytes_;
};

}  // namespace reencounter

#endif  // REENCOUNTER_ENGINE_DRAW_STORE_H_
