#include "core/src/subproblem/quadratics.h"

#include <cassert>

namespace sextant {

Quadratics::Quadratics(Vector constants, Matrix slopes, std::vector<Matrix> hessians)
    : constants_(std::move(constants)), slopes_(std::move(slopes)), hessians_(std::move(hessians)) {
  assert(slopes_.cols() == count() && std::ssize(hessians_) == count());
}

Vector Quadratics::values(const Vector& x) const {
  const Matrix mean_slopes = 0.5 * (slopes_ + gradients(x));
  return constants_ + mean_slopes.transpose() * x;
}

Matrix Quadratics::gradients(const Vector& x) const {
  Matrix gradients = slopes_;
  for (Index i = 0; i < count(); ++i) gradients.col(i).noalias() += hessians_[i] * x;
  return gradients;
}

Matrix Quadratics::hessian(const Vector& /*x*/, const Vector& weights) const {
  Matrix sum = Matrix::Zero(dimension(), dimension());
  for (Index i = 0; i < count(); ++i) {
    if (weights[i] != 0.0) sum += weights[i] * hessians_[i];
  }
  return sum;
}

}  // namespace sextant
