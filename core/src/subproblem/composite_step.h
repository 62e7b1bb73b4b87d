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
  /// As in BallProgram.
  int most_iterations = 0;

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
  /// If the constraints cannot be met within the radius, the multipliers of the normal step, each
  /// from -1 to 1. A size of 1 marks a constraint that stays violated. Otherwise zeros.
  Vector violation_multipliers;
  /// Whether the normal step ended inside the radius with a violation left. The constraints then
  /// conflict with each other or with the rows, and a larger radius would not help.
  bool is_violation_minimal = false;
};

/// The normal step finds the least violation within most of the radius. The tangential step then
/// finds the least objective without raising any violation.
[[nodiscard]] Step composite_step(const LocalProblem& problem, double radius);

}  // namespace sextant
