#include "models/migration/filling.h"

namespace reencounter {

template <typename Real>
Filling<Real>::Filling(const TableInputs& inputs) : maps_(inputs.map_species.size()) {
  for (Index j = 0; j < inputs.column_map.size(); ++j)
    maps_[inputs.column_map[j]].columns.push_back(j);
  for (Map& map : maps_) {
    const auto groups = static_cast<Index>(map.columns.size());
    Inputs::require(groups > 0, "column_map", "leaves a map without birds");
    map.birds.resize(groups);
    for (Index g = 0; g < groups; ++g)
      map.birds[g] = static_cast<Real>(inputs.column_birds[map.columns[g]]);
    map.birds /= map.birds.sum();
    map.weights.resize(inputs.regions, groups);
    map.factors = Plain::Ones(inputs.regions, kPasses + 1);
    map.loads.resize(inputs.regions, kPasses);
    map.totals.resize(groups, kPasses);
  }
}

template <typename Real>
void Filling<Real>::apply(const double* log_maps, Tiles<Real>& weights) {
  const Index regions = weights.rows();
  for (Map& map : maps_) {
    filled_ = Eigen::Map<const Vector>(log_maps, regions).cast<Real>();
    log_maps += regions;
    filled_ = (filled_.array() - filled_.maxCoeff()).max(kLowestLog<Real>).exp();
    filled_ /= filled_.sum();
    for (Index g = 0; g < map.birds.size(); ++g)
      map.weights.col(g) = weights.column(map.columns[g]);
    for (Index pass = 0; pass < kPasses; ++pass) {
      map.totals.col(pass).noalias() = map.weights.transpose() * map.factors.col(pass);
      by_group_ = map.birds.cwiseQuotient(map.totals.col(pass));
      map.loads.col(pass).noalias() = map.weights * by_group_;
      map.factors.col(pass + 1) = filled_.cwiseQuotient(map.loads.col(pass));
    }
    for (Index g = 0; g < map.birds.size(); ++g)
      weights.column(map.columns[g]) = map.weights.col(g).cwiseProduct(map.factors.col(kPasses));
  }
}

// Each pass adds two outer products to the gradient in N, and all are summed in one product.
template <typename Real>
void Filling<Real>::differentiate(Tiles<Real>& of_log_weights, double* of_log_maps) {
  const Index regions = of_log_weights.rows();
  left_.resize(regions, 2 * kPasses);
  for (const Map& map : maps_) {
    right_.resize(map.birds.size(), 2 * kPasses);
    of_log_factor_.setZero(regions);
    filled_.setZero(regions);
    for (const Index column : map.columns) of_log_factor_ += of_log_weights.column(column);
    for (Index pass = kPasses - 1; pass >= 0; --pass) {
      filled_ += of_log_factor_;
      left_.col(pass) = -of_log_factor_.cwiseQuotient(map.loads.col(pass));
      right_.col(pass) = map.birds.cwiseQuotient(map.totals.col(pass));
      by_group_.noalias() = map.weights.transpose() * left_.col(pass);
      by_group_.array() *= -right_.col(pass).array() / map.totals.col(pass).array();
      left_.col(kPasses + pass) = map.factors.col(pass);
      right_.col(kPasses + pass) = by_group_;
      of_log_factor_.noalias() = map.weights * by_group_;
      of_log_factor_.array() *= map.factors.col(pass).array();
    }
    of_weights_.noalias() = left_ * right_.transpose();
    for (Index g = 0; g < map.birds.size(); ++g)
      of_log_weights.column(map.columns[g]) += of_weights_.col(g).cwiseProduct(map.weights.col(g));
    Eigen::Map<Vector>(of_log_maps, regions) = filled_.template cast<double>();
    of_log_maps += regions;
  }
}

template class Filling<float>;
template class Filling<double>;

}  // namespace reencounter
