// Moves the centre and the radius by the results that have come in.
#pragma once

#include "core/src/methods/sqpdfo/state.h"
#include "core/src/model/surrogate.h"

namespace sextant::sqpdfo {

/// Judges the finished trials, and moves the centre to the best of all new points.
void take_in_results(const Observations& seen, State& state);

/// Shortens the trust region along the variables in which the weighted outputs bend most.
void reshape(const Surrogate& surrogate, const Vector& weights, State& state);

}  // namespace sextant::sqpdfo
