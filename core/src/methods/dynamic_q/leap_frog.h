// Snyman's dynamic trajectory method LFOP: minimization with gradients alone, and no matrix.
#pragma once

#include <functional>

#include "core/src/numerics/linalg.h"

namespace sextant::dynamic_q {

/// Writes the gradient at a point into its second argument.
using GradientField = std::function<void(const Vector&, Vector&)>;

/// Follows a unit mass that falls from x, and takes away its energy whenever it climbs, until the
/// gradient is below the tolerance. Distances should be of the order of 1, and `curvature` about
/// the function's largest.
[[nodiscard]] Vector leap_frog(const GradientField& gradient_at, Vector x, double curvature,
                               double tolerance);

}  // namespace sextant::dynamic_q
