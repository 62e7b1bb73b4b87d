// The kinks of max, min and abs on which the best design lies.
#pragma once

#include "core/src/insight/best_design.h"

namespace sextant {

/// The model with those kinks lifted, so that each further function is an active branch. None if
/// the formulas have no kinks. Needs a model.
[[nodiscard]] std::optional<LiftedProblem> lift_active_kinks(const BestDesign& best);

/// Whether the output lies on a kink whose branches have clearly different slopes.
[[nodiscard]] bool is_on_kink(const BestDesign& best, Index output);

/// The subproblem at the best design, with each limit widened to hold that design. Needs a model.
[[nodiscard]] LocalProblem local_problem_of(const BestDesign& best);

}  // namespace sextant
