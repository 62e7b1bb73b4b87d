// Checks a campaign's spec, whether it comes from a file or through the API.
#pragma once

#include "common/spec/definition.h"
#include "common/spec/invalid_spec.h"

namespace sextant {

/// Throws InvalidSpec. A spec that passes states a problem that its method can work on, and neither
/// its name nor its paths can leave their folders. A warm start in it is removed, since only the
/// coordinator may set one.
[[nodiscard]] CheckedSpec check_spec(v1::CampaignSpec spec);

}  // namespace sextant
