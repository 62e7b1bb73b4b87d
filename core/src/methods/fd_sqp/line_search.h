// The search along x + a step + a^2 correction, at as many lengths at once as there are workers.
#pragma once

#include "core/src/stepwise/merit.h"
#include "core/src/stepwise/oracle.h"

namespace sextant::fd_sqp {

struct SearchLine {
  Index centre = 0;
  const Linearization& local;
  Vector step;
  /// Of the merit function, over the whole step.
  double predicted_fall = 0.0;
};

struct LineResult {
  /// None if no length gave a sufficient fall.
  std::optional<Index> place;
  /// The `a` of that place, or else the last one tried.
  double share = 0.0;
  double correction_length = 0.0;
};

[[nodiscard]] LineResult search(const SearchLine& line, const Merit& merit, Index width,
                                Oracle& oracle);

}  // namespace sextant::fd_sqp
