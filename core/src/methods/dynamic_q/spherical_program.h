// The subproblem of Dynamic-Q, in which every Hessian is a multiple of the identity.
#pragma once

#include "core/src/numerics/linalg.h"

namespace sextant::dynamic_q {

/// Function i changes by slopes.col(i)' d + curvatures[i] |d|^2 / 2 over the step d.
/// The first is minimized. The changes of the others have limits, and so has the step.
struct SphericalProgram {
  Matrix slopes;
  Vector curvatures;
  Vector lower;
  Vector upper;
  Vector lowest_step;
  Vector highest_step;
  double move_limit = 1.0;
};

/// Snyman's LfopC: leap-frog trajectories on a quadratic penalty, in three phases. Where the
/// constraints cannot be met within the move limit, the step is a compromise.
[[nodiscard]] Vector solve(const SphericalProgram& program);

}  // namespace sextant::dynamic_q
