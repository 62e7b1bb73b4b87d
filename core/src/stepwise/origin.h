// Where a stepwise search starts, and how it recognizes the history that it belongs to.
#pragma once

#include "core/src/stepwise/oracle.h"

namespace sextant {

/// The best evaluation that succeeded inside today's bounds and linear constraints.
[[nodiscard]] std::optional<Index> best_candidate(const Oracle& oracle);

/// The best candidate, else the problem's start. If that failed, asks for points around it at
/// many distances, and suspends.
[[nodiscard]] Index find_origin(Oracle& oracle);

}  // namespace sextant
