// Takes one local search a round further.
#pragma once

#include "core/src/searches/runs.h"

namespace sextant::searches {

/// Brings the search's best design up to date with the results that have come in.
void update_best(const Round& round, LocalSearch& search);

/// Adds designs until `share` of the search's own are pending, or ends or pauses it.
void advance(Round& round, LocalSearch& search, Index share);

/// Lets a paused search go on to its verdict.
void resume(LocalSearch& search);

}  // namespace sextant::searches
