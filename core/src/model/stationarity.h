// How near the centre is to a first-order critical point, and how well the model knows that.
#pragma once

#include "core/src/model/surrogate.h"
#include "core/src/subproblem/composite_step.h"

namespace sextant {

/// The uncertainty of the Lagrangian's reduced gradient: its gradient in the null space of the
/// constraints that are surely active.
struct GradientError {
  /// The root mean square length of the error.
  double standard_error = 0.0;
  /// The further reduction that a step within the radius could be expected to achieve if the
  /// gradient were known exactly.
  double potential_reduction = 0.0;
  /// Directions of length 1, sorted by how much reduction it would bring to know the slope along
  /// each. The most valuable comes first.
  Matrix directions;
  /// The normals of the constraints and kinks that are surely active, without lifted variables.
  Matrix active_normals;
  /// The least and the greatest absolute eigenvalue of the Lagrangian's reduced Hessian.
  double least_curvature = 0.0;
  double most_curvature = 0.0;
};

/// The Lagrangian is the sum of the outputs in `weights`. `active` has the normals of the
/// constraints that are active after the step, and `multiplier_sizes` their absolute multipliers,
/// which are infinite for equalities.
[[nodiscard]] GradientError gradient_error_of(const Surrogate& surrogate, const Vector& weights,
                                              const Matrix& active, const Vector& multiplier_sizes,
                                              double radius);

/// The length of the step that minimizes gradient' d / rate + |d|^2 / 2 under the linearized
/// limits. It is 0 at a first-order critical point, and |gradient| / rate without limits.
[[nodiscard]] double criticality(const LocalProblem& problem, double rate,
                                 bool may_be_at_kinks = false);

}  // namespace sextant
