#include "models/migration/totals.h"

#include <cmath>
#include <limits>
#include <utility>

namespace reencounter {

namespace {

Matrix is_known(const Vector& numbers) {
  return numbers.transpose().unaryExpr([](double x) { return std::isnan(x) ? 0. : 1.; });
}

}  // namespace

template <typename Real>
Totals<Real>::Totals(const TableInputs& inputs, const MigrationLikelihood& likelihood,
                     Hierarchy<Real> deviations)
    : deviations_(std::move(deviations)),
      counted_(is_known(likelihood.ringed())),
      given_(is_known(inputs.set_ringed)),
      found_(likelihood.found_by_set().transpose()) {
  ringed_ = chance_ = odds_ = log_odds_ = never_ = surplus_ = found_;
  set_ringed(likelihood.ringed());
}

template <typename Real>
void Totals<Real>::set_ringed(const Vector& ringed) {
  const Vector known = ringed.unaryExpr([](double x) { return std::isnan(x) ? 0 : x; });
  ringed_.read(known.data());
}

template <typename Real>
void Totals<Real>::pass_down(Given given, const VectorOf<Real>& point, const Vector& sd) {
  deviations_.offset().flat() = log_odds_.flat();
  deviations_.pass_up(sd);
  deviations_.pass_down(given, point);
}

template <typename Real>
void Totals<Real>::place(Given given, const VectorOf<Real>& point, const Vector& sd,
                         const Matrix& log_odds) {
  log_odds_.read(log_odds.data());
  pass_down(given, point, sd);
}

// The c of a set with no number ringed may be above one, and its odds are taken as one.
template <typename Real>
void Totals<Real>::differentiate(const VectorOf<Real>& coordinates, const Vector& sd,
                                 const Vector& chances, VectorOf<Real>& of_coordinates,
                                 Vector& of_log_sd, Vector& of_chances) {
  chance_.read(chances.data());
  const auto counted = counted_.flat();
  auto chance = chance_.flat(), odds = odds_.flat(), never = never_.flat();
  auto surplus = surplus_.flat(), score = deviations_.observed().of_value.flat();
  // A chance may underflow here and not in the density. The force must stay finite there.
  chance = chance.max(std::sqrt(std::numeric_limits<Real>::min()));
  odds = (counted * chance + (1 - counted)) / (1 - counted * chance);
  log_odds_.flat() = odds.log();
  pass_down(Given::kCoordinates, coordinates, sd);
  odds *= deviations_.observed().value.flat().exp();
  never = (1 + odds).inverse();
  surplus = counted * found_.flat() - ringed_.flat() * odds * never;
  score = surplus * (given_.flat() + (1 - given_.flat()) * never);

  deviations_.differentiate_down(coordinates, of_coordinates, of_log_sd);
  const auto of_odds = deviations_.differentiate_up(of_log_sd).flat();
  chance = (counted * (of_odds + score) / (1 - counted * chance) - found_.flat()) / chance;
  chance_.write(of_chances.data());
}

template <typename Real>
void Totals<Real>::add_counts(GaussianApproximation& approximation) const {
  const Eigen::ArrayXXd given = given_.plain();
  const Eigen::ArrayXXd found = given * found_.plain().array();
  const Eigen::ArrayXXd share = (found + 0.5) / (given * ringed_.plain().array() + 1);
  approximation.add(Tiles<Real>(share.unaryExpr(&logit)), Tiles<Real>(found * (1 - share)),
                    Tiles<Real>(1, found.cols()));
}

template <typename Real>
void Totals<Real>::add_point(GaussianApproximation& approximation) {
  Tiles<Real> at = log_odds_, weight = given_, score = given_;
  at.flat() += deviations_.observed().value.flat();
  weight.flat() *= (found_.flat() - surplus_.flat()) * never_.flat();
  score.flat() *= surplus_.flat();
  approximation.add(at, weight, score);
}

template class Totals<float>;
template class Totals<double>;

}  // namespace reencounter
