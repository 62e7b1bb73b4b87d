// The constraints and bounds that are active at the best design, and their Lagrange multipliers.
#pragma once

#include "core/src/insight/best_design.h"
#include "sextant/insight.h"

namespace sextant {

/// Fills in Insight::active, without multipliers. Returns a column for each limit: its normal.
[[nodiscard]] Matrix find_active_limits(const BestDesign& best, Insight& insight);

/// Adds the multipliers that the model determines, and a sentence on the others. Needs a model.
void find_multipliers(const BestDesign& best, const Matrix& normals, Insight& insight);

}  // namespace sextant
