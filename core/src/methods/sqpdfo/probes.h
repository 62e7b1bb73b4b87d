// Tries to refute a verdict, `converged` or `infeasible`, by simulation. Each variable in turn is
// moved far enough to matter, and the others are set to the models' optimum for that move.
#pragma once

#include "core/src/methods/sqpdfo/trial_step.h"
#include "core/src/problem/batch.h"

namespace sextant::sqpdfo {

/// Adds the probes that are still needed. False once every variable has been settled.
bool add_probes(const TrialStep& trial, State& state, Batch& batch);

}  // namespace sextant::sqpdfo
