// What the first points of a search, which differ in one variable each, show of each output.
#pragma once

#include <vector>

#include "core/src/model/frame.h"

namespace sextant {

struct FirstLook {
  /// The median of the slopes that are not about 0; infinite if there is none.
  double usual_slope = 0.0;
  /// All but those whose change left the output exactly as it was.
  Indices variables;
};

/// One for each output. There must be two successes.
[[nodiscard]] std::vector<FirstLook> first_looks(const Observations& seen, const Frame& frame);

}  // namespace sextant
