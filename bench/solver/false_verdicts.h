// Checks a verdict with a gradient method on the problem's true formulas.
#pragma once

#include "bench/solver/test_problem.h"

namespace sextant::bench {

/// Refutes `converged`: whether a feasible design within 0.02 max(1, |point - start|) in each
/// variable is better by 1e-3 max(1, |objective|).
[[nodiscard]] bool has_better_design_nearby(const TestProblem& truth, const Point& point);

/// Refutes `infeasible`: whether a local search from the point finds a feasible design.
[[nodiscard]] bool leads_to_feasible_design(const TestProblem& truth, const Point& point);

}  // namespace sextant::bench
