#include "core/src/methods/fd_sqp/hessian.h"

#include <algorithm>

namespace sextant::fd_sqp {

Matrix psb_update(const Matrix& hessian, const Vector& step, const Vector& gradient_change) {
  const Vector direction = step.normalized();
  const Vector residual = (gradient_change - product(hessian, step)) / step.norm();
  const Vector part = residual - 0.5 * residual.dot(direction) * direction;
  const Matrix half = part * direction.transpose();
  return hessian + half + half.transpose();
}

Eigensystem convex_projection(const Matrix& hessian, const Matrix& normals) {
  // Central differences give about ten digits; a smaller angle than this may be their error.
  constexpr double kLeastSine = 1e-7;
  const Matrix along = complement(normals(kAll, independent_columns(normals, kLeastSine)));
  const Matrix projector = inner(along.transpose());
  Eigensystem projected = symmetric_eigensystem(product(projector, product(hessian, projector)));
  projected.values.array() -= std::min(0.0, projected.values.minCoeff());
  return projected;
}

}  // namespace sextant::fd_sqp
