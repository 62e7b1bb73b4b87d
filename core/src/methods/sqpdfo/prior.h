// A warm start's Hessians and multipliers, in the search coordinates of the problem that it is
// applied to.
#pragma once

#include "core/src/problem/reduced_problem.h"
#include "sextant/warm_start_data.h"

namespace sextant::sqpdfo {

struct Prior {
  /// One for each output, or none if the warm start has no curvature.
  std::vector<Matrix> hessians;
  /// One for each simulated constraint.
  Vector multipliers;
};

[[nodiscard]] Prior prior_from(const WarmStart& warm_start, const ReducedProblem& problem);

}  // namespace sextant::sqpdfo
