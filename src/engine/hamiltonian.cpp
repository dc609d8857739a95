#include "engine/hamiltonian.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "engine/math.h"

namespace reencounter {

namespace {

constexpr double kTargetAcceptance = 0.85;
// The mean length of a trajectory, in radians of the turn. A quarter turn would do for a normal
// posterior, but the slowest quantities are those that are not normal.
constexpr double kLength = 3.5;
constexpr double kWarmingLength = 2.5;
constexpr double kLengthSpread = 0.6;
constexpr int kMostLeaps = 300;
// Below this log acceptance ratio, a trajectory is tried again with so many times the leaps.
constexpr double kFailure = -3;
constexpr int kRefinement = 3;
// In warm-up no momentum is larger. A chain that falls from a distant start would otherwise shoot
// far into the opposite tail.
constexpr double kFastest = 5;
// Until then the metric does not know the centre well enough to turn around it.
constexpr int kLessonsBeforeTurning = 3;

}  // namespace

Hamiltonian::Hamiltonian(Index size, Index coupled) : metric_(size, coupled) {
  here_.momentum.resize(size);
  here_.force.resize(size);
}

Hamiltonian::Path Hamiltonian::choose_path(const Sweep& sweep) const {
  double step = std::exp(sweep.adapting ? log_step_ : settled_log_step_);
  // Now and then a much shorter step lets the chain into the narrowest places, and out of them.
  if (!sweep.adapting && sweep.rng.uniform() < 0.05) step *= 0.4;
  const double length = (sweep.adapting ? kWarmingLength : kLength) *
                        (1 + kLengthSpread * (2 * sweep.rng.uniform() - 1));
  // Long trajectories are wasted until there is a metric.
  const double most = sweep.adapting ? std::min(5 * (lessons_ + 2), kMostLeaps) : kMostLeaps;
  return {step, static_cast<int>(std::clamp(std::round(length / step), 1., most)), sweep.adapting};
}

void Hamiltonian::update(Vector& position, Density& density, const Sweep& sweep) {
  if (!knows_here_ || position != here_.position) {
    here_.position = position;
    here_.log_density = density.value(position);
    density.force(position, here_.force);
    metric_.whiten(here_.force);
    metric_.to_white(position, here_.white);
    knows_here_ = true;
  }
  for (Index i = 0; i < position.size(); ++i) here_.momentum[i] = sweep.rng.normal();
  const Path path = choose_path(sweep);
  const double log_ratio = travel(here_, path, density, there_);
  if (sweep.rng.accept(log_ratio) ||
      (!sweep.adapting && log_ratio < kFailure && retry(log_ratio, path, density, sweep.rng))) {
    std::swap(here_, there_);
    position = here_.position;
  }
  if (sweep.adapting) adapt(std::exp(std::min(log_ratio, 0.)));
}

// Returns the energy lost on the way, which is -Inf if the trajectory leaves the posterior.
double Hamiltonian::travel(const Point& from, Path path, Density& density, Point& to) {
  const bool turns = lessons_ >= kLessonsBeforeTurning;
  const double spring = turns ? 1 : 0;
  const double keep = turns ? std::cos(path.step) : 1;
  const double move = turns ? std::sin(path.step) : path.step;
  to.white = from.white;
  to.force.resize(from.force.size());
  to.momentum = from.momentum + 0.5 * path.step * (from.force + spring * from.white);
  for (int leap = 1; leap <= path.leaps; ++leap) {
    if (path.brakes) to.momentum = to.momentum.cwiseMin(kFastest).cwiseMax(-kFastest);
    to.white.swap(turned_);
    to.white = keep * turned_ + move * to.momentum;
    metric_.from_white(to.white, to.position);
    density.force(to.position, to.force);
    if (!std::isfinite(to.force.sum())) return -kInfinity;
    metric_.whiten(to.force);
    const double kick = leap < path.leaps ? path.step : 0.5 * path.step;
    to.momentum =
        keep * to.momentum - spring * move * turned_ + kick * (to.force + spring * to.white);
  }
  to.log_density = density.value(to.position);
  const double lost = from.energy() - to.energy();
  return std::isfinite(lost) ? lost : -kInfinity;
}

// The way back must have the same history: a first trajectory that fails badly, and is rejected.
bool Hamiltonian::retry(double first_ratio, Path path, Density& density, Rng& rng) {
  const Path finer{path.step / kRefinement, path.leaps * kRefinement, false};
  const double log_ratio =
      travel(here_, finer, density, there_) - std::log1p(-std::exp(first_ratio));
  const double needed = std::log(rng.uniform());
  if (log_ratio < needed) return false;
  there_.momentum = -there_.momentum;
  const double ghost_ratio = travel(there_, path, density, ghost_);
  return ghost_ratio < kFailure && log_ratio + std::log1p(-std::exp(ghost_ratio)) >= needed;
}

void Hamiltonian::adapt(double acceptance) {
  seen_ += 1;
  shortfall_ += (kTargetAcceptance - acceptance - shortfall_) / (seen_ + 10);
  log_step_ = std::clamp(anchor_ - 5 * std::sqrt(seen_) * shortfall_, -15., 0.);
  settled_log_step_ += std::pow(seen_, -0.75) * (log_step_ - settled_log_step_);
}

void Hamiltonian::learn() {
  metric_.learn();
  anchor_ = log_step_ = std::max(settled_log_step_, -2.);
  shortfall_ = seen_ = 0;
  knows_here_ = false;
  ++lessons_;
}

}  // namespace reencounter
