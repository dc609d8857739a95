#include "engine/diagnostics.h"

#include <algorithm>
#include <cmath>
#include <complex>
#include <stdexcept>
#include <unsupported/Eigen/FFT>

#include "engine/math.h"

namespace reencounter {
namespace {

// Beyond this lag one Fourier transform is cheaper than more dot products.
constexpr Index kDirectLags = 200;

// Halley's method for Phi(x) = p, from a point near the root.
double normal_quantile(double p, double x) {
  for (int i = 0; i < 50; ++i) {
    const double density = 0.3989422804014327 * std::exp(-0.5 * x * x);
    const double error = (0.5 * std::erfc(-x * 0.7071067811865476) - p) / density;
    x -= error / (1 + 0.5 * x * error);
    if (std::abs(error) < 1e-4) break;  // the next error is its cube
  }
  return x;
}

}  // namespace

Diagnoser::Diagnoser(Index draws, Index chains)
    : half_(draws / 2),
      slot_(draws * chains, -1),
      scores_(4 * half_ * chains + 1),
      ranking_(slot_.size()),
      folded_(slot_.size()),
      folded_order_(slot_.size()),
      halves_(half_, 2 * chains) {
  for (Index chain = 0; chain < chains; ++chain) {
    for (Index i = 0; i < half_; ++i) {
      slot_[chain * draws + i] = 2 * chain * half_ + i;
      slot_[(chain + 1) * draws - half_ + i] = (2 * chain + 1) * half_ + i;
    }
  }
  const Index size = halves_.size();
  double score = 0;
  for (Index twice = size; twice >= 2; --twice) {
    const double rank = 0.5 * static_cast<double>(twice);
    score = normal_quantile((rank - 0.375) / (static_cast<double>(size) + 0.25), score);
    scores_[twice] = score;
    scores_[2 * size + 2 - twice] = -score;
  }
}

Diagnostics Diagnoser::diagnose(const double* values) {
  const Eigen::Map<const Eigen::ArrayXd> all(values, static_cast<Index>(slot_.size()));
  Diagnostics result;
  result.mean = all.mean();
  if (!std::isfinite(result.mean)) throw std::runtime_error("a draw is not a finite number");
  result.sd = std::sqrt((all - result.mean).square().sum() / static_cast<double>(all.size() - 1));
  ranking_.sort(values);
  if (ranking_.sorted().front() == ranking_.sorted().back()) return result;

  score(ranking_.sorted(), ranking_.order());
  result.rhat = rhat();
  result.autocorrelation = autocorrelation(1);
  result.ess_bulk = ess();
  fold();
  score(folded_, folded_order_);
  result.rhat = std::fmax(result.rhat, rhat());
  result.ess_tail = std::fmin(tail_ess(values, 0.05), tail_ess(values, 0.95));
  return result;
}

// Fills the half chains with the normal scores of the ranks.
void Diagnoser::score(const std::vector<double>& sorted, const std::vector<std::uint32_t>& order) {
  std::size_t ranked = 0;
  for (std::size_t first = 0; first < sorted.size();) {
    std::size_t end = first;
    std::size_t tied = 0;
    for (; end < sorted.size() && sorted[end] == sorted[first]; ++end) {
      if (slot_[order[end]] >= 0) ++tied;
    }
    for (; first < end; ++first) {
      const Index slot = slot_[order[first]];
      if (slot >= 0) halves_(slot) = scores_[2 * ranked + tied + 1];
    }
    ranked += tied;
  }
  centre();
}

// Sorts the distances from the median, by merging the two ends of the sorted draws.
void Diagnoser::fold() {
  const std::vector<double>& sorted = ranking_.sorted();
  const double median = ranking_.quantile(0.5);
  std::size_t low = 0;
  std::size_t high = sorted.size() - 1;
  for (std::size_t i = sorted.size(); i-- > 0;) {
    const std::size_t takes_low = median - sorted[low] > sorted[high] - median ? 1 : 0;
    const std::size_t from = takes_low != 0 ? low : high;
    folded_[i] = std::abs(sorted[from] - median);
    folded_order_[i] = ranking_.order()[from];
    low += takes_low;
    high -= 1 - takes_low;
  }
}

double Diagnoser::tail_ess(const double* values, double probability) {
  const double limit = ranking_.quantile(probability);
  for (std::size_t i = 0; i < slot_.size(); ++i) {
    if (slot_[i] >= 0) halves_(slot_[i]) = static_cast<double>(values[i] <= limit);
  }
  centre();
  return total_ > 0 ? ess() : Diagnostics::kUnknown;
}

// Centres each half chain, and finds the variance within them and in total.
void Diagnoser::centre() {
  const Eigen::RowVectorXd means = halves_.colwise().mean();
  for (Index j = 0; j < halves_.cols(); ++j) halves_.col(j).array() -= means[j];
  const auto count = static_cast<double>(halves_.cols());
  const auto length = static_cast<double>(half_);
  within_ = halves_.squaredNorm() / (count * (length - 1));
  const double between = (means.array() - means.mean()).square().sum() / (count - 1);
  total_ = within_ * (length - 1) / length + between;
  covariances_.resize(0);
}

double Diagnoser::rhat() const { return std::sqrt(total_ / within_); }

double Diagnoser::autocorrelation(Index lag) {
  double sum = 0;
  if (lag <= kDirectLags) {
    for (Index j = 0; j < halves_.cols(); ++j) {
      sum += halves_.col(j).head(half_ - lag).dot(halves_.col(j).tail(half_ - lag));
    }
  } else {
    if (covariances_.size() == 0) transform();
    sum = covariances_[lag];
  }
  return 1 - (within_ - sum / static_cast<double>(halves_.size())) / total_;
}

// The sums of lagged products at every lag.
void Diagnoser::transform() {
  std::size_t padded = 2;
  while (padded < 2 * static_cast<std::size_t>(half_)) padded *= 2;
  Eigen::FFT<double> fft;
  std::vector<double> series;
  std::vector<std::complex<double>> spectrum;
  covariances_.setZero(half_);
  for (Index j = 0; j < halves_.cols(); ++j) {
    series.assign(padded, 0);
    std::copy_n(halves_.col(j).data(), half_, series.begin());
    fft.fwd(spectrum, series);
    for (std::complex<double>& value : spectrum) value = std::norm(value);
    fft.inv(series, spectrum);
    covariances_ += Eigen::Map<const Vector>(series.data(), half_);
  }
}

// Geyer's initial monotone sequence of sums of neighbouring autocorrelations.
double Diagnoser::ess() {
  double even = 1;
  double pair = even + autocorrelation(1);
  double ceiling = kInfinity;
  double sum = 0;
  for (Index lag = 0; lag < half_ - 5 && pair > 0;) {
    ceiling = std::min(ceiling, pair);
    sum += ceiling;
    lag += 2;
    even = autocorrelation(lag);
    pair = even + autocorrelation(lag + 1);
  }
  const auto size = static_cast<double>(halves_.size());
  const double time = 2 * sum - 1 + (pair >= 0 ? even : std::max(even, 0.));
  return size / std::max(time, 1 / std::log10(size));
}

}  // namespace reencounter
