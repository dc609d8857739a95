#include "effects/level.h"

#include "engine/math.h"

namespace reencounter {

template <typename Real>
Level<Real>::Level(Index width, const Indices& parents, Index parent_columns, bool softmax)
    : width_(width),
      softmax_(softmax),
      links_(width, parents, parent_columns),
      other_links_(links_),
      own_(width, parents.size()),
      root_(own_.value),
      sums_(kSums, parents.size()),
      u_(width + (softmax ? 1 : 0), parents.size()),
      of_shrink_(root_),
      last_z_(u_.rows(), 1),
      last_of_z_(last_z_) {}

template <typename Real>
void Level<Real>::read_last(const Real* coordinates) {
  const Index used = u_.columns() % kLanes;
  coordinates += (u_.columns() - used) * u_.rows();
  for (Index lane = 0; lane < used; ++lane) {
    for (Index k = 0; k < u_.rows(); ++k) last_z_[0][k * kLanes + lane] = *coordinates++;
  }
}

template <typename Real>
void Level<Real>::write_last(const Tiles<Real>& last, Real* coordinates) const {
  const Index used = u_.columns() % kLanes;
  coordinates += (u_.columns() - used) * u_.rows();
  for (Index lane = 0; lane < used; ++lane) {
    for (Index k = 0; k < u_.rows(); ++k) *coordinates++ = last[0][k * kLanes + lane];
  }
}

template <typename Real>
void Level<Real>::pass_up(double sd, Nodes<Real>& above) {
  sd_ = static_cast<Real>(sd);
  const auto precisions = links_.into(above.precision);
  const auto informations = other_links_.into(above.information);
  vectorised<Real>([&](auto simd) INLINED {
    const Real variance = sd_ * sd_;
    for (Index t = 0; t < root_.count(); ++t) {
      const Real *precision = own_.precision[t], *information = own_.information[t];
      Real *root = root_[t], *precision_above = precisions[t], *information_above = informations[t];
      auto total = simd.sum(), shrunk = simd.sum();
      simd.rows(width_, [&](auto at) INLINED {
        const auto own = at(precision);
        const auto r = inverse_root(1 + variance * own);
        at.set(root, r);
        at.add(precision_above, r * r * own);
        at.add(information_above, r * r * at(information));
        total += own;
        shrunk += r * r * own;
      });
      if (!softmax_) continue;
      // Spare lanes have no precision, and must not divide by zero.
      constexpr auto kLeast = static_cast<Real>(1e-20);
      sums_.set_row(t, kTotal, total.lanes() + kLeast);
      sums_.set_row(t, kShrunk, shrunk.lanes() + kLeast);
    }
  });
  links_.settle(above.precision);
  other_links_.settle(above.information);
}

template <typename Real>
void Level<Real>::pass_down(Given given, const Real* point, const Nodes<Real>& above) {
  if (given == Given::kCoordinates) return from_coordinates(point, above);
  from_standardised(point, above);
}

template <typename Real>
void Level<Real>::from_coordinates(const Real* coordinates, const Nodes<Real>& above) {
  read_last(coordinates);
  const auto parents = links_.from(above.value);
  vectorised<Real>([&](auto simd) INLINED {
    const Real sd = sd_;
    const At<Real, kLanes> extra{width_ * kLanes};
    for (Index t = 0; t < root_.count(); ++t) {
      const Real *precision = own_.precision[t], *information = own_.information[t];
      const Real *parent = parents[t], *root = root_[t], *z = tile_of(coordinates, t, last_z_);
      Real *u = u_[t], *value = own_.value[t];
      Lanes<Real> shift{};
      if (softmax_) {
        auto pull = simd.sum();
        simd.rows(width_, [&](auto at) INLINED {
          pull += at(root) * at(root) * (at(precision) * at(parent) - at(information));
        });
        const Lanes<Real> scale = inverse_root(sums_.row(t, kShrunk));
        shift = (pull.lanes() * scale + extra(z)) * scale;
        sums_.set_row(t, kShift, shift);
      }
      auto gap = simd.sum();
      simd.rows(width_, [&](auto at) INLINED {
        const auto own = at(precision), from = at(parent), r = at(root);
        const auto pull = at(information) + own * (at(shift) - from);
        const auto standardised = r * (sd * r * pull + at(z));
        at.set(u, standardised);
        at.set(value, from + sd * standardised);
        gap += pull - own * (sd * standardised);
      });
      if (softmax_) extra.set(u, gap.lanes() * inverse_root(sums_.row(t, kTotal)));
    }
  });
}

template <typename Real>
void Level<Real>::from_standardised(const Real* point, const Nodes<Real>& above) {
  u_.read(point);
  const auto parents = links_.from(above.value);
  for (Index t = 0; t < root_.count(); ++t) {
    for (Index j = 0; j < width_ * kLanes; ++j) own_.value[t][j] = parents[t][j] + sd_ * u_[t][j];
  }
}

template <typename Real>
void Level<Real>::write_coordinates(const Nodes<Real>& above, Real* coordinates) {
  const auto parents = links_.from(above.value);
  vectorised<Real>([&](auto simd) INLINED {
    const At<Real, kLanes> extra{width_ * kLanes};
    for (Index t = 0; t < root_.count(); ++t) {
      const Real *precision = own_.precision[t], *information = own_.information[t];
      const Real *parent = parents[t], *root = root_[t], *u = u_[t], *value = own_.value[t];
      Real* z = tile_of(coordinates, t, last_z_);
      Lanes<Real> shift{};
      if (softmax_) {
        auto pull = simd.sum(), gap = simd.sum();
        simd.rows(width_, [&](auto at) INLINED {
          pull += at(root) * at(root) * (at(precision) * at(parent) - at(information));
          gap += at(precision) * at(value) - at(information);
        });
        const Lanes<Real> scale = inverse_root(sums_.row(t, kTotal)),
                          shrunk = sums_.row(t, kShrunk);
        shift = (gap.lanes() * scale + extra(u)) * scale;
        extra.set(z, (shift * shrunk - pull.lanes()) * inverse_root(shrunk));
      }
      simd.rows(width_, [&](auto at) INLINED {
        const auto pull = at(information) + at(precision) * (at(shift) - at(parent));
        at.set(z, at(u) / at(root) - sd_ * at(root) * pull);
      });
    }
  });
  write_last(last_z_, coordinates);
}

template <typename Real>
double Level<Real>::finish(Given given, const Nodes<Real>& above, Real* point) {
  if (given == Given::kCoordinates) {
    u_.write(point);
  } else {
    write_coordinates(above, point);
  }
  LogProduct jacobian;
  double squares = 0;
  vectorised<Real>([&](auto simd) INLINED {
    for (Index t = 0; t < root_.count(); ++t) {
      const Real* u = u_[t];
      auto sum = simd.sum();
      simd.rows(u_.rows(), [&](auto at) INLINED { sum += at(u) * at(u); });
      squares += u_.sum(t, sum.lanes());
      Lanes<Real> product = Lanes<Real>{} + 1;
      if (softmax_) product = inverse_root(sums_.row(t, kShrunk) / sums_.row(t, kTotal));
      for (Index k = 0; k < width_; ++k) {
        product = product * root_.row(t, k);
        // So few factors cannot underflow.
        if (k % 8 != 7 && k + 1 != width_) continue;
        for (Index lane = 0; lane < u_.used(t); ++lane) jacobian.times(product[lane]);
        product = Lanes<Real>{} + 1;
      }
    }
  });
  return jacobian.value() - 0.5 * squares;
}

template <typename Real>
double Level<Real>::differentiate_down(const Real* coordinates, Nodes<Real>& above,
                                       Real* of_coordinates) {
  const auto parents = links_.from(above.value);
  const auto of_parents = other_links_.into(above.of_value);
  double result = 0;
  vectorised<Real>([&](auto simd) INLINED {
    const Real sd = sd_, half = 0.5;
    const At<Real, kLanes> extra{width_ * kLanes};
    for (Index t = 0; t < root_.count(); ++t) {
      const Real *precision = own_.precision[t], *information = own_.information[t];
      const Real *parent = parents[t], *root = root_[t], *z = tile_of(coordinates, t, last_z_);
      const Real *u = u_[t], *of_value = own_.of_value[t];
      Real *of_precision = own_.of_precision[t], *of_information = own_.of_information[t];
      Real *of_z = tile_of(of_coordinates, t, last_of_z_), *of_parent = of_parents[t];
      // Times f, which makes it the gradient in log f.
      Real* of_shrink = of_shrink_[t];
      const Lanes<Real> shift = sums_.row(t, kShift);
      Lanes<Real> of_gap{}, of_total{};
      if (softmax_) {
        const Lanes<Real> scale = inverse_root(sums_.row(t, kTotal));
        of_gap = -extra(u) * scale;
        of_total = half * (of_gap * of_gap + scale * scale);
      }
      auto of_shift = simd.sum(), of_sd = simd.sum();
      simd.rows(width_, [&](auto at) INLINED {
        const auto own = at(precision), r = at(root), standardised = at(u), below = at(of_value);
        const auto of_deviation = below - at(of_gap) * own;
        const auto of_u = sd * of_deviation - standardised;
        const auto noise = r * at(z), mean = standardised - noise, deviation = sd * standardised;
        const auto of_pull = at(of_gap) + sd * of_u * r * r;
        at.set(of_z, of_u * r);
        at.set(of_shrink, of_u * (mean + half * noise) + half);
        at.set(of_precision,
               at(of_total) - at(of_gap) * deviation + of_pull * (at(shift) - at(parent)));
        at.set(of_information, of_pull);
        at.add(of_parent, below - of_pull * own);
        of_sd += deviation * of_deviation + of_u * mean;
        of_shift += of_pull * own;
      });
      result += root_.sum(t, of_sd.lanes());
      if (!softmax_) continue;
      const Lanes<Real> scale = inverse_root(sums_.row(t, kShrunk));
      const Lanes<Real> of_extra = of_shift.lanes() * scale, of_mean = of_extra * scale;
      const Lanes<Real> of_shrunk =
          half * (of_extra * extra(z) - 1) * scale * scale - of_mean * shift;
      extra.set(of_z, of_extra);
      simd.rows(width_, [&](auto at) INLINED {
        const auto shrink = at(root) * at(root), own = at(precision);
        const auto of_passed = (at(of_mean) * at(parent) + at(of_shrunk)) * shrink;
        const auto of_pull = at(of_mean) * shrink;
        at.add(of_shrink, of_passed * own - of_pull * at(information));
        at.add(of_precision, of_passed);
        at.add(of_information, -of_pull);
        at.add(of_parent, of_pull * own);
      });
    }
  });
  write_last(last_of_z_, of_coordinates);
  other_links_.settle(above.of_value);
  return result;
}

template <typename Real>
double Level<Real>::differentiate_up(const Nodes<Real>& above) {
  const auto of_precisions = links_.from(above.of_precision);
  const auto of_informations = other_links_.from(above.of_information);
  double result = 0;
  vectorised<Real>([&](auto simd) INLINED {
    const Real variance = sd_ * sd_;
    for (Index t = 0; t < root_.count(); ++t) {
      const Real *precision = own_.precision[t], *information = own_.information[t];
      const Real *root = root_[t], *of_shrink = of_shrink_[t];
      const Real *of_precision_above = of_precisions[t], *of_information_above = of_informations[t];
      Real *of_precision = own_.of_precision[t], *of_information = own_.of_information[t];
      auto sum = simd.sum();
      simd.rows(width_, [&](auto at) INLINED {
        const auto shrink = at(root) * at(root), own = at(precision);
        const auto of_p = shrink * at(of_precision_above), of_b = shrink * at(of_information_above);
        const auto through =
            variance * shrink * (at(of_shrink) + of_p * own + of_b * at(information));
        at.add(of_precision, of_p - through);
        at.add(of_information, of_b);
        sum += through * own;
      });
      result -= 2 * root_.sum(t, sum.lanes());
    }
  });
  return result;
}

template class Level<float>;
template class Level<double>;

}  // namespace reencounter
