// The quasi-Newton Hessian of the Lagrangian, and the convex part of it that steps are taken on.
#pragma once

#include "core/src/numerics/linalg.h"

namespace sextant::fd_sqp {

/// Powell's symmetric Broyden update: the least change after which hessian * step is the change
/// of the gradient.
[[nodiscard]] Matrix psb_update(const Matrix& hessian, const Vector& step,
                                const Vector& gradient_change);

/// The Hessian projected onto the directions perpendicular to the normals, which may depend on each
/// other, and then shifted until no eigenvalue is negative.
[[nodiscard]] Eigensystem convex_projection(const Matrix& hessian, const Matrix& normals);

}  // namespace sextant::fd_sqp
