// The trust-region subproblem with nonlinear constraints: a small nonconvex program in a ball,
// solved to a local minimum.
#pragma once

#include "core/src/numerics/quadratic_program.h"
#include "core/src/subproblem/smooth_functions.h"

namespace sextant {

/// Minimize the first function plus `penalty` times the violations of the others, within the radius
/// and the linear rows. Each function should change by about 1 over a distance of 1.
struct BallProgram {
  const SmoothFunctions& functions;
  /// 0 to minimize the violations alone.
  double objective_weight = 1.0;
  Vector lower;
  Vector upper;
  double penalty = 1.0;
  LinearRows rows;
  double radius = 1.0;
  /// If it is 0, the solver chooses.
  int most_iterations = 0;
};

struct BallSolution {
  Vector x;
  /// Of the constraints and of the rows: positive at a lower limit, negative at an upper one.
  Vector multipliers;
  Vector row_multipliers;
};

/// Fletcher's Sl1QP method with second-order corrections, from a start that is inside the ball and
/// the rows. The solution is inside the rows, and no more than 2% outside the ball.
[[nodiscard]] BallSolution solve(const BallProgram& program, Vector start);

}  // namespace sextant
