// Where a stepwise search starts.
#pragma once

#include "core/src/stepwise/oracle.h"

namespace sextant {

/// The best evaluation that succeeded inside the present bounds and linear constraints. Unlike
/// Observations::best(), it keeps no coordinates of the whole history in memory.
[[nodiscard]] std::optional<Index> best_eligible(const Oracle& oracle);

/// The best eligible evaluation, else the problem's start. If the start has failed, this asks for
/// designs around it at many distances, and suspends.
[[nodiscard]] Index find_origin(Oracle& oracle);

}  // namespace sextant
