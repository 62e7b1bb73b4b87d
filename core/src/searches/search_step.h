// The search step of a poll. It looks beyond the jumps and hidden constraints around the centre,
// guided by a coarse model of all evaluations.
#pragma once

#include "core/src/methods/sqpdfo/iterate.h"
#include "core/src/problem/batch.h"

namespace sextant::searches {

/// Adds up to `count` random points within a few `units` of the centre: those of the greatest
/// expected improvement, times the chance that they succeed and that all flags hold.
void add_search_points(const Observations& observations, const sqpdfo::Iterate& iterate,
                       const Vector& units, bool lacks_slope, Index count, Batch& batch);

}  // namespace sextant::searches
