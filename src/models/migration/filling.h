// Makes the groups of a whole population fill its map together.
//
// Each region's weight is multiplied by one factor for all groups, by iterative proportional
// fitting. With weights N, the groups' shares A of the birds and the map W, a pass goes from the
// factors f to W / (N (A / N'f)). The model is defined by ten passes, not by their limit.
#ifndef REENCOUNTER_MODELS_MIGRATION_FILLING_H_
#define REENCOUNTER_MODELS_MIGRATION_FILLING_H_

#include <vector>

#include "engine/tiles.h"
#include "models/migration/inputs.h"

namespace reencounter {

template <typename Real>
class Filling {
 public:
  explicit Filling(const TableInputs& inputs);

  // `log_maps` has a column for each map.
  void apply(const double* log_maps, Tiles<Real>& weights);
  // From the gradient in the log weights after apply() to that before it, and that in the maps.
  void differentiate(Tiles<Real>& of_log_weights, double* of_log_maps);

 private:
  static constexpr Index kPasses = 10;
  using Plain = MatrixOf<Real>;
  using Column = VectorOf<Real>;
  struct Map {
    std::vector<Index> columns;
    Column birds;
    Plain weights;
    // By pass. The factors start with those before the first.
    Plain factors, loads, totals;
  };

  std::vector<Map> maps_;
  Column filled_, of_log_factor_, by_group_;
  Plain left_, right_, of_weights_;
};

}  // namespace reencounter

#endif  // REENCOUNTER_MODELS_MIGRATION_FILLING_H_
