// Checks what is said of a design against gradients from the true formulas.
#pragma once

#include "bench/solver/test_problem.h"

namespace sextant::bench {

/// A converged run fails the check above this. Level 4 allows about as much: an objective within
/// 1e-4 of its minimum has a gradient of 1e-2.
inline constexpr double kMostTrueCriticality = 1e-2;

/// The length of the Lagrangian's gradient under the best multipliers of the nearly active limits,
/// over max(1, |objective|, the length of its gradient). Variables count in max(1, |their value|).
[[nodiscard]] double true_criticality(const TestProblem& truth, const Point& point);

/// Of the slopes that explain() gives at the best design, those that are not exact.
struct SlopeCounts {
  int stated = 0;
  int within_two_errors = 0;
};

/// `shown` must have the variables of the true problem, and the history a success.
[[nodiscard]] SlopeCounts count_slopes(const TestProblem& truth, const Problem& shown,
                                       const Settings& settings, History history);

}  // namespace sextant::bench
