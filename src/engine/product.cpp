#include "engine/product.h"

namespace reencounter {

namespace {

// Each sum waits for the one before it, so a kernel keeps about eight going.
constexpr int kBlock = 4;

template <int kVectors, int kColumns, typename At, typename Real>
INLINED inline void multiply_block(At at, const Real* left, const Real* right, Real* result,
                                   const ProductShape& shape) {
  const Index rows = shape.rows, inner = shape.inner;
  typename At::Value sums[kColumns][kVectors] = {};
  for (Index k = 0; k < inner; ++k) {
#pragma GCC unroll 4
    for (Index v = 0; v < kVectors; ++v) {
      const auto own = at(left + k * rows + v * At::kCount);
#pragma GCC unroll 4
      for (Index j = 0; j < kColumns; ++j) sums[j][v] = sums[j][v] + right[j * inner + k] * own;
    }
  }
#pragma GCC unroll 4
  for (Index j = 0; j < kColumns; ++j) {
#pragma GCC unroll 4
    for (Index v = 0; v < kVectors; ++v) at.add(result + j * rows + v * At::kCount, sums[j][v]);
  }
}

template <int kVectors, int kTiles, typename At, typename Real>
INLINED inline void expand_block(At at, const Tiles<Real>& basis, const Real* repeats,
                                 const Real* start, Real* result) {
  const Index stride = basis.stride(), width = basis.count();
  const Real* column = basis[0];
  typename At::Value sums[kTiles][kVectors];
#pragma GCC unroll 16
  for (Index i = 0; i < kTiles * Index{kVectors}; ++i)
    sums[i / kVectors][i % kVectors] =
        at(start + i / kVectors * stride + i % kVectors * At::kCount);
  for (Index j = 0; j < width; ++j, column += stride) {
#pragma GCC unroll 4
    for (Index t = 0; t < kTiles; ++t) {
      const auto factor = At{0}(repeats + (j * kTiles + t) * At::kCount);
#pragma GCC unroll 4
      for (Index v = 0; v < kVectors; ++v)
        sums[t][v] = sums[t][v] + factor * at(column + v * At::kCount);
    }
  }
#pragma GCC unroll 16
  for (Index i = 0; i < kTiles * Index{kVectors}; ++i)
    at.set(result + i / kVectors * stride + i % kVectors * At::kCount,
           sums[i / kVectors][i % kVectors]);
}

template <int kColumns, int kTiles, typename Wide, typename Real>
INLINED inline void project_block(const Real* columns, const Real* tiles, Index stride,
                                  Real* result, Index result_stride) {
  typename Wide::Value sums[kTiles][kColumns] = {};
  for (Wide at{0}; at.first < stride; at.first += Wide::kCount) {
#pragma GCC unroll 4
    for (Index t = 0; t < kTiles; ++t) {
      const auto own = at(tiles + t * stride);
#pragma GCC unroll 4
      for (Index j = 0; j < kColumns; ++j) sums[t][j] = sums[t][j] + own * at(columns + j * stride);
    }
  }
#pragma GCC unroll 16
  for (Index i = 0; i < kTiles * Index{kColumns}; ++i) {
    At<Real, kLanes>{i % kColumns * kLanes}.set(
        result + i / kColumns * result_stride,
        folded(sums[i / kColumns][i % kColumns],
               [](const auto& a, const auto& b) INLINED { return a + b; }));
  }
}

// Calls `work(first, count)` on blocks of so many, and then of one. The count is a constant.
template <int kMost, typename Work>
INLINED inline void in_blocks(Index count, const Work& work) {
  Index first = 0;
  for (; first + kMost <= count; first += kMost) work(first, std::integral_constant<int, kMost>());
  for (; first < count; ++first) work(first, std::integral_constant<int, 1>());
}

// Only AVX-512 has the registers for more than eight sums.
template <typename Wide>
constexpr int kTilesAtOnce = sizeof(typename Wide::Value) == 64 ? 4 : 2;

}  // namespace

template <typename Real>
void add_product(const Real* left, const Real* right, Real* result, const ProductShape& given) {
  vectorised<Real>([&](auto simd) INLINED {
    using Wide = typename decltype(simd)::Wide;
    const ProductShape shape = given;
    const Index blocked = shape.rows - shape.rows % (kBlock * Wide::kCount);
    for (Index copy = 0; copy < shape.copies; ++copy) {
      const Real* own = left + copy * shape.rows * shape.inner;
      in_blocks<kBlock>(shape.columns, [&](Index j, auto count) INLINED {
        constexpr int kColumns = decltype(count)::value, kVectors = kColumns == 1 ? kBlock : 2;
        const Real* factors = right + j * shape.inner;
        Real* to = result + (copy * shape.columns + j) * shape.rows;
        for (Index row = 0; row < blocked; row += kVectors * Wide::kCount)
          multiply_block<kVectors, kColumns>(Wide{row}, own, factors, to, shape);
        simd.each(shape.rows - blocked, [&](auto at) INLINED {
          multiply_block<1, kColumns>(at, own + blocked, factors, to + blocked, shape);
        });
      });
    }
  });
}

template <typename Real>
void LowRank<Real>::apply(Real* x, bool transposed) {
  const Index size = left_.rows(), rank = along_.size();
  if (rank == 0) return;
  vectorised<Real>([&](auto simd) INLINED {
    const Real* column = (transposed ? left_ : right_).data();
    for (Index j = 0; j < rank; ++j, column += size) {
      auto sum = simd.sum();
      simd.each(size, [&](auto at) INLINED { sum += at(column) * at(x); });
      along_[j] = sum.total();
    }
  });
  add_product((transposed ? right_ : left_).data(), along_.data(), x, {size, rank, 1});
}

template <typename Real>
TileBasis<Real>::TileBasis(const Matrix& basis) : basis_(basis.rows(), kLanes * basis.cols()) {
  for (Index j = 0; j < basis_.columns(); ++j)
    basis_.column(j) = basis.col(j / kLanes).cast<Real>();
}

template <typename Real>
void TileBasis<Real>::expand(const Tiles<Real>& coefficients, const Tiles<Real>& start,
                             Tiles<Real>& tiles) const {
  // Each row of the coefficients of a block of tiles, as wide as the instructions.
  Tiles<Real> repeats(basis_.count() * kLanes, kBlock * kLanes);
  vectorised<Real>([&](auto simd) INLINED {
    using Wide = typename decltype(simd)::Wide;
    in_blocks<kTilesAtOnce<Wide>>(tiles.count(), [&](Index first, auto count) INLINED {
      constexpr int kTiles = decltype(count)::value;
      for (Index i = 0; i < kTiles * basis_.count(); ++i) {
        const Wide at{i * Wide::kCount};
        at.set(repeats[0], at(coefficients.row(first + i % kTiles, i / kTiles)));
      }
      in_blocks<kBlock>(tiles.stride() / Wide::kCount, [&](Index v, auto vectors) INLINED {
        expand_block<decltype(vectors)::value, kTiles>(Wide{v * Wide::kCount}, basis_, repeats[0],
                                                       start[first], tiles[first]);
      });
    });
  });
}

template <typename Real>
void TileBasis<Real>::project(const Tiles<Real>& tiles, Tiles<Real>& coefficients) const {
  vectorised<Real>([&](auto simd) INLINED {
    using Wide = typename decltype(simd)::Wide;
    in_blocks<kTilesAtOnce<Wide>>(tiles.count(), [&](Index first, auto count) INLINED {
      in_blocks<kBlock>(basis_.count(), [&](Index j, auto columns) INLINED {
        project_block<decltype(columns)::value, decltype(count)::value, Wide>(
            basis_[j], tiles[first], tiles.stride(), coefficients[first] + j * kLanes,
            coefficients.stride());
      });
    });
  });
}

template void add_product(const float*, const float*, float*, const ProductShape&);
template void add_product(const double*, const double*, double*, const ProductShape&);
template class LowRank<float>;
template class LowRank<double>;
template class TileBasis<float>;
template class TileBasis<double>;

}  // namespace reencounter
