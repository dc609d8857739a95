#include "engine/nuts.h"

#include <utility>

#include "engine/math.h"

namespace reencounter {

namespace {

constexpr int kDeepest = 10;
constexpr double kTargetAcceptance = 0.8;
constexpr double kDivergence = 1000;

double log_sum_exp(double a, double b) {
  return std::max(a, b) + std::log1p(std::exp(-std::abs(a - b)));
}

}  // namespace

Nuts::Nuts(Index size, Index coupled) : metric_(size, coupled), spans_(kDeepest + 1) {
  forward_.momentum.resize(size);
  forward_.force.resize(size);
}

void Nuts::update(Vector& position, Density& density, const Sweep& sweep) {
  Rng& rng = sweep.rng;
  forward_.position = position;
  for (Index i = 0; i < position.size(); ++i) forward_.momentum[i] = rng.normal();
  const double log_density = density.log_density(position, forward_.force);
  metric_.whiten(forward_.force);
  backward_ = forward_;
  whole_.first = whole_.last = whole_.sum = forward_.momentum;
  Walk walk{density, rng, 0.5 * forward_.momentum.squaredNorm() - log_density};

  // One step size cannot suit a posterior whose curvature varies. Now and then a much shorter one
  // lets the chain into the narrow places, and out of them.
  double step = std::exp(sweep.adapting ? log_step_ : settled_log_step_);
  if (!sweep.adapting && rng.uniform() < 0.1) step *= 0.4;

  double log_weight = 0;
  bool forwards = true;
  // Long trajectories are wasted until there is a metric.
  const int deepest = sweep.adapting ? std::min(4 + lessons_, kDeepest) : kDeepest;
  for (int depth = 0; depth < deepest; ++depth) {
    if (rng.uniform() < 0.5) {
      forwards = !forwards;
      whole_.first.swap(whole_.last);
    }
    walk.step = forwards ? step : -step;
    walk.log_weight = -kInfinity;
    if (!extend(depth, forwards ? forward_ : backward_, spans_[kDeepest], walk)) break;
    if (rng.accept(walk.log_weight - log_weight)) position = candidate_;
    log_weight = log_sum_exp(log_weight, walk.log_weight);
    if (!join(whole_, spans_[kDeepest])) break;
  }
  if (sweep.adapting) adapt(walk.acceptance / walk.leaps);
}

// Takes 2^depth leaps. False if any half, quarter and so on of them turns back, or one diverges.
bool Nuts::extend(int depth, Point& end, Span& span, Walk& walk) {
  if (depth == 0) {
    if (!leap(end, walk)) return false;
    span.first = span.last = span.sum = end.momentum;
    return true;
  }
  Span& next = spans_[depth - 1];
  return extend(depth - 1, end, span, walk) && extend(depth - 1, end, next, walk) &&
         join(span, next);
}

bool Nuts::leap(Point& end, Walk& walk) {
  end.momentum += 0.5 * walk.step * end.force;
  metric_.advance(end.position, end.momentum, walk.step);
  const double log_density = walk.density.log_density(end.position, end.force);
  walk.leaps += 1;
  if (!std::isfinite(log_density)) return false;
  metric_.whiten(end.force);
  end.momentum += 0.5 * walk.step * end.force;
  const double log_weight = walk.energy + log_density - 0.5 * end.momentum.squaredNorm();
  if (std::isnan(log_weight) || log_weight < -kDivergence) return false;
  walk.acceptance += std::exp(std::min(log_weight, 0.));
  walk.log_weight = log_sum_exp(walk.log_weight, log_weight);
  if (walk.rng.accept(log_weight - walk.log_weight)) candidate_ = end.position;
  return true;
}

// Appends `next`, and says whether the whole still goes on. Each part is also tried with one point
// of the other, or a turn at the seam could go unseen.
bool Nuts::join(Span& span, Span& next) {
  const auto goes_on = [](const Vector& a, const Vector& b, const Vector& first,
                          const Vector& last) {
    return (a + b).dot(first) > 0 && (a + b).dot(last) > 0;
  };
  const bool result = goes_on(span.sum, next.sum, span.first, next.last) &&
                      goes_on(span.sum, next.first, span.first, next.first) &&
                      goes_on(span.last, next.sum, span.last, next.last);
  span.sum += next.sum;
  span.last.swap(next.last);
  return result;
}

void Nuts::adapt(double acceptance) {
  seen_ += 1;
  shortfall_ += (kTargetAcceptance - acceptance - shortfall_) / (seen_ + 10);
  log_step_ = std::clamp(anchor_ - 10 * std::sqrt(seen_) * shortfall_, -15., 1.);
  settled_log_step_ += std::pow(seen_, -0.75) * (log_step_ - settled_log_step_);
}

void Nuts::learn(Matrix draws, Matrix gradients) {
  metric_.learn(std::move(draws), std::move(gradients));
  anchor_ = log_step_ = std::max(settled_log_step_, -2.);
  shortfall_ = seen_ = 0;
  ++lessons_;
}

}  // namespace reencounter
