#include "engine/draw_store.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <limits>
#include <stdexcept>

namespace reencounter {

namespace {

constexpr std::uint32_t kSign = 1U << 31;

// What is too small or too large for a float stays positive, or finite.
std::uint32_t ordered_float(double x) {
  using Limits = std::numeric_limits<float>;
  if (!std::isfinite(x)) throw std::runtime_error("a draw is not a finite number");
  const auto size =
      static_cast<float>(std::clamp<double>(std::abs(x), Limits::min(), Limits::max()));
  std::uint32_t bits = 0;
  if (x != 0) std::memcpy(&bits, &size, sizeof bits);
  return x < 0 ? kSign - bits : kSign + bits;
}

double from_ordered(std::uint32_t ordered) {
  const std::uint32_t bits = ordered < kSign ? kSign + (kSign - ordered) : ordered - kSign;
  float x = 0;
  std::memcpy(&x, &bits, sizeof x);
  return x;
}

// One chain of one value, with the lowest bytes first on every machine.
class PackedChain {
 public:
  explicit PackedChain(unsigned char* bytes) : bytes_(bytes) {}
  void open() { set_range(word(0) | word(1) << 16, word(2) | word(3) << 16); }
  void start(std::uint32_t bits) { set_range(bits, bits); }
  void close() {
    set_word(0, lowest_);
    set_word(1, lowest_ >> 16);
    set_word(2, highest_);
    set_word(3, highest_ >> 16);
  }

  // The middle of what the code stands for.
  double get(Index draw) const {
    const std::uint64_t middle = (std::uint64_t{leading(draw)} << shift_) + (1U << shift_) / 2;
    return from_ordered(
        static_cast<std::uint32_t>(std::clamp<std::uint64_t>(middle, lowest_, highest_)));
  }
  void append(Index draw, std::uint32_t bits) {
    if (bits < lowest_ || bits > highest_) {
      const PackedChain before = *this;
      set_range(std::min(bits, lowest_), std::max(bits, highest_));
      for (Index i = 0; i < draw && shift_ > before.shift_; ++i)
        set_word(kHead + i, before.leading(i) >> (shift_ - before.shift_));
    }
    set_word(kHead + draw, bits >> shift_);
  }
  void move(Index from, Index to) { set_word(kHead + to, word(kHead + from)); }

 private:
  static constexpr Index kHead = 4;

  std::uint32_t word(Index i) const {
    return bytes_[2 * i] | std::uint32_t{bytes_[2 * i + 1]} << 8;
  }
  void set_word(Index i, std::uint32_t bits) {
    bytes_[2 * i] = static_cast<unsigned char>(bits);
    bytes_[2 * i + 1] = static_cast<unsigned char>(bits >> 8);
  }
  void set_range(std::uint32_t lowest, std::uint32_t highest) {
    lowest_ = lowest;
    highest_ = std::max(highest, lowest);
    while ((highest_ >> shift_) - (lowest_ >> shift_) > 0xffff) ++shift_;
  }
  // A code is the leading bits modulo 2^16.
  std::uint32_t leading(Index draw) const {
    const std::uint32_t base = lowest_ >> shift_;
    return base + ((word(kHead + draw) - base) & 0xffff);
  }

  unsigned char* bytes_;
  std::uint32_t lowest_ = 0, highest_ = 0;
  int shift_ = 0;
};

}  // namespace

void DrawStore::write(Index chain, Index first, const std::vector<Vector>& draws, Index skipped,
                      Span values) {
  for (Index value = values.first; value < values.end(); ++value) {
    Index next = first;
    if (!shape_.packed) {
      for (const Vector& draw : draws)
        std::memcpy(at(value, chain) + sizeof(double) * next++, &draw[skipped + value],
                    sizeof(double));
      continue;
    }
    PackedChain own(at(value, chain));
    if (first == 0) {
      own.start(ordered_float(draws[0][skipped + value]));
    } else {
      own.open();
    }
    for (const Vector& draw : draws) own.append(next++, ordered_float(draw[skipped + value]));
    own.close();
  }
}

void DrawStore::keep_every_other(Index value, Index kept) {
  const Index skipped = shape_.draws - 2 * kept;
  for (Index chain = 0; chain < shape_.chains; ++chain) {
    unsigned char* own = at(value, chain);
    for (Index to = 0, from = skipped + 1; to < kept; ++to, from += 2) {
      if (shape_.packed) {
        PackedChain(own).move(from, to);
      } else {
        std::memcpy(own + sizeof(double) * to, own + sizeof(double) * from, sizeof(double));
      }
    }
  }
}

const double* DrawStore::read(Index value, Vector& space) const {
  if (!shape_.packed) return reinterpret_cast<const double*>(at(value, 0));
  space.resize(shape_.draws * shape_.chains);
  for (Index chain = 0; chain < shape_.chains; ++chain) {
    PackedChain own(at(value, chain));
    own.open();
    for (Index i = 0; i < shape_.draws; ++i) space[chain * shape_.draws + i] = own.get(i);
  }
  return space.data();
}

void DrawStore::unpack(Index value, const std::vector<Index>& rows, double* to) const {
  for (std::size_t i = 0; i < rows.size();) {
    const Index chain = rows[i] / shape_.draws, first = chain * shape_.draws;
    PackedChain own(at(value, chain));
    own.open();
    for (; i < rows.size() && rows[i] >= first && rows[i] < first + shape_.draws; ++i)
      to[i] = own.get(rows[i] - first);
  }
}

void DrawStore::copy(Index value, const DrawStore& from, Index its_value) {
  std::memcpy(at(value, 0), from.at(its_value, 0), shape_.value_bytes());
}

}  // namespace reencounter
