// Keeps a round's cost from growing with the history. All of it is read only when the cache of
// neighbours is rebuilt, which is rare.
#pragma once

#include "core/src/methods/sqpdfo/state.h"

namespace sextant::sqpdfo {

/// Rebuilds the state's cache, if the history has grown by much or the centre is leaving the
/// cache's ball.
void refresh_neighbour_cache(const ReducedProblem& problem, History history, State& state);

}  // namespace sextant::sqpdfo
