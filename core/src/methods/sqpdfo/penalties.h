// The l1 merit function's weights. They follow the multipliers, and may fall again.
#pragma once

#include "core/src/methods/sqpdfo/state.h"
#include "core/src/subproblem/composite_step.h"

namespace sextant::sqpdfo {

/// Measures each violation as a distance, so that no constraint's units matter.
void refresh_weights(const Matrix& slopes, const Vector& violations, Vector& weights);

/// Large enough for a solution to minimize the merit function, and for the step to lower it.
void update_penalties(const LocalProblem& local, const Step& step, State& state);

}  // namespace sextant::sqpdfo
