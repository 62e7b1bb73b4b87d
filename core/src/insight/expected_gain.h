// How much lower the model expects that the objective can still get near the best design.
#pragma once

#include "core/src/insight/best_design.h"
#include "sextant/insight.h"

namespace sextant {

/// Fills in Insight::expected_gain, or adds a sentence on why it is left out. Needs a model.
void find_expected_gain(const BestDesign& best, Insight& insight);

/// How much lower the least objective would be if constants were added to the objective and to each
/// of the problem's constraints. `changes` has a column of those for each gain, which is NaN if it
/// lies too far. Needs a model.
[[nodiscard]] std::vector<double> gains_from_changes(const BestDesign& best, const Matrix& changes);

}  // namespace sextant
