// New searches, after one has stalled or has found no feasible design.
#pragma once

#include "core/src/methods/sqpdfo/stopping.h"
#include "core/src/problem/batch.h"

namespace sextant::sqpdfo {

/// Whether another search is to be tried before this ending is accepted.
[[nodiscard]] bool is_restart_due(const Ending& ending, const State& state);

/// Begins one, with new models, if it is due: near the centre after a stall, and far from it where
/// the violation has a local minimum.
bool restart(const Observations& seen, const Ending& ending, State& state, Batch& batch);

/// The reason for a stop must be true of the best design. If the search has ended elsewhere, and
/// markedly worse, it is taken up once more from there.
bool return_to_best(const Observations& seen, const Ending& ending, State& state);

}  // namespace sextant::sqpdfo
