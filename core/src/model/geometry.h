// Chooses points for what they teach the models.
#pragma once

#include "core/src/model/sampling_region.h"
#include "core/src/model/surrogate.h"
#include "core/src/problem/batch.h"

namespace sextant {

/// Fills the batch, each time with the candidate at which the weighted sum of the outputs is least
/// known, given the anchor and the points that are expected. `preferred` directions come first.
void add_least_known(const Neighbourhood& around, const Surrogate& surrogate, const Vector& weights,
                     const Matrix& preferred, Random& random, Batch& batch);

}  // namespace sextant
