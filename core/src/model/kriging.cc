#include "core/src/model/kriging.h"

#include <cmath>
#include <numbers>

namespace sextant {
namespace {

/// The share of the variance that is put down to jumps between near points.
constexpr double kNoiseShare = 0.03;

Matrix correlations(const Matrix& a, const Matrix& b) {
  Matrix squares = -2.0 * inner(a, b);
  squares.colwise() += a.colwise().squaredNorm().transpose();
  squares.rowwise() += b.colwise().squaredNorm();
  const Eigen::ArrayXXd distances = std::numbers::sqrt3 * squares.array().max(0.0).sqrt();
  return (1.0 + distances) * (-distances).exp();
}

}  // namespace

Kriging::Kriging(Matrix points, const Matrix& values) : points_(std::move(points)) {
  Matrix matrix = correlations(points_, points_);
  matrix.diagonal().array() += kNoiseShare;
  whitener_ = invert_lower(cholesky(matrix).value());
  const Vector ones = whitener_.rowwise().sum();
  residuals_ = product(whitener_, values);
  constants_ = ones.transpose() * residuals_ / ones.squaredNorm();
  residuals_ -= ones * constants_;
  sizes_ = residuals_.colwise().norm() / std::sqrt(points_.cols());
}

Kriging::Prediction Kriging::predict(const Matrix& queries) const {
  const Matrix shared = product(whitener_, correlations(points_, queries));
  const Vector unknown = (1.0 - shared.colwise().squaredNorm().array()).max(0.0).sqrt().transpose();
  return {inner(shared, residuals_).rowwise() + constants_, unknown * sizes_};
}

}  // namespace sextant
