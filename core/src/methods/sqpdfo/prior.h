// A warm start's Hessians and multipliers, in the search coordinates of the problem that it is
// applied to.
#pragma once

#include "core/src/model/local_model.h"
#include "core/src/problem/reduced_problem.h"
#include "sextant/warm_start_data.h"

namespace sextant::sqpdfo {

struct Prior {
  /// Empty if the warm start has no curvature.
  PriorHessians hessians;
  /// One for each simulated constraint.
  Vector multipliers;
};

[[nodiscard]] Prior prior_from(const WarmStart& warm_start, const ReducedProblem& problem);

}  // namespace sextant::sqpdfo
