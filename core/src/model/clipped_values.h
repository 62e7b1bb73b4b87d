// Imputes the values that clipping has censored, so that the model of a clipped output crosses its
// limit with a slope.
#pragma once

#include "core/src/numerics/linalg.h"

namespace sextant {

struct ImputedValues {
  Vector values;
  /// Standard deviations; 0 for the values that were observed.
  Vector errors;
};

/// Takes max(0, g) at each of the points, of which some must be 0 and some not, and estimates g.
[[nodiscard]] ImputedValues impute_clipped(const Matrix& points, const Vector& excesses);

}  // namespace sextant
