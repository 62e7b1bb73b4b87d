// Looks beyond the jumps and edges around the centre, guided by all evaluations so far.
#pragma once

#include "core/src/methods/sqpdfo/state.h"
#include "core/src/problem/batch.h"

namespace sextant::sqpdfo {

/// Adds up to `count` random points within a few `units` of the centre: those of the greatest
/// expected improvement, times the chance that they succeed and that all flags hold.
void add_promising_points(const Observations& seen, const State& state, const Vector& units,
                          Index count, Batch& batch);

}  // namespace sextant::sqpdfo
