// The seasonal model is one seasonal distribution. The atlas has one for each species.
#include "distribution/seasonal.h"

#include "engine/registry.h"

namespace reencounter {
namespace {

const bool kSeasonalRegistered = register_model<Seasonal, SeasonalInputs>("seasonal");

}  // namespace
}  // namespace reencounter
