// Moré and Toraldo's method for a quadratic in a box: Algorithm 4 of the paper.
#pragma once

#include "core/src/numerics/linalg.h"

namespace sextant::mads {

/// The box is finite, and holds the origin. The Hessian may be indefinite.
struct BoxQuadratic {
  Vector gradient;
  Matrix hessian;
  Vector lowest;
  Vector highest;

  [[nodiscard]] double at(const Vector& x) const { return x.dot(gradient + 0.5 * hessian * x); }
};

/// In turn picks a face by the projected gradient, and explores it by conjugate gradients.
[[nodiscard]] Vector more_toraldo(const BoxQuadratic& quadratic);

}  // namespace sextant::mads
