// The first-order test of the SQP methods, free of the objective's units.
#pragma once

#include <algorithm>

#include "core/src/subproblem/linearization.h"

namespace sextant {

/// The length of the projected gradient, relative to max(1, |gradient|) as in the papers. So that
/// the objective's units matter little, that 1 is clamped to between 0.001 and 1 times the
/// objective's curvature.
[[nodiscard]] inline double first_order_residual(const Linearization& local, double curvature) {
  const double unit = std::clamp(1.0, 1e-3 * curvature, curvature);
  const double rate = std::max({local.gradient.norm(), unit, 1e-300});
  return project_gradient(local, rate).step.norm();
}

/// The least squares multipliers of the rows that a step of this length down the gradient meets.
[[nodiscard]] inline Vector multipliers_within(double length, const Linearization& local) {
  return project_gradient(local, std::max(local.gradient.norm() / length, 1e-300)).multipliers;
}

/// Whether a step of up to a meaningful change removes no more than this share of the violation.
[[nodiscard]] inline bool is_violation_stationary(const Linearization& local, double share) {
  const Vector step = restoration_step(local, 1.0);
  return local.violation_reduction(step) <= share * local.violation(step);
}

}  // namespace sextant
