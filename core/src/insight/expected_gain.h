// How much lower the model expects that the objective can still get near the best design.
#pragma once

#include "core/src/insight/best_design.h"
#include "sextant/insight.h"

namespace sextant {

/// Fills in Insight::expected_gain, or adds a sentence on why it is left out. Needs a model.
void find_expected_gain(const BestDesign& best, Insight& insight);

}  // namespace sextant
