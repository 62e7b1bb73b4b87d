// The points of a search that has no model yet.
#pragma once

#include "core/src/methods/sqpdfo/state.h"
#include "core/src/numerics/random.h"
#include "core/src/problem/batch.h"

namespace sextant::sqpdfo {

/// Whether there is no success yet, or the first stencil still lacks a point.
[[nodiscard]] bool is_opening_unfinished(const Observations& seen, const State& state);

/// Corrects the state's units by the stencil, once there is a centre. True while that needs further
/// points, which it adds or waits for.
bool learn_units(const Observations& seen, State& state, Batch& batch);

/// The start and a stencil; or scouts in all directions, while everything has failed.
void add_opening(const Observations& seen, State& state, Random& random, Batch& batch);

}  // namespace sextant::sqpdfo
