// How near the centre is to a first-order critical point, and how well the model knows that.
#pragma once

#include "core/src/model/surrogate.h"
#include "core/src/subproblem/composite_step.h"

namespace sextant {

/// What is not known of the Lagrangian's gradient along the limits that surely hold the step.
struct Doubt {
  /// The root mean square length of the error.
  double slope_error = 0.0;
  /// What a step could be expected to gain within the radius, were the gradient known.
  double hidden_gain = 0.0;
  /// Unit columns, by falling worth of knowing the slope along them.
  Matrix directions;
  /// The sizes of the Lagrangian's least and greatest curvature along those limits.
  double least_curvature = 0.0;
  double most_curvature = 0.0;
};

/// The Lagrangian is the outputs' sum in `weights`. `held` has the normals of the limits that hold
/// the step, and `pulls` the sizes of their multipliers, infinite for an equality.
[[nodiscard]] Doubt doubt_of(const Surrogate& surrogate, const Vector& weights, const Matrix& held,
                             const Vector& pulls, double radius);

/// The length of the step that minimizes gradient' d / rate + |d|^2 / 2 under the linearized
/// limits. It is 0 at a first-order critical point, and |gradient| / rate without limits.
[[nodiscard]] double criticality(const LocalProblem& problem, double rate);

}  // namespace sextant
