// The run that gives a discrete search its verdict, on the problem with the discrete variables
// fixed at their best values.
#pragma once

#include "core/src/searches/runs.h"

namespace sextant::searches {

/// The search must have a best design, and no other run.
void begin_last_run(Round& round, LocalSearch& search);
/// Adds designs until `share` of them are pending, or ends the search.
void advance_last_run(Round& round, LocalSearch& search, Index share);

}  // namespace sextant::searches
