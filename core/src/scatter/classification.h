// Fits what is known only as yes or no: a flag, or whether the simulation fails.
#pragma once

#include "core/src/scatter/fit.h"

namespace sextant::scatter {

/// `signs` is 1 at each offset that fails, and otherwise -1. If `may_be_random`, the failures may
/// have no pattern. Throws NumericalBreakdown.
[[nodiscard]] Fit classify(const std::shared_ptr<const Neighbourhood>& around,
                           const Matrix& offsets, const Vector& signs, double errors_in_interval,
                           bool may_be_random);

}  // namespace sextant::scatter
