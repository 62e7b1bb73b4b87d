// The points of a search that has no success yet.
#pragma once

#include "core/src/numerics/random.h"
#include "core/src/problem/batch.h"
#include "core/src/sqpdfo/state.h"

namespace sextant::sqpdfo {

/// The start and its stencil; once something has failed, scouts in all directions.
void add_opening(const Observations& seen, const State& state, Random& random, Batch& batch);

}  // namespace sextant::sqpdfo
