// Designs at which the stopping tests hold, and yet show nothing: the slopes that they rest on
// vanish there for another reason than an optimum.
#pragma once

#include "core/src/methods/sqpdfo/analysis.h"

namespace sextant::searches {

/// An active constraint whose slope vanishes right beside the centre. Its multiplier is then huge,
/// and its curvature hides the directions in which the design could still move.
[[nodiscard]] std::optional<Index> constraint_at_cusp(const sqpdfo::Analysis& analysis);

/// Whether a fit's residuals have all but ceased to depend on some change of the variables, as when
/// an exponential has died out or two have merged. A better fit may lie far along that change.
[[nodiscard]] bool is_on_plateau(const sqpdfo::Analysis& analysis);

}  // namespace sextant::searches
