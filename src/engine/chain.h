// One Markov chain: a model's state, its random stream and the schedule of its warm-up.
#ifndef REENCOUNTER_ENGINE_CHAIN_H_
#define REENCOUNTER_ENGINE_CHAIN_H_

#include <cmath>
#include <cstdint>
#include <memory>

#include "engine/model.h"

namespace reencounter {

class Chain {
 public:
  Chain(const Model& model, std::uint64_t seed, int stream)
      : rng_(seed, stream), model_(model.clone()) {
    model_->start(rng_);
  }
  Model& model() { return *model_; }
  void set_team(Team team) { team_ = team; }
  std::int64_t sweeps() const { return sweeps_; }

  // Sweep `done + 1` of a warm-up of `length`. Windows double up to its middle; the last ends at
  // seven eighths, which leaves the step sizes time to settle.
  void warm(std::int64_t done, std::int64_t length) {
    bool retune = done + 1 == length - length / 8;
    for (std::int64_t end = length / 2; end >= 4; end /= 2) retune = retune || done + 1 == end;
    const double gain = 2 / std::sqrt(static_cast<double>(done) + 4);
    model_->sweep({rng_, sweeps_++, nullptr, true, retune, gain, team_, done});
  }
  void warm_up(std::int64_t length) {
    for (std::int64_t done = 0; done < length; ++done) {
      warm(done, length);
      while (model_->catch_up()) continue;
    }
  }
  void step(const Moves* only = nullptr) {
    model_->sweep({rng_, sweeps_++, only, false, false, 0, team_});
  }

 private:
  Rng rng_;
  Team team_;
  std::unique_ptr<Model> model_;
  std::int64_t sweeps_ = 0;
};

}  // namespace reencounter

#endif  // REENCOUNTER_ENGINE_CHAIN_H_
