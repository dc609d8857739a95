#include "models/fidelity/likelihood.h"

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <tuple>
#include <unordered_map>
#include <utility>

namespace reencounter {
namespace {

constexpr int kOne = 0;
constexpr int kZero = 1;

int complement(int slot) { return slot ^ 1; }
int chance_or(Index optional, int absent) {
  return optional > 0 ? Slots::chance(optional - 1) : absent;
}

// Lists each distinct step once.
class StepList {
 public:
  using Step = HistoryLikelihood::Step;
  explicit StepList(int first) : first_(first) {}
  const std::vector<Step>& steps() const { return steps_; }

  // The slot of a + b c d.
  int add(int a, int b, int c, int d) {
    if (b == kZero || c == kZero || d == kZero) return a;
    if (a == kZero && (b == kOne) + (c == kOne) + (d == kOne) >= 2) return std::max({b, c, d});
    const Step step{a, b, c, d};
    const auto [known, is_new] = slots_.try_emplace(step, first_ + static_cast<int>(steps_.size()));
    if (is_new) steps_.push_back(step);
    return known->second;
  }
  int product(int b, int c) { return add(kZero, b, kOne, c); }

  // A plain product is taken apart, so that its factors are counted with those of other birds.
  void factorise(int slot, std::vector<int>& factors) const {
    if (slot >= first_ && steps_[slot - first_][0] == kZero) {
      for (int j = 1; j < 4; ++j) factorise(steps_[slot - first_][j], factors);
    } else if (slot != kOne) {
      factors.push_back(slot);
    }
  }

