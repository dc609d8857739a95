// Gives each column of one matrix a column of another, its target, which has as many rows.
//
// A tile whose targets are one whole tile works on that in place. The others work on copies, and
// those with the same targets share one.
#ifndef REENCOUNTER_ENGINE_LINKS_H_
#define REENCOUNTER_ENGINE_LINKS_H_

#include <array>
#include <map>
#include <vector>

#include "engine/tiles.h"

namespace reencounter {

template <typename Real>
class Links {
 public:
  // For each tile, its targets.
  template <typename Number>
  struct View {
    INLINED Number* operator[](Index tile) const {
      return places[tile] >= 0 ? target + places[tile] : copies - 1 - places[tile];
    }
    const Index* places;
    Number *target, *copies;
  };

  Links() = default;
  Links(Index rows, const Indices& targets, Index target_columns)
      : is_identity_(targets.size() == target_columns) {
    const Index stride = Tiles<Real>(rows, 0).stride();
    std::map<Targets, Index> known;
    for (Index first = 0; first < targets.size(); first += kLanes) {
      Targets own{};
      bool whole = targets[first] % kLanes == 0;
      for (Index lane = 0; lane < kLanes; ++lane) {
        own[lane] = first + lane < targets.size() ? targets[first + lane] : -1;
        const Index next = targets[first] + lane;
        whole = whole && own[lane] == (next < target_columns ? next : -1);
      }
      is_identity_ = is_identity_ && whole && own[0] == first;
      if (!whole && known.emplace(own, copied_.size()).second) copied_.push_back(own);
      places_.push_back(whole ? own[0] / kLanes * stride : -1 - known[own] * stride);
    }
    copies_ = Tiles<Real>(rows, static_cast<Index>(copied_.size()) * kLanes);
  }
  bool is_identity() const { return is_identity_; }

  // Holds until the next call of either.
  View<const Real> from(const Tiles<Real>& target) {
    const Index rows = target.rows();
    for (Index tile = 0; tile < copies_.count(); ++tile) {
      const Targets& own = copied_[tile];
      const auto start = [&](Index lane) {
        return target.column_start(std::max(own[lane], Index{0}));
      };
      const std::array<const Real*, kLanes> at{start(0), start(1), start(2), start(3)};
      for (Index k = 0, j = 0; k < rows; ++k, j += kLanes)
        copies_.set_row(tile, k,
                        {typename Lanes<Real>::Raw{at[0][j], at[1][j], at[2][j], at[3][j]}});
    }
    return {places_.data(), target[0], copies_[0]};
  }
  // For adding to the targets, which settle() completes.
  View<Real> into(Tiles<Real>& target) {
    copies_.set_zero();
    return {places_.data(), target[0], copies_[0]};
  }
  void settle(Tiles<Real>& target) const {
    const Index end = target.rows() * kLanes;
    for (Index j = 0; j < copies_.columns(); ++j) {
      const Index column = copied_[j / kLanes][j % kLanes];
      if (column < 0) continue;
      const Real* from = copies_.column_start(j);
      Real* to = target.column_start(column);
      for (Index k = 0; k < end; k += kLanes) to[k] += from[k];
    }
  }

  // Sets each column to its target.
  void fetch(const Tiles<Real>& target, Tiles<Real>& own) {
    const auto source = from(target);
    for (Index tile = 0; tile < own.count(); ++tile)
      std::copy_n(source[tile], own.stride(), own[tile]);
  }
  // Adds each column to its target.
  void add(const Tiles<Real>& own, Tiles<Real>& target) {
    const auto sink = into(target);
    vectorised<Real>([&](auto simd) INLINED {
      for (Index tile = 0; tile < own.count(); ++tile) {
        const Real* from = own[tile];
        Real* to = sink[tile];
        simd.rows(own.rows(), [&](auto at) INLINED { at.add(to, at(from)); });
      }
    });
    settle(target);
  }

 private:
  using Targets = std::array<Index, kLanes>;  // negative in spare lanes

  // By tile: where its targets start, or less one than minus where its copy does.
  std::vector<Index> places_;
  std::vector<Targets> copied_;
  Tiles<Real> copies_;
  bool is_identity_ = false;
};

}  // namespace reencounter

#endif  // REENCOUNTER_ENGINE_LINKS_H_
