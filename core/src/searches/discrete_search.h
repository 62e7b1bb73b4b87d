// A local search with discrete variables. It descends by steps that may change them. Then it tries
// other values around the best design, each in a run that adjusts the continuous variables, and
// goes on from any that is better. A last run at the best values gives the verdict.
#pragma once

#include "core/src/searches/runs.h"

namespace sextant::searches {

/// As advance().
void advance_discrete(Round& round, LocalSearch& search, const Scope& scope, Index share);

}  // namespace sextant::searches