 private:
  struct Hash {
    std::size_t operator()(const Step& step) const {
      std::uint64_t hash = 0;
      for (const int slot : step) hash = (hash + static_cast<std::uint64_t>(slot)) * 1000003;
      return static_cast<std::size_t>(hash);
    }
  };
  int first_;
  std::vector<Step> steps_;
  std::unordered_map<Step, int, Hash> slots_;
};

// The chances of the rest of a history from each living state, given those of the next year:
//   home    = lost + survival * (fidelity * seen at home * home' +
//                                (1 - fidelity) * seen elsewhere * away')
//   away    = lost + survival * seen elsewhere * away'
//   passing = lost + survival * passing'
// "Seen" is the chance of what was observed in that year, and `lost` that of an unreported death if
// the bird is never heard of again.
std::vector<int> factors_of(Index h, const FidelityInputs& in, const Slots& slots, StepList& list) {
  const auto state = in.state.row(h);
  const Index stratum = in.stratum[h], site = in.site[h];
  Index marked = 0;
  while (marked < in.years() - 1 && state[marked] == 0) ++marked;
  const auto cell = [&](Index t) {
    const bool young = in.young[h] > 0 && t < marked + in.young_years;
    return in.survival_cell(stratum * in.ages() + (young ? 0 : in.ages() - 1), t);
  };
  const auto reported = [&](Index t) {
    return t < in.followed ? chance_or(in.recovery, kZero) : kZero;
  };

  std::vector<int> factors;
  bool heard = in.died[h] > 0;
  const Index end = heard ? in.died[h] - 1 : in.years() - 1;
  if (heard) factors = {complement(slots.survival(cell(end))), reported(end)};
  int home = kOne, away = kOne, passing = in.resident[stratum] > 0 ? kOne : kZero;
  for (Index t = end - 1; t >= marked; --t) {
    const Index level = in.effort_level(site, t + 1);
    const int at_home = level > 0 ? slots.caught(in.first_level[stratum] + level - 1) : kZero;
    const int elsewhere = in.others_work(site, t + 1) > 0 ? chance_or(in.elsewhere, kZero) : kZero;
    int seen_home = complement(at_home), seen_away = complement(elsewhere);
    if (state[t + 1] > 0) {
      const bool stayed = state[t + 1] == 1;
      list.factorise(stayed ? list.product(at_home, home) : list.product(elsewhere, away), factors);
      home = stayed ? kOne : kZero;
      away = complement(home);
      seen_home = seen_away = kOne;
      passing = kZero;
      heard = true;
    }
    int survival = slots.survival(cell(t)), lost = kZero;
    if (heard) {
      factors.push_back(std::exchange(survival, kOne));
    } else {
      lost = list.product(complement(survival), complement(reported(t)));
    }
    const int stays = chance_or(in.fidelity[cell(t)], kOne);
    const int gone = list.add(lost, list.product(survival, complement(stays)), seen_away, away);
    home = list.add(gone, list.product(survival, stays), seen_home, home);
    away = list.add(lost, survival, seen_away, away);
    const bool unchanged = passing == kZero || (passing == kOne && reported(t) == kZero);
    if (!unchanged) passing = list.add(lost, survival, kOne, passing);
  }

  const int resident = chance_or(in.resident[stratum], kOne);
  const int twice = chance_or(in.caught_twice[stratum], kZero);
  const bool known = in.twice[h] > 0;
  const int transient = known ? kZero : list.product(complement(resident), passing);
  const int first_year = list.product(resident, known ? twice : complement(twice));
  list.factorise(list.add(transient, first_year, kOne, home), factors);
  return factors;
}

// Division is slow, so four chances share one unless they are tiny: 1 / a = b c d / (a b c d).
void divide(const Vector& counts, const Vector& chances, Vector& result) {
  using Two = Eigen::Array2d;
  const Index size = chances.size();
  result.resize(size);
  const double *n = counts.data(), *x = chances.data();
  double* to = result.data();
  const auto plainly = [&](Index first, Index end) {
    for (Index j = first; j < end; ++j) to[j] = n[j] / std::max(x[j], kTiny);
  };
  Index j = 0;
  for (; j + 8 <= size; j += 8) {
    const Two a(x + j), b(x + j + 2), c(x + j + 4), d(x + j + 6);
    const Two ab = a * b, cd = c * d, all = ab * cd;
    if (all.minCoeff() < kTiny) {
      plainly(j, j + 8);
      continue;
    }
    const Two over_all = all.inverse(), over_ab = over_all * cd, over_cd = over_all * ab;
    Two::Map(to + j) = Two::Map(n + j) * (over_ab * b);
    Two::Map(to + j + 2) = Two::Map(n + j + 2) * (over_ab * a);
    Two::Map(to + j + 4) = Two::Map(n + j + 4) * (over_cd * d);
    Two::Map(to + j + 6) = Two::Map(n + j + 6) * (over_cd * c);
  }
  plainly(j, size);
}

}  // namespace

HistoryLikelihood::HistoryLikelihood(const FidelityInputs& in) : first_step_(2 * Slots(in).pairs) {
  StepList list(first_step_);
  for (Index h = 0; h < in.state.rows(); ++h) {
    histories_.push_back(factors_of(h, in, Slots(in), list));
  }
  keep_used(list.steps(), in.birds);
}

// The steps are sorted by their depth, so that the processor need not wait for the one before.
void HistoryLikelihood::keep_used(const std::vector<Step>& steps, const Vector& birds) {
  const int end = first_step_ + static_cast<int>(steps.size());
  const auto step_of = [&](int slot) -> const Step& { return steps[slot - first_step_]; };
  std::vector<bool> is_used(end);
  for (const std::vector<int>& factors : histories_) {
    for (const int slot : factors) is_used[slot] = true;
  }
  for (int slot = end - 1; slot >= first_step_; --slot) {
    for (const int part : step_of(slot)) is_used[part] = is_used[part] || is_used[slot];
  }
  std::vector<int> depth(end), used, moved(end);
  for (int slot = first_step_; slot < end; ++slot) {
    for (const int part : step_of(slot)) depth[slot] = std::max(depth[slot], depth[part] + 1);
    if (is_used[slot]) used.push_back(slot);
  }
  std::sort(used.begin(), used.end(), [&](int i, int j) {
    return std::tie(depth[i], step_of(i)) < std::tie(depth[j], step_of(j));
  });
  std::iota(moved.begin(), moved.end(), 0);
  const Step* last = nullptr;
  for (const int slot : used) {
    const Step& step = step_of(slot);
    const bool joins = last != nullptr && std::equal(step.begin(), step.end() - 1, last->begin());
    if (!joins) runs_.push_back({moved[step[0]], moved[step[1]], moved[step[2]], 0});
    last = &step;
    moved[slot] = static_cast<int>(size());
    steps_.push_back(moved[step[3]]);
    runs_.back().end = static_cast<int>(steps_.size());
  }
  counts_.setZero(size());
  for (Index h = 0; h < birds.size(); ++h) {
    for (int& slot : histories_[h]) {
      slot = moved[slot];
      counts_[slot] += birds[h];
    }
  }
  for (int slot = 0; slot < counts_.size(); ++slot) {
    if (counts_[slot] > 0) factors_.push_back({slot, counts_[slot]});
  }
  std::stable_sort(factors_.begin(), factors_.end(),
                   [](const Factor& a, const Factor& b) { return a.count < b.count; });
}

void HistoryLikelihood::evaluate(Vector& chances) const {
  const double* x = chances.data();
  double* result = chances.data() + first_step_;
  int j = 0;
  for (const Run& run : runs_) {
    const double a = x[run.a], bc = x[run.b] * x[run.c];
    for (const int end = run.end; j < end; ++j) result[j] = a + bc * x[steps_[j]];
  }
}

// Chances that have the same count need only one logarithm.
double HistoryLikelihood::log_likelihood(const Vector& chances) const {
  double sum = 0;
  for (auto factor = factors_.begin(); factor != factors_.end();) {
    const double count = factor->count;
    LogProduct product;
    for (; factor != factors_.end() && factor->count == count; ++factor) {
      product.times(chances[factor->slot]);
    }
    sum += count * product.value();
  }
  return sum;
}

void HistoryLikelihood::differentiate(const Vector& chances, Vector& of_chances) const {
  divide(counts_, chances, of_chances);
  const double* x = chances.data();
  double* of = of_chances.data();
  int j = static_cast<int>(steps_.size());
  for (std::size_t r = runs_.size(); r-- > 0;) {
    const Run run = runs_[r];
    const double b = x[run.b], c = x[run.c];
    double of_a = 0, of_bc = 0;
    for (const int first = r > 0 ? runs_[r - 1].end : 0; j > first;) {
      const int d = steps_[--j];
      const double weight = of[first_step_ + j];
      of_a += weight;
      of_bc += weight * x[d];
      of[d] += weight * (b * c);
    }
    of[run.a] += of_a;
    of[run.b] += of_bc * c;
    of[run.c] += of_bc * b;
  }
}

Vector HistoryLikelihood::history_chances(const Vector& chances) const {
  Vector result = Vector::Ones(static_cast<Index>(histories_.size()));
  for (Index h = 0; h < result.size(); ++h) {
    for (const int slot : histories_[h]) result[h] *= chances[slot];
  }
  return result;
}

}  // namespace reencounter
