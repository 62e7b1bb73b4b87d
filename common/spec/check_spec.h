// Checks a campaign's spec, whether it comes from a file or through the API.
#pragma once

#include "common/spec/definition.h"
#include "common/spec/invalid_spec.h"

namespace sextant {

/// Only a search needs an objective or a constraint.
enum class Aim : std::uint8_t { kSearch, kExploring };

/// Throws InvalidSpec. A spec that passes states a problem that its method can work on, and neither
/// its name nor its paths can leave their folders. A warm start in it is removed, since only the
/// coordinator may set one.
[[nodiscard]] CheckedSpec check_spec(v1::CampaignSpec spec, Aim aim = Aim::kSearch);

}  // namespace sextant
