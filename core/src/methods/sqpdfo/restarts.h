// New searches, after one has stalled or has found no feasible design.
#pragma once

#include "core/src/methods/sqpdfo/stopping.h"
#include "core/src/problem/batch.h"

namespace sextant::sqpdfo {

/// Whether another search is to be tried before this termination is accepted.
[[nodiscard]] bool is_restart_due(const Termination& termination, const State& state);

/// Begins a search with new models, if one is due, and returns whether it did. It begins near the
/// centre after a stall, and far from it after a local minimum of the violation.
bool restart(const Observations& observations, const Termination& termination, State& state,
             Batch& batch);

/// The reason for a stop must be true of the best design. If the search has ended elsewhere, and
/// markedly worse, it is taken up once more from there.
bool return_to_best(const Observations& observations, const Termination& termination, State& state);

}  // namespace sextant::sqpdfo
