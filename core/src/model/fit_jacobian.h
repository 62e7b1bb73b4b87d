// The Jacobian of a fit's residuals at the centre, and how well the models know it. Standard errors
// of parameters follow from its singular values, so the least of those must be accurate too.
#pragma once

#include "core/src/model/surrogate.h"

namespace sextant {

/// The residuals whose squares the objective adds up. None unless it is a known sum of squares.
[[nodiscard]] std::optional<Surrogate> residuals_of(const Surrogate& model);

/// The singular value decomposition of the Jacobian, after each variable was scaled to have a
/// column of length 1.
struct JacobianSpectrum {
  /// The columns of `fixed` are normals to which all directions are perpendicular.
  JacobianSpectrum(const Surrogate& residuals, const Matrix& fixed);

  /// The offset along each right singular vector, whose scaled length is 1.
  Matrix directions;
  /// The length of the residuals' change over each, and the standard error of that change.
  Vector values;
  Vector errors;
};

/// A smaller singular value counts as 0. Parameters that are tied this closely would need data with
/// more digits than any instrument gives.
inline constexpr double kLeastSingularValue = 1e-7;
/// A singular value or a column within this many of its own errors from 0 may be 0.
inline constexpr double kZeroWithinErrors = 3.0;

}  // namespace sextant
