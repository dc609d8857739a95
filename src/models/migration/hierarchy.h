// Some levels of nested deviations, for some of the observations. Its root stands for the level
// above them, and is zero unless its owner sets it. The cost is linear in the members.
#ifndef REENCOUNTER_MODELS_MIGRATION_HIERARCHY_H_
#define REENCOUNTER_MODELS_MIGRATION_HIERARCHY_H_

#include <vector>

#include "models/migration/inputs.h"
#include "models/migration/level.h"

namespace reencounter {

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

  // Sets the observations' messages from normal likelihoods of value + offset.
  void observe(const Tiles<Real>& evidence, const Tiles<Real>& offset);
  // As those of Level, with the whole vectors of coordinates. The gradient in the observations'
  // values must be set before the fourth.
  void rise(const Vector& sd);
  void descend(Given given, const Vector& point);
  double finish(Given given, Vector& point) const;
  void differentiate_descent(Vector& of_coordinates, Vector& of_log_sd);
  void differentiate_rise(Vector& of_log_sd);
  void differentiate_offset(Tiles<Real>& of_offset);

 private:
  Nodes<Real>& above(std::size_t level) { return level == 0 ? root_ : levels_[level - 1].nodes(); }
  Nodes<Real>& lowest() { return above(levels_.size()); }

  Nodes<Real> root_;
  std::vector<Level<Real>> levels_;
  std::vector<Index> sd_;     // by level
  std::vector<Index> first_;  // of each level's coordinates
  Links members_;
  Nodes<Real> observed_;  // unless they are the lowest level
};

}  // namespace reencounter

#endif  // REENCOUNTER_MODELS_MIGRATION_HIERARCHY_H_
