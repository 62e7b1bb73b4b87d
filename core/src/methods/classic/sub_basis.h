// The monomials of degree up to two, in the order in which the models take them up.
#pragma once

#include "core/src/numerics/linalg.h"
#include "core/src/subproblem/quadratics.h"

namespace sextant::classic {

/// 1, each x[i], each x[i]^2 / 2, and then x[i] x[i + 1], x[i] x[i + 2] and so on.
[[nodiscard]] constexpr Index monomial_count(Index dimension) {
  return (dimension + 1) * (dimension + 2) / 2;
}

/// A row for each monomial and a column for each of the points.
[[nodiscard]] Matrix all_monomials_at(const MatrixView& points);

/// The functions with a column of coefficients each, of those monomials of x / unit that the
/// sub-basis lists.
[[nodiscard]] Quadratics quadratics_from(const Indices& sub_basis, const Matrix& coefficients,
                                         Index dimension, double unit);

}  // namespace sextant::classic
