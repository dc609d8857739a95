#include "engine/hamiltonian.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "engine/math.h"
#include "engine/simd.h"

namespace reencounter {

namespace {

constexpr double kWarmingLength = 2.5;
constexpr int kMostLeapfrogSteps = 300;
// Below this log acceptance ratio, a trajectory is tried again with so many times the steps.
constexpr double kFailure = -3;
constexpr int kRefinement = 3;
// Stan's limit on the error in the energy.
constexpr double kDivergence = -1000;
// In warm-up no momentum is larger. A chain that falls from a distant start would otherwise shoot
// far into the opposite tail.
constexpr float kFastest = 5;
// Plain leapfrog for so many adaptation windows, while the centre is not known; then split HMC.
constexpr int kWindowsBeforeSplitting = 3;
// From so many coordinates on, a step has two stages. Its first and last kick have this share.
constexpr Index kManyCoordinates = 2000;
constexpr double kOuterKick = 0.211781;

}  // namespace

Hamiltonian::Hamiltonian(Index size, Index coupled, TrajectorySettings settings)
    : settings_(settings),
      metric_(size, coupled),
      position_(size),
      gradient_(size),
      stages_(size >= kManyCoordinates ? 2 : 1),
      draws_(size) {
  here_.momentum.resize(size);
  here_.gradient.resize(size);
}

void Hamiltonian::set_position(const Vector& position) {
  here_.position = position;
  knows_here_ = false;
}

void Hamiltonian::sweep(Target& target, const Sweep& sweep) {
  transition(target, sweep);
  if (!sweep.adapting) {
    if (draws_.size() > 0) target.refit(0);
    draws_.keep(0);
    return;
  }
  divergences_ = 0;
  // Draws are skipped so that those remembered span the last two thirds.
  const Index most = draws_.most();
  if (sweep.retune || sweep.warmed % (1 + 2 * sweep.warmed / (3 * most)) == 0) remember(target);
  if (!sweep.retune) return;
  // The oldest third is forgotten, since the chain may not have arrived by then.
  if (draws_.size() < most) draws_.keep(draws_.size() - draws_.size() / 3);
  unseen_ = draws_.size();
  refitting_ = true;
}

void Hamiltonian::remember(Target& target) {
  target.rough_gradient(position_ = here_.position.cast<float>(), gradient_);
  if (!gradient_.allFinite()) return;
  target.observe();
  draws_.add() = target.standardised(here_.position).cast<float>();
}

// Shows the metric one draw in the new coordinates. The last is where the chain stands.
bool Hamiltonian::catch_up(Target& target) {
  if (refitting_) {
    refitting_ = !target.refit(unseen_);
    return true;
  }
  if (unseen_ == 0) return false;
  set_position(target.coordinates(draws_[draws_.size() - unseen_].cast<double>()));
  target.rough_gradient(position_ = here_.position.cast<float>(), gradient_);
  metric_.observe(position_, gradient_);
  if (--unseen_ > 0) return true;
  metric_.learn();
  anchor_ = log_step_ = std::max(settled_log_step_, -2.);
  shortfall_ = seen_ = 0;
  ++windows_;
  return true;
}

Hamiltonian::Trajectory Hamiltonian::choose_trajectory(const Sweep& sweep) const {
  double step = std::exp(sweep.adapting ? log_step_ : settled_log_step_);
  // Now and then a much shorter step lets the chain into the narrowest places, and out of them.
  if (!sweep.adapting && sweep.rng.uniform() < 0.05) step *= 0.4;
  const double length = (sweep.adapting ? kWarmingLength : settings_.length) *
                        (1 + settings_.spread * (2 * sweep.rng.uniform() - 1));
  // Long trajectories are wasted until there is a metric.
  const double most =
      sweep.adapting ? std::min(5 * (windows_ + 2), kMostLeapfrogSteps) : kMostLeapfrogSteps;
  const double steps = std::round(std::min(length / step, most) / stages_);
  return {step, stages_ * static_cast<int>(std::max(steps, 1.)), sweep.adapting};
}

void Hamiltonian::transition(Density& density, const Sweep& sweep) {
  if (!knows_here_) {
    here_.log_density = density.value(here_.position);
    density.rough_gradient(position_ = here_.position.cast<float>(), here_.gradient);
    metric_.complete_gradient(here_.gradient);
    metric_.to_white(here_.position, here_.white);
    knows_here_ = true;
  }
  for (Index i = 0; i < here_.momentum.size(); ++i)
    here_.momentum[i] = static_cast<float>(sweep.rng.normal());
  const Trajectory trajectory = choose_trajectory(sweep);
  const double log_ratio = integrate(here_, trajectory, density, there_);
  if (sweep.rng.accept(log_ratio) || (!sweep.adapting && log_ratio < kFailure &&
                                      retry(log_ratio, trajectory, density, sweep.rng))) {
    std::swap(here_, there_);
  }
  if (sweep.adapting) adapt_step_size(std::exp(std::min(log_ratio, 0.)));
}

// Kicks the momentum with the gradient, drifts, and sets position_ but for the metric's directions.
// Returns whether the gradient is finite.
bool Hamiltonian::leap(const Floats& gradient, double kick, double drift, bool limits,
                       Point& point) {
  const bool splits = windows_ >= kWindowsBeforeSplitting;
  const auto keep = static_cast<float>(splits ? std::cos(drift) : 1);
  const auto move = static_cast<float>(splits ? std::sin(drift) : drift);
  float total = 0;
  vectorised<float>([&](auto simd) INLINED {
    const float spring = splits ? 1 : 0, push = static_cast<float>(kick);
    const float *slope = gradient.data(), *scale = metric_.scale().data();
    const float* centre = metric_.centre().data();
    float *white = point.white.data(), *momentum = point.momentum.data(), *x = position_.data();
    auto sum = simd.sum();
    simd.each(gradient.size(), [&](auto at) INLINED {
      const auto y = at(white), force = at(scale) * at(slope);
      auto p = at(momentum) + push * (force + spring * y);
      if (limits) p = -larger(-larger(p, at.all(-kFastest)), at.all(-kFastest));
      const auto next = keep * y + move * p;
      at.set(white, next);
      at.set(momentum, keep * p - spring * move * y);
      at.set(x, at(centre) + at(scale) * next);
      sum += force;
    });
    total = sum.total();
  });
  return std::isfinite(total);
}

// Returns the energy lost on the way, which is -Inf if the trajectory leaves the posterior.
double Hamiltonian::integrate(const Point& from, Trajectory trajectory, Density& density,
                              Point& to) {
  const double size = trajectory.step_size;
  // The kick between two steps, and that within one.
  const double between = stages_ == 1 ? size : 4 * kOuterKick * size, within = 2 * size - between;
  to.white = from.white;
  to.momentum = from.momentum;
  to.gradient.resize(from.gradient.size());
  for (int done = 0; done < trajectory.gradients; ++done) {
    const double kick = done == 0 ? between / 2 : done % 2 == 0 ? between : within;
    if (!leap((done == 0 ? from : to).gradient, kick, size, trajectory.limits_momentum, to))
      return -kInfinity;
    metric_.complete_position(to.white, position_);
    density.rough_gradient(position_, to.gradient);
    metric_.complete_gradient(to.gradient);
  }
  to.position = position_.cast<double>();
  if (!leap(to.gradient, between / 2, 0, false, to)) return -kInfinity;
  to.log_density = density.value(to.position);
  const double lost = from.energy() - to.energy();
  return std::isfinite(lost) ? lost : -kInfinity;
}

// The way back must have the same history: a first trajectory that fails badly, and is rejected.
bool Hamiltonian::retry(double first_ratio, Trajectory trajectory, Density& density, Rng& rng) {
  const Trajectory finer{trajectory.step_size / kRefinement, trajectory.gradients * kRefinement,
                         false};
  const double log_ratio =
      integrate(here_, finer, density, there_) - std::log1p(-std::exp(first_ratio));
  if (log_ratio < kDivergence) ++divergences_;
  const double needed = std::log(rng.uniform());
  if (log_ratio < needed) return false;
  there_.momentum = -there_.momentum;
  const double ghost_ratio = integrate(there_, trajectory, density, ghost_);
  return ghost_ratio < kFailure && log_ratio + std::log1p(-std::exp(ghost_ratio)) >= needed;
}

void Hamiltonian::adapt_step_size(double acceptance) {
  seen_ += 1;
  shortfall_ += (settings_.acceptance - acceptance - shortfall_) / (seen_ + 10);
  log_step_ = std::clamp(anchor_ - 5 * std::sqrt(seen_) * shortfall_, -15., 0.);
  settled_log_step_ += std::pow(seen_, -0.75) * (log_step_ - settled_log_step_);
}

}  // namespace reencounter
