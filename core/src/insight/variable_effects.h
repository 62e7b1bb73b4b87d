// Finds the variables whose change made no difference, as when a simulator rounds or ignores them.
#pragma once

#include <cstddef>
#include <vector>

#include "sextant/evaluation.h"

namespace sextant {

/// Those that were changed alone between two successful evaluations, and never with any change of
/// the objective or of a simulated constraint. In rising order.
[[nodiscard]] std::vector<std::size_t> variables_without_effect(const Problem& problem,
                                                                History history);

}  // namespace sextant
