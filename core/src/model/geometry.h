// Chooses geometry points: designs that are simulated to improve the models rather than the
// objective.
#pragma once

#include "core/src/model/output_models.h"
#include "core/src/model/sampling_region.h"
#include "core/src/problem/batch.h"

namespace sextant {

/// Fills the batch greedily. Each design is the one at which the weighted sum of the outputs has
/// the largest posterior variance, given the anchor and all pending designs. The `preferred`
/// directions come first.
void add_geometry_points(const SamplingRegion& region, const OutputModels& models,
                         const Vector& weights, const Matrix& preferred, Random& random,
                         Batch& batch);

}  // namespace sextant
