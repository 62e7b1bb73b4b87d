// Checks a claim of convergence with the problem's own gradients.
#pragma once

#include "bench/solver/test_problem.h"

namespace sextant::bench {

/// A converged run fails the check above this. Level 4 allows about as much: an objective within
/// 1e-4 of its minimum has a gradient of 1e-2.
inline constexpr double kMostTrueCriticality = 1e-2;

/// The length of the Lagrangian's gradient under the best multipliers of the nearly active limits,
/// over max(1, |objective|, the length of its gradient). Variables count in max(1, |their value|).
[[nodiscard]] double true_criticality(const TestProblem& truth, const Point& point);

}  // namespace sextant::bench
