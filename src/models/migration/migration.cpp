#include "models/migration/migration.h"

#include <utility>

#include "engine/registry.h"
#include "models/migration/species.h"

namespace reencounter {
namespace {

constexpr Move kHamiltonian = "hamiltonian";
// Up to this size, correlations are learnt among all coordinates. Beyond it, among those before the
// hierarchies.
constexpr Index kSmallModel = 150;

const bool kMigrationRegistered = register_model<Migration, MigrationInputs>("migration");

}  // namespace

Migration::Migration(std::shared_ptr<const MigrationInputs> inputs)
    : in_(std::move(inputs)),
      layout_(*in_),
      move_(in_->coordinates(),
            in_->coordinates() <= kSmallModel ? in_->coordinates() : in_->first_weight()) {}

Moves Migration::moves() const { return {kHamiltonian}; }

void Migration::sweep(const Sweep& sweep) {
  target().set_team(sweep.team);
  if (sweep.runs(kHamiltonian)) move_.sweep(target(), sweep);
}

void Migration::restart(const Vector& point) {
  target().read_fixed();
  move_.set_position(target().coordinates(point));
}

Indices Migration::blocks() const { return in_->species > 1 ? Owners(*in_).values : Indices(); }

// The standardised parameters, where given, decide all others.
void Migration::set_values(const Vector& values) {
  Evaluation& own = evaluation();
  if (values.size() == size()) {
    Vector all(size());
    move_.set_position(target().coordinates(values.tail(in_->coordinates())));
    get_values(all);
    read_rates(*in_, all, own.rates);
  } else {
    read_rates(*in_, values, own.rates);
  }
  own.log_likelihood = own.likelihood.of_cells(own.rates);
  own.log_likelihood += own.likelihood.of_totals(own.rates) + own.likelihood.log_constant();
}

// Values at which a chance is above one, or a bird impossible, give NaN.
double Migration::log_likelihood() const {
  return std::isnan(evaluation().log_likelihood) ? -kInfinity : evaluation().log_likelihood;
}

}  // namespace reencounter
