// Matrices that are worked on four columns at a time, so that the processor's vector instructions
// serve however few the rows are. A tile is four columns, stored row by row, and wider instructions
// take several rows at once.
//
// The last tile may have spare lanes. They hold finite numbers of no meaning, and no sum takes
// them. A tile of several rows is filled up with zeros to a multiple of four.
#ifndef REENCOUNTER_ENGINE_TILES_H_
#define REENCOUNTER_ENGINE_TILES_H_

#include <algorithm>
#include <cstddef>
#include <new>
#include <vector>

#include "engine/simd.h"

namespace reencounter {

// Starts at a cache line, so that no wide load straddles two.
template <typename T>
struct LineAllocator {
  using value_type = T;
  static constexpr std::align_val_t kLine{64};
  LineAllocator() = default;
  template <typename Other>
  explicit LineAllocator(const LineAllocator<Other>& /*other*/) {}
  T* allocate(std::size_t count) {
    return static_cast<T*>(::operator new(count * sizeof(T), kLine));
  }
  void deallocate(T* array, std::size_t /*count*/) { ::operator delete(array, kLine); }
  bool operator==(const LineAllocator& /*other*/) const { return true; }
  bool operator!=(const LineAllocator& /*other*/) const { return false; }
};

inline Index tile_count(Index columns) { return (columns + kLanes - 1) / kLanes; }

template <typename Real>
class Tiles {
 public:
  Tiles() = default;
  Tiles(Index rows, Index columns)
      : rows_(rows),
        columns_(columns),
        stride_(kLanes * (rows > 1 ? kLanes * tile_count(rows) : rows)),
        numbers_(stride_ * count(), 0) {}
  explicit Tiles(const Matrix& plain) : Tiles(plain.rows(), plain.cols()) { read(plain.data()); }

  Index rows() const { return rows_; }
  Index columns() const { return columns_; }
  Index count() const { return tile_count(columns_); }
  Index stride() const { return stride_; }
  Real* operator[](Index tile) { return numbers_.data() + tile * stride_; }
  const Real* operator[](Index tile) const { return numbers_.data() + tile * stride_; }
  Real& operator()(Index row, Index column) { return column_start(column)[row * kLanes]; }
  Real* column_start(Index column) { return (*this)[column / kLanes] + column % kLanes; }
  const Real* column_start(Index column) const {
    return (*this)[column / kLanes] + column % kLanes;
  }
  INLINED Lanes<Real> row(Index tile, Index row = 0) const {
    return At<Real, kLanes>{row * kLanes}((*this)[tile]);
  }
  INLINED void set_row(Index tile, Index row, const Lanes<Real>& lanes) {
    At<Real, kLanes>{row * kLanes}.set((*this)[tile], lanes);
  }

  // All numbers, for work that treats each alike.
  using Flat = Eigen::Array<Real, Eigen::Dynamic, 1>;
  Eigen::Map<Flat, Eigen::Aligned64> flat() { return {numbers_.data(), stride_ * count()}; }
  Eigen::Map<const Flat, Eigen::Aligned64> flat() const {
    return {numbers_.data(), stride_ * count()};
  }
  void set_zero() { std::fill(numbers_.begin(), numbers_.end(), 0); }

  auto column(Index j) {
    return Eigen::Map<VectorOf<Real>, 0, Eigen::InnerStride<kLanes>>(column_start(j), rows_);
  }
  auto column(Index j) const {
    return Eigen::Map<const VectorOf<Real>, 0, Eigen::InnerStride<kLanes>>(column_start(j), rows_);
  }

  Index used(Index tile) const { return std::min(kLanes, columns_ - tile * kLanes); }
  INLINED double sum(Index tile, const Lanes<Real>& lanes) const {
    double result = 0;
    for (Index lane = 0; lane < used(tile); ++lane) result += lanes[lane];
    return result;
  }

  // From and to a matrix that is stored column by column.
  template <typename Plain>
  void read(const Plain* plain) {
    if (rows_ == 1 && columns_ > 0) {
      std::transform(plain, plain + columns_, numbers_.begin(), [](Plain x) { return Real(x); });
      return std::fill(numbers_.begin() + columns_, numbers_.end(), numbers_[columns_ - 1]);
    }
    for (Index j = 0; j < count() * kLanes; ++j) {
      const Plain* from = plain + std::min(j, columns_ - 1) * rows_;
      Real* to = column_start(j);
      for (Index k = 0; k < rows_; ++k) to[k * kLanes] = static_cast<Real>(from[k]);
    }
  }
  template <typename Plain>
  void write(Plain* plain) const {
    for (Index j = 0; j < columns_ && rows_ == 1; ++j) plain[j] = static_cast<Plain>(numbers_[j]);
    for (Index j = 0; j < columns_ && rows_ > 1; ++j, plain += rows_) {
      const Real* from = column_start(j);
      for (Index k = 0; k < rows_; ++k) plain[k] = static_cast<Plain>(from[k * kLanes]);
    }
  }
  Matrix plain() const {
    Matrix result(rows_, columns_);
    write(result.data());
    return result;
  }

 private:
  Index rows_ = 0;
  Index columns_ = 0;
  Index stride_ = 0;
  std::vector<Real, LineAllocator<Real>> numbers_;
};

}  // namespace reencounter

#endif  // REENCOUNTER_ENGINE_TILES_H_
