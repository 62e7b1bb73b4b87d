// Finds a corner of the box in which simulations fail.
#pragma once

#include "sextant/box_model.h"

namespace sextant {

/// It has only sides that chance would hardly explain.
[[nodiscard]] FailureRegion failure_region_of(const std::vector<Variable>& variables,
                                              History history);

}  // namespace sextant
