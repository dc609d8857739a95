#include "effects/coefficients.h"

#include <algorithm>
#include <cmath>

#include "engine/math.h"

namespace reencounter {

CoefficientInputs::CoefficientInputs(Inputs& in)
    : sd_prior(in.matrix("sd_prior", 2)),
      chance_prior(in.matrix("chance_prior", 2)),
      mean(in.vector("effect_mean")),
      scale(in.vector("effect_scale", effects())),
      power(in.vector("effect_power", effects())),
      sd(in.indices("effect_sd", effects(), sds() + 1)),
      decay(in.indices("effect_decay", effects(), sds() + 1)),
      run_first(in.indices("run_first", Inputs::kAny, effects())),
      run_size(in.indices("run_size", run_first.size(), effects() + 1)) {
  for (Index r = 0; r < run_first.size(); ++r) {
    const Index first = run_first[r];
    const Index next = r + 1 < run_first.size() ? run_first[r + 1] : effects();
    Inputs::require(run_size[r] > 0 && first + run_size[r] <= next, "run_size", "is out of range");
    for (Index j = first; j < first + run_size[r]; ++j) {
      Inputs::require(sd[j] == sd[first] && scale[j] == scale[first] && power[j] == power[first],
                      "run_size", "joins effects with different priors");
    }
  }
}

template <typename Real>
Coefficients<Real>::Coefficients(const CoefficientInputs& inputs)
    : in_(&inputs),
      prior_mean_(inputs.mean.cast<Real>()),
      scale_(inputs.scale.cast<Real>()),
      power_(inputs.power.cast<Real>()),
      sd_(inputs.sds()),
      logit_chances_(inputs.chances()) {
  precision_ = information_ = effects_ = spread_ = root_ = turned_ = plain_ = u_ = of_turned_ =
      Reals::Zero(inputs.effects());
  for (Index j = 0; j < inputs.effects(); ++j) {
    if (j == 0 || inputs.sd[j] != inputs.sd[j - 1] || inputs.decay[j] != inputs.decay[j - 1])
      stretches_.push_back({j, 0});
    ++stretches_.back().size;
  }
}

template <typename Real>
void Coefficients<Real>::set_centre(const Centre& centre) {
  precision_ = centre.precision.cast<Real>();
  information_ = centre.information.cast<Real>();
  turns_.clear();
  for (const Centre::Turn& turn : centre.turns)
    turns_.emplace_back(turn.first, LowRank<Real>(turn.left, turn.right));
}

template <typename Real>
void Coefficients<Real>::scatter(Rng& rng, Vector& point) const {
  for (Index j = 0; j < in_->size(); ++j) point[j] = 0.7 * rng.normal();
  for (Index j = 0; j < in_->sds(); ++j) {
    const auto prior = in_->sd_prior.col(j);
    if (prior[1] > 0) point[j] = prior[0] + point[j] * std::min(prior[1], 1.);
  }
}

template <typename Real>
void Coefficients<Real>::draw_prior(Rng& rng, Vector& point) const {
  for (Index j = 0; j < in_->sds(); ++j)
    point[j] = in_->sd_prior(0, j) + point[j] * in_->sd_prior(1, j);
  for (Index j = 0; j < in_->chances(); ++j) {
    const auto prior = in_->chance_prior.col(j);
    if (prior[1] == 0) continue;
    point[in_->sds() + j] = rng.log_of_gamma(prior[0]);
    point[in_->sds() + j] -= rng.log_of_gamma(prior[1]);
  }
}

template <typename Real>
void Coefficients<Real>::turn(Reals& x, bool to_axes) {
  for (auto& [first, axes] : turns_) axes.apply(&x[first], to_axes);
}

template <typename Real>
void Coefficients<Real>::place(Given given, const Reals& point) {
  scalars_ = point.head(in_->first_effect()).template cast<double>();
  for (Index j = 0; j < in_->sds(); ++j)
    sd_[j] = std::exp(in_->sd_prior(1, j) > 0 ? scalars_[j] : in_->sd_prior(0, j));
  for (Index j = 0; j < in_->chances(); ++j) {
    const auto prior = in_->chance_prior.col(j);
    logit_chances_[j] = prior[1] > 0 ? scalars_[in_->sds() + j] : logit(prior[0]);
  }
  place_effects(point.data() + scalars_.size());
  if (given == Given::kCoordinates) {
    plain_ = turned_;
    turn(plain_, false);
  } else {
    plain_ = point.segment(scalars_.size(), plain_.size());
  }
  vectorised<Real>([&](auto simd) INLINED {
    const Real *plain = plain_.data(), *mean = prior_mean_.data(), *spread = spread_.data();
    Real *u = u_.data(), *effects = effects_.data();
    simd.each(u_.size(), [&](auto at) INLINED {
      at.set(u, at(plain));
      at.set(effects, at(mean) + at(spread) * at(plain));
    });
  });
}

// Sets each effect's SD and sqrt(f), and its standardised value along the axes.
template <typename Real>
void Coefficients<Real>::place_effects(const Real* coordinates) {
  vectorised<Real>([&](auto simd) INLINED {
    for (const Span own : stretches_) {
      const Index j = own.first;
      const auto sd = static_cast<Real>(in_->sd[j] > 0 ? sd_[in_->sd[j] - 1] : 1);
      const auto decay = static_cast<Real>(in_->decay[j] > 0 ? sd_[in_->decay[j] - 1] : 0);
      const Real *scale = &scale_[j], *power = &power_[j], *z = coordinates + j;
      const Real *precision = &precision_[j], *information = &information_[j];
      Real *spread = &spread_[j], *root = &root_[j], *turned = &turned_[j];
      simd.each(own.size, [&](auto at) INLINED {
        auto s = sd * at(scale);
        if (decay > 0) s = s * exponential(-decay * at(power), kLowestLog<Real> / 3);
        const auto r = inverse_root(1 + s * s * at(precision));
        at.set(spread, s);
        at.set(root, r);
        at.set(turned, r * (s * r * at(information) + at(z)));
      });
    }
  });
}

template <typename Real>
void Coefficients<Real>::shear(Given given, Span effects, double added) {
  for (Index j = effects.first; j < effects.end() && added != 0; ++j) {
    const auto standardised = static_cast<Real>(added / spread_[j]);
    if (given == Given::kCoordinates) {
      effects_[j] += static_cast<Real>(added);
      u_[j] += standardised;
    } else {
      plain_[j] -= standardised;
    }
  }
}

template <typename Real>
void Coefficients<Real>::set_logit_chances(const Vector& logits) {
  for (Index j = 0; j < in_->chances(); ++j) {
    if (in_->chance_prior(1, j) > 0) scalars_[in_->sds() + j] = logit_chances_[j] = logits[j];
  }
}

template <typename Real>
double Coefficients<Real>::finish(Given given, Reals& other) {
  other.head(scalars_.size()) = scalars_.cast<Real>();
  auto result = other.segment(scalars_.size(), u_.size());
  if (given == Given::kCoordinates) {
    result = u_;
  } else {
    turned_ = plain_;
    turn(turned_, true);
    result =
        turned_.array() / root_.array() - spread_.array() * root_.array() * information_.array();
  }
  LogProduct jacobian;
  for (Index j = 0; j < root_.size(); ++j) jacobian.times(root_[j]);
  double sum = jacobian.value() - 0.5 * u_.squaredNorm();
  for (Index j = 0; j < in_->sds(); ++j) {
    const auto prior = in_->sd_prior.col(j);
    sum -= 0.5 * square(prior[1] > 0 ? (scalars_[j] - prior[0]) / prior[1] : scalars_[j]);
  }
  for (Index j = 0; j < in_->chances(); ++j) {
    const BetaPrior prior{in_->chance_prior(0, j), in_->chance_prior(1, j)};
    const double own = scalars_[in_->sds() + j];
    sum += prior.shape2 > 0 ? prior.log_density(Chance(own)) : -0.5 * square(own);
  }
  return sum;
}

// The slope of log sqrt(f) in log s is f - 1.
template <typename Real>
void Coefficients<Real>::differentiate(const Vector& of_log_sd, const Vector& of_logit_chances,
                                       const Reals& of_effects, Reals& gradient) {
  of_turned_ = of_effects.cwiseProduct(spread_) - u_;
  turn(of_turned_, true);
  of_log_sd_ = of_log_sd;
  vectorised<Real>([&](auto simd) INLINED {
    for (const Span own : stretches_) {
      const Index j = own.first;
      const Real *of_turned = &of_turned_[j], *root = &root_[j], *u = &u_[j], *turned = &turned_[j];
      const Real *spread = &spread_[j], *information = &information_[j], *power = &power_[j];
      Real* of_z = &gradient[scalars_.size() + j];
      auto sum = simd.sum(), powered = simd.sum();
      simd.each(own.size, [&](auto at) INLINED {
        const auto shrink = at(root) * at(root), mean = at(spread) * shrink * at(information);
        const auto of_log_s =
            at(u) * at(u) + (shrink - 1) + at(of_turned) * shrink * (at(turned) + mean);
        at.set(of_z, at(of_turned) * at(root));
        sum += of_log_s;
        powered += of_log_s * at(power);
      });
      const Index sd = in_->sd[j] - 1, decay = in_->decay[j] - 1;
      if (sd >= 0) of_log_sd_[sd] += sum.total();
      if (decay >= 0) of_log_sd_[decay] -= powered.total() * sd_[decay];
    }
  });
  for (Index j = 0; j < in_->sds(); ++j) {
    const auto prior = in_->sd_prior.col(j);
    gradient[j] = static_cast<Real>(
        prior[1] > 0 ? of_log_sd_[j] - (scalars_[j] - prior[0]) / square(prior[1]) : -scalars_[j]);
  }
  for (Index j = 0; j < in_->chances(); ++j) {
    const auto prior = in_->chance_prior.col(j);
    const Index at = in_->sds() + j;
    gradient[at] = static_cast<Real>(prior[1] > 0 ? of_logit_chances[j] + prior[0] -
                                                        prior.sum() * logistic(scalars_[at])
                                                  : -scalars_[at]);
  }
}

template <typename Real>
Floats Coefficients<Real>::observation(const Reals& of_effects) const {
  Reals result(3 * u_.size());
  result << spread_, plain_, of_effects.cwiseProduct(spread_) - u_ + plain_;
  return result.template cast<float>();
}

template class Coefficients<float>;
template class Coefficients<double>;

}  // namespace reencounter
