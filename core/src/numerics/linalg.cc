#include "core/src/numerics/linalg.h"

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>
#include <Eigen/LU>

namespace sextant {

std::optional<Matrix> cholesky(const Matrix& matrix) {
  const Eigen::LLT<Matrix> factors(matrix);
  if (factors.info() != Eigen::Success || !factors.matrixLLT().diagonal().allFinite()) {
    return std::nullopt;
  }
  return Matrix(factors.matrixL());
}

Matrix solve_lower(const Matrix& lower, Matrix right) {
  if (right.size() > 0) lower.triangularView<Eigen::Lower>().solveInPlace(right);
  return right;
}

Matrix invert_lower(const Matrix& lower) {
  return solve_lower(lower, Matrix::Identity(lower.rows(), lower.cols()));
}

Matrix invert(const Matrix& matrix) {
  if (matrix.size() == 0) return matrix;
  return Eigen::PartialPivLU<Matrix>(matrix).inverse();
}

Eigensystem symmetric_eigensystem(const Matrix& matrix) {
  const Eigen::SelfAdjointEigenSolver<Matrix> solver(matrix);
  return {solver.eigenvalues(), solver.eigenvectors()};
}

Indices independent_columns(Matrix columns, double least_sine) {
  const Vector least_length = least_sine * columns.colwise().norm().transpose();
  Indices picked;
  while (std::ssize(picked) < std::min(columns.rows(), columns.cols())) {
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

}  // namespace sextant
