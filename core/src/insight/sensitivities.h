// The slope of each output by each variable at the best design. All of this needs a model.
#pragma once

#include "core/src/insight/best_design.h"
#include "sextant/insight.h"

namespace sextant {

/// Insight::quantities. `constraint_count` is that of the user's problem, without further outputs.
[[nodiscard]] std::vector<LocalBehaviour> sensitivities(const BestDesign& best,
                                                        std::size_t constraint_count);

/// Whether the output varies in the history, but not among the model's designs. These may lie too
/// close together for its digits, so its slope of 0 is not to be believed.
[[nodiscard]] bool is_level(const BestDesign& best, Index output);

/// Whether the model shows an effect of the variable on the objective or a constraint. Changing the
/// variable alone may have done nothing only because a factor that multiplies it was 0 there.
[[nodiscard]] bool models_an_effect(const BestDesign& best, std::size_t variable,
                                    std::size_t constraint_count);

}  // namespace sextant
