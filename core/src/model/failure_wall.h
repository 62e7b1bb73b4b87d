// Learns the edge of a region in which the simulator fails.
#pragma once

#include <optional>

#include "core/src/model/frame.h"

namespace sextant {

/// How many of the latest finished evaluations failed in a row.
[[nodiscard]] Index failures_in_a_row(const Observations& seen);

/// A plane between the nearby failures and successes, as a row that keeps to the good side. None
/// while the failures are few enough to be chance, or lie among the successes.
[[nodiscard]] std::optional<LinearRows> failure_wall(const Observations& seen, const Frame& frame);

}  // namespace sextant
