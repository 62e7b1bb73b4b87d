// The subproblem of the search step, and the three solvers that the paper compares on it.
#pragma once

#include "core/src/subproblem/quadratics.h"

namespace sextant::mads {

/// Minimize the first function in the box, with all others at most 0. The box should be about 1
/// wide and hold the origin, from which the solvers start, and slopes should be about 1.
struct BoxProgram {
  Quadratics functions;
  Vector lowest;
  Vector highest;

  [[nodiscard]] Index constraint_count() const { return functions.count() - 1; }
};

/// Finds a local minimum or, if it finds no feasible point, one of little violation.
using BoxSolver = Vector (*)(const BoxProgram&);

/// Section 3: Coleman and Conn's exact penalty method.
[[nodiscard]] Vector solve_by_l1_penalty(const BoxProgram& program);
/// Section 4: slacks and a squared penalty, with Moré and Toraldo's steps in a trust region.
[[nodiscard]] Vector solve_by_augmented_lagrangian(const BoxProgram& program);
/// Section 5: multipliers and the exact penalty, which keeps the function piecewise quadratic.
[[nodiscard]] Vector solve_by_l1_augmented_lagrangian(const BoxProgram& program);

/// The paper stops at 1e-5. A point on the edge of the constraints needs more.
inline constexpr double kSubproblemTolerance = 1e-7;

}  // namespace sextant::mads
