// Keeps a round's cost from growing with the history. All of it is read only when the cache of
// neighbours is rebuilt, which is rare.
#pragma once

#include "core/src/searches/run.h"

namespace sextant::searches {

/// Rebuilds the run's cache, if the history has grown by much or the centre is leaving the
/// cache's ball.
void refresh_neighbour_cache(const ReducedProblem& problem, History history, Run& run);

}  // namespace sextant::searches
