// The weights and penalties of the l1 merit function. The penalties follow the multipliers, and may
// fall again.
#pragma once

#include "core/src/methods/sqpdfo/state.h"
#include "core/src/subproblem/composite_step.h"

namespace sextant::sqpdfo {

/// Sets each weight to one over the constraint's slope. A weighted violation is then a distance,
/// whatever the constraint's units.
void update_weights(const Matrix& slopes, const Vector& violations, Vector& weights);

/// Makes the penalties large enough for a solution to minimize the merit function, and for the step
/// to lower it.
void update_penalties(const LocalProblem& local, const Step& step, State& state);

}  // namespace sextant::sqpdfo
