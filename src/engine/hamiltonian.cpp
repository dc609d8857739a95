#include "engine/hamiltonian.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "engine/math.h"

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
constexpr double kFastest = 5;
// Plain leapfrog for so many adaptation windows, while the centre is not known; then split HMC.
constexpr int kWindowsBeforeSplitting = 3;

}  // namespace

std::size_t most_remembered(Index size) { return std::clamp<Index>(20000000 / size, 30, 400); }

Hamiltonian::Hamiltonian(Index size, Index coupled, TrajectorySettings settings)
    : settings_(settings), metric_(size, coupled), gradient_(size) {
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
    if (!draws_.empty()) target.refit(0);
    draws_.clear();
    return;
  }
  divergences_ = 0;
  remember(target);
  if (!sweep.retune) return;
  // The oldest third is forgotten, since the chain may not have arrived by then.
  draws_.erase(draws_.begin(), draws_.begin() + static_cast<Index>(draws_.size() / 3));
  unseen_ = draws_.size();
  target.refit(unseen_);
}

void Hamiltonian::remember(Target& target) {
  target.rough_gradient(here_.position, gradient_);
  if (!gradient_.allFinite()) return;
  target.observe();
  draws_.push_back(target.standardised(here_.position));
  if (draws_.size() > most_remembered(gradient_.size())) draws_.pop_front();
}

// Shows the metric one draw in the new coordinates. The last is where the chain stands.
bool Hamiltonian::catch_up(Target& target) {
  if (unseen_ == 0) return false;
  set_position(target.coordinates(draws_[draws_.size() - unseen_]));
  target.rough_gradient(here_.position, gradient_);
  metric_.observe(here_.position, gradient_);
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
  return {step, static_cast<int>(std::clamp(std::round(length / step), 1., most)), sweep.adapting};
}

void Hamiltonian::transition(Density& density, const Sweep& sweep) {
  if (!knows_here_) {
    here_.log_density = density.value(here_.position);
    density.rough_gradient(here_.position, here_.gradient);
    metric_.whiten(here_.gradient, Precision::kSingle);
    metric_.to_white(here_.position, here_.white);
    knows_here_ = true;
  }
  for (Index i = 0; i < here_.momentum.size(); ++i) here_.momentum[i] = sweep.rng.normal();
  const Trajectory trajectory = choose_trajectory(sweep);
  const double log_ratio = integrate(here_, trajectory, density, there_);
  if (sweep.rng.accept(log_ratio) || (!sweep.adapting && log_ratio < kFailure &&
                                      retry(log_ratio, trajectory, density, sweep.rng))) {
    std::swap(here_, there_);
  }
  if (sweep.adapting) adapt_step_size(std::exp(std::min(log_ratio, 0.)));
}

// Returns the energy lost on the way, which is -Inf if the trajectory leaves the posterior.
double Hamiltonian::integrate(const Point& from, Trajectory trajectory, Density& density,
                              Point& to) {
  const bool splits = windows_ >= kWindowsBeforeSplitting;
  const double size = trajectory.step_size;
  const double spring = splits ? 1 : 0;
  const double keep = splits ? std::cos(size) : 1;
  const double move = splits ? std::sin(size) : size;
  to.white = from.white;
  to.gradient.resize(from.gradient.size());
  to.momentum = from.momentum + 0.5 * size * (from.gradient + spring * from.white);
  for (int step = 1; step <= trajectory.steps; ++step) {
    if (trajectory.limits_momentum)
      to.momentum = to.momentum.cwiseMin(kFastest).cwiseMax(-kFastest);
    to.white.swap(turned_);
    to.white = keep * turned_ + move * to.momentum;
    metric_.from_white(to.white, to.position, Precision::kSingle);
    density.rough_gradient(to.position, to.gradient);
    if (!std::isfinite(to.gradient.sum())) return -kInfinity;
    metric_.whiten(to.gradient, Precision::kSingle);
    const double kick = step < trajectory.steps ? size : 0.5 * size;
    to.momentum =
        keep * to.momentum - spring * move * turned_ + kick * (to.gradient + spring * to.white);
  }
  metric_.from_white(to.white, to.position, Precision::kDouble);
  to.log_density = density.value(to.position);
  const double lost = from.energy() - to.energy();
  return std::isfinite(lost) ? lost : -kInfinity;
}

// The way back must have the same history: a first trajectory that fails badly, and is rejected.
bool Hamiltonian::retry(double first_ratio, Trajectory trajectory, Density& density, Rng& rng) {
  const Trajectory finer{trajectory.step_size / kRefinement, trajectory.steps * kRefinement, false};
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
