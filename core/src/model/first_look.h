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

/// It reads no more than so many of the first successes.
[[nodiscard]] inline Index first_look_size(Index dimension) {
  return 2 * dimension + 5;
}

/// The one coordinate in which an offset is not 0, or -1.
[[nodiscard]] Index lone_axis(const Vector& offset);

/// The evaluation that the first stencil surrounds: the first success, or the one after it.
[[nodiscard]] Index stencil_base(const Observations& seen);

/// One for each output. There must be two successes.
[[nodiscard]] std::vector<FirstLook> first_looks(const Observations& seen, const Frame& frame);

}  // namespace sextant
