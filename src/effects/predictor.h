// A linear predictor: from effects to a matrix eta, and from a gradient in eta back to one in them.
// Its rows are places, or there is one. It knows no type of term; R/effects-terms.R builds each
// from the two things here.
//
// An expansion multiplies some effects by a basis over years, seasons or origins. Its results are
// numbered on after the effects, and a later expansion may take them further. An entry then adds
// effects or such results to one column of eta.
#ifndef REENCOUNTER_EFFECTS_PREDICTOR_H_
#define REENCOUNTER_EFFECTS_PREDICTOR_H_

#include <cstddef>
#include <string>
#include <vector>

#include "engine/inputs.h"
#include "engine/product.h"

namespace reencounter {

// As predictor_inputs() in R/effects-predictors.R gives them.
struct PredictorInputs {
  // How an entry's effects reach the rows: one for all, one for each, one times a vector of
  // `slopes`, or one for each column of `field`.
  enum Spread { kConstant, kEachRow, kSloped, kField, kSpreads };
  struct Entry {
    Index column, effect, slope;
    double factor;
  };
  // Each of `copies` matrices, of `width` rows, is multiplied by the transpose of the basis.
  struct Expansion {
    Index source, result, width, copies;
    Matrix basis;
  };

  PredictorInputs(Inputs& in, const std::string& prefix, Index effect_count, Index rows,
                  Index columns);
  bool empty() const;
  // For effects that are counted in these units. Those of one term must have the same.
  void change_units(const Vector& effect_units);
  // How many effects an entry takes.
  Index width(Index spread) const {
    return spread == kEachRow ? offset.rows() : spread == kField ? field.cols() : 1;
  }

  Index effects;
  Index extended;  // with the results of the expansions
  Matrix offset;   // rows by columns
  Matrix field, slopes;
  std::vector<Expansion> expansions;
  std::vector<std::vector<Entry>> entries;  // by Spread
};

// Eta is worked on in blocks of columns. Different blocks may be on different threads.
template <typename Real>
class Predictor {
 public:
  // The inputs must outlive it. By default all columns are one block.
  explicit Predictor(const PredictorInputs& inputs, std::vector<Span> blocks = {});

  // The passes, in their order. What the first and the third are given must last until the next is
  // done. The last adds to the gradient in the effects.
  void expand(const VectorOf<Real>& effects);
  void evaluate(std::size_t block, Tiles<Real>& eta);
  void differentiate(std::size_t block, const Tiles<Real>& of_eta);
  void contract(VectorOf<Real>& of_effects);

  // The first two of them, and the last two, for one block and a plain matrix.
  void evaluate(const VectorOf<Real>& effects, Matrix& eta);
  void differentiate(const Matrix& of_eta, VectorOf<Real>& of_effects);

 private:
  // Adds a factor times some effects to a column of something.
  struct Entry {
    Index column, effect;
    Real factor;
  };
  // Adds to a tile of eta one of slopes_, times a number in each lane. A constant is a slope of
  // ones.
  struct Slot {
    Index tile, slopes;
  };
  struct Block {
    Tiles<Real> offset;
    std::vector<Entry> each_row, field, sloped;
    std::vector<Slot> slots;
    // The coefficients of the slots and of the field, or the gradient in them.
    Tiles<Real> by_slot, by_field;
    MatrixOf<Real> plain_by_field;
    const Tiles<Real>* of_eta = nullptr;
  };

  void assign_slots(const std::vector<Span>& blocks);
  void multiply(std::size_t expansion, bool forwards, const Real* from, Real* to) const;
  const Real* effect(Index j) const {
    return j < in_->effects ? effects_ + j : expanded_.data() + (j - in_->effects);
  }

  const PredictorInputs* in_;
  TileBasis<Real> field_;
  Tiles<Real> slopes_;
  std::vector<MatrixOf<Real>> bases_, transposed_;  // by expansion
  std::vector<Block> blocks_;
  const Real* effects_ = nullptr;
  VectorOf<Real> expanded_;  // and later the gradient in them
  Tiles<Real> whole_;
};

}  // namespace reencounter

#endif  // REENCOUNTER_EFFECTS_PREDICTOR_H_
