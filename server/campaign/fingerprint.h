// The digest by which the store recognizes an earlier version of a case.
#pragma once

#include <string>

#include "server/campaign/changes.h"

namespace sextant {

/// Stores hold these, so for the same simulation it must stay the same in every release.
[[nodiscard]] std::string fingerprint_of(const SimulationPrints& prints);

}  // namespace sextant
