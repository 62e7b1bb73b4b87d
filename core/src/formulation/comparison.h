// Sets a fit's measurements beside the simulated values.
#pragma once

#include <span>

#include "sextant/fit.h"

namespace sextant {

/// Throws InvalidProblem.
void validate_fit(const Fit& fit);

/// The values that were measured, without simulated ones.
[[nodiscard]] Comparison measurements_of(const Fit& fit);

/// `x` is empty for a fit without abscissae. Throws ListError.
[[nodiscard]] Comparison comparison_of(const Fit& fit, std::span<const double> x,
                                       std::span<const double> simulated);

}  // namespace sextant
