// A model of the whole box, which shows where an optimum may lie that no search has found.
#pragma once

#include "core/src/searches/box.h"

namespace sextant::searches {

/// The model's best local minimum that is away from all designs so far, if it has one.
[[nodiscard]] std::optional<Point> promising_point(const SharedHistory& history, const Box& box,
                                                   const Goal& goal, Random& random);

}  // namespace sextant::searches
