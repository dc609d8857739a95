// Coordinates that straighten two ridges on which survival S and recovery r trade off. A model of
// one species may have one of them, and without either its coordinates stay as they are.
//
// - If only chicks are ringed and their first year has its own reporting, the later finds inform
//   r times first-year survival. So the log of that survival is added to the level of recovery.
// - In Brownie's model S and r are free in each year, and the data inform f = (1 - S) r. Each such
//   pair becomes logit(S / (1 - f)) and logit(f), with Jacobian one. The logits of S and r are
//   linear in the coefficients' coordinates, so the pairs take the place of those, together with
//   the directions that no logit depends on.
#ifndef REENCOUNTER_MODELS_MIGRATION_SURVIVAL_RIDGES_H_
#define REENCOUNTER_MODELS_MIGRATION_SURVIVAL_RIDGES_H_

#include <functional>
#include <optional>
#include <tuple>

#include "models/migration/inputs.h"

namespace reencounter {

class SurvivalRidges {
 public:
  // The rates at some of the posterior's own coordinates.
  using Predict = std::function<const Rates&(const Vector&)>;

  SurvivalRidges() = default;
  SurvivalRidges(const MigrationInputs& inputs, const Predict& predict);

  // The posterior's own coordinates at a position, and back.
  template <typename Real>
  const VectorOf<Real>& bent(const VectorOf<Real>& position);
  Vector straightened(Vector coordinates) const;
  // These are for the last call of bent(). The gradient in its result becomes that in the position,
  // and gains the Jacobian's.
  double log_jacobian() const { return jacobian_.log().sum(); }
  template <typename Real>
  void take_back(VectorOf<Real>& gradient);

 private:
  // The coordinates of first-year survival and of the level, and the level's prior SD.
  struct Chicks {
    Index survival, level;
    double scale;
  };
  static std::optional<Chicks> find_chicks(const MigrationInputs& in);
  void find_pairs(const MigrationInputs& in, const Predict& predict);

  std::optional<Chicks> chicks_;
  double first_year_deaths_ = 0;
  Index pairs_ = 0;
  // From the coefficients' coordinates to the logits of S, those of r and the rest, and back.
  Matrix to_logits_, from_logits_;
  Vector at_zero_, logits_, leading_;
  std::tuple<Vector, Floats> coordinates_;
  Eigen::ArrayXd survives_, recovery_;  // S / (1 - f) and r
  Eigen::ArrayXd jacobian_, of_log_jacobian_;
};

}  // namespace reencounter

#endif  // REENCOUNTER_MODELS_MIGRATION_SURVIVAL_RIDGES_H_
