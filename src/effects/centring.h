// Fits the centre of the coefficients (see coefficients.h) to the draws of warm-up.
#ifndef REENCOUNTER_EFFECTS_CENTRING_H_
#define REENCOUNTER_EFFECTS_CENTRING_H_

#include "effects/coefficients.h"
#include "engine/recent.h"

namespace reencounter {

class Centring {
 public:
  // The inputs must outlive it.
  explicit Centring(const CoefficientInputs& inputs);
  // As those of Target. The draw is Coefficients::observation().
  void observe(const Floats& draw) { draws_.add() = draw; }
  bool refit(Index draws);
  const Centre& centre() const { return centre_; }

 private:
  void fit(Span effects, bool turns);

  const CoefficientInputs* in_;
  Centre centre_;
  RecentDraws draws_;
  // How far the refit has come.
  Index next_effect_ = 0;
  Index next_run_ = 0;
};

}  // namespace reencounter

#endif  // REENCOUNTER_EFFECTS_CENTRING_H_
