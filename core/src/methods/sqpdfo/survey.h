// Keeps a round's cost from growing with the history: only a rare survey reads all of it.
#pragma once

#include "core/src/methods/sqpdfo/state.h"

namespace sextant::sqpdfo {

/// Renews the state's vicinity, if the history has grown by much or the centre is leaving it.
void survey_if_due(const ReducedProblem& problem, History history, State& state);

}  // namespace sextant::sqpdfo
