// Tells noise from a model that fits badly, by one simulation very near the centre.
#pragma once

#include "core/src/methods/sqpdfo/trial_step.h"
#include "core/src/problem/batch.h"

namespace sextant::sqpdfo {

/// Whether to fit a noise variance. That doubles the work of a fit, so it is done only where the
/// models have been doing badly, and not again at a scale at which a check has found no noise.
[[nodiscard]] bool suspects_noise(const State& state);

/// Adds a design for a check, if the models estimate noise that matters to the step and that no
/// earlier check has confirmed. Returns whether it added one.
bool add_noise_check(const TrialStep& trial, State& state, Batch& batch, Random& random);

/// If the result of a check has come in, records whether it confirms the noise or shows a jump.
void evaluate_noise_check(const Observations& observations, State& state);

}  // namespace sextant::sqpdfo
