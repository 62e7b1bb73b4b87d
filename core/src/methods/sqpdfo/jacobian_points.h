// The last designs of a fit, which serve only the standard errors of its parameters.
#pragma once

#include "core/src/methods/sqpdfo/trial_step.h"
#include "core/src/problem/batch.h"

namespace sextant::sqpdfo {

/// Adds a design along each direction in which the slopes of the residuals are not known well
/// enough. Returns whether it added any.
bool add_jacobian_points(const TrialStep& trial, State& state, Batch& batch);

}  // namespace sextant::sqpdfo
