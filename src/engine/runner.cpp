#include "engine/runner.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <stdexcept>
#include <utility>

namespace reencounter {
namespace {

constexpr Index kScreened = 64;
// Of the values after those, so many are judged next, since they may already call for more.
constexpr Index kSampled = 2000;
// Draws are written a few at a time, since each touches a cache line of every value.
constexpr Index kBuffered = 16;
constexpr Index kMostBufferedNumbers = 2000000;
// The first draws also make the system hand out the memory, which for all values can take seconds.
constexpr Index kStoredAtOnce = 2000;
constexpr double kWideMiss = 10;
// Sampling a block on its own costs about as much as so many of its sweeps for each kept draw.
constexpr Index kCostAlone = 8;
constexpr Index kFewestBlocks = 4;
// Beyond so many bytes, the unreported values are packed.
constexpr double kMostUnpacked = 1 << 28;

}  // namespace

std::vector<Index> Runner::Shortfall::blocks() const {
  std::vector<Index> result;
  for (std::size_t b = 0; b < by_block.size(); ++b) {
    if (by_block[b] > 1) result.push_back(static_cast<Index>(b));
  }
  return result;
}

double Runner::Shortfall::factor(Index spared) const {
  if (by_block.empty()) return shared;
  std::vector<double> sorted = by_block;
  std::sort(sorted.begin(), sorted.end(), std::greater<>());
  return std::max(shared, sorted[spared]);
}

Runner::Runner(std::unique_ptr<Model> model, const RunSettings& settings, const DrawStore& store)
    : model_(std::move(model)),
      settings_(settings),
      store_(store),
      blocks_(model_->blocks()),
      block_count_(blocks_.size() > 0 ? blocks_.maxCoeff() + 1 : 0),
      chains_(store.shape().chains),
      pending_(chains_.size()) {
  result_.diagnostics.resize(model_->reported());
  if (block_count_ >= kFewestBlocks && !settings.thin) reserve_states();
  const std::int64_t thin = settings.thin.value_or(1);
  begin({settings.warmup.value_or(std::max(model_->least_warmup(), draws() * thin / 4)), thin, 0});
}

void Runner::reserve_states() {
  DrawShape shape{draws(), store_.shape().chains, model_->size() - reported(), false};
  const auto bytes = [&shape] { return shape.value_bytes() * shape.values; };
  shape.packed = static_cast<double>(bytes()) > std::min(kMostUnpacked, settings_.spare_bytes);
  if (static_cast<double>(bytes()) > settings_.spare_bytes) return;
  state_bytes_.reset(new unsigned char[bytes()]);
  states_.emplace(shape, state_bytes_.get());
}

Matrix Runner::states_of(Index block) const {
  if (!states_) throw std::logic_error("the run has no stragglers");
  const auto owners = blocks_.tail(states_->shape().values).array();
  Matrix result(draws() * store_.shape().chains, (owners == block).count());
  Vector space;
  for (Index v = 0, j = 0; v < owners.size(); ++v) {
    if (owners[v] == block) std::copy_n(states_->read(v, space), result.rows(), &result(0, j++));
  }
  return result;
}

void Runner::begin(const Leg& leg) {
  leg_ = leg;
  planned_ += length(leg);
  crowded_.assign(leg.first_draw == 0 ? 0 : stored_values(), 1);
  is_judged_ = false;
}

const RunResult& Runner::advance(int threads, const Progress& progress) {
  threads_ = threads;
  progress_ = &progress;
  while (!is_judged_) {
    sample();
    is_judged_ = judge();
  }
  result_.thin = leg_.thin;
  result_.warmup = planned_ - leg_.thin * draws();
  result_.divergences = 0;
  for (const auto& chain : chains_) result_.divergences += chain->model().divergences();
  return result_;
}

bool Runner::lengthen() { return plan_leg(2); }

// A near miss doubles the chains and keeps every other draw. After a wide miss the draws and the
// tuning are not to be trusted: warm up again, for longer, and start the draws afresh.
bool Runner::plan_leg(double shortfall) {
  const Leg afresh{settings_.warmup ? 0 : leg_.thin * draws(), 4 * leg_.thin, 0};
  const Leg doubled{0, 2 * leg_.thin, draws() / 2};
  const auto fits = [this](const Leg& leg) {
    return planned_ + length(leg) <= settings_.max_sweeps;
  };
  if (settings_.thin || !fits(doubled)) return false;
  begin(shortfall > kWideMiss && fits(afresh) ? afresh : doubled);
  return true;
}

void Runner::share_out(std::size_t tasks, const Task& task) {
  run_tasks(tasks, threads_, task, [this] {
    double done = 0;
    for (const std::unique_ptr<Chain>& chain : chains_) {
      if (chain) done += static_cast<double>(chain->sweeps());
    }
    (*progress_)(done / static_cast<double>(chains_.size()), static_cast<double>(planned_));
  });
}

void Runner::sample() {
  share_out(crowded_.size(), [this](std::size_t value, std::size_t, Clock::time_point) {
    if (std::exchange(crowded_[value], 0) == 0) return true;
    const Index v = static_cast<Index>(value), first_state = store_.shape().values;
    if (v < first_state) {
      store_.keep_every_other(v, leg_.first_draw);
    } else if (states_) {
      states_->keep_every_other(v - first_state, leg_.first_draw);
    }
    return true;
  });
  share_out(chains_.size(), [this](std::size_t chain, std::size_t, Clock::time_point deadline) {
    return advance_chain(static_cast<Index>(chain), deadline);
  });
}

bool Runner::advance_chain(Index id, Clock::time_point deadline) {
  // Made by the worker, so that chains do not share cache lines.
  if (!chains_[id])
    chains_[id] = std::make_unique<Chain>(*model_, settings_.seed, static_cast<int>(id));
  Chain& chain = *chains_[id];
  chain.set_team({std::max(threads_ / static_cast<int>(chains_.size()), 1)});
  Pending& pending = pending_[id];
  const Index room = std::clamp<Index>(kMostBufferedNumbers / model_->size(), 1, kBuffered);
  do {
    const std::int64_t done = chain.sweeps() - (planned_ - length(leg_));
    const std::int64_t sampled = done - leg_.warmup;
    const bool has_ended = chain.sweeps() == planned_;
    if (has_ended && pending.draws.empty()) return true;
    if (has_ended || static_cast<Index>(pending.draws.size()) == room) {
      store_piece(id);
    } else if (chain.model().catch_up()) {
      // That was this turn's work.
    } else if (sampled < 0) {
      chain.model().go_to_draw(id * draws());
      chain.warm(done, leg_.warmup);
    } else {
      const Index draw = leg_.first_draw + sampled / leg_.thin;
      chain.model().go_to_draw(id * draws() + draw);
      chain.step();
      if ((sampled + 1) % leg_.thin == 0) {
        chain.model().get_values(pending.draws.emplace_back(model_->size()));
        pending.end = draw + 1;
      }
    }
  } while (Clock::now() < deadline);
  return false;
}

void Runner::store_piece(Index id) {
  Pending& pending = pending_[id];
  const bool is_state = pending.stored >= reported();
  DrawStore& store = is_state && states_ ? *states_ : store_;
  const Index skipped = is_state ? reported() : 0, first = pending.stored - skipped;
  const Span values{first, std::min(kStoredAtOnce, store.shape().values - first)};
  store.write(id, pending.end - static_cast<Index>(pending.draws.size()), pending.draws, skipped,
              values);
  pending.stored += values.size;
  if (pending.stored < stored_values()) return;
  pending.draws.clear();
  pending.stored = 0;
}

// Returns whether the run is over. Models list their slowest values first.
bool Runner::judge() {
  const Index judged = model_->judged(), apart = judged / kSampled;
  std::vector<Index> first, sampled, rest;
  for (Index v = 0; v < judged; ++v)
    (v < kScreened ? first : apart > 1 && v % apart == 0 ? sampled : rest).push_back(v);
  // Four standard errors: the draws are as good as independent, so thinning cannot help.
  const double noise = 4 / std::sqrt(static_cast<double>(draws() * store_.shape().chains));
  Shortfall shortfall;
  shortfall.by_block.resize(block_count_);
  for (const std::vector<Index>* values : {&first, &sampled, &rest}) {
    diagnose(*values, shortfall);
    result_.needs_draws =
        shortfall.factor() > 1 && leg_.thin >= 4 && shortfall.autocorrelation < noise;
    const double factor = shortfall.factor(most_stragglers());
    if (factor > 1 && !result_.needs_draws && plan_leg(factor)) return false;
  }
  const bool has_stragglers = !result_.needs_draws && shortfall.factor(most_stragglers()) <= 1;
  result_.stragglers = has_stragglers ? shortfall.blocks() : std::vector<Index>();
  return true;
}

// So many blocks are cheaper to sample on their own than the chains are to double. Where more than
// a quarter fall short, the cause is likely in what they share.
Index Runner::most_stragglers() const {
  return !states_ ? 0 : std::min<Index>(block_count_ / 4, block_count_ * leg_.thin / kCostAlone);
}

void Runner::diagnose(const std::vector<Index>& values, Shortfall& shortfall) {
  std::vector<std::unique_ptr<Diagnoser>> diagnosers(threads_);
  std::vector<Vector> spaces(threads_);
  share_out(values.size(), [&](std::size_t i, std::size_t lane, Clock::time_point) {
    if (!diagnosers[lane])
      diagnosers[lane] = std::make_unique<Diagnoser>(draws(), store_.shape().chains);
    result_.diagnostics[values[i]] =
        diagnosers[lane]->diagnose(store_.read(values[i], spaces[lane]));
    return true;
  });
  for (const Index v : values) {
    const Diagnostics& own = result_.diagnostics[v];
    const double factor = std::fmax((own.rhat - 1) / (settings_.max_rhat - 1),
                                    settings_.min_ess / std::fmin(own.ess_bulk, own.ess_tail));
    if (!(factor > 1)) continue;
    const bool is_shared = block_count_ == 0 || blocks_[v] < 0;
    double& worst = is_shared ? shortfall.shared : shortfall.by_block[blocks_[v]];
    worst = std::max(worst, factor);
    shortfall.autocorrelation = std::max(shortfall.autocorrelation, own.autocorrelation);
  }
}

}  // namespace reencounter
