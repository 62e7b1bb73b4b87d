// Continues a clipped output beyond its limit, so that its model crosses the limit with a slope.
#pragma once

#include "core/src/numerics/linalg.h"

namespace sextant {

struct Continuation {
  Vector values;
  /// Standard deviations; 0 for the values that were observed.
  Vector errors;
};

/// Takes max(0, g) at each of the points, of which some must be 0 and some not, and estimates g.
[[nodiscard]] Continuation continue_clipped(const Matrix& points, const Vector& excesses);

}  // namespace sextant
