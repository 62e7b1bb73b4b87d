// Chooses the results for a model of the box. A search leaves a tight cluster, which would
// otherwise be most of what the model sees, and would make it seem far better than it is.
#pragma once

#include "core/src/numerics/linalg.h"

namespace sextant {

struct SpreadResults {
  /// Columns of the positions: first those that lie far apart, and then ever closer ones.
  Indices chosen;
  /// For each of those, the place in `chosen` of the head of its group, which a model is tested
  /// without as a whole. The heads come first, and each is its own.
  Indices heads;
  /// How many lie about as far apart as the box's own points lie from the results.
  Index spread_count = 0;
  /// The median distance from a head to the nearest other one.
  double spacing = 0.0;
};

/// `probes` are positions that fill the box. There must be some of both.
[[nodiscard]] SpreadResults spread_results(const Matrix& positions, const Matrix& probes,
                                           Index most);

}  // namespace sextant
