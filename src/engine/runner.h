// Runs chains until they have converged or the sweeps are used up. A run that is stopped can go
// on, and then gives the draws that it would have given.
#ifndef REENCOUNTER_ENGINE_RUNNER_H_
#define REENCOUNTER_ENGINE_RUNNER_H_

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "engine/chain.h"
#include "engine/crew.h"
#include "engine/diagnostics.h"
#include "engine/draw_store.h"

namespace reencounter {

struct RunSettings {
  // Chosen by the runner when empty.
  std::optional<std::int64_t> warmup;
  std::optional<std::int64_t> thin;
  double min_ess = 0;
  double max_rhat = 0;
  std::int64_t max_sweeps = 0;
  std::uint64_t seed = 0;
  // What may be spent on the unreported values, without which no block can be sampled on its own.
  double spare_bytes = 0;
};

// Counts are per chain. `warmup` is every sweep before the first one that was kept or thinned out.
struct RunResult {
  std::int64_t warmup = 0;
  std::int64_t thin = 1;
  // Whether it stopped short of convergence because only more kept draws could help.
  bool needs_draws = false;
  // Of all chains; negative if the model makes no Hamiltonian moves.
  std::int64_t divergences = 0;
  std::vector<Diagnostics> diagnostics;
  // If it stopped because only a few of the model's blocks fall short: those.
  std::vector<Index> stragglers;
};

// Called on the calling thread with the sweeps done and planned per chain. May throw to stop.
using Progress = std::function<void(double done, double planned)>;

class Runner {
 public:
  // The store is for the model's reported values.
  Runner(std::unique_ptr<Model> model, const RunSettings& settings, const DrawStore& store);
  DrawStore& store() { return store_; }
  const Indices& blocks() const { return blocks_; }
  Index reported() const { return model_->reported(); }
  // Draws by the unreported values of one of the stragglers.
  Matrix states_of(Index block) const;

  const RunResult& advance(int threads, const Progress& progress);
  // Plans longer chains for the next advance(), if the sweeps allow.
  bool lengthen();

 private:
  // A stretch of every chain: warm-up, then the kept draws from `first_draw` on.
  struct Leg {
    std::int64_t warmup = 0;
    std::int64_t thin = 1;
    Index first_draw = 0;
  };
  // How far some values are from converged.
  struct Shortfall {
    // The blocks that fall short, and the largest factor with so many of the worst left out.
    std::vector<Index> blocks() const;
    double factor(Index spared = 0) const;

    // Roughly the factor by which the chains must grow; at most one if they have converged.
    double shared = 0;
    std::vector<double> by_block;
    // The largest among the values that fall short.
    double autocorrelation = 0;
  };

  // A chain's draws that are still to be stored, and how many of their values are.
  struct Pending {
    std::vector<Vector> draws;
    Index end = 0;
    Index stored = 0;
  };

  Index stored_values() const { return states_ ? model_->size() : reported(); }
  Index draws() const { return store_.shape().draws; }
  std::int64_t length(const Leg& leg) const {
    return leg.warmup + leg.thin * (draws() - leg.first_draw);
  }
  void reserve_states();
  void begin(const Leg& leg);
  void share_out(std::size_t tasks, const Task& task);
  void sample();
  bool advance_chain(Index id, Clock::time_point deadline);
  void store_piece(Index id);
  bool judge();
  void diagnose(const std::vector<Index>& values, Shortfall& shortfall);
  Index most_stragglers() const;
  bool plan_leg(double shortfall);

  std::unique_ptr<Model> model_;
  RunSettings settings_;
  DrawStore store_;
  Indices blocks_;
  Index block_count_;
  std::unique_ptr<unsigned char[]> state_bytes_;
  std::optional<DrawStore> states_;
  std::vector<std::unique_ptr<Chain>> chains_;
  std::vector<Pending> pending_;
  Leg leg_;
  std::int64_t planned_ = 0;
  // By value: whether its draws have still to make room for this leg's.
  std::vector<char> crowded_;
  bool is_judged_ = false;
  RunResult result_;
  // During advance().
  int threads_ = 1;
  const Progress* progress_ = nullptr;
};

}  // namespace reencounter

#endif  // REENCOUNTER_ENGINE_RUNNER_H_
