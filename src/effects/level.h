// One level of nested normal deviations, in coordinates in which its posterior is close to a
// standard normal.
//
// A deviation with many birds behind it wants the centred form, and one with few the non-centred.
// Here each gets what lies between. The likelihood of its value is approximated by a normal one.
// Those are passed up the tree as in a Gaussian model, and each member is then its approximate
// conditional mean, given its parent, plus its conditional SD times its coordinate. The map is
// exact whatever the approximation, which affects only the speed.
//
// With precision P and information B from below, parent p, standard deviation s, f = 1 / (1 + s^2
// P) and coordinate z, the standardised deviation is u = s f (B + P (b - p)) + sqrt(f) z. The
// Jacobian is sqrt(f), and f P and f B go up.
//
// The shift b is zero unless the values go through a softmax, which cannot see a shift of all
// regions. Then b is an auxiliary variable with a coordinate of its own. Given the member's values
// v, it is normal with mean sum(P v - B) / sum(P) and precision sum(P).
#ifndef REENCOUNTER_EFFECTS_LEVEL_H_
#define REENCOUNTER_EFFECTS_LEVEL_H_

#include "effects/coefficients.h"
#include "engine/links.h"

namespace reencounter {

// The members of a level, each a column. "of" is the gradient of the target in a thing.
template <typename Real>
struct Nodes {
  Nodes(Index width, Index columns) : precision(width, columns) {
    information = value = of_precision = of_information = of_value = precision;
  }

  Tiles<Real> precision, information, value;
  Tiles<Real> of_precision, of_information, of_value;
};

// Its coordinates are stored as tiles without their spare lanes and rows, so that they are worked
// on in place. Its standardised deviations are stored column by column.
template <typename Real>
class Level {
 public:
  Level(Index width, const Indices& parents, Index parent_columns, bool softmax);
  Nodes<Real>& nodes() { return own_; }
  const Nodes<Real>& nodes() const { return own_; }

  // The passes, in their order. The first adds to P and B above.
  void pass_up(double sd, Nodes<Real>& above);
  void pass_down(Given given, const Real* point, const Nodes<Real>& above);
  // Writes whichever was not given, and returns the log prior with its Jacobian.
  double finish(Given given, const Nodes<Real>& above, Real* point);
  // These two return their parts of the gradient in the log standard deviation. The first adds to
  // the gradient in the values above.
  double differentiate_down(const Real* coordinates, Nodes<Real>& above, Real* of_coordinates);
  double differentiate_up(const Nodes<Real>& above);

 private:
  void from_coordinates(const Real* coordinates, const Nodes<Real>& above);
  void from_standardised(const Real* point, const Nodes<Real>& above);
  void write_coordinates(const Nodes<Real>& above, Real* coordinates);
  // A tile of the coordinates. One with spare lanes is a copy, which write_last() puts back.
  template <typename Number>
  Number* tile_of(Number* coordinates, Index tile, Tiles<Real>& last) const {
    return u_.used(tile) == kLanes ? coordinates + tile * kLanes * u_.rows() : last[0];
  }
  void read_last(const Real* coordinates);
  void write_last(const Tiles<Real>& last, Real* coordinates) const;

  // The rows of sums_.
  enum Row { kTotal, kShrunk, kShift, kSums };

  Index width_;
  bool softmax_;
  Real sd_ = 0;
  // The same twice, since most passes reach two things above.
  Links<Real> links_, other_links_;
  Nodes<Real> own_;
  Tiles<Real> root_;  // sqrt(f)
  Tiles<Real> sums_;  // of P and of f P, and b
  Tiles<Real> u_, of_shrink_, last_z_, last_of_z_;
};

}  // namespace reencounter

#endif  // REENCOUNTER_EFFECTS_LEVEL_H_
