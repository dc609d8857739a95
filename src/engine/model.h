// What the engine needs of a model, and what it tells the model about each sweep.
#ifndef REENCOUNTER_ENGINE_MODEL_H_
#define REENCOUNTER_ENGINE_MODEL_H_

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <functional>
#include <memory>
#include <stdexcept>
#include <string_view>
#include <vector>

#include "engine/rng.h"
#include "engine/team.h"
#include "engine/types.h"

namespace reencounter {

// A move is known by its name.
using Move = std::string_view;
using Moves = std::vector<Move>;

struct Sweep {
  bool runs(Move move) const {
    return only == nullptr || std::find(only->begin(), only->end(), move) != only->end();
  }

  Rng& rng;
  std::int64_t index = 0;
  // Tests run one move at a time; a fit runs them all.
  const Moves* only = nullptr;
  // Tuning may change only while this is set, which it is during warm-up.
  bool adapting = false;
  // The last sweep of a warm-up window: turn what was observed in it into new proposals.
  bool retune = false;
  // How far one result may move a step size.
  double gain = 0;
  Team team = {};
  // The sweeps of this warm-up before it.
  std::int64_t warmed = 0;
};

// A differentiable target on all of R^n. Where it is zero, its logarithm is -Inf or NaN.
class Density {
 public:
  virtual ~Density() = default;
  virtual double log_density(const Vector& position, Vector& gradient) = 0;
  // The two parts alone, where that is faster. A trajectory needs only a rough gradient.
  virtual double value(const Vector& position) {
    Vector gradient(position.size());
    return log_density(position, gradient);
  }
  virtual void rough_gradient(const Floats& position, Floats& gradient) {
    Vector exact(position.size());
    if (!std::isfinite(log_density(position.cast<double>(), exact))) exact.setConstant(NAN);
    gradient = exact.cast<float>();
  }
};

// Gives a model the values of one draw after another. Long work calls `pause` now and then.
struct DrawSource {
  Index count;
  std::function<void(Index)> set_values;
  std::function<void()> pause;
};

// One chain's state and tuning. Its "values" are the reported quantities followed by any
// parameters that are not reported.
class Model {
 public:
  virtual ~Model() = default;
  virtual std::unique_ptr<Model> clone() const = 0;

  // Moves to a random starting point, more dispersed than the posterior.
  virtual void start(Rng& rng) = 0;
  virtual void sweep(const Sweep& sweep) = 0;
  // A sweep may leave long work to be done in short pieces before the next, so that a run can be
  // interrupted. Does one piece, or returns false if there is none.
  virtual bool catch_up() { return false; }
  // The sweeps that it takes to tune the moves.
  virtual std::int64_t least_warmup() const { return 250; }
  // The Hamiltonian trajectories that have diverged since warm-up, or -1 if it makes none.
  virtual std::int64_t divergences() const { return -1; }
  // Those that a sweep can make with these inputs.
  virtual Moves moves() const = 0;

  virtual Index reported() const = 0;
  // The reported values that must converge come first. The others are only stored.
  virtual Index judged() const { return reported(); }
  virtual Index size() const { return reported(); }
  // For a model whose blocks are independent given its shared values: the block of each
  // value, from zero, or kShared, or kIdle if the likelihood does not depend on it. Else empty.
  static constexpr Index kShared = -1, kIdle = -2;
  virtual Indices blocks() const { return {}; }
  // For the model of one such block: goes to one of the whole model's kept draws, counted through
  // the chains, unless it was the last one asked for.
  virtual void go_to_draw(Index /*draw*/) {}
  virtual void get_values(Vector& values) const = 0;
  // Derived quantities are ignored, and unreported parameters may be left off.
  virtual void set_values(const Vector& values) = 0;

  // The values at one draw from the prior, for a model whose priors R cannot work out.
  virtual void draw_prior(Rng& /*rng*/, Vector& /*values*/) {
    throw std::logic_error("the model draws no priors");
  }

  // For the tests of gradients: the target of a model's Hamiltonian moves, and its place in it.
  virtual Density* density() { return nullptr; }
  virtual Vector position() const { return {}; }

  // With all its constants.
  virtual double log_likelihood() const = 0;
  // The probability, or the Poisson mean, of each kind of observation.
  virtual Vector predict() const = 0;
  // For a model that has a faster way: the mean of its predictions, in a form of its own.
  virtual Matrix mean_prediction(const DrawSource& /*draws*/) const {
    throw std::logic_error("the model has no mean prediction");
  }
};

}  // namespace reencounter

#endif  // REENCOUNTER_ENGINE_MODEL_H_
