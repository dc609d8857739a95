#include "effects/predictor.h"

#include <algorithm>
#include <array>
#include <limits>
#include <map>

namespace reencounter {

PredictorInputs::PredictorInputs(Inputs& in, const std::string& prefix, Index effect_count,
                                 Index rows, Index columns)
    : effects(effect_count),
      extended(effect_count),
      offset(in.matrix(prefix + "offset", rows, columns)),
      field(in.matrix(prefix + "field", rows)),
      slopes(in.matrix(prefix + "slopes", rows)),
      entries(kSpreads) {
  constexpr Index kLarge = std::numeric_limits<int>::max();
  // Effects and results are in two arrays, so no run may reach from one into the other.
  const auto fits = [this](Index first, Index size) {
    return first + size <= (first < effects ? effects : extended);
  };
  const IndexMatrix shapes = in.index_matrix(prefix + "expansions", Inputs::kAny, 3, kLarge);
  for (Index e = 0; e < shapes.rows(); ++e) {
    const Matrix& basis = in.matrix(prefix + "basis" + std::to_string(e + 1));
    const Index size = shapes(e, 1) * shapes(e, 2);
    Inputs::require(size > 0 && basis.size() > 0 && fits(shapes(e, 0), size * basis.cols()),
                    prefix + "expansions", "is out of range");
    expansions.push_back({shapes(e, 0), extended, shapes(e, 1), shapes(e, 2), basis});
    extended += size * basis.rows();
  }
  const Indices spread = in.indices(prefix + "spread", Inputs::kAny, kSpreads);
  const Indices column = in.indices(prefix + "column", spread.size(), columns);
  const Indices effect = in.indices(prefix + "effect", spread.size(), extended);
  const Indices slope = in.indices(prefix + "slope", spread.size(), kLarge);
  const Vector factor = in.vector(prefix + "factor", spread.size());
  for (Index j = 0; j < spread.size(); ++j) {
    Inputs::require(
        fits(effect[j], width(spread[j])) && (spread[j] != kSloped || slope[j] < slopes.cols()),
        prefix + "effect", "is out of range");
    entries[rows == 1 && spread[j] == kEachRow ? Index{kConstant} : spread[j]].push_back(
        {column[j], effect[j], slope[j], factor[j]});
  }
}

bool PredictorInputs::empty() const {
  return std::all_of(entries.begin(), entries.end(), [](const auto& own) { return own.empty(); }) &&
         offset.isZero(0);
}

void PredictorInputs::change_units(const Vector& effect_units) {
  Vector units(extended);
  units.head(effects) = effect_units;
  for (const Expansion& own : expansions)
    units.segment(own.result, own.width * own.copies * own.basis.rows())
        .setConstant(units[own.source]);
  for (std::vector<Entry>& own : entries) {
    for (Entry& entry : own) entry.factor *= units[entry.effect];
  }
}

namespace {

std::size_t block_of(const std::vector<Span>& blocks, Index column) {
  const auto is_before = [column](const Span& block) { return block.end() <= column; };
  return std::partition_point(blocks.begin(), blocks.end(), is_before) - blocks.begin();
}

}  // namespace

template <typename Real>
Predictor<Real>::Predictor(const PredictorInputs& inputs, std::vector<Span> blocks)
    : in_(&inputs), field_(inputs.field), expanded_(inputs.extended - inputs.effects) {
  using In = PredictorInputs;
  if (blocks.empty()) {
    blocks.push_back({0, inputs.offset.cols()});
    whole_ = Tiles<Real>(inputs.offset);
  }
  for (const In::Expansion& expansion : inputs.expansions) {
    bases_.push_back(expansion.basis.cast<Real>());
    transposed_.push_back(bases_.back().transpose());
  }
  for (const Span columns : blocks) {
    Block& block = blocks_.emplace_back();
    block.offset = Tiles<Real>(inputs.offset.middleCols(columns.first, columns.size));
    block.by_field = Tiles<Real>(inputs.field.cols(), columns.size);
    block.plain_by_field.resize(inputs.field.cols(), columns.size);
  }
  for (const In::Spread spread : {In::kEachRow, In::kField}) {
    for (const In::Entry& entry : inputs.entries[spread]) {
      const std::size_t b = block_of(blocks, entry.column);
      (spread == In::kField ? blocks_[b].field : blocks_[b].each_row)
          .push_back({entry.column - blocks[b].first, entry.effect, Real(entry.factor)});
    }
  }
  assign_slots(blocks);
}

// A column has a slot for each distinct slope, however many entries have that slope.
template <typename Real>
void Predictor<Real>::assign_slots(const std::vector<Span>& blocks) {
  using In = PredictorInputs;
  const Index rows = in_->offset.rows();
  Matrix slopes(rows, in_->slopes.cols() + 1);
  slopes << Vector::Ones(rows), in_->slopes;
  std::map<std::vector<double>, Index> first_alike;
  std::vector<Index> alike;
  for (Index j = 0; j < slopes.cols(); ++j) {
    const double* own = &slopes(0, j);
    alike.push_back(first_alike.emplace(std::vector<double>(own, own + rows), j).first->second);
  }
  std::vector<std::map<Index, std::vector<const In::Entry*>>> by_column(in_->offset.cols());
  for (const In::Entry& entry : in_->entries[In::kConstant])
    by_column[entry.column][0].push_back(&entry);
  for (const In::Entry& entry : in_->entries[In::kSloped])
    by_column[entry.column][alike[entry.slope + 1]].push_back(&entry);

  std::map<std::array<Index, kLanes>, Index> patterns;
  for (std::size_t b = 0; b < blocks.size(); ++b) {
    Block& block = blocks_[b];
    for (Index tile = 0; tile < block.offset.count(); ++tile) {
      std::vector<std::array<Index, kLanes>> own;
      for (Index lane = 0; lane < block.offset.used(tile); ++lane) {
        std::size_t slot = 0;
        for (const auto& [slope, entries] : by_column[blocks[b].first + tile * kLanes + lane]) {
          own.resize(std::max(own.size(), slot + 1));
          const auto column = static_cast<Index>(block.slots.size() + slot) * kLanes + lane;
          own[slot++][lane] = slope;
          for (const In::Entry* entry : entries)
            block.sloped.push_back({column, entry->effect, Real(entry->factor)});
        }
      }
      for (const auto& pattern : own)
        block.slots.push_back({tile, patterns.emplace(pattern, patterns.size()).first->second});
    }
    block.by_slot = Tiles<Real>(1, static_cast<Index>(block.slots.size()) * kLanes);
  }
  slopes_ = Tiles<Real>(rows, static_cast<Index>(patterns.size()) * kLanes);
  for (const auto& [pattern, tile] : patterns) {
    for (Index lane = 0; lane < kLanes; ++lane)
      slopes_.column(tile * kLanes + lane) = slopes.col(pattern[lane]).template cast<Real>();
  }
}

// Adds to `to`. Copies of one row are the columns of one matrix, which the basis multiplies.
template <typename Real>
void Predictor<Real>::multiply(std::size_t expansion, bool forwards, const Real* from,
                               Real* to) const {
  const PredictorInputs::Expansion& own = in_->expansions[expansion];
  const MatrixOf<Real>& basis = (forwards == (own.width == 1) ? bases_ : transposed_)[expansion];
  if (own.width == 1)
    return add_product(basis.data(), from, to, {basis.rows(), basis.cols(), own.copies});
  add_product(from, basis.data(), to, {own.width, basis.rows(), basis.cols(), own.copies});
}

template <typename Real>
void Predictor<Real>::expand(const VectorOf<Real>& effects) {
  effects_ = effects.data();
  expanded_.setZero();
  for (std::size_t e = 0; e < in_->expansions.size(); ++e) {
    const PredictorInputs::Expansion& own = in_->expansions[e];
    multiply(e, true, effect(own.source), &expanded_[own.result - in_->effects]);
  }
}

template <typename Real>
void Predictor<Real>::evaluate(std::size_t which, Tiles<Real>& eta) {
  Block& block = blocks_[which];
  const Index rows = eta.rows(), width = block.by_field.rows();
  if (block.field.empty()) {
    eta.flat() = block.offset.flat();
  } else {
    block.plain_by_field.setZero();
    vectorised<Real>([&](auto simd) INLINED {
      for (const Entry& entry : block.field) {
        const Real *from = effect(entry.effect), factor = entry.factor;
        Real* to = block.plain_by_field.data() + entry.column * width;
        simd.each(width, [&](auto at) INLINED { at.add(to, factor * at(from)); });
      }
    });
    block.by_field.read(block.plain_by_field.data());
    field_.expand(block.by_field, block.offset, eta);
  }
  for (const Entry& entry : block.each_row) {
    const Real *from = effect(entry.effect), factor = entry.factor;
    Real* to = eta.column_start(entry.column);
    for (Index k = 0; k < rows; ++k) to[k * kLanes] += factor * from[k];
  }
  if (block.slots.empty()) return;
  block.by_slot.set_zero();
  Real* by_slot = block.by_slot[0];
  for (const Entry& entry : block.sloped)
    by_slot[entry.column] += entry.factor * *effect(entry.effect);
  vectorised<Real>([&](auto simd) INLINED {
    Index number = 0;
    for (const Slot& slot : block.slots) {
      const Lanes<Real> factor = block.by_slot.row(number++);
      const Real* slopes = slopes_[slot.slopes];
      Real* to = eta[slot.tile];
      simd.rows(rows, [&](auto at) INLINED { at.add(to, at(factor) * at(slopes)); });
    }
  });
}

template <typename Real>
void Predictor<Real>::differentiate(std::size_t which, const Tiles<Real>& of_eta) {
  Block& block = blocks_[which];
  block.of_eta = &of_eta;
  if (!block.field.empty()) {
    field_.project(of_eta, block.by_field);
    block.by_field.write(block.plain_by_field.data());
  }
  if (block.slots.empty()) return;
  vectorised<Real>([&](auto simd) INLINED {
    Index number = 0;
    for (const Slot& slot : block.slots) {
      const Real *slopes = slopes_[slot.slopes], *from = of_eta[slot.tile];
      auto sum = simd.sum();
      simd.rows(of_eta.rows(), [&](auto at) INLINED { sum += at(from) * at(slopes); });
      block.by_slot.set_row(number++, 0, sum.lanes());
    }
  });
}

template <typename Real>
void Predictor<Real>::contract(VectorOf<Real>& of_effects) {
  const auto of_effect = [&](Index j) {
    return j < in_->effects ? of_effects.data() + j : expanded_.data() + (j - in_->effects);
  };
  expanded_.setZero();
  const Index rows = in_->offset.rows(), width = in_->field.cols();
  for (const Block& block : blocks_) {
    const Real* by_slot = block.by_slot[0];
    for (const Entry& entry : block.sloped)
      *of_effect(entry.effect) += entry.factor * by_slot[entry.column];
    for (const Entry& entry : block.each_row) {
      const Real *from = block.of_eta->column_start(entry.column), factor = entry.factor;
      Real* to = of_effect(entry.effect);
      for (Index k = 0; k < rows; ++k) to[k] += factor * from[k * kLanes];
    }
    if (block.field.empty()) continue;
    vectorised<Real>([&](auto simd) INLINED {
      for (const Entry& entry : block.field) {
        const Real *from = block.plain_by_field.data() + entry.column * width,
                   factor = entry.factor;
        Real* to = of_effect(entry.effect);
        simd.each(width, [&](auto at) INLINED { at.add(to, factor * at(from)); });
      }
    });
  }
  for (std::size_t e = in_->expansions.size(); e-- > 0;) {
    const PredictorInputs::Expansion& own = in_->expansions[e];
    multiply(e, false, of_effect(own.result), of_effect(own.source));
  }
}

template <typename Real>
void Predictor<Real>::evaluate(const VectorOf<Real>& effects, Matrix& eta) {
  expand(effects);
  evaluate(0, whole_);
  whole_.write(eta.data());
}

template <typename Real>
void Predictor<Real>::differentiate(const Matrix& of_eta, VectorOf<Real>& of_effects) {
  whole_.read(of_eta.data());
  differentiate(0, whole_);
  contract(of_effects);
}

template class Predictor<float>;
template class Predictor<double>;

}  // namespace reencounter
