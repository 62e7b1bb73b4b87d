// Direct search around the centre, for outputs that are not smooth enough for the models to
// predict.
#pragma once

#include "core/src/methods/sqpdfo/stopping.h"
#include "core/src/problem/batch.h"

namespace sextant::sqpdfo {

/// Whether to poll before the next step, or before this termination is accepted.
[[nodiscard]] bool is_poll_due(const TrialStep& trial,
                               const std::optional<Termination>& termination, const State& state);

/// Begins a poll. The directions in which the objective's model falls most come first.
void begin_poll(const TrialStep& trial, State& state);

/// Adds the next points of the poll that is under way, or ends it. False once there is none.
bool continue_poll(const Observations& observations, State& state, Batch& batch);

}  // namespace sextant::sqpdfo
