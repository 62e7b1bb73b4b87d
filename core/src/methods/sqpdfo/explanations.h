// The stops whose explanation is put together from what the models show.
#pragma once

#include "core/src/methods/sqpdfo/trial_step.h"
#include "sextant/method_interface.h"

namespace sextant::sqpdfo {

/// `converged`, because noise or rounding hides any further reduction.
[[nodiscard]] Stop stop_at_noise_floor(const TrialStep& trial, const State& state);

/// `infeasible`, naming the constraints and the bounds that conflict.
[[nodiscard]] Stop stop_as_infeasible(const TrialStep& trial, const State& state);

/// `stalled`, naming the failures or flags whose hidden constraints are active.
[[nodiscard]] Stop stop_at_hidden_constraint(const TrialStep& trial);

/// `stalled`, naming these violated constraints, whose models have no slope.
[[nodiscard]] Stop stop_without_slope(const TrialStep& trial, const Indices& constraints);

}  // namespace sextant::sqpdfo
