// Byrd and Omojokun's step, on nonlinear models of the objective and the constraints.
#pragma once

#include "core/src/numerics/quadratic_program.h"
#include "core/src/subproblem/smooth_functions.h"

namespace sextant {

/// A problem in offsets from a centre, which lies inside the rows.
struct LocalProblem {
  const SmoothFunctions& functions;
  /// The limits of the constraints' values.
  Vector lower;
  Vector upper;
  /// Violations are added up in these weights.
  Vector weights;
  LinearRows rows;

  /// Takes the values of all the functions.
  [[nodiscard]] Vector violations_of(const Vector& values) const {
    return violations(values.tail(lower.size()), lower, upper);
  }
};

struct Step {
  Vector offset;
  /// The functions there.
  Vector values;
  /// gradient of the objective = gradients * multipliers + normals * row_multipliers
  Vector multipliers;
  Vector row_multipliers;
  /// Where the constraints cannot be met: the multipliers of the least violation, from -1 to 1.
  /// Else zeros.
  Vector obstacles;
  /// Whether they stand in the way of each other or of the rows, rather than being too far off.
  bool is_cornered = false;
};

/// First the least violation within most of the radius, then the least objective at no more.
[[nodiscard]] Step composite_step(const LocalProblem& problem, double radius);

}  // namespace sextant
