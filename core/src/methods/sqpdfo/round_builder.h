// Acts on a decision to go on: it chooses the steps and the geometry points of a round.
#pragma once

#include "core/src/methods/sqpdfo/decision.h"
#include "core/src/problem/batch.h"

namespace sextant::sqpdfo {

/// A round has one step of another length for so many designs.
inline constexpr Index kDesignsPerOtherStep = 4;

/// Adds the step to the iterate's pending ones, unless it promises nothing or is near one that is
/// running, and returns whether it did. If it ends on a stored design that is better than the
/// centre, that is its result. Otherwise its design is added to the batch.
bool add_step(const Analysis& analysis, const Step& step, Iterate& iterate, Batch& batch);

/// Whether a pending step has its result already, so that the iterate can move without a new
/// design.
[[nodiscard]] bool has_finished_step(const Observations& observations, const Iterate& iterate);

/// Fills the batch, for kStep or kImproveModel.
void fill_round(const Analysis& analysis, const Decision& decision, Iterate& iterate, Batch& batch);

}  // namespace sextant::sqpdfo
