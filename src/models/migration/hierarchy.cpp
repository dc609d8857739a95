#include "models/migration/hierarchy.h"

namespace reencounter {

namespace {

// Keeps the shift proper where there are no data.
constexpr double kLeastPrecision = 1e-4;

Indices columns_of(const Indices& members, Index copies) {
  Indices result(members.size() * copies);
  for (Index j = 0; j < result.size(); ++j) result[j] = members[j / copies] * copies + j % copies;
  return result;
}

}  // namespace

void Approximation::add(const Matrix& at, const Matrix& weight, const Matrix& score) {
  if (count == 0) position = precision = slope = Matrix::Zero(at.rows(), at.cols());
  position += at;
  precision += weight;
  slope += score;
  count += 1;
}

Hierarchy::Hierarchy(const HierarchyInputs& inputs, Index width, Index copies, bool softmax)
    : width_(width),
      softmax_(softmax),
      levels_(inputs.sd.size() + 1),
      member_(columns_of(inputs.member, copies)) {
  for (std::size_t l = 0; l < levels_.size(); ++l) {
    Level& level = levels_[l];
    if (l > 0) {
      level.sd_index = inputs.sd[static_cast<Index>(l) - 1];
      level.parent = columns_of(inputs.parent[l - 1], copies);
      level.first = size_;
      size_ += level.parent.size() * (width + (softmax ? 1 : 0));
    }
    const Matrix zeros = Matrix::Zero(width, l == 0 ? copies : level.parent.size());
    level.precision = level.information = level.shrink = level.root = level.value = zeros;
    level.of_precision = level.of_information = level.of_shrink = level.of_value = zeros;
    level.shift.setZero(zeros.cols());
  }
  values_ = information_ = Matrix::Zero(width, member_.size());
  precision_.setConstant(width, member_.size(), kLeastPrecision);
}

void Hierarchy::approximate(const Approximation& sums) {
  precision_ = (sums.precision / sums.count).cwiseMax(kLeastPrecision);
  information_ = (precision_.cwiseProduct(sums.position) + sums.slope) / sums.count;
}

void Hierarchy::pass_up(const Vector& sd, const Matrix& offset) {
  for (Level& level : levels_) {
    level.precision.setZero();
    level.information.setZero();
  }
  Level& lowest = levels_.back();
  for (Index j = 0; j < member_.size(); ++j) {
    for (Index k = 0; k < width_; ++k) {
      lowest.precision(k, member_[j]) += precision_(k, j);
      lowest.information(k, member_[j]) += information_(k, j) - precision_(k, j) * offset(k, j);
    }
  }
  for (std::size_t l = levels_.size() - 1; l > 0; --l) {
    Level& level = levels_[l];
    Level& above = levels_[l - 1];
    level.sd = sd[level.sd_index];
    level.shrink = (1 + square(level.sd) * level.precision.array()).inverse();
    level.root = level.shrink.cwiseSqrt();
    for (Index j = 0; j < level.parent.size(); ++j) {
      for (Index k = 0; k < width_; ++k) {
        above.precision(k, level.parent[j]) += level.shrink(k, j) * level.precision(k, j);
        above.information(k, level.parent[j]) += level.shrink(k, j) * level.information(k, j);
      }
    }
  }
}

double Hierarchy::place(Given given, double* coordinates, double* standardised, const Vector& sd,
                        const Matrix& offset) {
  pass_up(sd, offset);
  double sum = 0;
  for (std::size_t l = 1; l < levels_.size(); ++l) {
    const Index first = levels_[l].first;
    sum += place_level(levels_[l], levels_[l - 1].value, given, coordinates + first,
                       standardised + first);
  }
  for (Index j = 0; j < member_.size(); ++j) {
    for (Index k = 0; k < width_; ++k) values_(k, j) = levels_.back().value(k, member_[j]);
  }
  return sum;
}

double Hierarchy::place_level(Level& level, const Matrix& above, Given given, double* z,
                              double* u) const {
  const double sd = level.sd;
  const Index stride = width_ + (softmax_ ? 1 : 0);
  const bool inverse = given == Given::kStandardised;
  LogProduct jacobian;
  double squares = 0;
  for (Index j = 0; j < level.parent.size(); ++j, z += stride, u += stride) {
    const double* parent = &above(0, level.parent[j]);
    const double* precision = &level.precision(0, j);
    const double* information = &level.information(0, j);
    const double* shrink = &level.shrink(0, j);
    const double* root = &level.root(0, j);
    double total = 0, shrunk = 0, gap = 0, shift = 0;
    if (softmax_) {
      double pull = 0;
      for (Index k = 0; k < width_; ++k) {
        const double own = precision[k] * parent[k] - information[k];
        total += precision[k];
        shrunk += shrink[k] * precision[k];
        gap += own;
        pull += shrink[k] * own;
      }
      if (inverse) {
        for (Index k = 0; k < width_; ++k) shift += precision[k] * sd * u[k];
        shift = (shift + gap + u[width_] * std::sqrt(total)) / total;
        z[width_] = (shift * shrunk - pull) / std::sqrt(shrunk);
      } else {
        shift = (pull + z[width_] * std::sqrt(shrunk)) / shrunk;
      }
      level.shift[j] = shift;
      jacobian.times(total / shrunk);
    }
    for (Index k = 0; k < width_; ++k) {
      const double mean = sd * shrink[k] * (information[k] + precision[k] * (shift - parent[k]));
      if (inverse) {
        z[k] = (u[k] - mean) / root[k];
      } else {
        u[k] = mean + root[k] * z[k];
      }
      level.value(k, j) = parent[k] + sd * u[k];
      gap += precision[k] * sd * u[k];
      squares += square(u[k]);
      jacobian.times(shrink[k]);
    }
    if (softmax_) {
      u[width_] = (total * shift - gap) / std::sqrt(total);
      squares += square(u[width_]);
    }
  }
  return 0.5 * (jacobian.value() - squares);
}

// Each of the passes is run backwards.
void Hierarchy::differentiate(const Matrix& of_values, const double* coordinates,
                              const double* standardised, double* of_coordinates, Vector& of_log_sd,
                              Matrix& of_offset) {
  for (Level& level : levels_) level.of_value.setZero();
  for (Index j = 0; j < member_.size(); ++j) {
    for (Index k = 0; k < width_; ++k) levels_.back().of_value(k, member_[j]) += of_values(k, j);
  }
  for (std::size_t l = levels_.size() - 1; l > 0; --l) {
    Level& level = levels_[l];
    of_log_sd[level.sd_index] +=
        level.sd * differentiate_level(level, levels_[l - 1], coordinates + level.first,
                                       standardised + level.first, of_coordinates + level.first);
  }
  for (std::size_t l = 1; l < levels_.size(); ++l) {
    Level& level = levels_[l];
    const Level& above = levels_[l - 1];
    double sum = 0;
    for (Index j = 0; j < level.parent.size(); ++j) {
      for (Index k = 0; k < width_; ++k) {
        const double of_precision = above.of_precision(k, level.parent[j]);
        const double of_information = above.of_information(k, level.parent[j]);
        const double shrink = level.shrink(k, j);
        const double of_shrink = level.of_shrink(k, j) + of_precision * level.precision(k, j) +
                                 of_information * level.information(k, j);
        const double through = of_shrink * square(shrink * level.sd);
        level.of_precision(k, j) += of_precision * shrink - through;
        level.of_information(k, j) += of_information * shrink;
        sum += through * level.precision(k, j);
      }
    }
    of_log_sd[level.sd_index] -= 2 * sum;
  }
  for (Index j = 0; j < member_.size(); ++j) {
    for (Index k = 0; k < width_; ++k) {
      of_offset(k, j) = -precision_(k, j) * levels_.back().of_information(k, member_[j]);
    }
  }
}

// Returns the gradient in the level's standard deviation.
double Hierarchy::differentiate_level(Level& level, Level& above, const double* z, const double* u,
                                      double* of_z) const {
  const double sd = level.sd;
  const Index stride = width_ + (softmax_ ? 1 : 0);
  double of_sd = 0;
  for (Index j = 0; j < level.parent.size(); ++j, z += stride, u += stride, of_z += stride) {
    const double* parent = &above.value(0, level.parent[j]);
    const double* precision = &level.precision(0, j);
    const double* information = &level.information(0, j);
    const double* shrink = &level.shrink(0, j);
    double* of_parent = &above.of_value(0, level.parent[j]);
    const double shift = level.shift[j];
    double total = 0, shrunk = 0, of_gap = 0, of_total = 0, of_shift = 0;
    if (softmax_) {
      for (Index k = 0; k < width_; ++k) {
        total += precision[k];
        shrunk += shrink[k] * precision[k];
      }
      of_gap = -u[width_] / std::sqrt(total);
      of_total = 0.5 * (square(of_gap) + 1 / total);
    }
    for (Index k = 0; k < width_; ++k) {
      const double pull = information[k] + precision[k] * (shift - parent[k]);
      const double of_deviation = level.of_value(k, j) - of_gap * precision[k];
      const double of_u = sd * of_deviation - u[k];
      const double of_pull = of_gap + of_u * sd * shrink[k];
      of_z[k] = of_u * level.root(k, j);
      of_sd += u[k] * of_deviation + of_u * shrink[k] * pull;
      level.of_shrink(k, j) =
          of_u * sd * pull + 0.5 * (of_z[k] * z[k] + 1) * (1 + square(sd) * precision[k]);
      level.of_precision(k, j) = of_total - of_gap * sd * u[k] + of_pull * (shift - parent[k]);
      level.of_information(k, j) = of_pull;
      of_parent[k] += level.of_value(k, j) - of_pull * precision[k];
      of_shift += of_pull * precision[k];
    }
    if (!softmax_) continue;
    of_z[width_] = of_shift / std::sqrt(shrunk);
    const double of_mean = of_shift / shrunk;
    const double of_shrunk = 0.5 * (of_z[width_] * z[width_] - 1) / shrunk - of_mean * shift;
    for (Index k = 0; k < width_; ++k) {
      const double through = of_mean * parent[k] + of_shrunk;
      level.of_shrink(k, j) += through * precision[k] - of_mean * information[k];
      level.of_precision(k, j) += through * shrink[k];
      level.of_information(k, j) -= of_mean * shrink[k];
      of_parent[k] += of_mean * shrink[k] * precision[k];
    }
  }
  return of_sd;
}

}  // namespace reencounter
