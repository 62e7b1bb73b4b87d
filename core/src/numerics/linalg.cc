#include "core/src/numerics/linalg.h"

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>
#include <Eigen/LU>
#include <Eigen/QR>
#include <Eigen/SVD>
#include <algorithm>
#include <numeric>

#include "core/src/numerics/abandonment.h"

namespace sextant {

Matrix product(const MatrixView& a, const MatrixView& b) {
  throw_if_abandoned();
  return a * b;
}

Matrix inner(const MatrixView& a, const MatrixView& b) {
  throw_if_abandoned();
  return a.transpose() * b;
}

Matrix inner(const MatrixView& a) {
  throw_if_abandoned();
  Matrix result = Matrix::Zero(a.cols(), a.cols());
  if (a.size() > 0) result.selfadjointView<Eigen::Lower>().rankUpdate(a.transpose());
  result.triangularView<Eigen::StrictlyUpper>() = result.transpose();
  return result;
}

Matrix weighted_outer(const MatrixView& columns, const Vector& weights) {
  throw_if_abandoned();
  const Matrix weighted = columns * weights.asDiagonal();
  return weighted * columns.transpose();
}

Matrix side_by_side(const Matrix& left, const Matrix& right) {
  Matrix both(left.rows(), left.cols() + right.cols());
  both.leftCols(left.cols()) = left;
  both.rightCols(right.cols()) = right;
  return both;
}

Indices first_indices(Index count) {
  Indices indices(count);
  std::iota(indices.begin(), indices.end(), 0);
  return indices;
}

double quantile(Vector values, double share) {
  double* position = values.data() + std::lround(share * static_cast<double>(values.size() - 1));
  std::nth_element(values.data(), position, values.data() + values.size());
  return *position;
}

std::optional<Matrix> cholesky(const Matrix& matrix) {
  throw_if_abandoned();
  const Eigen::LLT<Matrix> factors(matrix);
  if (factors.info() != Eigen::Success || !factors.matrixLLT().diagonal().allFinite()) {
    return std::nullopt;
  }
  return Matrix(factors.matrixL());
}

Matrix solve_lower(const Matrix& lower, Matrix right) {
  throw_if_abandoned();
  if (right.size() > 0) lower.triangularView<Eigen::Lower>().solveInPlace(right);
  return right;
}

Matrix invert_lower(const Matrix& lower) {
  return solve_lower(lower, Matrix::Identity(lower.rows(), lower.cols()));
}

Matrix invert(const Matrix& matrix) {
  throw_if_abandoned();
  if (matrix.size() == 0) return matrix;
  return Eigen::PartialPivLU<Matrix>(matrix).inverse();
}

double log_determinant(const Matrix& matrix) {
  return Eigen::PartialPivLU<Matrix>(matrix).matrixLU().diagonal().array().abs().log().sum();
}

Eigensystem symmetric_eigensystem(const Matrix& matrix) {
  throw_if_abandoned();
  if (matrix.size() == 0) return {};
  const Eigen::SelfAdjointEigenSolver<Matrix> solver(matrix);
  return {solver.eigenvalues(), solver.eigenvectors()};
}

SingularSystem singular_system(const Matrix& matrix) {
  const Index size = matrix.cols();
  if (size == 0) return {};
  const Index rank = std::min(size, matrix.rows());
  Matrix triangle = Matrix::Zero(size, size);
  triangle.topRows(rank) =
      Eigen::HouseholderQR<Matrix>(matrix).matrixQR().topRows(rank).triangularView<Eigen::Upper>();
  const Eigen::JacobiSVD<Matrix, Eigen::NoQRPreconditioner> svd(triangle, Eigen::ComputeFullV);
  return {svd.singularValues(), svd.matrixV()};
}

Indices independent_columns(Matrix columns, double least_sine) {
  const Vector least_length = least_sine * columns.colwise().norm().transpose();
  Indices picked;
  while (std::ssize(picked) < std::min(columns.rows(), columns.cols())) {
    throw_if_abandoned();
    const Vector lengths = columns.colwise().norm().transpose();
    const Vector eligible = (lengths.array() > least_length.array()).select(lengths, 0.0);
    Index longest = 0;
    if (!(eligible.maxCoeff(&longest) > 0.0)) break;
    const Vector direction = columns.col(longest) / lengths[longest];
    const Vector overlaps = columns.transpose() * direction;
    columns.noalias() -= direction * overlaps.transpose();
    columns.col(longest).setZero();
    picked.push_back(longest);
  }
  return picked;
}

Matrix complement(const Matrix& columns) {
  // Householder's reflections, applied to the columns and to the identity beside them.
  const Index size = columns.rows();
  Matrix both(size, columns.cols() + size);
  both << columns, Matrix::Identity(size, size);
  for (Index i = 0; i < columns.cols(); ++i) {
    Vector reflector = both.col(i).tail(size - i);
    reflector[0] += std::copysign(reflector.norm(), reflector[0]);
    reflector.normalize();
    const Vector overlaps = both.bottomRows(size - i).transpose() * reflector;
    both.bottomRows(size - i).noalias() -= (2.0 * reflector) * overlaps.transpose();
  }
  return both.bottomRightCorner(size - columns.cols(), size).transpose();
}

}  // namespace sextant
