// The first phase of a campaign: the start, a stencil around it, and further steps along any
// variable whose guessed unit the stencil shows to be wrong.
#pragma once

#include "core/src/methods/sqpdfo/iterate.h"
#include "core/src/problem/batch.h"

namespace sextant::searches {

/// Adds the designs that are still needed, or waits for them. Returns true once there are none: the
/// iterate then has a centre and its units. Evaluations that would mislead the models are added to
/// the `outliers`.
bool advance_scaling(const Observations& observations, sqpdfo::Iterate& iterate, Indices& outliers,
                     Batch& batch);

/// For a centre around which the successful evaluations do not span the space.
void add_stencil_around(const Observations& observations, const sqpdfo::Iterate& iterate,
                        Batch& batch);

}  // namespace sextant::searches
