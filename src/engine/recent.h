// The latest draws of a warm-up. They are one block of memory, since the system gets a large block
// back when it is freed, and may not get back many small ones.
#ifndef REENCOUNTER_ENGINE_RECENT_H_
#define REENCOUNTER_ENGINE_RECENT_H_

#include <algorithm>

#include "engine/types.h"

namespace reencounter {

class RecentDraws {
 public:
  // Of draws with so many numbers.
  explicit RecentDraws(Index length)
      : length_(length), most_(std::clamp<Index>(60000000 / std::max<Index>(length, 1), 30, 400)) {}
  Index size() const { return size_; }
  Index length() const { return length_; }
  Index most() const { return most_; }
  // From the oldest.
  auto operator[](Index i) const { return draws_.col((first_ + i) % most_); }

  // Where the next goes. It may take the place of the oldest.
  auto add() {
    if (size_ == most_) keep(most_ - 1);
    draws_.resize(length_, most_);
    return draws_.col((first_ + size_++) % most_);
  }
  // Forgets all but the latest.
  void keep(Index count) {
    first_ = count > 0 ? (first_ + std::max<Index>(size_ - count, 0)) % most_ : 0;
    size_ = std::min(size_, count);
    if (count == 0) draws_.resize(0, 0);
  }

 private:
  Index length_, most_;
  Index first_ = 0, size_ = 0;
  MatrixOf<float> draws_;
};

}  // namespace reencounter

#endif  // REENCOUNTER_ENGINE_RECENT_H_
