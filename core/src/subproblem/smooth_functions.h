// What the subproblem solvers need of a model.
#pragma once

#include "core/src/numerics/linalg.h"

namespace sextant {

/// An objective, then constraints, with their derivatives.
class SmoothFunctions {
 public:
  virtual ~SmoothFunctions() = default;

  [[nodiscard]] virtual Vector values(const Vector& x) const = 0;
  /// A column for each function.
  [[nodiscard]] virtual Matrix gradients(const Vector& x) const = 0;
  /// Of the weighted sum of the functions.
  [[nodiscard]] virtual Matrix hessian(const Vector& x, const Vector& weights) const = 0;
};

}  // namespace sextant
