// Some levels of nested deviations, for some of the observations. Its root stands for the level
// above them, and is zero unless its owner sets it. The cost is linear in the members.
#ifndef REENCOUNTER_EFFECTS_HIERARCHY_H_
#define REENCOUNTER_EFFECTS_HIERARCHY_H_

#include <string>
#include <vector>

#include "effects/level.h"

namespace reencounter {

// Nested levels of normal deviations, from the top.
struct HierarchyInputs {
  HierarchyInputs(Inputs& in, const std::string& prefix, Index sds, Index observations);
  Index levels() const { return sd.size(); }
  // Of so many levels from the top, or of all.
  Index members(Index top) const;
  Index members() const { return members(levels()); }

  Indices sd;                   // by level
  std::vector<Indices> parent;  // by level and member: its member of the level above, or 0
  Indices member;               // by observation: its member of the lowest level, or 0
};

// Of the likelihood of each observation.
struct NormalLikelihood {
  Matrix precision, information;
};

// The Gaussian approximation of a likelihood to which a Hierarchy fits its coordinates: the mean of
// the quadratic approximations at some points.
class GaussianApproximation {
 public:
  GaussianApproximation(Index width, Index columns) : at_(width, columns) {
    weight_ = score_ = at_;
  }
  Index points() const { return points_; }
  // `weight` is the Fisher information, and `score` the gradient of the log-likelihood.
  template <typename Real>
  void add(const Tiles<Real>& at, const Tiles<Real>& weight, const Tiles<Real>& score) {
    at_.flat() += at.flat().template cast<float>();
    weight_.flat() += weight.flat().template cast<float>();
    score_.flat() += score.flat().template cast<float>();
    ++points_;
  }
  // The sums start again.
  NormalLikelihood take();

 private:
  Tiles<float> at_, weight_, score_;
  Index points_ = 0;
};

// Each member and observation has `copies` columns of `width` values.
struct HierarchyShape {
  Index width;
  Index copies;
  bool softmax;
  Index first_coordinate;  // of all its levels and members
};

template <typename Real>
class Hierarchy {
 public:
  Hierarchy(const HierarchyInputs& inputs, const HierarchyShape& shape, Span levels,
            Span observations);
  Nodes<Real>& root() { return root_; }
  Nodes<Real>& observed() { return members_.is_identity() ? lowest() : observed_; }
  const Nodes<Real>& nodes(Index level) const { return levels_[level].nodes(); }

  // The observations have these likelihoods of their value plus an offset.
  void approximate(const NormalLikelihood& likelihood);
  // Where the offset goes before pass_up(), which uses it up.
  Tiles<Real>& offset() { return observed().information; }
  // As those of Level, with the whole vectors of coordinates. The gradient in the observations'
  // values must be set before the fourth.
  void pass_up(const Vector& sd);
  void pass_down(Given given, const VectorOf<Real>& point);
  double finish(Given given, VectorOf<Real>& point);
  void differentiate_down(const VectorOf<Real>& coordinates, VectorOf<Real>& of_coordinates,
                          Vector& of_log_sd);
  // Returns the gradient in the offset, which the caller may change.
  Tiles<Real>& differentiate_up(Vector& of_log_sd);

 private:
  Nodes<Real>& above(std::size_t level) { return level == 0 ? root_ : levels_[level - 1].nodes(); }
  Nodes<Real>& lowest() { return above(levels_.size()); }

  Nodes<Real> root_;
  std::vector<Level<Real>> levels_;
  std::vector<Index> sd_;     // by level
  std::vector<Index> first_;  // of each level's coordinates
  Links<Real> members_;
  Tiles<Real> information_;  // of the likelihoods
  Nodes<Real> observed_;     // unless they are the lowest level
};

}  // namespace reencounter

#endif  // REENCOUNTER_EFFECTS_HIERARCHY_H_
