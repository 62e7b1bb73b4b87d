// The line search along the curve x + a step + a^2 correction, at as many step lengths a at once as
// there are slots.
#pragma once

#include "core/src/stepwise/merit.h"
#include "core/src/stepwise/oracle.h"

namespace sextant::fd_sqp {

struct SearchLine {
  Index centre = 0;
  const Linearization& local;
  Vector step;
  /// The predicted reduction of the merit function over the whole step.
  double predicted_reduction = 0.0;
};

struct LineResult {
  /// The accepted design; none if no step length gave a sufficient decrease.
  std::optional<Index> index;
  /// The step length of that design, or else the last one tried.
  double step_length = 0.0;
  double correction_length = 0.0;
};

[[nodiscard]] LineResult search(const SearchLine& line, const Merit& merit, Index width,
                                Oracle& oracle);

}  // namespace sextant::fd_sqp
