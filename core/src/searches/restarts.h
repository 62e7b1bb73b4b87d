// When a search has ended and the campaign has not: back to the best design, or anew from
// elsewhere.
#pragma once

#include "core/src/searches/runs.h"

namespace sextant::searches {

/// Of the searches with this goal that have a result, the one whose result is best, or a later one
/// that converged where that stalled; null if there is none.
[[nodiscard]] LocalSearch* best_search(const Round& round, const Goal& goal);

/// Whether what the search has shown of its own result also holds for this design: that is near
/// it, or is not markedly better.
[[nodiscard]] bool holds_for(const Round& round, const LocalSearch& search, Index design);

/// The reason for a stop must be true of the best design. A run ranks designs by its merit
/// function, and may diverge, so it can end elsewhere; and no run may have seen the best design at
/// all. This then begins a search there, once for each design, and returns whether it did.
bool return_to_best(Round& round, const Goal& goal, bool seeks_verdict);

/// Begins a search near the best design after a stall, and far from it after a local minimum of the
/// violation. Returns whether it did.
bool restart(Round& round);

}  // namespace sextant::searches
