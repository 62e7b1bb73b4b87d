// Minimizes a smooth function whose gradient is known, by the BFGS method with limited memory.
#pragma once

#include <functional>

#include "core/src/numerics/linalg.h"

namespace sextant {

struct ValueAndGradient {
  /// Infinite where the function is undefined.
  double value = 0.0;
  Vector gradient;
};

struct Minimum {
  Vector x;
  double value = 0.0;
};

/// No step changes a variable by more than 2. It ends after so many evaluations, or once several
/// steps together have gained less than `negligible`.
[[nodiscard]] Minimum minimize_by_bfgs(
    const std::function<ValueAndGradient(const Vector&)>& function, Vector start,
    int most_evaluations, double negligible);

}  // namespace sextant
