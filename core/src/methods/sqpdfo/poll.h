// Direct search around the centre, for ground on which the models do not predict.
#pragma once

#include "core/src/methods/sqpdfo/stopping.h"
#include "core/src/problem/batch.h"

namespace sextant::sqpdfo {

/// Whether to poll before the next step, or before this ending is accepted.
[[nodiscard]] bool is_poll_due(const Outlook& outlook, const std::optional<Ending>& ending,
                               const State& state);

/// Begins a poll, with the directions first that the models like best.
void begin_poll(const Outlook& outlook, State& state);

/// Adds the next points of the poll that is under way, or ends it. False once there is none.
bool continue_poll(const Observations& seen, State& state, Batch& batch);

}  // namespace sextant::sqpdfo
